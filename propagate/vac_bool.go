package propagate

import (
	"github.com/softac-go/softac/internal/base/bitset"
	"github.com/softac-go/softac/internal/base/queue"
	"github.com/softac-go/softac/wcsp"
)

// boolP is Bool(P) of definition 3.12: the classical problem that allows just
// the values and tuples which cost less than a threshold. Enforcing arc
// consistency on it, and noting why each value went, is VAC's first phase.
// It never changes the State.
type boolP struct {
	s         *State
	threshold wcsp.Cost
	domains   []boolDomain
	clock     int64

	arcs    []Arc      // every arc, function after function
	first   []int      // by function: where its arcs begin
	pending queue.FIFO // of arcs to revise; the first stands for all, unless it is of a binary table
	revived queue.FIFO // of variables that have values back

	weights, least argument
}

type boolDomain struct {
	alive   bitset.Set
	derived bitset.Set // the values that a function deleted; the other dead ones cost too much
	deleted []deletion // by derived value
}

// A deletion says which function left a value without support, and when.
type deletion struct {
	arc  Arc
	time int64
}

const noVariable = -1

func newBoolP(s *State) *boolP {
	b := &boolP{s: s, domains: make([]boolDomain, s.NumVariables()), revived: queue.NewFIFO(s.NumVariables())}
	for x := range b.domains {
		b.domains[x] = boolDomain{bitset.New(s.Size(x)), bitset.New(s.Size(x)), make([]deletion, s.Size(x))}
	}
	for f := range s.NumFunctions() {
		b.first = append(b.first, len(b.arcs))
		for k := range s.Scope(f) {
			b.arcs = append(b.arcs, Arc{f, k})
		}
	}
	b.pending = queue.NewFIFO(len(b.arcs))
	return b
}

// restart builds Bool(P) anew. A variable's least unary cost counts as 0.
func (b *boolP) restart(threshold wcsp.Cost) {
	s := b.s
	b.threshold = threshold
	for x := range b.domains {
		d, v := &b.domains[x], &s.variables[x]
		clear(d.alive)
		clear(d.derived)
		least := v.unary[s.cheapestOf(x, v.unary)]
		for a := range v.live.All {
			if s.Unary(x, a)-least < threshold {
				d.alive.Add(a)
			}
		}
	}
	b.pending.Clear()
	for _, arc := range b.arcs {
		b.schedule(arc)
	}
}

func (b *boolP) isTable(f int) bool { return b.s.functions[f].arc >= 0 }

func (b *boolP) schedule(arc Arc) {
	if !b.isTable(arc.Function) {
		arc.Position = 0
	}
	b.pending.Push(b.first[arc.Function] + arc.Position)
}

// enforce deletes values until some variable has none, and returns that one.
// It returns noVariable once Bool(P) is arc consistent, or if it is interrupted.
func (b *boolP) enforce() (wipedOut int) {
	for !b.pending.Empty() && b.s.Err() == nil {
		arc := b.arcs[b.pending.Pop()]
		b.clock++
		if b.isTable(arc.Function) {
			wipedOut = b.reviseTable(arc)
		} else {
			wipedOut = b.reviseFunction(arc.Function)
		}
		if wipedOut != noVariable {
			return wipedOut
		}
	}
	return noVariable
}

func (b *boolP) reviseTable(arc Arc) (wipedOut int) {
	s := b.s
	view := &s.arcs[s.functions[arc.Function].arc+arc.Position]
	alive, others := b.domains[view.x].alive, b.domains[view.mate.x].alive
	count, shrunk := alive.Count(), false
	s.checks += int64(count) * int64(others.Count())
	if count <= scanValues {
		for a := range alive.All {
			if !b.supported(view, a) {
				b.delete(arc, a)
				shrunk = true
			}
		}
	} else {
		costly, least := s.scratch.cols[:len(alive)], s.scratch.amounts
		view.table.MinPlus(others, s.zeros, view.mate.delta, view.delta, least, alive, costly)
		for a := range costly.All {
			if least[a] >= b.threshold {
				b.delete(arc, a)
				shrunk = true
			}
		}
	}
	if !shrunk {
		return noVariable
	}
	return b.spread(arc)
}

// supported reports whether Bool(P) allows some tuple of a table with value a.
func (b *boolP) supported(view *binaryArc, a int) bool {
	other, enough := view.mate, view.delta[a]+b.threshold-1
	return other.table.RowReaches(a, b.domains[other.x].alive, other.delta, enough)
}

func (b *boolP) reviseFunction(f int) (wipedOut int) {
	s := b.s
	weights, least := b.weights.shapedFor(s, f), b.least.shapedFor(s, f)
	for k, x := range s.Scope(f) {
		for a := range weights[k] {
			weights[k][a] = wcsp.If(!b.domains[x].alive.Has(a), wcsp.Forbidden)
		}
	}
	s.MinMarginals(f, weights, least)
	for k, x := range s.Scope(f) {
		shrunk := false
		for a := range b.domains[x].alive.All {
			if least[k][a] >= b.threshold {
				b.delete(Arc{f, k}, a)
				shrunk = true
			}
		}
		if shrunk && b.spread(Arc{f, k}) != noVariable {
			return x
		}
	}
	return noVariable
}

func (b *boolP) delete(arc Arc, a int) {
	d := &b.domains[b.s.variableOf(arc)]
	d.alive.Remove(a)
	d.derived.Add(a)
	d.deleted[a] = deletion{arc, b.clock}
}

// spread schedules the neighbours of a variable that an arc has taken values
// from, and returns the variable if it has none left.
func (b *boolP) spread(cause Arc) (wipedOut int) {
	x := b.s.variableOf(cause)
	for _, arc := range b.s.Arcs(x) {
		if arc != cause {
			b.schedule(Arc{arc.Function, 1 - arc.Position})
		}
	}
	if b.domains[x].alive.First() < 0 {
		return x
	}
	return noVariable
}

// deletedBefore reports whether value a of x was already dead at a time.
func (b *boolP) deletedBefore(x, a int, time int64) bool {
	d := &b.domains[x]
	return !d.alive.Has(a) && (!d.derived.Has(a) || d.deleted[a].time < time)
}

// revive takes back the deletion of a value, unless its own cost justifies it.
// A call of settle must follow.
func (b *boolP) revive(x, a int) {
	d := &b.domains[x]
	d.derived.Remove(a)
	if b.s.Unary(x, a) < b.threshold {
		d.alive.Add(a)
		b.revived.Push(x)
	}
}

// doubt revives what function f has deleted. If its costs are unchanged, a
// table's deletions stand as long as they have no support.
func (b *boolP) doubt(f int, changed bool) {
	s := b.s
	for k, x := range s.Scope(f) {
		d := &b.domains[x]
		for a := range d.derived.All {
			if d.deleted[a].arc.Function != f {
				continue
			}
			if !changed && b.isTable(f) {
				view := &s.arcs[s.functions[f].arc+k]
				if s.checks += int64(b.domains[view.mate.x].alive.Count()); !b.supported(view, a) {
					continue
				}
			}
			b.revive(x, a)
		}
	}
}

// settle revives whatever was deleted for want of the revived values, so that
// enforce can go on from here instead of from the start.
func (b *boolP) settle() {
	for !b.revived.Empty() && b.s.Err() == nil {
		for _, arc := range b.s.Arcs(b.revived.Pop()) {
			b.schedule(arc)
			b.doubt(arc.Function, false)
		}
	}
}
