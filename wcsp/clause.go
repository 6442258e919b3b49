package wcsp

import (
	"fmt"
	"math"
	"slices"
)

// Clause adds a term that costs weight unless one of the literals is true. With
// no literals it always does. A variable may have any number of values, and
// appear in any number of the literals.
func Clause(p *Problem, name string, weight Cost, literals ...Literal) {
	for i, l := range literals {
		if l.Var < 0 || l.Var >= len(p.variables) {
			p.failTerm(name, fmt.Errorf("literal %d is on variable %d, which is not among the problem's %d", i, l.Var, len(p.variables)))
		} else if l.Value < 0 || l.Value >= p.Size(l.Var) {
			p.failTerm(name, fmt.Errorf("literal %d has a value that variable %q does not", i, p.VariableName(l.Var)))
		}
	}
	if p.err != nil {
		return
	}
	scope, truth := p.truthTables(literals)
	if sizes, falsifier, unique := onlyFalsifier(truth); unique {
		p.Add(name, Sparse(sizes, 0, falsifier, []Cost{weight}), scope...)
		return
	}
	p.addLinear(name, weight, scope, truth, 1, math.MaxInt64)
}

// truthTables returns each variable of the literals once, with a 1 for each of
// its values that makes one of them true.
func (p *Problem) truthTables(literals []Literal) (scope []int, truth [][]int64) {
	positions := make(map[int]int, len(literals))
	for _, l := range literals {
		k, seen := positions[l.Var]
		if !seen {
			k = len(scope)
			positions[l.Var], scope, truth = k, append(scope, l.Var), append(truth, make([]int64, p.Size(l.Var)))
		}
		for a := range truth[k] {
			if (a == l.Value) != l.Not {
				truth[k][a] = 1
			}
		}
	}
	return scope, truth
}

// onlyFalsifier returns the tuple that makes no literal true, if there is
// exactly one.
func onlyFalsifier(truth [][]int64) (sizes, falsifier []int, unique bool) {
	for _, row := range truth {
		a := slices.Index(row, 0)
		if a < 0 || slices.Contains(row[a+1:], 0) {
			return nil, nil, false
		}
		sizes, falsifier = append(sizes, len(row)), append(falsifier, a)
	}
	return sizes, falsifier, true
}
