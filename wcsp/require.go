package wcsp

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/run"
)

// Require adds a term that costs weight unless the condition holds. With the weight
// Forbidden it is a hard constraint. A hard [All] is added as one term for each of its
// parts, all under the one name.
func Require(p *Problem, name string, weight Cost, c Condition) {
	p.beginInstance(0)
	defer p.endInstance()
	p.forRule(name).require(weight, c.tree(), map[*node]bool{})
}

// Within wants e to lie from lower to upper, both included. Each unit by which e is too
// low costs under, and each unit by which it is too high costs over. Either cost may be
// Forbidden, or 0 to leave that side free. It does all that [Linear] and [Among] do.
func Within(p *Problem, name string, e Int, lower, upper int, under, over Cost) {
	p.beginInstance(0)
	defer p.endInstance()
	l := p.forRule(name)
	if lower > upper {
		l.ok(fmt.Errorf("the lower bound %d is above the upper bound %d", lower, upper))
	}
	form := l.form(e.tree())
	if under == over {
		l.bound(form, constraint.Span{Low: int64(lower), High: int64(upper)}, constraint.Near, under)
		return
	}
	if under != 0 {
		l.bound(form, constraint.Span{Low: int64(lower), High: math.MaxInt64}, constraint.Near, under)
	}
	if over != 0 {
		l.bound(form, constraint.Span{Low: math.MinInt64, High: int64(upper)}, constraint.Near, over)
	}
}

// Pay adds weight times e to the cost. The weight must be finite.
func Pay(p *Problem, name string, weight Cost, e Int) {
	p.beginInstance(weight)
	defer p.endInstance()
	l := p.forRule(name)
	if weight == Forbidden {
		l.ok(errors.New("the weight of Pay is Forbidden; use Require or Within for a hard constraint"))
		return
	}
	form := l.payComparisons(weight, e.tree())
	for _, part := range form.Parts {
		l.payPart(weight, part)
	}
	if form.Constant != 0 || len(form.Parts) == 0 {
		l.constant(l.times(weight, form.Constant))
	}
}

// payComparisons adds a term for each comparison that a sum counts, so that it needs no
// variable of its own. It returns the rest of the sum.
func (l lowering) payComparisons(weight Cost, sum *node) constraint.Form {
	if !sum.counts() {
		return l.form(sum)
	}
	var rest []atom
	e := expansion{mayRepeat: func(*node) bool { return false }}
	for _, a := range e.atoms(sum) {
		if a.node.operation.Op == constraint.Within && a.rough <= float64(MaxTotal) {
			l.require(l.times(weight, a.times), Condition{a.node}.Not().node, nil)
		} else {
			rest = append(rest, a)
		}
	}
	return l.sum(rest).form
}

// constant adds a term on no variables. A call that has nothing to constrain adds
// one of cost 0, so that Drop, Reweight and SetPriority know its name.
func (l lowering) constant(c Cost) { l.Add(l.term, Dense(nil, []Cost{c})) }

// When calls add, and makes the terms that add puts in p conditional: they cost nothing
// unless c holds. The terms may be of any kind, and calls of When may nest.
func When(p *Problem, c Condition, add func()) {
	if !p.accepts("", add != nil, true) {
		return
	}
	outer := p.guard
	defer func() { p.guard = outer }()
	if p.guard = c; outer.node != nil {
		p.guard = All(outer, c)
	}
	add()
}

// guarded returns a term that counts only under the problem's guard.
func (l lowering) guarded(f Function, scope []int) (Function, []int) {
	c := l.literal(l.guard)
	size, scope := l.Size(c.Var), append(slices.Clip(scope), c.Var)
	if t, ok := f.(*Table); ok && (t.listing == nil || t.listing.fallback == 0) {
		return t.when(size, c.Value), scope
	}
	return constraint.When(f, size, c), scope
}

// times returns c times n, or records a mistake if that is too large.
func (l lowering) times(c Cost, n int64) Cost {
	if math.Abs(float64(c)*float64(n)) > float64(MaxTotal) {
		l.ok(fmt.Errorf("%w: %d times %d", ErrOverflow, c, n))
		return 0
	}
	return arith.Scale(c, n)
}

func (l lowering) payPart(weight Cost, part constraint.Part) {
	x, form := part.Var, constraint.Form{Parts: []constraint.Part{part}}
	if l.spellable(form) || len(part.Entries) > l.Size(x)/2 {
		l.tabulate(l.term, []int{x}, func(t []int) Cost { return l.times(weight, part.At(t[0])) })
		return
	}
	if part.Factor != 0 {
		l.bound(constraint.Index(x, 0), constraint.Span{}, constraint.Near, l.times(weight, part.Factor))
	}
	for _, e := range part.Entries {
		l.bound(constraint.Indicator(x, e.Value), constraint.Span{}, constraint.Near, l.times(weight, e.Amount))
	}
}

// require adds the terms of a comparison. It splits a hard All into its parts, and
// skips those that are in done.
func (l lowering) require(weight Cost, n *node, done map[*node]bool) {
	n = n.inFull()
	if parts := n.args[0].addends; n.isAny && n.not && weight == Forbidden && len(parts) > 0 {
		for _, part := range parts {
			if failure := part.node; !done[failure] {
				done[failure] = true
				l.require(weight, Condition{failure}.Not().node, done)
			}
		}
		return
	}
	form, bounds, demand := l.form(n.args[0]), n.operation.Bounds, constraint.Inside
	if n.not {
		demand = constraint.Outside
	}
	if l.spellable(form) {
		l.tabulate(l.term, []int{only(form)}, func(t []int) Cost {
			return If(n.apply([]int64{number(form, t[0])}) == 0, weight)
		})
	} else if literals, ok := l.clause(form, bounds); ok && !n.not {
		Clause(l.Problem, l.term, weight, literals...)
	} else {
		l.bound(form, bounds, demand, weight)
	}
}

// clause returns the literals of a clause that holds exactly when the form is within
// the span. It reports false if there is no such clause, or if a literal would be on a
// wide range.
func (l lowering) clause(form constraint.Form, span constraint.Span) (literals []Literal, ok bool) {
	conditions, ok := form.Clause(span, l.Size)
	for _, c := range conditions {
		ok = ok && (!l.isRange(c.Var) || l.Size(c.Var) <= mostSquared)
		literals = append(literals, Literal{c.Var, c.Value, c.Op == run.NotEqual})
	}
	return literals, ok
}

func (l lowering) bound(form constraint.Form, span constraint.Span, demand constraint.Demand, weight Cost) {
	if scope, f := l.bounded(form, span, demand, weight); l.err == nil {
		l.Add(l.term, f, scope...)
	}
}
