package lower

import (
	"github.com/softac-go/softac/search/minizinc/internal/flat"
	"github.com/softac-go/softac/wcsp"
)

// addTables adds one table for all the cones on each scope.
func (b *builder) addTables() {
	var groups [][]table
	places := map[[mostLeaves]flat.Var]int{}
	for _, t := range b.tables {
		var scope [mostLeaves]flat.Var
		copy(scope[:], t.leaves)
		if _, known := places[scope]; !known {
			places[scope], groups = len(groups), append(groups, nil)
		}
		groups[places[scope]] = append(groups[places[scope]], t)
	}
	for i := 0; i < len(groups) && b.running(i); i++ {
		b.on(groups[i][0].top, func(*flat.Constraint) { b.addTable(groups[i]) })
	}
}

func (b *builder) addTable(group []table) {
	leaves := group[0].leaves
	if !b.spend(b.line, b.tuples(group[0].cone)) {
		return
	}
	wcsp.Nary(b.problem, b.name, b.variables(leaves), func(values []int) (sum wcsp.Cost) {
		for k, v := range leaves {
			b.values[v] = int64(values[k])
		}
		for _, t := range group {
			n, ok := b.evaluate(t.cone, b.values)
			if !ok {
				return wcsp.Forbidden
			}
			sum = b.accumulate(sum, t.weight, n)
		}
		return sum
	})
}

func (b *builder) variables(vars []flat.Var) []wcsp.Var[int] {
	all := make([]wcsp.Var[int], len(vars))
	for k, v := range vars {
		all[k] = b.variable(v)
	}
	return all
}

// addCosts adds the terms of the objective that are in no table.
func (b *builder) addCosts() {
	for i := 0; i < len(b.soft) && b.running(i); i++ {
		b.on(b.of[b.soft[i].v], func(c *flat.Constraint) { b.addSoft(c, b.soft[i].weight) })
	}
	b.item("objective", b.Variables[b.Objective].Line, func() {
		var terms []wcsp.Int
		for _, t := range b.costs {
			terms = append(terms, b.number(t.v).Times(b.int(t.weight)))
		}
		if len(terms) > 0 && b.err == nil {
			wcsp.Pay(b.problem, b.name, 1, wcsp.Sum(terms...))
		}
		if b.constant != 0 {
			b.problem.Add(b.name, wcsp.Dense(nil, []wcsp.Cost{b.constant}))
		}
		b.problem.SetCutoff(b.cutoff)
	})
}

// addSoft adds a multiple of a definition that isSoft has passed, as a constant and a penalty.
func (b *builder) addSoft(c *flat.Constraint, weight int64) {
	switch f := c.Function.(type) {
	case flat.Test:
		if b.isPenalty(weight) {
			wcsp.Require(b.problem, b.name, weight, b.test(c, false))
		} else {
			b.constant = b.accumulate(b.constant, weight, 1)
			wcsp.Require(b.problem, b.name, -weight, b.test(c, true))
		}
	case flat.Abs:
		wcsp.Within(b.problem, b.name, b.number(c.Args[0]), 0, 0, weight, weight)
	case flat.Extreme:
		v, bound := c.Args[0], c.Args[1]
		if b.Domain(v).Fixed() {
			v, bound = bound, v
		}
		n := b.int(b.values[bound])
		b.constant = b.accumulate(b.constant, weight, int64(n))
		wcsp.Within(b.problem, b.name, b.number(v), n, n, wcsp.If(f.Least, -weight), wcsp.If(!f.Least, weight))
	case flat.Automaton:
		b.addSequence(f, c.Args, weight)
	}
}
