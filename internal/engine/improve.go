package engine

import (
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/softac-go/softac/internal/msac"
	"github.com/softac-go/softac/internal/reduce"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

const (
	// A short walk gives up after this many failures.
	shortWalk = 16
	// A neighbourhood starts with this many variables.
	firstNeighbourhood = 8
	// Local search never gets less than one part in so many of a turn.
	leastLocalShare = 16
)

// A stroll is a short walk that is no part of the proof. It is its own Monitor.
type stroll struct {
	run      *Run
	space    *Space
	walker   *msac.Walker[wcsp.Cost]
	patience int
}

func newStroll(run *Run, space *Space) *stroll {
	return &stroll{run: run, space: space, walker: msac.NewWalker(space, func(a, b wcsp.Cost) bool { return a <= b })}
}

// walk searches under some decisions, and reports whether it finished.
func (t *stroll) walk(decisions []msac.Decision) bool {
	before := t.space.Checks()
	t.patience = shortWalk
	left := t.walker.Walk(Node{Decisions: decisions}, t)
	t.run.CountChecks(t.space.Checks() - before)
	return len(left) == 0
}

// After implements msac.Monitor.
func (t *stroll) After(step msac.Step, alive bool) msac.Verdict {
	verdict := t.run.Follow(t.walker, step, alive)
	if !alive {
		t.patience--
	}
	if verdict == msac.Proceed && t.patience < 0 {
		return msac.Pause
	}
	return verdict
}

// dive looks briefly for a solution, by the propagator's own choice of values,
// and prunes the root against it. It returns false if the run is over.
func (s *solver) dive(space *Space) bool {
	guide := s.guide.Load()
	if s.solved() {
		s.guide.Store(nil)
	}
	finished := newStroll(s.run, space).walk(nil)
	s.guide.CompareAndSwap(nil, guide)
	if finished {
		s.prove(wcsp.Forbidden)
	}
	return s.settle(space)
}

// An improver is large-neighbourhood search: it frees a connected set of
// variables, keeps the others as in the best solution, and searches briefly.
// The set grows while such searches finish, and shrinks while they do not.
type improver struct {
	*stroll
	goal      Goal
	random    *rand.Rand
	size      int
	credit    int64
	free      []int
	isFree    []bool
	decisions []msac.Decision
}

func (s *solver) newImprover(space *Space, worker int) *improver {
	return &improver{
		stroll: newStroll(s.run, space), goal: s, size: firstNeighbourhood,
		random: rand.New(rand.NewPCG(s.Branching.Seed, uint64(2+worker))), isFree: make([]bool, space.state.NumVariables()),
	}
}

// work tries neighbourhoods for a budget of checks. What the last one takes
// beyond that comes out of the next budget.
func (m *improver) work(budget int64) {
	state := m.space.state
	for m.credit += budget; m.credit > 0 && m.goal.Guide() != nil && len(m.isFree) > 0 && !m.run.Over(); {
		before := state.Checks()
		m.choose()
		m.decisions = m.decisions[:0]
		for x, a := range m.goal.Guide() {
			if !m.isFree[x] && a != reduce.None && state.Has(x, a) {
				m.decisions = append(m.decisions, msac.Decision{Var: x, Value: a})
			}
		}
		if step := 1 + m.size/16; m.walk(m.decisions) {
			m.size = min(m.size+step, len(m.isFree))
		} else {
			m.size = max(m.size-step, 1)
		}
		m.credit -= state.Checks() - before + int64(len(m.isFree))
	}
}

// choose frees the variables that are nearest to a random one.
func (m *improver) choose() {
	state := m.space.state
	clear(m.isFree)
	m.free = m.free[:0]
	for next, size := 0, min(m.size, len(m.isFree)); len(m.free) < size; next++ {
		for next == len(m.free) {
			m.add(m.random.IntN(len(m.isFree)))
		}
		first := len(m.free)
		for _, arc := range state.Arcs(m.free[next]) {
			for _, y := range state.Scope(arc.Function) {
				m.add(y)
			}
		}
		added := m.free[first:]
		m.random.Shuffle(len(added), func(i, j int) { added[i], added[j] = added[j], added[i] })
	}
	for _, x := range slices.Backward(m.free[min(m.size, len(m.free)):]) {
		m.isFree[x] = false
	}
}

func (m *improver) add(x int) {
	if !m.isFree[x] {
		m.isFree[x], m.free = true, append(m.free, x)
	}
}

// improve gives local search its turn. Its share shrinks with each turn in which
// it finds nothing.
func (e *exploration) improve(turn int64) {
	if !e.uses(LocalSearch) || !e.solved() {
		return
	}
	// A turn that is short is not worth a state for every worker.
	for i := len(e.improvers); i < len(e.branchers) && (i == 0 || turn == longestTurn); i++ {
		space := e.newSpace(e.root, propagate.EDAC, i)
		if !e.settle(space) {
			return
		}
		e.improvers = append(e.improvers, e.newImprover(space, i))
	}
	waiting := len(e.branchers) - len(e.improvers)
	before, budget := e.Cutoff(), e.checks(turn)/int64(min(1+e.idle, leastLocalShare)*(1+waiting))
	var others sync.WaitGroup
	defer others.Wait() // in case a user's function panics
	for _, m := range e.improvers[1:] {
		e.run.Go(&others, func() { m.work(budget) })
	}
	e.improvers[0].work(budget)
	others.Wait()
	if e.idle++; e.Cutoff() < before {
		e.idle, e.fruitful = 0, e.fruitful+1
	}
}
