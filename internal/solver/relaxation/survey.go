package relaxation

import (
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/relaxation/linearize"
	"github.com/softac-go/softac/wcsp"
)

// A makeup says about how many entries of a linear program each kind of term would take.
// It is a constraint.Model that only counts.
type makeup struct {
	sums    int64 // with automata, circuits and covering clauses: the relaxation is good on these
	logic   int64 // other clauses, conditional sums, differences and hard tables
	tables  int64 // soft ones
	ignored int64 // what the relaxation leaves out

	// Hard clauses are a cover if they are long, many, and no two want different values of a 0-1 variable.
	sizes    []int
	wanted   []int8 // by variable: 1 plus the value, or 0
	covering int64
	opposed  bool

	watch *halt.Watch
}

// survey looks at the kinds and sizes of the terms. It returns nil once they have too
// many entries.
func survey(p *wcsp.Problem, most int64, watch *halt.Watch) *makeup {
	m := &makeup{sizes: make([]int, 0, p.NumVariables()), watch: watch}
	for x := range p.NumVariables() {
		m.NewVar(p.Size(x))
	}
	for _, term := range p.Terms() {
		watch.Count(10 + len(term.Scope))
		if len(term.Scope) > 1 {
			m.add(term, network.Sign(p))
		}
		if m.sums+m.logic+m.covering > most || m.tables > most {
			return nil
		}
	}
	if m.opposed || 2*m.covering < m.logic {
		m.logic += m.covering
	} else {
		m.sums += m.covering
	}
	return m
}

func (m *makeup) add(term wcsp.Term, sign int64) {
	sizes := term.Function.Sizes()
	least, most := term.Function.Range()
	switch term.Function.(type) {
	case *constraint.Automaton: // to post it would unfold it
		m.sums += m.values(term.Scope)
		return
	case *wcsp.Table: // a hard one between a choice and a flag is often a clause
		if least == most && len(sizes) == 2 && (sizes[0] == 2) != (sizes[1] == 2) && network.Post(m, term, sign) {
			return
		}
	default:
		if network.Post(m, term, sign) {
			return
		}
	}
	count, small := tuple.Count(sizes, linearize.MostTuples)
	switch {
	case !small:
		m.ignored += linearize.MostTuples
	case least == most && len(sizes) == 2:
		m.logic += int64(sizes[0] + sizes[1])
	case least == most:
		m.logic += int64(count)
	default:
		m.tables += 4 * int64(count)
	}
}

func (m *makeup) values(vars []int) (count int64) {
	for _, x := range vars {
		count += int64(m.sizes[x])
	}
	return count
}

func (m *makeup) NewVar(size int) int {
	m.sizes, m.wanted = append(m.sizes, size), append(m.wanted, 0)
	return len(m.sizes) - 1
}

func (m *makeup) Constant(int64) {}

func (m *makeup) Clause(weight int64, conditions ...constraint.Condition) {
	m.watch.Count(10 + len(conditions))
	switch n := int64(len(conditions)); {
	case n < 2:
		return
	case n == 2 || weight != wcsp.Forbidden:
		m.logic += n
		return
	}
	m.covering += int64(len(conditions))
	for _, c := range conditions {
		wants := int8(1 + c.Value&1)
		if c.Op == run.NotEqual || c.Op == run.Above {
			wants = 3 - wants
		}
		m.opposed = m.opposed || m.sizes[c.Var] == 2 && m.wanted[c.Var] == 3-wants
		m.wanted[c.Var] = wants
	}
}

func (m *makeup) Sum(_ int64, s constraint.Sum) {
	m.watch.Count(10 + len(s.Amounts) + len(s.Multiples))
	if n := int64(len(s.Amounts) + len(s.Multiples) + len(s.If)); len(s.If) > 0 || len(s.Amounts) == 0 && n <= 2 {
		m.logic += n
	} else {
		m.sums += n
	}
}

func (m *makeup) AllDifferent(vars []int, _ constraint.Symbols) { m.sums += m.values(vars) }
func (m *makeup) Paths(vars []int, _ *sweep.Diagram, _ int64)   { m.sums += m.values(vars) }
func (m *makeup) Circuit(next []int)                            { m.sums += m.values(next) }

func (m *makeup) Disjoint(int, int64, int, int64, ...constraint.Condition) {
	m.watch.Count(10)
	m.logic += 6
}

func (m *makeup) Cumulative(jobs []constraint.Job, _ int64) { m.logic += 6 * int64(len(jobs)) }

// mostOnTheSide is the most entries of a program that is not mainly sums.
const mostOnTheSide = 1 << 17

// schedule returns a solver without its Work, or nil if the program would be of no use.
func (m *makeup) schedule() *solver.Solver {
	const soon, later, late = 1 << 25, 1 << 27, 1 << 30
	switch rest := m.logic + m.tables + m.ignored; {
	case m.sums > 2*rest:
		return &solver.Solver{Share: 32, Least: 16}
	case m.sums > 0 && 2*m.sums >= rest:
		return &solver.Solver{Share: 16, Least: 4}
	case m.sums+rest > mostOnTheSide || m.ignored > m.sums+m.logic+m.tables:
		return nil
	case 16*m.sums >= rest || m.sums > 0 && m.logic > m.tables:
		return &solver.Solver{Share: 8, Least: 1.0 / 2, Delay: soon}
	case m.logic > m.tables:
		return &solver.Solver{Share: 2, Least: 1.0 / 4, Delay: later}
	}
	return &solver.Solver{Share: 1.0 / 16, Least: 1.0 / 64, Delay: late}
}
