package learning

import (
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
)

const (
	// wideDomain is the size past which the solvers that work value by value are slow.
	wideDomain = 1 << 9
	// Soft clauses with up to sparse literals for each variable can nearly all hold, so that cores are few.
	sparse = 12
	// mostTuples is as many as a function counts for.
	mostTuples = 1 << 16
)

// A makeup says about how many literals each kind of term would take.
type makeup struct {
	rules     int64 // hard constraints, and soft sums and counts
	wishes    int64 // soft clauses
	long      int64 // the part of those in clauses of three literals or more
	tables    int64 // soft ones
	variables int64
	wide      bool // whether a rule has a variable with a wide domain
}

// survey looks at the kinds and sizes of the terms, and at no table's costs.
func survey(p *wcsp.Problem) (m makeup) {
	m.variables = int64(p.NumVariables())
	for _, term := range p.Terms() {
		arity := int64(len(term.Scope))
		least, most := term.Function.Range()
		switch f := term.Function.(type) {
		case *constraint.Clause:
			if least == most {
				m.rules += arity
			} else {
				m.addWish(arity)
			}
		case constraint.Poster:
			for _, size := range f.(wcsp.Function).Sizes() {
				m.rules, m.wide = m.rules+int64(min(size, 16)), m.wide || size > wideDomain
			}
		default:
			m.addTable(f, least == most)
		}
	}
	return m
}

func (m *makeup) addWish(literals int64) {
	if literals > 1 {
		m.wishes += literals
	}
	if literals > 2 {
		m.long += literals
	}
}

func (m *makeup) addTable(f wcsp.Function, hard bool) {
	count, few := tuple.Count(f.Sizes(), mostTuples)
	if !few {
		count = mostTuples
	}
	table, stored := f.(*wcsp.Table)
	switch {
	case len(f.Sizes()) < 2:
	case hard && stored:
		m.rules += int64(min(count, len(f.Sizes())*len(table.Costs())))
	case stored && len(table.Costs()) == 1:
		m.addWish(int64(len(f.Sizes())))
	default:
		m.tables += int64(count)
	}
}

// schedule returns a solver without its Work, or nil if one with room for so many literals is of no use.
func (m makeup) schedule(room int64) *solver.Solver {
	const soon, late = 1 << 26, 1 << 30
	switch {
	case m.wide && m.tables <= room, m.rules > 0 && m.rules >= m.tables && 4*m.rules >= m.wishes:
		return &solver.Solver{Share: 32, Least: 4}
	case m.tables > room && !m.wide:
		return nil
	case m.long > m.tables && 8*m.long >= m.wishes && m.wishes <= sparse*m.variables:
		return &solver.Solver{Share: 32, Least: 1.0 / 4}
	case m.rules+m.wishes >= m.tables/16:
		return &solver.Solver{Share: 1, Least: 1.0 / 16, Delay: soon}
	}
	return &solver.Solver{Share: 1.0 / 16, Least: 1.0 / 64, Delay: late}
}
