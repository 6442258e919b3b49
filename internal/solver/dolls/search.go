package dolls

import (
	"math/bits"
	"slices"

	"github.com/softac-go/softac/internal/base/bitset"
	"github.com/softac-go/softac/internal/network/selection"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver/msac"
	"github.com/softac-go/softac/wcsp"
)

// lookupEffort is that of reading and writing the cache.
const lookupEffort = 60

// A Search solves ever larger tails of the items, the dolls. The best gain of
// each bounds the later searches. It is the msac.Space of the doll in hand, in
// which a valuation is minus a gain.
type Search struct {
	graph   *selection.Graph
	items   []item
	dolls   []wcsp.Cost // by item: the best gain of the items from it on
	next    int         // the dolls from this item on are solved
	best    wcsp.Cost
	chosen  []int // the items of the best gain
	reached []int // the taken items at which the doll in hand was stopped, until it is past them

	// The node. Items are decided in order, so the open ones are all later
	// than the taken ones.
	open    bitset.Set
	gain    wcsp.Cost
	taken   []int
	isTaken []bool
	saved   []uint64 // open at each mark

	// Where conflicts are between near items, many nodes have the same state.
	cache   *cache   // nil elsewhere
	states  []uint64 // that of each mark
	worthy  []bool   // by mark: whether to remember its state once it is searched
	stopped bool

	rest, clique bitset.Set
	covered      []wcsp.Cost // by item: how much of its gain the cliques have paid
	members      []int       // the items where that is not 0
	work         int
	walker       *msac.Walker[wcsp.Cost]
	monitor      msac.Follower
}

// NewSearch returns a search that takes the items in an order, and has solved no
// doll yet. It remembers states in so many bytes, if that is not 0.
func NewSearch(g *selection.Graph, order []int, memory int64) *Search {
	n := len(g.Items)
	s := &Search{
		graph: g, items: arrange(g, order), dolls: make([]wcsp.Cost, n+1), next: n, open: bitset.New(n), isTaken: make([]bool, n),
		rest: bitset.New(n), clique: bitset.New(n), covered: make([]wcsp.Cost, n),
	}
	if memory > 0 {
		s.cache = newCache(len(s.open)+1, memory)
	}
	s.walker = msac.NewWalker(s, func(a, b wcsp.Cost) bool { return a <= b })
	return s
}

// Continue solves dolls until the last, and then returns true, or until the
// monitor stops it. A later call goes on from there.
func (s *Search) Continue(monitor msac.Follower) bool {
	s.monitor, s.stopped = monitor, false
	for s.next > 0 {
		first := s.next - 1
		clear(s.open)
		for i := first; i < len(s.items); i++ {
			s.open.Add(i)
		}
		if left := s.walker.Walk(run.Node[wcsp.Cost]{Decisions: []run.Decision{s.decision(first)}, Bound: -wcsp.MaxTotal}, s); len(left) > 0 {
			return false
		}
		s.dolls[first], s.next, s.reached = s.best, first, nil
	}
	return true
}

// Best returns the best assignment so far.
func (s *Search) Best() []int {
	assignment := slices.Clone(s.graph.Idle)
	for _, i := range s.chosen {
		assignment[s.items[i].Var] = s.items[i].Value
	}
	return assignment
}

// Floor returns a cost that no assignment is below, from the dolls so far.
func (s *Search) Floor() wcsp.Cost {
	gain, most := s.dolls[s.next], make([]wcsp.Cost, len(s.graph.Idle))
	for _, it := range s.items[:s.next] {
		gain, most[it.Var] = gain+max(0, it.Gain-most[it.Var]), max(most[it.Var], it.Gain)
	}
	return s.graph.Base - gain
}

func (s *Search) decision(i int) run.Decision {
	return run.Decision{Var: s.items[i].Var, Value: s.items[i].Value}
}

// Try implements msac.Space. The decision is always to take the first open item.
func (s *Search) Try([]run.Decision) bool {
	i := s.open.First()
	it := &s.items[i]
	s.saved = append(s.saved, s.open...)
	s.open.Remove(i)
	for w, word := range it.conflicts {
		s.open[w] &^= word
	}
	for _, g := range it.groups {
		if !slices.ContainsFunc(g.earlier, func(j int) bool { return !s.isTaken[j] }) {
			s.open.Remove(g.last)
		}
	}
	s.work += len(s.open) + len(it.groups)
	s.taken, s.isTaken[i], s.gain = append(s.taken, i), true, s.gain+it.Gain
	if s.gain > s.best {
		s.best, s.chosen = s.gain, append(s.chosen[:0], s.taken...)
	}
	alive := (s.reached == nil || !s.isPassed()) && s.canImprove()
	if s.cache != nil {
		alive = alive && !s.isKnown()
		s.worthy = append(s.worthy, alive)
	}
	return alive
}

// isKnown reports whether the node's state is known not to beat the best gain,
// and if not notes it for Backjump. The state is the open items, and the taken
// ones that a group may still ask for.
func (s *Search) isKnown() bool {
	from, first := len(s.states), s.open.First()
	s.states = append(append(s.states, s.open...), uint64(first))
	state := bitset.Set(s.states[from:])
	for _, i := range s.taken {
		if s.items[i].reach >= first {
			state.Add(i)
		}
	}
	s.work += lookupEffort + len(s.taken)
	known := s.cache.isAtMost(state, s.best-s.gain)
	if known {
		s.states = s.states[:from]
	}
	return known
}

// remember stores the state of the latest mark, if all below it was searched.
func (s *Search) remember() {
	last := len(s.worthy) - 1
	if s.worthy[last] {
		from := len(s.states) - s.cache.words
		if !s.stopped {
			s.cache.store(s.states[from:], s.best-s.gain)
		}
		s.states = s.states[:from]
	}
	s.worthy = s.worthy[:last]
}

// AddInfer implements msac.Space.
func (s *Search) AddInfer(run.Decision) bool {
	s.open.Remove(s.open.First())
	return s.canImprove()
}

// Backjump implements msac.Space.
func (s *Search) Backjump() {
	if s.cache != nil {
		s.remember()
	}
	i, from := s.taken[len(s.taken)-1], len(s.saved)-len(s.open)
	copy(s.open, s.saved[from:])
	s.saved, s.taken, s.isTaken[i], s.gain = s.saved[:from], s.taken[:len(s.taken)-1], false, s.gain-s.items[i].Gain
}

// Branch implements msac.Space. Try has recorded any improvement already.
func (s *Search) Branch() (run.Decision, bool) { return s.decision(s.open.First()), true }

// Bound implements msac.Space.
func (s *Search) Bound() wcsp.Cost { return -s.gain - s.dolls[s.open.First()] }

// Checks implements msac.Space. The monitor is told of work instead.
func (s *Search) Checks() int64 { return 0 }

// After implements msac.Monitor.
func (s *Search) After(step msac.Step, alive bool) msac.Verdict {
	if step == msac.Entered {
		step = msac.Tried
	}
	work := s.work
	s.work = 0
	verdict := s.monitor(step, alive, s.walker.Last(), s.walker.Depth(), work)
	if s.stopped = verdict != msac.Proceed; s.stopped {
		s.reached = slices.Clone(s.position())
	}
	return verdict
}

// canImprove reports whether the open items might beat the best gain. It covers
// the first of them with cliques, of which a solution has one item each at most,
// and after each clique tries a doll for the rest.
func (s *Search) canImprove() bool {
	need := s.best - s.gain // what the open items must gain more than
	first := s.open.First()
	if first < 0 || s.dolls[first] <= need || s.best == s.items[s.next-1].Gain+s.dolls[s.next] {
		return false
	}
	copy(s.rest, s.open)
	s.members = s.members[:0]
	defer func() {
		for _, i := range s.members {
			s.covered[i] = 0
		}
	}()
	for need >= 0 {
		if first < 0 || s.dolls[first] <= need {
			return false
		}
		need -= s.cover(first)
		first = s.rest.First()
	}
	return true
}

// cover pays what is left of an item's gain, and takes that much off each item
// of a clique that starts with it. Those that are paid for leave s.rest.
func (s *Search) cover(first int) wcsp.Cost {
	paid := s.items[first].Gain - s.covered[first]
	copy(s.clique, s.rest)
	for w := first >> 6; w < len(s.clique); w++ {
		for s.clique[w] != 0 {
			i := w<<6 + bits.TrailingZeros64(s.clique[w])
			it := &s.items[i]
			if s.covered[i]+paid >= it.Gain {
				s.rest.Remove(i)
			} else {
				s.covered[i], s.members = s.covered[i]+paid, append(s.members, i)
			}
			for v := w; v < len(s.clique); v++ {
				s.clique[v] &= it.conflicts[v]
			}
			s.work += 8 + len(s.clique) - w
		}
	}
	return paid
}
