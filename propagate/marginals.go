package propagate

import (
	"slices"

	"github.com/softac-go/softac/internal/base/bitset"
	"github.com/softac-go/softac/internal/base/kernel"
	"github.com/softac-go/softac/wcsp"
)

// scratch is working space for one step. Nothing in it outlives the step.
type scratch struct {
	amounts    []wcsp.Cost // as long as the largest domain, and kernel.Slack more
	rows, cols bitset.Set
	tuple      []int
	weights    [][]wcsp.Cost
	backing    []wcsp.Cost

	given, out [][]wcsp.Cost // the arguments of MinMarginals
	function   int
	collect    func(int, []wcsp.Cost)
}

func newScratch(size int) scratch {
	return scratch{amounts: make([]wcsp.Cost, size), rows: bitset.New(size), cols: bitset.New(size)}
}

// MinMarginals finds how little function f can cost for each value of each of
// its variables. For each position k with out[k] not nil, it sets out[k][a] to
// the least, over the tuples t of remaining values with t[k] = a, of
//
//	Cost(f, t...) + the sum over j != k of weights[j][t[j]]
//
// or to Forbidden if no such tuple is finite. For a function too large to be
// summed exactly that is a lower bound. The slices are as long as the domains.
// weights, or any of its rows, may be nil for zeros; a weight is Forbidden or
// has a magnitude of at most MaxTotal over the function's arity.
func (s *State) MinMarginals(f int, weights, out [][]wcsp.Cost) {
	fn := &s.functions[f]
	if fn.arc >= 0 {
		for k := range 2 {
			if out[k] != nil {
				s.binaryMarginal(&s.arcs[fn.arc+k], s.row(weights, 1-k), out[k])
			}
		}
		return
	}
	t := &s.scratch
	if t.collect == nil {
		t.collect = s.collectMarginal
	}
	t.given, t.out, t.function = weights, out, f
	all, fit := s.sweepWeights(f, func(k, _ int) []wcsp.Cost { return s.row(weights, k) })
	if !fit {
		s.err, s.nextPoll = errDrift, 0
	}
	s.checks += int64(fn.sweeper.Sweep(all, t.collect))
}

func (s *State) row(weights [][]wcsp.Cost, k int) []wcsp.Cost {
	if weights == nil || weights[k] == nil {
		return s.zeros
	}
	return weights[k]
}

func (s *State) binaryMarginal(arc *binaryArc, weights, out []wcsp.Cost) {
	other := arc.mate
	rows := s.scratch.rows[:len(other.v.live)]
	copy(rows, other.v.live)
	for b := range other.v.live.All {
		if weights[b] == wcsp.Forbidden {
			rows.Remove(b)
		}
	}
	least := s.scratch.amounts
	arc.table.MinPlus(rows, weights, other.delta, arc.delta, least, arc.v.live, s.scratch.cols)
	s.checks += arc.v.size * other.v.size
	for a := range arc.delta {
		if out[a] = least[a]; least[a] > kernel.Finite || !arc.v.live.Has(a) {
			out[a] = wcsp.Forbidden
		}
	}
}

func (s *State) collectMarginal(k int, least []wcsp.Cost) {
	t := &s.scratch
	given := s.row(t.given, k)
	for a := range t.out[k] {
		switch weight := t.weights[k][a]; {
		case weight == wcsp.Forbidden && s.Has(s.Scope(t.function)[k], a):
			t.out[k][a] = 0 // the sweep left the value out, and says nothing of it
		case weight == wcsp.Forbidden || least[a] == wcsp.Forbidden:
			t.out[k][a] = wcsp.Forbidden
		default:
			t.out[k][a] = least[a] - given[a]
		}
	}
}

// sweepWeights returns the weights under which f's sweeper sees the function as
// it now is, plus the costs that extra gives for variable x at position k. It
// reports whether they are small enough to be summed.
func (s *State) sweepWeights(f int, extra func(k, x int) []wcsp.Cost) (all [][]wcsp.Cost, fit bool) {
	t, fn := &s.scratch, &s.functions[f]
	total := 0
	for _, delta := range fn.delta {
		total += len(delta)
	}
	t.backing, t.weights = slices.Grow(t.backing[:0], total)[:total], t.weights[:0]
	slab := t.backing
	var magnitude wcsp.Cost
	for k, x := range s.Scope(f) {
		delta, live := fn.delta[k], s.variables[x].live
		weights, plus := carve(&slab, len(delta)), extra(k, x)
		var largest wcsp.Cost
		for a := range weights {
			weights[a] = wcsp.Forbidden
			if live.Has(a) && plus[a] != wcsp.Forbidden {
				weights[a] = plus[a] - delta[a]
				largest = max(largest, weights[a], -weights[a])
			}
		}
		magnitude = min(magnitude+largest, kernel.MaxWeight+1)
		t.weights = append(t.weights, weights)
	}
	return t.weights, magnitude <= kernel.MaxWeight
}
