package rows

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/run"
)

// A reader is a constraint.Model that takes only sums on the variables of rows, and what can be said as one.
type reader struct {
	*layout
	sums     []weighted
	constant int64
	failed   bool
}

// A weighted is a sum with only amounts, in the order of their variables, and what each unit of a miss costs.
type weighted struct {
	constraint.Sum
	weight int64
}

// read restates a constraint on the variables of rows as sums and a constant, and reports whether it could.
func (r *reader) read(c *model.Constraint) bool {
	r.sums, r.constant, r.failed = r.sums[:0], 0, false
	switch c.InnerKind() {
	case model.Sum, model.Clause, model.AllDifferent, model.Loads, model.Compound:
		return c.Post(r) && !r.failed
	}
	return false
}

func (r *reader) Constant(cost int64) { r.constant += cost }

func (r *reader) Sum(weight int64, s constraint.Sum) {
	if r.failed || len(s.If) > 0 {
		r.failed = true
		return
	}
	amounts := slices.Clone(s.Amounts)
	for _, m := range s.Multiples {
		for a := 1; a < r.Sizes[m.Var]; a++ {
			amounts = append(amounts, constraint.Amount{Var: m.Var, Value: a, Amount: m.Factor * int64(a)})
		}
	}
	slices.SortStableFunc(amounts, func(a, b constraint.Amount) int { return cmp.Compare(a.Var, b.Var) })
	r.watch.Count(8 * len(amounts))
	magnitude := 0.0
	for _, a := range amounts {
		magnitude += math.Abs(float64(a.Amount))
	}
	r.failed = magnitude > mostAmount/2
	r.sums = append(r.sums, weighted{constraint.Sum{Amounts: amounts, Lower: s.Lower, Upper: s.Upper}, weight})
}

// Clause wants fewer than all the conditions to fail.
func (r *reader) Clause(weight int64, conditions ...constraint.Condition) {
	if r.failed {
		return
	}
	s := constraint.Sum{Lower: 1, Upper: math.MaxInt64}
	for _, c := range conditions {
		amount := int64(1)
		if c.Op == run.NotEqual { // so that it takes one amount
			c, amount, s.Lower = c.Negated(), -1, s.Lower-1
		}
		for a := range r.Sizes[c.Var] {
			if c.Allows(a) {
				s.Amounts = append(s.Amounts, constraint.Amount{Var: c.Var, Value: a, Amount: amount})
			}
		}
	}
	r.Sum(weight, s)
}

func (r *reader) AllDifferent(vars []int, symbols constraint.Symbols) {
	var numbers constraint.Numbering[int]
	var takers [][]constraint.Amount
	for k, x := range vars {
		for a, symbol := range symbols[k] {
			i := numbers.Of(symbol)
			if i == len(takers) {
				takers = append(takers, nil)
			}
			takers[i] = append(takers[i], constraint.Amount{Var: x, Value: a, Amount: 1})
		}
	}
	for _, amounts := range takers {
		r.Sum(model.Forbidden, constraint.Sum{Amounts: amounts, Lower: math.MinInt64, Upper: 1})
	}
}

func (r *reader) NewVar(int) int {
	r.failed = true
	return 0
}

func (r *reader) Disjoint(int, int64, int, int64, ...constraint.Condition) { r.failed = true }
func (r *reader) Cumulative([]constraint.Job, int64)                       { r.failed = true }
func (r *reader) Circuit([]int)                                            { r.failed = true }
func (r *reader) Paths([]int, *sweep.Diagram)                              { r.failed = true }
