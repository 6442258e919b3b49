package encode

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
	"github.com/softac-go/softac/wcsp"
)

// Sum implements constraint.Model.
func (e *encoder) Sum(weight int64, sum constraint.Sum) {
	if weight != wcsp.Forbidden && e.HardOnly {
		return
	}
	terms, constant, fits := e.terms(sum, styleFor(weight, sum))
	if !fits {
		e.Relaxed = true
		return
	}
	conditions := e.conditions(sum.If)
	least, most := e.s.Extremes(terms)
	if least, most = least+constant, most+constant; sum.Upper < most {
		e.atMost(weight, terms, max(sum.Upper, -cdcl.MostSpan-1)-constant, conditions)
	}
	if sum.Lower > least {
		for i := range terms {
			terms[i].Var = terms[i].Var.Neg()
		}
		e.atMost(weight, terms, constant-min(sum.Lower, cdcl.MostSpan+1), conditions)
	}
}

// styleFor returns Last for the variables of a sum that their least values cannot break
// once it is propagated, and otherwise Active.
func styleFor(weight int64, sum constraint.Sum) cdcl.Style {
	m := sum.Multiples
	isPrecedence := len(m) == 2 && m[0].Factor == -m[1].Factor && weight == wcsp.Forbidden
	if len(sum.Amounts) == 0 && (len(m) == 1 || isPrecedence) {
		return cdcl.Last
	}
	return cdcl.Active
}

// terms returns a sum as terms on distinct variables and a constant, unless those are too large.
func (e *encoder) terms(sum constraint.Sum, style cdcl.Style) (terms []cdcl.Term, constant int64, fits bool) {
	magnitude := 0.0
	add := func(v cdcl.Var, factor int64) {
		if factor < 0 {
			v, factor = v.Neg(), -factor
		}
		lower, upper := e.s.Range(v)
		terms, magnitude = append(terms, cdcl.Term{Var: v, Factor: factor}), magnitude+float64(factor)*float64(max(-lower, upper))
	}
	for _, m := range sum.Multiples {
		add(e.integer(m.Var, style), m.Factor)
	}
	for l, amount := range e.steps(slices.Clone(sum.Amounts)) {
		add(l.Var, amount) // a literal counts as its Var, less the bound, plus 1
		constant += amount * int64(1-l.Bound)
		magnitude += math.Abs(float64(amount) * float64(1-l.Bound))
	}
	return cdcl.Merged(terms), constant, magnitude < 0.99*cdcl.MostSpan
}

// atMost charges the weight for each unit by which the terms pass a limit, if the conditions hold.
func (e *encoder) atMost(weight int64, terms []cdcl.Term, limit int64, conditions []cdcl.Lit) {
	if weight == wcsp.Forbidden {
		e.s.AddSum(terms, limit, conditions...)
		return
	}
	// No term costs more than this, so a sum that misses by more is forbidden in some other way.
	farthest := 2 * wcsp.MaxTotal / weight
	least, most := e.s.Extremes(terms)
	switch {
	case most <= limit:
	case least >= limit && most <= limit+farthest && len(conditions) == 0:
		e.charge(weight*(least-limit), cdcl.True())
		for _, t := range terms {
			if !e.s.Fixed(t.Var) {
				e.chargeEach(weight*t.Factor, t.Var)
			}
		}
	default:
		miss := e.meter(weight, min(most, limit+farthest)-limit)
		e.s.AddSum(append(slices.Clip(terms), cdcl.Term{Var: miss.High.Neg(), Factor: miss.Unit}, cdcl.Term{Var: miss.Low.Neg(), Factor: 1}), limit, conditions...)
	}
}

// chargeValues adds the costs of single values.
func (e *encoder) chargeValues() {
	for l, weight := range e.steps(e.charges) {
		e.charge(weight, l)
	}
}

// steps restates amounts, which it reorders, as a staircase for each variable: literals that say
// that its amount is at least so much, each with the rise from the one before. So a sum knows that
// a variable counts once, and for no less than the least of the values that it has left.
func (e *encoder) steps(amounts []constraint.Amount) iter.Seq2[cdcl.Lit, int64] {
	slices.SortFunc(amounts, func(a, b constraint.Amount) int { return cmp.Or(a.Var-b.Var, a.Value-b.Value) })
	merged := amounts[:0]
	for _, a := range amounts {
		if last := len(merged) - 1; last >= 0 && merged[last].Var == a.Var && merged[last].Value == a.Value {
			merged[last].Amount += a.Amount
		} else {
			merged = append(merged, a)
		}
	}
	merged = slices.DeleteFunc(merged, func(a constraint.Amount) bool { return a.Amount == 0 })
	e.s.Effort += 100 * int64(len(amounts))
	return func(yield func(cdcl.Lit, int64) bool) {
		for own := range runs(merged, func(a, b constraint.Amount) bool { return a.Var == b.Var }) {
			slices.SortStableFunc(own, func(a, b constraint.Amount) int { return cmp.Compare(b.Amount, a.Amount) })
			for side := range runs(own, func(a, b constraint.Amount) bool { return (a.Amount > 0) == (b.Amount > 0) }) {
				if side[0].Amount < 0 {
					slices.Reverse(side)
				}
				if !e.staircase(side, yield) {
					return
				}
			}
		}
	}
}

// staircase yields the steps of one variable's amounts, which have one sign and fall in magnitude.
func (e *encoder) staircase(amounts []constraint.Amount, yield func(cdcl.Lit, int64) bool) bool {
	x, done := amounts[0].Var, 0
	var above []cdcl.Lit // the step before, if any
	for level := range runs(amounts, func(a, b constraint.Amount) bool { return a.Amount == b.Amount }) {
		members, rise := above, level[0].Amount
		for _, a := range level {
			members = append(members, e.is(x, a.Value))
		}
		step, made := e.union(members)
		if made && len(above) > 0 && len(level) < 4 {
			for _, l := range members[1:] {
				e.s.AddClause(l.Not(), above[0].Not())
			}
		}
		if done += len(level); done < len(amounts) {
			rise -= amounts[done].Amount
		} else if made && e.variables[x].size <= 4*len(amounts) {
			e.complement(step, amounts)
		}
		if above = []cdcl.Lit{step}; !yield(step, rise) {
			return false
		}
	}
	return e.s.Spend(0)
}

// complement says that a literal, which holds for the values of some amounts, holds for no others.
func (e *encoder) complement(l cdcl.Lit, amounts []constraint.Amount) {
	others := e.all(amounts[0].Var)
	for _, a := range amounts {
		if a.Value >= 0 && a.Value < len(others) {
			others[a.Value] = cdcl.False()
		}
	}
	for _, other := range others {
		e.s.AddClause(other.Not(), l.Not())
	}
	e.s.AddClause(append(others, l)...)
}

// runs yields the stretches of a slice whose items are like the first of them.
func runs[T any](items []T, alike func(a, b T) bool) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		for from, to := 0, 0; from < len(items); from = to {
			to++
			for to < len(items) && alike(items[from], items[to]) {
				to++
			}
			if !yield(items[from:to]) {
				return
			}
		}
	}
}
