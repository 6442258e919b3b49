package engine

import (
	"iter"
	"sync"
	"sync/atomic"
	"time"

	"github.com/softac-go/softac/internal/branch"
	"github.com/softac-go/softac/internal/msac"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

// The search takes turns with the other techniques. A turn is counted in
// effort, about a nanosecond each, and grows so that pauses stay rare.
const (
	firstTurn   = 1 << 20
	longestTurn = 1 << 28
	// Best-first search waits for turns this long, about a tenth of a second in.
	// It opens the top of the tree, which is best done with weights learnt.
	bestFirstTurn = 1 << 25
	// Local search never gets less than one part in so many.
	leastLocalShare = 16
	// A structure that promises to pay gets this many times the tree's effort.
	structureShare = 4
)

// An exploration is the search of the tree, and what takes turns with it.
type exploration struct {
	*solver
	root      *propagate.State
	tree      *msac.Tree[wcsp.Cost]
	branchers []*branch.Brancher // one for each worker of the tree
	improvers []*improver
	idle      int // the turns since an improver found a solution
	patience  patience
	perCheck  float64 // the effort of a constraint check
}

// shifted adds a network's constant to the bounds of a space.
type shifted struct {
	*Space
	constant wcsp.Cost
}

func (s shifted) Bound() wcsp.Cost { return s.constant + s.Space.Bound() }

// explore searches from a root. It returns nil, or a better root to start again from.
func (s *solver) explore(root *propagate.State) *propagate.State {
	e := &exploration{solver: s, root: root, perCheck: effortPerCheck(root)}
	e.patience.over = !s.uses(MessagePassing)
	first := s.newSpace(root, s.Plugin, 0)
	if first.Unsound() && !s.settle(s.newSpace(root, propagate.NC, 0)) || !s.settle(first) {
		return nil
	}
	open := s.lowered(s.open)
	if len(open) == 0 {
		s.prove(wcsp.Forbidden)
		return nil
	}
	strategy := msac.Strategy{Memory: s.Memory / 4, Unsound: first.Unsound()}
	e.tree = msac.NewTree(s.run, strategy, open...)
	e.addWorker(first)
	if s.Techniques == 0 && s.Workers == 1 && s.SaveEvery == 0 {
		e.tree.Explore(msac.Unlimited)
	} else if better := e.takeTurns(); better != nil {
		return better
	}
	if s.Save != nil && !strategy.Unsound {
		s.open = s.lifted(e.tree.Open())
	}
	return nil
}

// effortPerCheck reflects that the kernels check long rows faster than short ones,
// and faster than a sweep does.
func effortPerCheck(state *propagate.State) float64 {
	values := 1
	for x := range state.NumVariables() {
		values += state.Remaining(x)
	}
	effort := 0.1 + 16*float64(state.NumVariables())/float64(values)
	for f := range state.NumFunctions() {
		if len(state.Scope(f)) > 2 {
			return 2 * effort
		}
	}
	return effort
}

func (e *exploration) addWorker(space *Space) {
	e.tree.AddWorker(shifted{space, e.reduction.Network.Constant})
	e.branchers = append(e.branchers, space.brancher)
}

func (e *exploration) takeTurns() (better *propagate.State) {
	if e.tree.Explore(e.checks(firstTurn)) {
		return nil
	}
	yield, stop := e.startStructure()
	defer stop()
	saved := time.Now()
	for turn := int64(firstTurn); ; turn = min(turn+turn/2, longestTurn) {
		for busy := yield(turn); len(e.branchers)+busy < e.Workers; {
			e.addWorker(e.newSpace(e.root, e.Plugin, len(e.branchers)))
		}
		if turn >= bestFirstTurn && e.uses(BestFirst) {
			e.tree.GoBestFirst()
		}
		branch.Share(e.branchers)
		if e.improve(turn); e.tree.Explore(e.checks(turn)) {
			return nil
		}
		if better := e.passPatiently(turn); better != nil {
			return better
		}
		if e.Save != nil && e.SaveEvery > 0 && time.Since(saved) >= e.SaveEvery {
			e.Save(e.lifted(e.tree.Open()))
			saved = time.Now()
		}
	}
}

func (e *exploration) checks(effort int64) int64 { return int64(float64(effort) / e.perCheck) }

// startStructure starts the work on the tree decomposition, if that may pay.
// With one worker, yield gives it a turn. With more, it has a worker of its own,
// and yield returns 1 while that is busy. stop ends it.
func (e *exploration) startStructure() (yield func(effort int64) (busy int), stop func()) {
	var t *structure
	if e.uses(Elimination | Decomposition) {
		t = e.newStructure()
	}
	if t == nil || !t.promises() {
		return func(int64) int { return 0 }, func() {}
	}
	e.patience.over = true // starting again would lose the structure's work
	if e.Workers > 1 {
		return t.beside()
	}
	var allowance int64
	resume, stop := iter.Pull(func(pause func(struct{}) bool) {
		t.pause = func(effort int) bool {
			allowance -= int64(effort)
			return allowance > 0 || pause(struct{}{})
		}
		t.work()
	})
	return func(effort int64) int {
		if allowance += structureShare * effort; allowance > 0 {
			resume()
		}
		return 0
	}, stop
}

// beside runs the structure on a goroutine of its own.
func (t *structure) beside() (busy func(int64) int, stop func()) {
	var ending, ended atomic.Bool
	var working sync.WaitGroup
	t.pause = func(int) bool { return !ending.Load() }
	t.run.Go(&working, func() {
		defer ended.Store(true)
		t.work()
	})
	busy = func(int64) int {
		if ended.Load() {
			return 0
		}
		return 1
	}
	return busy, func() { ending.Store(true); working.Wait() }
}

// improve gives local search its turn. Its share shrinks with
// each turn in which it finds nothing.
func (e *exploration) improve(turn int64) {
	if !e.uses(LocalSearch) || !e.solved() {
		return
	}
	// A turn that is short is not worth a state for every worker.
	for i := len(e.improvers); i < len(e.branchers) && (i == 0 || turn == longestTurn); i++ {
		if space := e.newSpace(e.root, propagate.EDAC, i); e.settle(space) {
			e.improvers = append(e.improvers, e.newImprover(space, i))
		}
	}
	before, budget := e.Cutoff(), e.checks(turn)/int64(min(1+e.idle, leastLocalShare)*(1+len(e.branchers)-len(e.improvers)))
	var all sync.WaitGroup
	for _, m := range e.improvers[min(1, len(e.improvers)):] {
		e.run.Go(&all, func() { m.work(budget) })
	}
	defer all.Wait()
	if len(e.improvers) > 0 {
		e.improvers[0].work(budget)
	}
	if e.idle++; e.Cutoff() < before {
		e.idle = 0
	}
}

// lowered returns open nodes in the variables of the present network.
func (s *solver) lowered(open []Node) []Node {
	var nodes []Node
	for _, node := range open {
		if decisions, possible := s.reduction.LowerDecisions(node.Decisions); possible {
			nodes = append(nodes, Node{Decisions: decisions, Bound: node.Bound})
		}
	}
	return nodes
}

// lifted puts open nodes in the problem's own variables.
func (s *solver) lifted(open []Node) []Node {
	for _, node := range open {
		for i, d := range node.Decisions {
			node.Decisions[i] = s.reduction.LiftDecision(d)
		}
	}
	return open
}
