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

// A Search solves ever larger tails of the items, the dolls. The best gain of
// each bounds the later searches. It is the msac.Space of the doll in hand, in
// which a valuation is minus a gain.
type Search struct {
	*selection.Graph
	dolls  []wcsp.Cost // by item: the best gain of the items from it on
	next   int         // the dolls from this item on are solved
	best   wcsp.Cost
	chosen []int // the items of the best gain

	// The node. Items are decided in order, so the open ones are all later
	// than the taken ones.
	open    bitset.Set
	gain    wcsp.Cost
	taken   []int
	isTaken []bool
	saved   []uint64 // open at each mark

	rest, clique bitset.Set
	covered      []wcsp.Cost // by item: how much of its gain the cliques have paid
	members      []int       // the items where that is not 0
	work         int
	walker       *msac.Walker[wcsp.Cost]
	monitor      msac.Follower
}

// NewSearch returns a search that has solved no doll yet.
func NewSearch(g *selection.Graph) *Search {
	n := len(g.Items)
	s := &Search{
		Graph: g, dolls: make([]wcsp.Cost, n+1), next: n, open: bitset.New(n), isTaken: make([]bool, n),
		rest: bitset.New(n), clique: bitset.New(n), covered: make([]wcsp.Cost, n),
	}
	s.walker = msac.NewWalker(s, func(a, b wcsp.Cost) bool { return a <= b })
	return s
}

// Continue solves dolls until the last, and then returns true, or until the
// monitor stops it. A later call starts that doll again.
func (s *Search) Continue(monitor msac.Follower) bool {
	s.monitor = monitor
	for s.next > 0 {
		first := s.next - 1
		clear(s.open)
		for i := first; i < len(s.Items); i++ {
			s.open.Add(i)
		}
		if left := s.walker.Walk(run.Node[wcsp.Cost]{Decisions: []run.Decision{s.decision(first)}, Bound: -wcsp.MaxTotal}, s); len(left) > 0 {
			return false
		}
		s.dolls[first], s.next = s.best, first
	}
	return true
}

// Best returns the best assignment so far.
func (s *Search) Best() []int {
	assignment := slices.Clone(s.Idle)
	for _, i := range s.chosen {
		assignment[s.Items[i].Var] = s.Items[i].Value
	}
	return assignment
}

// Floor returns a cost that no assignment is below, from the dolls so far.
func (s *Search) Floor() wcsp.Cost {
	gain, most := s.dolls[s.next], make([]wcsp.Cost, len(s.Idle))
	for _, it := range s.Items[:s.next] {
		gain, most[it.Var] = gain+max(0, it.Gain-most[it.Var]), max(most[it.Var], it.Gain)
	}
	return s.Base - gain
}

func (s *Search) decision(i int) run.Decision {
	return run.Decision{Var: s.Items[i].Var, Value: s.Items[i].Value}
}

// Try implements msac.Space. The decision is always to take the first open item.
func (s *Search) Try([]run.Decision) bool {
	i := s.open.First()
	it := &s.Items[i]
	s.saved = append(s.saved, s.open...)
	s.open.Remove(i)
	for w, word := range it.Conflicts {
		s.open[w] &^= word
	}
	for _, g := range it.Groups {
		if !slices.ContainsFunc(g.Earlier, func(j int) bool { return !s.isTaken[j] }) {
			s.open.Remove(g.Last)
		}
	}
	s.work += len(s.open) + len(it.Groups)
	s.taken, s.isTaken[i], s.gain = append(s.taken, i), true, s.gain+it.Gain
	if s.gain > s.best {
		s.best, s.chosen = s.gain, append(s.chosen[:0], s.taken...)
	}
	return s.canImprove()
}

// AddInfer implements msac.Space.
func (s *Search) AddInfer(run.Decision) bool {
	s.open.Remove(s.open.First())
	return s.canImprove()
}

// Backjump implements msac.Space.
func (s *Search) Backjump() {
	i, from := s.taken[len(s.taken)-1], len(s.saved)-len(s.open)
	copy(s.open, s.saved[from:])
	s.saved, s.taken, s.isTaken[i], s.gain = s.saved[:from], s.taken[:len(s.taken)-1], false, s.gain-s.Items[i].Gain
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
	return s.monitor(step, alive, s.walker.Last(), s.walker.Depth(), work)
}

// canImprove reports whether the open items might beat the best gain. It covers
// the first of them with cliques, of which a solution has one item each at most,
// and after each clique tries a doll for the rest.
func (s *Search) canImprove() bool {
	need := s.best - s.gain // what the open items must gain more than
	first := s.open.First()
	if first < 0 || s.dolls[first] <= need || s.best == s.Items[s.next-1].Gain+s.dolls[s.next] {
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
	paid := s.Items[first].Gain - s.covered[first]
	copy(s.clique, s.rest)
	for w := first >> 6; w < len(s.clique); w++ {
		for s.clique[w] != 0 {
			i := w<<6 + bits.TrailingZeros64(s.clique[w])
			it := &s.Items[i]
			if s.covered[i]+paid >= it.Gain {
				s.rest.Remove(i)
			} else {
				s.covered[i], s.members = s.covered[i]+paid, append(s.members, i)
			}
			for v := w; v < len(s.clique); v++ {
				s.clique[v] &= it.Conflicts[v]
			}
			s.work += 2 + len(s.clique) - w
		}
	}
	return paid
}
