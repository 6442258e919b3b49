package search

import (
	"fmt"

	"github.com/softac-go/softac/wcsp"
)

func checkAssumptions(p *wcsp.Problem, assumptions []wcsp.Literal) error {
	for i, l := range assumptions {
		if l.Var < 0 || l.Var >= p.NumVariables() {
			return fmt.Errorf("search: assumption %d is on variable %d, which is not among the problem's %d", i, l.Var, p.NumVariables())
		}
		if (l.Value < 0 || l.Value >= p.Size(l.Var)) && !isVacuous(l) {
			return fmt.Errorf("search: assumption %d names a value that variable %q does not have", i, p.VariableName(l.Var))
		}
	}
	return nil
}

// isVacuous reports whether a literal says that a variable does not take a value that it lacks.
func isVacuous(l wcsp.Literal) bool { return l.Not && l.Value == -1 }

// assuming returns p with a hard term for each assumption, and leaves p as it is.
func assuming(p *wcsp.Problem, assumptions ...wcsp.Literal) *wcsp.Problem {
	if len(assumptions) == 0 {
		return p
	}
	q := p.Clone()
	for _, l := range assumptions {
		if isVacuous(l) {
			q.Add("", wcsp.Dense(nil, []wcsp.Cost{0}))
			continue
		}
		others, named := wcsp.If(!l.Not, wcsp.Forbidden), wcsp.If(l.Not, wcsp.Forbidden)
		q.Add("", wcsp.Sparse([]int{p.Size(l.Var)}, others, []int{l.Value}, []wcsp.Cost{named}), l.Var)
	}
	return q
}
