package lower

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/search/minizinc/internal/flat"
)

// definitions read some constraints as giving variables their values. The variables that have
// no definition are the decisions.
type definitions struct {
	of    []*flat.Constraint // by variable; its Result is that variable
	order []flat.Var         // those that have one, each after its arguments
	rest  []*flat.Constraint // the constraints that define nothing
}

// A definer chooses definitions.
type definer struct {
	*flat.Model
	definitions
	origin []int  // by variable, the constraint that its definition came from
	taken  []bool // by constraint
}

// define follows the file's own annotations first, and then the form of the constraints.
func define(m *flat.Model) definitions {
	d := definer{Model: m, origin: make([]int, len(m.Variables)), taken: make([]bool, len(m.Constraints))}
	d.of = make([]*flat.Constraint, len(m.Variables))
	d.try(func(c *flat.Constraint) *flat.Constraint {
		if c.Defines == c.Result {
			return c
		}
		return d.solved(c, c.Defines)
	})
	d.try(func(c *flat.Constraint) *flat.Constraint { return c })
	d.try(func(c *flat.Constraint) *flat.Constraint { return d.solved(c, d.total(c)) })
	d.try(func(c *flat.Constraint) *flat.Constraint { return d.solved(c, m.Objective) })
	d.try(d.costColumn())
	d.sort()
	for i := range m.Constraints {
		if !d.taken[i] {
			d.rest = append(d.rest, &m.Constraints[i])
		}
	}
	return d.definitions
}

func (d *definer) isFree(v flat.Var) bool { return d.of[v] == nil && !d.Domain(v).Fixed() }

// try takes each remaining constraint as the definition that restate makes of it, if any.
func (d *definer) try(restate func(*flat.Constraint) *flat.Constraint) {
	for i := range d.Constraints {
		if d.taken[i] {
			continue
		}
		if c := restate(&d.Constraints[i]); c != nil && d.isFree(c.Result) && !slices.Contains(c.Args, c.Result) {
			d.of[c.Result], d.origin[c.Result], d.taken[i] = c, i, true
		}
	}
}

// equation returns the test of a constraint that fixes a sum.
func (d *definer) equation(c *flat.Constraint) (flat.Test, bool) {
	f, ok := c.Function.(flat.Test)
	return f, ok && f.Set.Fixed() && d.Domain(c.Result).Fixed() && d.Domain(c.Result).Has(1)
}

// solved returns an equation solved for v, or nil if that takes a division.
func (d *definer) solved(c *flat.Constraint, v flat.Var) *flat.Constraint {
	f, ok := d.equation(c)
	k := slices.Index(c.Args, v)
	if !ok || k < 0 || f.Factors[k] != 1 && f.Factors[k] != -1 {
		return nil
	}
	sum := flat.Sum{Factors: without(f.Factors, k), Constant: f.Factors[k] * f.Set[0].Lo}
	for j := range sum.Factors {
		sum.Factors[j] *= -f.Factors[k]
	}
	return restated(c, k, sum)
}

// restated returns the constraint that argument k of c is a function of the others.
func restated(c *flat.Constraint, k int, f flat.Function) *flat.Constraint {
	return &flat.Constraint{Result: c.Args[k], Function: f, Args: without(c.Args, k), Name: c.Name, Line: c.Line}
}

func without[T any](items []T, k int) []T { return slices.Concat(items[:k], items[k+1:]) }

// total returns the variable that an equation seems to sum the others into, or None. That is
// the wider of two, one that has a side to itself, or one that is wider than every other term.
func (d *definer) total(c *flat.Constraint) flat.Var {
	f, ok := d.equation(c)
	if !ok {
		return flat.None
	}
	span := func(k int) int64 { return d.Domain(c.Args[k]).Hull().Times(flat.Point(f.Factors[k])).Size() }
	var sides [2][]int
	for k := range c.Args {
		if span(k) > 1 {
			side := &sides[bit(f.Factors[k] > 0)]
			*side = append(*side, k)
		}
	}
	terms := slices.Concat(sides[1], sides[0])
	slices.SortStableFunc(terms, func(j, k int) int { return cmp.Compare(span(k), span(j)) })
	for rank, k := range terms {
		alone := len(sides[bit(f.Factors[k] > 0)]) == 1 && span(k) > 2
		widest := rank == 0 && (len(terms) == 1 || span(k) > span(terms[1]) && len(sides[0]) != 1 && len(sides[1]) != 1)
		if (len(terms) == 2 || alone || widest) && d.isFree(c.Args[k]) && max(f.Factors[k], -f.Factors[k]) == 1 {
			return c.Args[k]
		}
	}
	return flat.None
}

// costColumn returns a rule that reads a table as the definition of a column that the others
// determine, if only sums use that column's variable. Models write cost functions so.
func (d *definer) costColumn() func(*flat.Constraint) *flat.Constraint {
	summed, others := make([]bool, len(d.Variables)), make([]int, len(d.Variables))
	summed[d.Objective] = true
	for i := range d.Constraints {
		_, isSum := d.equation(&d.Constraints[i])
		for _, v := range d.Constraints[i].Args {
			summed[v], others[v] = summed[v] || isSum && d.taken[i], others[v]+int(bit(!isSum || !d.taken[i]))
		}
	}
	return func(c *flat.Constraint) *flat.Constraint {
		f, ok := c.Function.(flat.Table)
		k := slices.IndexFunc(c.Args, func(v flat.Var) bool { return summed[v] && others[v] == 1 && d.isFree(v) })
		if !ok || k < 0 {
			return nil
		}
		if f, ok = f.Column(k); !ok {
			return nil
		}
		return restated(c, k, f)
	}
}

func bit(b bool) int64 {
	if b {
		return 1
	}
	return 0
}
