package presolve

import (
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
)

const (
	// Bounds can creep one unit at a time, and what propagation misses the solvers find.
	// So it ends once it has read the model about mostVisits times, or taken
	// leastVisits steps if that is more.
	mostVisits, leastVisits = 4, 1 << 12
	// mostEvaluated limits the values times the positions of a constraint that is tried
	// on each value of its last variable.
	mostEvaluated = 1 << 16
)

// fixForced propagates the hard constraints, and removes the variables that are left with
// one value. It keeps no other narrowing: the constraints that imply it stay.
func (s *state) fixForced() int {
	p := &propagation{state: s, queued: make([]bool, len(s.constraints))}
	p.domains = newDomains(s.sizes)
	p.run()
	if p.wipedOut {
		s.infeasible = true
		return 0
	}
	var slots []tuple.Slot
	for x, fate := range s.fates {
		s.watch.Count(1)
		if fate == Kept && p.isFixed(x) && (!s.held[x] || s.isIsolated(x)) {
			if slots == nil {
				slots = s.identity()
			}
			slots[x] = tuple.Fix(p.low[x : x+1])
		}
	}
	if slots == nil {
		return 0
	}
	return s.substitute(slots)
}

// A propagation narrows domains by clauses, sums and definitions, and by any constraint
// that has one variable left.
type propagation struct {
	*state
	domains
	queue  []int32
	queued []bool
	visits int64 // the sizes of the constraints that it has read

	// Scratch.
	tuple    []int
	open     []int
	spans    []constraint.Span
	literals []constraint.Literal
}

// run visits all constraints, and then in waves those on the variables that lost values.
func (p *propagation) run() {
	budget := int64(leastVisits)
	for i, c := range p.all {
		budget += mostVisits * int64(c.Size())
		p.visit(i)
	}
	for len(p.narrowed) > 0 {
		p.fillQueue()
		for _, i := range p.queue {
			if p.visits >= budget || p.wipedOut {
				return
			}
			p.queued[i] = false
			p.visit(int(i))
		}
	}
}

// fillQueue makes the next wave. It reads a variable's constraints once, however many of them narrowed it.
func (p *propagation) fillQueue() {
	p.queue = p.queue[:0]
	for _, x := range p.narrowed {
		p.isNarrowed[x] = false
		for _, i := range p.uses(x) {
			if !p.queued[i] {
				p.queued[i], p.queue = true, append(p.queue, i)
			}
		}
		p.work(2 * len(p.uses(x)))
	}
	p.narrowed = p.narrowed[:0]
}

// visit narrows the domains by one constraint.
func (p *propagation) visit(i int) {
	c := &p.constraints[i]
	p.visits += int64(c.Size())
	switch {
	case p.wipedOut:
	case c.Kind == model.Clause:
		p.byClause(c)
	case c.Kind == model.Sum && c.IsHard() && p.bySum(c):
	case c.Kind == model.Loads && c.Loads().Weight == model.Forbidden:
		p.byLoads(c)
	default:
		p.byLastVariable(c)
	}
	p.work(20 + 5*len(c.Scope))
}

// byClause narrows the last variable that can make a hard clause hold.
func (p *propagation) byClause(c *model.Constraint) {
	if c.Clause().Weight != model.Forbidden {
		return
	}
	last := -1
	p.literals = p.literals[:0]
	p.work(len(c.Clause().Literals))
	p.visits += int64(len(c.Clause().Literals) / 8)
	for _, l := range c.Clause().Literals {
		x := c.Scope[l.Position]
		if canHold := p.has(x, l.Value) != l.Not || l.Not && !p.isFixed(x); !canHold {
			continue
		}
		if last >= 0 && last != x {
			return
		}
		last, p.literals = x, append(p.literals, l)
	}
	if last < 0 {
		p.wipedOut = true
		return
	}
	p.keepAllowed(last, p.literals)
}

// keepAllowed removes values of x that make none of some literals true.
func (p *propagation) keepAllowed(x int, literals []constraint.Literal) {
	if i := slices.IndexFunc(literals, func(l constraint.Literal) bool { return l.Not }); i >= 0 {
		a := literals[i].Value // the only one that can fail
		if !slices.ContainsFunc(literals, func(l constraint.Literal) bool { return (l.Value == a) != l.Not }) {
			p.remove(x, a)
		}
		return
	}
	slices.SortFunc(literals, func(l, m constraint.Literal) int { return l.Value - m.Value })
	p.keepWithin(x, int64(literals[0].Value), int64(literals[len(literals)-1].Value))
	if p.high[x] >= mostListed {
		return
	}
	p.work(p.high[x] - p.low[x])
	for i, l := range literals[1:] {
		for a := literals[i].Value + 1; a < l.Value; a++ {
			p.remove(x, a)
		}
	}
}

// bySum keeps each part of a hard sum within what the others leave it. It reports false
// if the sum does not allow just one span.
func (p *propagation) bySum(c *model.Constraint) bool {
	f := c.Sum()
	p.work(10 * c.Size())
	if f == nil {
		return false
	}
	allowed, ok := f.Allowed()
	if !ok {
		return false
	}
	total := constraint.Span{Low: f.Form.Constant, High: f.Form.Constant}
	p.spans = p.spans[:0]
	for _, part := range f.Form.Parts {
		span := p.span(c.Scope[part.Var], &part)
		p.spans = append(p.spans, span)
		total = constraint.Span{Low: total.Low + span.Low, High: total.High + span.High}
	}
	allowed = constraint.Span{Low: max(allowed.Low, total.Low), High: min(allowed.High, total.High)}
	if allowed.Low > allowed.High {
		p.wipedOut = true
		return true
	}
	for j, part := range f.Form.Parts {
		span := p.spans[j]
		room := constraint.Span{Low: span.High - (total.High - allowed.Low), High: span.Low + (allowed.High - total.Low)}
		if room.Low > span.Low || room.High < span.High {
			p.keepPartWithin(c.Scope[part.Var], &part, room)
		}
	}
	return true
}

// span bounds the numbers of a part of a form, which is on x.
func (p *propagation) span(x int, part *constraint.Part) constraint.Span {
	if p.isFixed(x) {
		number := part.At(p.low[x])
		return constraint.Span{Low: number, High: number}
	}
	var amounts constraint.Span
	if len(part.Entries) == p.sizes[x] {
		amounts = constraint.Span{Low: part.Entries[p.low[x]].Amount, High: part.Entries[p.low[x]].Amount}
	}
	for _, e := range part.Entries {
		if p.has(x, e.Value) {
			amounts = constraint.Span{Low: min(amounts.Low, e.Amount), High: max(amounts.High, e.Amount)}
		}
	}
	p.work(20 + 10*len(part.Entries))
	first, last := part.Factor*int64(p.low[x]), part.Factor*int64(p.high[x])
	return constraint.Span{Low: amounts.Low + min(first, last), High: amounts.High + max(first, last)}
}

// keepPartWithin removes values of x at which a part is outside a span.
func (p *propagation) keepPartWithin(x int, part *constraint.Part, room constraint.Span) {
	check := func(a int) {
		if number := part.At(a); number < room.Low || number > room.High {
			p.remove(x, a)
		}
	}
	switch {
	case len(part.Entries) == 0 && part.Factor > 0:
		p.keepWithin(x, arith.CeilDiv(room.Low, part.Factor), arith.FloorDiv(room.High, part.Factor))
	case len(part.Entries) == 0:
		p.keepWithin(x, arith.CeilDiv(-room.High, -part.Factor), arith.FloorDiv(-room.Low, -part.Factor))
	case part.Factor == 0 && room.Low <= 0 && room.High >= 0, p.sizes[x] > mostListed:
		for _, e := range part.Entries {
			check(e.Value)
		}
	default:
		for a := p.low[x]; a <= p.high[x]; a++ {
			check(a)
		}
		p.work(10 * p.sizes[x])
	}
}

// byLastVariable removes the values that a constraint forbids, if all its other variables are fixed.
func (p *propagation) byLastVariable(c *model.Constraint) {
	last := -1
	for _, x := range c.Scope {
		if p.isFixed(x) || x == last {
			continue
		}
		if last >= 0 {
			return
		}
		last = x
	}
	p.tuple = tuple.Gather(p.tuple[:0], p.low, c.Scope)
	switch f := c.Definition(); {
	case last < 0:
		p.wipedOut = c.Function.Cost(p.tuple) == model.Forbidden
	case f != nil && last == c.Scope[0] && f.IsExplicit() && !slices.Contains(c.Scope[1:], last):
		result := f.Result(p.tuple)
		p.keepWithin(last, result, result)
	case p.high[last]-p.low[last] < min(mostListed, mostEvaluated/len(c.Scope)):
		p.tryEachValue(c, last)
	case len(c.Scope) == 1 && c.Kind == model.Table:
		p.byListedValues(c)
	}
}

func (p *propagation) tryEachValue(c *model.Constraint, x int) {
	for a := p.low[x]; a <= p.high[x]; a++ {
		p.work(10 + 5*len(c.Scope))
		for k, y := range c.Scope {
			if y == x {
				p.tuple[k] = a
			}
		}
		if p.has(x, a) && c.Function.Cost(p.tuple) == model.Forbidden {
			p.remove(x, a)
		}
		p.visits++
	}
}

// byListedValues keeps a wide variable within the values that a table on it lists, if that forbids all others.
func (p *propagation) byListedValues(c *model.Constraint) {
	if fallback, _ := c.Table().Default(); fallback != model.Forbidden {
		return
	}
	x := c.Scope[0]
	low, high := int64(p.sizes[x]), int64(-1)
	for values, cost := range c.Table().Tuples() {
		if cost != model.Forbidden {
			low, high = min(low, int64(values[0])), int64(values[0])
		}
	}
	p.work(5 * len(c.Table().Costs()))
	p.keepWithin(x, low, high)
}
