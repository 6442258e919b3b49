package general

import (
	"math"
	"sync"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/network/generic"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/local"
	"github.com/softac-go/softac/internal/solver/msac"
	"github.com/softac-go/softac/internal/solver/valued"
)

const (
	// The tree search keeps about bytesOfValue for each value, and takes effortOfValue to set that up and
	// propagate it. It is left out from mostValues on.
	bytesOfValue, effortOfValue, mostValues = 32, 200, 1 << 25
	// A set-up of up to quickSetUp does not wait for the others to spend as much.
	quickSetUp = 1 << 24
	// The least share of a search for solutions.
	leastOfOthers = 1.0 / 64
)

// work has the solvers take turns, until the run is over or the tree search has nothing left.
func (s *solve[V]) work(setUp int64) {
	always := func() bool { return true }
	tree := &treeSearch[V]{solve: s}
	if s.values <= mostValues || setUp == 0 {
		s.players = append(s.players, &player{play: tree.play, least: shareOfTree(s.sizes), isReady: func() bool {
			return setUp <= quickSetUp+s.spent || len(s.players) == 1
		}})
	}
	if s.feasibility != nil && s.uses(solver.Moves|solver.Neighbourhoods) {
		s.players = append(s.players, &player{isReady: always, play: func(int64) bool {
			if !s.latest.Load().allowed {
				s.findFirst()
			}
			return false
		}})
	}
	var made *generic.Model[V]
	model := func() *generic.Model[V] {
		if made == nil {
			halt.Run(s.run.Over, func(watch *halt.Watch) { made = s.model(watch) })
		}
		return made
	}
	if s.uses(solver.Moves) {
		defer s.enter(" by moves", model, always, func(m *generic.Model[V], h *host[V], seed uint64) {
			judge := valued.NewJudge(s.run, m, h, seed)
			h.onSpend = judge.OfferIfDue
			local.Judged(solver.Task{Model: m.Model, Techniques: s.Techniques, Seed: seed}, judge).Work(h)
			judge.Offer()
		})()
	}
	if s.uses(solver.Neighbourhoods) {
		defer s.enter(" in neighbourhoods", model, func() bool { return s.latest.Load().allowed }, func(m *generic.Model[V], h *host[V], seed uint64) {
			valued.Neighbourhoods(s.run, m, seed).Work(h)
		})()
	}
	for p := s.next(); p != nil && !tree.finished && !s.run.Over(); p = s.next() {
		s.give(p, s.solutions.Load)
		s.run.Spent(s.spent * int64(s.lanes()))
	}
}

// shareOfTree returns the least share of the tree search. The more assignments there are, the less
// likely a proof is.
func shareOfTree(sizes []int) float64 {
	const least, most, evenBits = 1.0 / 16, 8, 128
	bits := 1.0
	for _, size := range sizes {
		bits += math.Log2(float64(size))
	}
	return max(least, min(evenBits*evenBits/(bits*bits), most))
}

// lanes returns how many workers a solver has: as many as have room for a state each.
func (s *solve[V]) lanes() int {
	return int(max(1, min(int64(s.Workers), s.Memory/4/bytesOfValue/(s.values+1))))
}

// enter adds a player that runs a copy of a solver on each worker. It returns the function that stops those.
func (s *solve[V]) enter(how string, model func() *generic.Model[V], isReady func() bool, work func(*generic.Model[V], *host[V], uint64)) (stop func()) {
	p := &player{isReady: isReady, least: leastOfOthers}
	var hosts []*host[V]
	p.play = func(effort int64) bool {
		m := model()
		for i := len(hosts); i < s.lanes() && m != nil && (i == 0 || p.used > 0); i++ {
			hosts = append(hosts, newHost(s, p, m, s.Branching.Seed+uint64(i)<<32, work))
		}
		if m == nil {
			return false
		}
		var others sync.WaitGroup
		defer others.Wait() // in case a user's function panics
		for _, h := range hosts[1:] {
			s.run.Go(&others, func() { h.play(effort) })
		}
		return hosts[0].play(effort)
	}
	s.players = append(s.players, p)
	return func() {
		found := 0
		for _, h := range hosts {
			h.stop()
			found += h.found
		}
		if hosts != nil {
			s.note(solver.LocalSearch, "found "+solver.Counted(found, "better solution")+how)
		}
	}
}

// A treeSearch is the player that gives the proof.
type treeSearch[V any] struct {
	*solve[V]
	net      *generic.Network[V]
	tree     *msac.Tree[V]
	workers  int
	finished bool
}

// play has one worker at first, since most small problems need no more.
func (t *treeSearch[V]) play(effort int64) bool {
	wanted := 1
	if t.tree != nil {
		wanted = t.lanes()
	}
	if t.workers < wanted && !halt.Run(t.run.Over, func(watch *halt.Watch) { t.grow(wanted, watch) }) {
		return false
	}
	t.finished = t.tree.Explore(effort/valued.EffortOfCheck, t.workers)
	return !t.finished
}

func (t *treeSearch[V]) grow(workers int, watch *halt.Watch) {
	if t.net == nil {
		t.net = t.network(watch)
	}
	for ; t.workers < workers; t.workers++ {
		space := valued.NewSpace(t.run, t.net, t.Tactics, t.solve, watch)
		t.spent += int64(t.net.Effort()) + valued.EffortOfCheck*space.Checks()
		if t.tree == nil {
			t.tree = msac.NewTree(t.run, msac.Strategy{BestFirst: t.uses(solver.BestFirst), Memory: t.Memory / 4, Unsound: space.Unsound})
		}
		t.tree.AddWorker(space)
	}
}
