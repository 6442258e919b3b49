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
)

// work has the solvers take turns, until the run is over or the tree search has nothing left.
func (s *solve[V]) work(setUp int64) {
	tree := &treeSearch[V]{solve: s}
	if s.values <= mostValues || setUp == 0 {
		isReady := func() bool { return setUp <= quickSetUp+s.spent || len(s.players) == 1 }
		s.players = append(s.players, &player{play: tree.play, isReady: isReady, fresh: 1, least: shareOfTree(s.sizes)})
	}
	if s.feasibility != nil && s.uses(solver.Moves|solver.Neighbourhoods) {
		s.players = append(s.players, &player{play: s.playFirst, isReady: always, least: 1})
	}
	if s.uses(solver.Moves) { // it keeps much of its share, as a long cooling finds nothing before its end
		moves := s.enter(&player{isReady: always, fresh: 1, least: 1.0 / 2}, s.anneal)
		defer moves.stop(" by moves")
	}
	if s.uses(solver.Neighbourhoods) {
		neighbourhoods := s.enter(&player{isReady: s.isSolved, fresh: 1.0 / 4, least: 1.0 / 64}, s.descend)
		defer neighbourhoods.stop(" in neighbourhoods")
	}
	for p := s.next(); p != nil && !tree.finished && !s.run.Over(); p = s.next() {
		s.give(p, s.solutions.Load)
		s.run.Spent(s.spent * int64(s.lanes()))
	}
}

func always() bool { return true }

// playFirst is the one turn of the integer engine, whose set-up is about that of the tree search.
func (s *solve[V]) playFirst(int64) bool {
	if !s.isSolved() {
		s.findFirst()
		s.spent += effortOfValue / 4 * min(s.values, mostValues)
	}
	return false
}

func (s *solve[V]) anneal(h *host[V], seed uint64) {
	judge := valued.NewJudge(s.run, s.made, h, seed)
	h.onSpend = judge.OfferIfDue
	local.Judged(solver.Task{Model: s.made.Model, Techniques: s.Techniques, Seed: seed}, judge).Work(h)
	judge.Offer()
}

func (s *solve[V]) descend(h *host[V], seed uint64) {
	valued.Neighbourhoods(s.run, s.made, seed).Work(h)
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

// A team is a player that runs a search for solutions on each worker, with a seed of its own.
type team[V any] struct {
	*player
	solve *solve[V]
	work  func(h *host[V], seed uint64)
	hosts []*host[V]
}

func (s *solve[V]) enter(p *player, work func(*host[V], uint64)) *team[V] {
	t := &team[V]{player: p, solve: s, work: work}
	p.play, s.players = t.playAll, append(s.players, p)
	return t
}

// playAll has one worker at first, since most small problems need no more.
func (t *team[V]) playAll(effort int64) bool {
	s := t.solve
	if s.made == nil && !halt.Run(s.run.Over, func(watch *halt.Watch) { s.made = s.model(watch) }) {
		return false
	}
	for i := len(t.hosts); i == 0 || i < s.lanes() && t.used > 0; i++ {
		t.hosts = append(t.hosts, newHost(t, s.Branching.Seed+uint64(i)<<32))
	}
	var others sync.WaitGroup
	defer others.Wait() // also if a user's function panics
	for _, h := range t.hosts[1:] {
		s.run.Go(&others, func() { h.play(effort) })
	}
	return t.hosts[0].play(effort)
}

// stop ends the workers, and notes what they found.
func (t *team[V]) stop(how string) {
	found := 0
	for _, h := range t.hosts {
		h.stop()
		found += h.found
	}
	if t.hosts != nil {
		t.solve.note(solver.LocalSearch, "found "+solver.Counted(found, "better solution")+how)
	}
}

// A treeSearch is the player that gives the proof.
type treeSearch[V any] struct {
	*solve[V]
	net      *generic.Network[V]
	tree     *msac.Tree[V]
	spaces   []*valued.Space[V]
	checks   int64 // what the first of them may still do; one node can take many turns' worth
	finished bool
}

// play has one worker at first, since most small problems need no more.
func (t *treeSearch[V]) play(effort int64) bool {
	wanted := 1
	if t.tree != nil {
		wanted = t.lanes()
	}
	if len(t.spaces) < wanted && !halt.Run(t.run.Over, func(watch *halt.Watch) { t.grow(wanted, watch) }) {
		return false
	}
	t.checks += effort / valued.EffortOfCheck
	if t.checks > 0 {
		before := t.spaces[0].Checks()
		t.finished = t.tree.Explore(t.checks, len(t.spaces))
		t.checks = min(0, t.checks-(t.spaces[0].Checks()-before))
	}
	return !t.finished
}

func (t *treeSearch[V]) grow(workers int, watch *halt.Watch) {
	if t.net == nil {
		t.net = t.network(watch)
	}
	for len(t.spaces) < workers {
		space := valued.NewSpace(t.run, t.net, t.Tactics, t.solve, watch)
		t.spent += t.net.Effort() + valued.EffortOfCheck*space.Checks()
		if t.tree == nil {
			t.tree = msac.NewTree(t.run, msac.Strategy{BestFirst: t.uses(solver.BestFirst), Memory: t.Memory / 4, Unsound: space.Unsound})
		}
		t.tree.AddWorker(space)
		t.spaces = append(t.spaces, space)
	}
}
