package wcsp

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
)

// Drop removes all terms with the given name. It is a mistake if there is none, unless
// [Problem.Declare] has named the rule. Call it on a [Problem.Clone] to keep the original.
//
// The problem then allows and costs what it would if they had never been added: an
// [Element] that no other term uses no longer restricts its index. Derived variables stay,
// so that assignments keep their indexes.
func (p *Problem) Drop(name string) {
	if r := p.rule(name); r != nil {
		p.total -= r.width
		p.widen(name, -r.width)
		p.remove(name)
		p.hidden().Drop(name)
	}
}

// Reweight multiplies the finite costs of all terms with the given name by to/from. So
// Reweight(name, 5, 8) turns a weight of 5 into 8, and Reweight(name, 1, 2) doubles any
// weight. It is a mistake if the rule is unknown, as for [Problem.Drop], or if a cost would
// not be whole.
//
// If to is Forbidden, whatever had a cost is forbidden. If from is Forbidden, hard
// constraints become soft ones of weight to, which they charge in one of two ways:
//
//   - for each unit of violation: [Within], [Linear], [Among], [AllDifferent], [Cardinality],
//     [NoOverlap], [Cumulative], [BinPacking] and [Inverse];
//   - once, however badly they are broken: [Require] (but once for each part of an [All]),
//     [Clause], [Disjoint], [Circuit], tables, and a [Function] of your own, whose finite
//     costs count as having the weight 1.
//
// So to pay for each shift too many, state the limit with Within and not with Require. Package
// search/plan shows the number of units as a violation's Amount. What a [Sequence] forbids
// stays forbidden.
func (p *Problem) Reweight(name string, from, to Cost) {
	l := p.forRule(name)
	if from == 0 {
		l.ok(errors.New("the weight 0 cannot be changed"))
	}
	r := p.rule(name)
	if r == nil {
		return
	}
	change := func(c Cost) Cost {
		switch {
		case c == from || c != 0 && c != Forbidden && to == Forbidden && from != Forbidden:
			return to
		case c == 0 || c == Forbidden || from == Forbidden:
			return c
		}
		scaled, rest := new(big.Int).QuoRem(new(big.Int).Mul(big.NewInt(c), big.NewInt(to)), big.NewInt(from), new(big.Int))
		if rest.Sign() != 0 {
			l.ok(fmt.Errorf("the cost %d times %d/%d is not whole", c, to, from))
		} else if scaled.CmpAbs(big.NewInt(MaxTotal)) > 0 {
			l.ok(fmt.Errorf("%w: %d times %d/%d", ErrOverflow, c, to, from))
		}
		return scaled.Int64()
	}
	p.total -= r.width
	others, changed := p.total, map[*Table]*Table{}
	for _, i := range r.places {
		f := reweigh(p.terms[i].Function, change, changed)
		if p.err != nil || !l.ok(p.charge(f)) {
			return
		}
		p.terms[i].Function = f
		if i < len(p.tags) {
			p.tags[i].weight = rescaled(p.tags[i].weight, from, to)
		}
	}
	width := p.total - others
	p.widen(name, width-r.width)
	r.width = width
}

// rescaled returns the Weight of an instance after Reweight, or 0 if that is no whole cost.
func rescaled(weight, from, to Cost) Cost {
	switch {
	case weight == 0 || from == Forbidden:
		return weight
	case to == Forbidden:
		return 0
	}
	scaled := new(big.Rat).SetFrac(new(big.Int).Mul(big.NewInt(weight), big.NewInt(to)), big.NewInt(from))
	return If(scaled.IsInt() && scaled.Num().IsInt64(), scaled.Num().Int64())
}

// reweigh returns f with other weights. Tables that were shared stay so.
func reweigh(f Function, change func(Cost) Cost, changed map[*Table]*Table) Function {
	t, isTable := f.(*Table)
	if !isTable {
		return constraint.Reweigh(f, change)
	}
	if changed[t] == nil {
		changed[t] = t.mapped(change)
	}
	return changed[t]
}

// Stay adds a cost of weight for each variable whose value differs from that in an
// earlier assignment, so that a new solution changes little. A variable is free to
// change if it is [Unassigned] there, was added since, or is derived from others by
// [Map] or an expression.
func Stay(p *Problem, name string, weight Cost, earlier []int) {
	l, kept := p.forRule(name), slices.Clone(earlier)
	if !l.ok(p.checkPartial(earlier)) {
		return
	}
	for _, r := range p.book().Recipes {
		if r.Scope[0] >= len(kept) {
			break
		}
		kept[r.Scope[0]] = Unassigned
	}
	terms := len(p.terms)
	for x, a := range kept {
		if a != Unassigned {
			l.require(weight, Literal{Var: x, Value: a}.Condition(p).node, nil)
		}
	}
	if len(p.terms) == terms {
		l.constant(0)
	}
}

func (p *Problem) checkPartial(assignment []int) error {
	if len(assignment) > len(p.variables) {
		return fmt.Errorf("the assignment has %d values for %d variables", len(assignment), len(p.variables))
	}
	for x, a := range assignment {
		if a < Unassigned || a >= p.Size(x) {
			return fmt.Errorf("the assignment gives index %d to variable %q, which has %d values", a, p.VariableName(x), p.Size(x))
		}
	}
	return nil
}
