package network

import (
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/wcsp"
)

// A view is a function in normal form that is too large to tabulate: it is
// f - shift, with f's positions filled through slots.
type view struct {
	f           wcsp.Function
	slots       []tuple.Slot // Var is a position of the view
	sizes       []int
	shift, most wcsp.Cost
}

// view returns the factor for an entry, and what was taken from its costs.
// The scope keeps the function's own order, which its sweeper follows.
func (t *tabulator) view(e *entry) (Factor, wcsp.Cost) {
	scope, seen := make([]int, 0, len(e.scope)), make(map[int]bool, len(e.scope))
	for _, x := range e.given {
		if s := t.slot(x); s.Var != tuple.Fixed && !seen[s.Var] {
			scope, seen[s.Var] = append(scope, s.Var), true
		}
	}
	least, most := e.f.Range()
	if least >= 0 && t.isPlain(e, scope) {
		return Factor{scope, e.f}, 0
	}
	shift := min(0, least)
	v := &view{e.f, t.slotsOver(e, scope), tuple.Gather(nil, t.sizes, scope), shift, most - shift}
	if clause := v.asClause(); clause != nil {
		return Factor{scope, clause}, 0
	}
	return Factor{scope, v}, shift
}

func (v *view) Sizes() []int                   { return v.sizes }
func (v *view) Range() (least, most wcsp.Cost) { return 0, v.most }

func (v *view) Cost(values []int) wcsp.Cost {
	inner := make([]int, len(v.slots))
	for k, s := range v.slots {
		inner[k] = s.In(values)
	}
	c := v.f.Cost(inner)
	if c == wcsp.Forbidden {
		return c
	}
	return c - v.shift
}

// Source returns the best way to sweep f. For a table that builds a diagram,
// so keep the result.
func Source(f wcsp.Function) sweep.Source {
	switch f := f.(type) {
	case *view:
		return viewSource{f, Source(f.f)}
	case *wcsp.Table:
		fallback, sparse := f.Default()
		if !sparse && suitsKernel(f) {
			return &kernelSource{table: f}
		}
		if !sparse {
			return sweep.Dense(f.Sizes(), f.Costs())
		}
		if len(f.Sizes()) == 2 {
			return newSparsePair(f)
		}
		if diagram := sweep.Sparse(f.Sizes(), fallback, f.Tuples()); diagram != nil {
			return diagram
		}
	}
	return anySource{f}
}

// Prepare is constraint.Prepare for a function of a network.
func Prepare(f wcsp.Function, watch *halt.Watch) {
	if v, ok := f.(*view); ok {
		Prepare(v.f, watch)
		return
	}
	constraint.Prepare(f, watch)
}

type anySource struct{ f wcsp.Function }

func (s anySource) Sweeper(scale int64) sweep.Sweeper { return constraint.Sweep(s.f, scale) }

type viewSource struct {
	v     *view
	inner sweep.Source
}

func (s viewSource) Sweeper(scale int64) sweep.Sweeper {
	w := &viewSweeper{
		slots: s.v.slots, inner: s.inner.Sweeper(scale), shift: scale * s.v.shift,
		leads: make([]bool, len(s.v.slots)), weights: make([][]int64, len(s.v.slots)),
	}
	next := 0
	for k, slot := range w.slots {
		w.weights[k] = make([]int64, s.v.f.Sizes()[k])
		if slot.Var == next {
			w.leads[k] = true
			w.least = zeroed(w.least, s.v.sizes[next])
			next++
		}
	}
	w.onPosition = w.position
	return w
}

// A viewSweeper puts a variable's weights on the first position that it fills.
// Further positions learn only which values are left, so the bound is exact
// once the variable has one value.
type viewSweeper struct {
	slots      []tuple.Slot
	leads      []bool // whether a slot is the first of its variable
	inner      sweep.Sweeper
	shift      int64
	weights    [][]int64 // by slot
	least      []int64
	outer      [][]int64
	settle     func(int, []int64)
	onPosition func(int, []int64)
}

func (w *viewSweeper) Sweep(weights [][]int64, settle func(int, []int64)) int {
	w.outer, w.settle = weights, settle
	for k := range w.slots {
		w.pull(k)
	}
	return w.inner.Sweep(w.weights, w.onPosition)
}

// pull sets the weights of slot k from those of its variable.
func (w *viewSweeper) pull(k int) {
	slot, weights := w.slots[k], w.weights[k]
	for m := range weights {
		weights[m] = wcsp.Forbidden
	}
	if slot.Var == tuple.Fixed {
		weights[slot.Map[0]] = 0
		return
	}
	for a, weight := range w.outer[slot.Var] {
		if !w.leads[k] && weight != wcsp.Forbidden {
			weight = 0
		}
		weights[slot.Value(a)] = min(weights[slot.Value(a)], weight)
	}
}

func (w *viewSweeper) position(k int, least []int64) {
	if !w.leads[k] {
		return
	}
	slot := w.slots[k]
	weights := w.outer[slot.Var]
	w.least = w.least[:len(weights)]
	for a, weight := range weights {
		m := slot.Value(a)
		w.least[a] = wcsp.Forbidden
		if weight != wcsp.Forbidden && least[m] != wcsp.Forbidden {
			w.least[a] = least[m] - w.weights[k][m] + weight - w.shift
		}
	}
	w.settle(slot.Var, w.least)
	w.pull(k)
}
