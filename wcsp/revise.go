package wcsp

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
)

// Drop removes the terms of a name, of which there must be one. Call it on a
// [Problem.Clone] to keep the original.
func (p *Problem) Drop(name string) {
	if p.knows(name) {
		p.replace(slices.DeleteFunc(slices.Clone(p.stated()), func(t Term) bool { return t.Name == name }))
	}
}

// Reweight changes the terms of a name, of which there must be one: what cost from
// now costs to, and their other finite costs change in proportion. So 1 and 2 double
// them. It is a mistake if a cost would not be whole. A [Function] of your own
// starts with the weight 1.
//
// From Forbidden, it makes hard constraints soft, though what a [Sequence] forbids
// stays so. To Forbidden, it forbids whatever had a cost.
func (p *Problem) Reweight(name string, from, to Cost) {
	l := lowering{p, name}
	if from == 0 {
		l.ok(errors.New("the weight 0 cannot be changed"))
	}
	if !p.knows(name) {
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
	terms, changed := slices.Clone(p.stated()), map[*Table]*Table{}
	for i, t := range terms {
		if t.Name == name {
			terms[i].Function = reweigh(t.Function, change, changed)
		}
	}
	p.replace(terms)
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

// knows reports whether p is sound and has a term of the name, and records a mistake
// if it has none.
func (p *Problem) knows(name string) bool {
	if name == "" || !slices.ContainsFunc(p.terms, func(t Term) bool { return t.Name == name }) {
		p.fail(fmt.Errorf("no term has the name %q", name))
	}
	return p.err == nil
}

// Stay adds a cost of weight for each variable that leaves its value in an earlier
// assignment. That may be partial: it frees a variable that is Unassigned there, or
// was added since. The variables that expressions and [Map] have added are free too.
func Stay(p *Problem, name string, weight Cost, earlier []int) {
	l, kept := lowering{p, name}, slices.Clone(earlier)
	if !l.ok(p.checkPartial(earlier)) {
		return
	}
	for _, r := range p.derivation.rules {
		if r.scope[0] < len(kept) {
			kept[r.scope[0]] = Unassigned
		}
	}
	for x, a := range kept {
		if a != Unassigned {
			l.require(weight, Int{&node{form: constraint.Indicator(x, a)}}.AtLeast(1).node, nil)
		}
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
