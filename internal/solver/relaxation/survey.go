package relaxation

import (
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/relaxation/linearize"
	"github.com/softac-go/softac/wcsp"
)

// A makeup says about how many entries of a linear program each kind of term would take.
type makeup struct {
	sums    int64 // with counts, automata and covering clauses: the relaxation is good on these
	logic   int64 // other clauses, and hard tables
	tables  int64 // soft ones
	ignored int64 // what the relaxation leaves out
}

// survey looks at the kinds and sizes of the terms, and at no table's costs.
func survey(p *wcsp.Problem) (m makeup) {
	// Hard clauses are a cover if they are long, and none wants another value of a variable.
	wanted, isCover, covering := make([]int, p.NumVariables()), true, int64(0)
	for _, term := range p.Terms() {
		arity := int64(len(term.Scope))
		if arity < 2 {
			continue
		}
		switch f := term.Function.(type) {
		case *constraint.Linear:
			m.sums += 2 * arity
		case *constraint.Cardinality, *constraint.Automaton, *constraint.AllDifferent:
			for _, size := range f.Sizes() {
				m.sums += int64(size)
			}
		case *constraint.Clause:
			if f.Weight != wcsp.Forbidden || arity == 2 {
				m.logic += 2 * int64(len(f.Literals))
				continue
			}
			covering += 2 * int64(len(f.Literals))
			for _, l := range f.Literals {
				x, value := term.Scope[l.Position], 1+l.Value
				if l.Not {
					value = 2 - l.Value // the other of two
				}
				isCover = isCover && (wanted[x] == 0 || wanted[x] == value || p.Size(x) > 2)
				wanted[x] = value
			}
		case *constraint.Comparison, *constraint.Maximum, *constraint.Distinct:
			m.logic += 2 * arity
		default:
			m.addTable(f)
		}
	}
	if isCover {
		m.sums += covering
	} else {
		m.logic += covering
	}
	return m
}

func (m *makeup) addTable(f wcsp.Function) {
	count, small := tuple.Count(f.Sizes(), linearize.MostTuples)
	switch least, most := f.Range(); {
	case !small:
		m.ignored += linearize.MostTuples
	case least == most && len(f.Sizes()) == 2:
		m.logic += int64(f.Sizes()[0] + f.Sizes()[1])
	case least == most:
		m.logic += int64(count)
	default:
		m.tables += 4 * int64(count)
	}
}

// mostOnTheSide is the most entries of a program that is not mainly sums.
const mostOnTheSide = 1 << 17

// schedule returns a solver without its Work, or nil if a program of so many entries is of no use.
func (m makeup) schedule(entries int64) *solver.Solver {
	const soon, late = 1 << 26, 1 << 30
	switch rest := m.logic + m.tables + m.ignored; {
	case m.sums/2 > entries:
		return nil
	case m.sums > 0 && m.sums >= rest:
		return &solver.Solver{Share: 16, Least: 2}
	case m.sums+rest > min(entries, mostOnTheSide) || m.ignored > m.sums+m.logic+m.tables:
		return nil
	case 16*m.sums >= rest:
		return &solver.Solver{Share: 1, Least: 1.0 / 16, Delay: soon}
	}
	return &solver.Solver{Share: 1.0 / 16, Least: 1.0 / 64, Delay: late}
}
