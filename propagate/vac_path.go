package propagate

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/internal/base/bitset"
	"github.com/softac-go/softac/wcsp"
)

// An rPath is the part of Bool(P)'s deletions that a wipe-out rests on
// (section 3.4.1). Tracing it is the start of VAC's second phase.
type rPath struct {
	*boolP
	steps   []step       // latest deletion first
	lenders []lender     // the steps' reasons, end to end
	onPath  []bitset.Set // by variable, while tracing
}

// A step is one deleted value.
type step struct {
	x, a     int
	deletion     // at time 0 if the value's own cost deleted it
	from, to int // its range of the lenders
}

// A lender is a dead value that would have supported a step's value, and so has
// to extend cost into the step's function.
type lender struct{ position, value int }

func newRPath(s *State) *rPath {
	p := &rPath{boolP: newBoolP(s)}
	for x := range s.NumVariables() {
		p.onPath = append(p.onPath, bitset.New(s.Size(x)))
	}
	return p
}

// trace finds the path that ends in a wiped-out variable.
func (p *rPath) trace(wipedOut int) {
	p.steps, p.lenders = p.steps[:0], p.lenders[:0]
	for a := range p.s.variables[wipedOut].live.All {
		p.include(wipedOut, a)
	}
	for i := 0; i < len(p.steps) && p.s.Err() == nil; i++ {
		from := len(p.lenders)
		switch st := p.steps[i]; {
		case st.time == 0:
		case p.isTable(st.arc.Function):
			p.explainInTable(st)
		default:
			p.explainInFunction(st)
		}
		p.steps[i].from, p.steps[i].to = from, len(p.lenders)
	}
	p.order()
}

// traceAll makes a path, without lenders, of every deletion by a function.
func (p *rPath) traceAll() {
	p.steps = p.steps[:0]
	for x := range p.domains {
		for a := range p.domains[x].derived.All {
			p.include(x, a)
		}
	}
	p.order()
}

func (p *rPath) include(x, a int) {
	if p.onPath[x].Has(a) {
		return
	}
	p.onPath[x].Add(a)
	st := step{x: x, a: a}
	if d := &p.domains[x]; d.derived.Has(a) {
		st.deletion = d.deleted[a]
	}
	p.steps = append(p.steps, st)
}

func (p *rPath) order() {
	for _, st := range p.steps {
		p.onPath[st.x].Remove(st.a)
	}
	slices.SortFunc(p.steps, func(a, b step) int { return cmp.Or(cmp.Compare(b.time, a.time), a.x-b.x) })
}

func (p *rPath) borrow(arc Arc, a int) {
	p.lenders = append(p.lenders, lender{arc.Position, a})
	p.include(p.s.variableOf(arc), a)
}

func (p *rPath) explainInTable(st step) {
	other := Arc{st.arc.Function, 1 - st.arc.Position}
	y := p.s.variableOf(other)
	for b := range p.s.variables[y].live.All {
		if p.deletedBefore(y, b, st.time) && p.s.pairCost(st.arc, st.a, b) < p.threshold {
			p.borrow(other, b)
		}
	}
}

// pairCost is Cost for a binary function, with the arc's value first.
func (s *State) pairCost(arc Arc, a, b int) wcsp.Cost {
	if arc.Position == 1 {
		a, b = b, a
	}
	return s.Cost(arc.Function, a, b)
}

// explainInFunction goes through the positions, and borrows from the dead
// values that are in some cheap tuple which has no lender yet.
func (p *rPath) explainInFunction(st step) {
	s, f := p.s, st.arc.Function
	weights := p.weights.shapedFor(s, f)
	for _, row := range weights {
		clear(row)
	}
	pin(weights[st.arc.Position], st.a)
	for k, y := range s.Scope(f) {
		if k == st.arc.Position || int(s.variables[y].size) == p.domains[y].alive.Count() || s.Err() != nil {
			continue
		}
		least := p.least.only(s, Arc{f, k})
		s.MinMarginals(f, weights, least)
		for b := range s.variables[y].live.All {
			if least[k][b] < p.threshold && p.deletedBefore(y, b, st.time) {
				p.borrow(Arc{f, k}, b)
				weights[k][b] = wcsp.Forbidden
			}
		}
	}
}
