package local

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// newState returns the state of a model, in which each searched variable has its first
// value, or nil if spend says to stop.
func newState(m *model.Model, spend func(effort int) bool, watch *halt.Watch) *state {
	d := newDraft(m, spend, watch)
	if d == nil {
		return nil
	}
	n := len(d.sizes)
	s := &state{variables: make([]variable, n), definitions: d.definitions, values: make([]int, n), committed: make([]int, n), cost: d.constant, watch: watch}
	for x, size := range d.sizes {
		watch.Count(10 + len(d.unary[x]) + len(d.symbols[x]))
		s.variables[x] = variable{size: size, definition: -1, symbols: d.symbols[x]}
		s.variables[x].indexSymbols()
		s.addUnary(d, x)
	}
	s.counters = d.counters
	for _, t := range d.tables {
		watch.Count(10 + len(t.costs))
		s.addTable(d, t)
	}
	for _, c := range d.others {
		s.addTracked(constraint.Track(c.Function), c.Scope)
		watch.Look()
	}
	s.indexCounters()
	s.indexPairs()
	s.indexDefinitions()
	s.compact()
	s.start()
	s.findFlips()
	return s
}

func (v *variable) indexSymbols() {
	if v.symbols == nil {
		return
	}
	v.firstSymbol = slices.Min(v.symbols)
	if span := int(slices.Max(v.symbols)-v.firstSymbol) + 1; span <= 8*v.size {
		v.bySymbol = make([]int32, span)
		for a, symbol := range v.symbols {
			v.bySymbol[symbol-v.firstSymbol] = int32(a + 1)
		}
	}
}

// addUnary keeps the finite costs of x, and makes a rule of the others.
func (s *state) addUnary(d *draft, x int) {
	v := &s.variables[x]
	v.costs = d.unary[x]
	var forbidden []constraint.Amount
	for a, c := range v.costs {
		if c == wcsp.Forbidden {
			v.costs[a], forbidden = 0, append(forbidden, constraint.Amount{Var: x, Value: a, Amount: 1})
		} else {
			v.allowed = append(v.allowed, int32(a))
		}
	}
	if forbidden == nil {
		v.allowed = nil
		return
	}
	d.Sum(wcsp.Forbidden, constraint.Sum{Amounts: forbidden, Lower: -unbounded})
}

func (s *state) addTable(d *draft, t table) {
	switch len(t.scope) {
	case 2:
		s.pairs = append(s.pairs, pair{t.scope[0], t.scope[1], t.costs, slices.Contains(t.costs, wcsp.Forbidden), 1})
	default:
		s.addTracked(&tableTracker{costs: t.costs, strides: stridesOf(d.sizes, t.scope), values: make([]int, len(t.scope))}, t.scope)
	}
}

// stridesOf returns how far apart a table has the values of each variable of its scope.
func stridesOf(sizes, scope []int) []int {
	strides, stride := tuple.Gather(nil, sizes, scope), 1
	for k, size := range slices.Backward(strides) {
		strides[k], stride = stride, stride*size
	}
	return strides
}

type tableTracker struct {
	costs           []wcsp.Cost
	strides, values []int
	index           int
}

func (t *tableTracker) Set(k, a int) { t.index, t.values[k] = t.index+t.strides[k]*(a-t.values[k]), a }

func (t *tableTracker) Value() (cost, violation int64) {
	if cost = t.costs[t.index]; cost == wcsp.Forbidden {
		return 0, 1
	}
	return cost, 0
}

func (s *state) addTracked(tracker constraint.Tracker, scope []int) {
	for k, x := range scope {
		s.variables[x].slots = append(s.variables[x].slots, slot{int32(len(s.tracked)), int32(k)})
	}
	s.tracked = append(s.tracked, tracked{Tracker: tracker, scope: scope, rate: 1})
}

// indexCounters gives each value its shares.
func (s *state) indexCounters() {
	for i, c := range s.counters {
		s.watch.Count(1 + len(c.amounts))
		for _, a := range c.amounts {
			v := &s.variables[a.x]
			if v.starts == nil {
				v.starts = make([]int32, v.size+1)
			}
			v.starts[a.a]++
		}
		for _, m := range c.multiples {
			s.variables[m.Var].multiples = append(s.variables[m.Var].multiples, share{int32(i), int32(m.Factor)})
		}
	}
	for x := range s.variables {
		if v := &s.variables[x]; v.starts != nil {
			s.watch.Count(v.size)
			for a := range v.size {
				v.starts[a+1] += v.starts[a]
			}
			v.shares = make([]share, v.starts[v.size])
		}
	}
	for i, c := range s.counters { // which moves each start back from the end of its shares
		s.watch.Count(1 + len(c.amounts))
		for _, a := range c.amounts {
			v := &s.variables[a.x]
			v.starts[a.a]--
			v.shares[v.starts[a.a]] = share{int32(i), a.adds}
		}
	}
}

// indexPairs gives each variable its arcs.
func (s *state) indexPairs() {
	for i, p := range s.pairs {
		s.watch.Count(10)
		x, y := &s.variables[p.x], &s.variables[p.y]
		x.arcs = append(x.arcs, arc{p.costs, int32(p.y), int32(i), int32(y.size), 1, p.hard})
		y.arcs = append(y.arcs, arc{p.costs, int32(p.x), int32(i), 1, int32(y.size), p.hard})
		for _, v := range [2]*variable{x, y} {
			if v.costs == nil {
				v.costs = make([]int64, v.size)
			}
			if v.clashes == nil && p.hard {
				v.clashes = make([]float64, v.size)
			}
		}
	}
	n := len(s.variables)
	if n <= 64*len(s.pairs)/max(n, 1) { // it then takes about as much space as the arcs
		s.between = make([]int32, n*n)
	}
	for x := range s.variables {
		arcs := s.variables[x].arcs
		s.watch.Count(10 * len(arcs))
		slices.SortStableFunc(arcs, func(a, b arc) int { return cmp.Compare(a.other, b.other) })
		for i := len(arcs) - 1; i >= 0 && s.between != nil; i-- {
			s.between[x*n+int(arcs[i].other)] = int32(i + 1)
		}
	}
}

func (s *state) indexDefinitions() {
	for i, d := range s.definitions {
		if s.variables[d.variable].definition = int32(i); d.outputs != nil {
			for _, x := range d.inputs {
				s.variables[x].feeds = append(s.variables[x].feeds, int32(i))
			}
		}
	}
	for x := range s.variables {
		v := &s.variables[x]
		v.bare = v.costs == nil && len(v.multiples)+len(v.slots)+len(v.feeds) == 0
		if v.plain = len(v.shares)+len(v.multiples)+len(v.slots)+len(v.feeds) == 0; v.size > 1 && v.definition < 0 && len(v.allowed) != 1 {
			s.searched = append(s.searched, int32(x))
		}
	}
}

// start prices the assignment of zeros, and brings the definitions in step with it.
func (s *state) start() {
	s.broken = newSet(len(s.counters) + len(s.pairs) + len(s.tracked))
	for x := range s.variables {
		v := &s.variables[x]
		if v.costs != nil {
			s.cost += v.costs[0]
		}
		if v.starts != nil {
			for _, share := range v.sharesOf(0) {
				s.counters[share.counter].sum += int64(share.amount)
			}
		}
	}
	for i := range s.counters {
		c := &s.counters[i]
		s.cost += c.weight * c.miss(c.sum)
		s.broken.put(i, c.rate > 0 && c.miss(c.sum) > 0)
	}
	for i := range s.pairs {
		p := &s.pairs[i]
		s.watch.Count(s.variables[p.x].size + s.variables[p.y].size)
		s.addPair(p, 1, p.rate)
		if s.broken.put(len(s.counters)+i, p.costs[0] == wcsp.Forbidden); p.costs[0] != wcsp.Forbidden {
			s.cost += p.costs[0]
		}
	}
	for i := range s.tracked {
		s.tracked[i].stale, s.tracked[i].touched, s.touched = true, true, append(s.touched, int32(i))
	}
	s.settle()
	s.commit()
	for x := range s.variables {
		if v := &s.variables[x]; len(v.allowed) == 1 && v.definition < 0 {
			s.watch.Look()
			s.set(x, int(v.allowed[0]))
			s.settle()
			s.commit()
		}
	}
	for i := range s.definitions {
		s.watch.Look()
		s.unsettle(int32(i))
		s.settle()
		s.commit()
	}
}
