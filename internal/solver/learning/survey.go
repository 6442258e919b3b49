package learning

import (
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/network"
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
	// A soft table of so many tuples is as good as a few clauses.
	fewTuples = 32
)

// A makeup says about how many literals each kind of term would take.
type makeup struct {
	rules     int64 // long hard clauses, and named constraints
	relations int64 // hard tables of three variables or more
	pairs     int64 // hard binary tables and clauses, on which the table solvers are as good
	wishes    int64 // soft clauses
	long      int64 // the part of those in clauses of three literals or more
	tables    int64 // soft ones
	small     int64 // the part of those in tables of a few tuples
	variables int64
	wide      bool // whether a rule has a variable with a wide domain, or the tree search has no room for the ranges
}

// survey looks at the kinds and sizes of the terms, and at no table's costs.
func survey(p *wcsp.Problem) makeup {
	m := makeup{variables: int64(p.NumVariables()), wide: network.HasHugeRanges(p)}
	for _, term := range p.Terms() {
		least, most := term.Function.Range()
		switch f := term.Function.(type) {
		case *constraint.Clause:
			m.addClause(len(term.Scope), least == most)
		case constraint.Poster:
			for _, size := range term.Function.Sizes() {
				m.rules, m.wide = m.rules+int64(min(size, 16)), m.wide || size > wideDomain
			}
		default:
			m.addTable(f, least == most)
		}
	}
	return m
}

func (m *makeup) addClause(literals int, hard bool) {
	switch n := int64(literals); {
	case n < 2:
	case hard && n == 2:
		m.pairs += n
	case hard:
		m.rules += n
	case n == 2:
		m.wishes += n
	default:
		m.wishes, m.long = m.wishes+n, m.long+n
	}
}

func (m *makeup) addTable(f wcsp.Function, hard bool) {
	count, few := tuple.Count(f.Sizes(), mostTuples)
	if !few {
		count = mostTuples
	}
	switch table, stored := f.(*wcsp.Table); {
	case len(f.Sizes()) < 2:
	case stored && len(table.Costs()) == 1:
		m.addClause(len(f.Sizes()), hard)
	case stored && hard && len(f.Sizes()) == 2:
		m.pairs += int64(min(count, 2*len(table.Costs())))
	case stored && hard:
		m.relations += int64(min(count, len(f.Sizes())*len(table.Costs())))
	case count <= fewTuples:
		m.tables, m.small = m.tables+int64(count), m.small+int64(count)
	default:
		m.tables += int64(count)
	}
}

// schedule returns a solver without its Work, or nil if one with room for so many literals is of no use.
func (m makeup) schedule(room int64) *solver.Solver {
	const shortly, soon, late = 1 << 24, 1 << 26, 1 << 30
	hard := m.rules + m.relations + m.pairs
	mainlyHard := hard > 0 && hard >= m.tables && 4*hard >= m.wishes
	switch {
	case m.wide && m.tables <= room, mainlyHard && 16*m.rules >= m.relations+m.pairs+m.tables:
		return &solver.Solver{Share: 32, Least: 4}
	case m.tables > room && !m.wide:
		return nil
	case mainlyHard && m.relations >= m.pairs:
		return &solver.Solver{Share: 8, Least: 1}
	case mainlyHard && 16*m.tables <= hard:
		return &solver.Solver{Share: 2, Least: 1, Delay: shortly}
	case m.long > m.tables && 8*m.long >= m.wishes && m.wishes <= sparse*m.variables:
		return &solver.Solver{Share: 32, Least: 1.0 / 4}
	case 2*m.small > m.tables+m.wishes:
		return &solver.Solver{Share: 2, Least: 1.0 / 16, Delay: soon}
	case hard+m.wishes >= m.tables/16:
		return &solver.Solver{Share: 1, Least: 1.0 / 16, Delay: soon}
	}
	return &solver.Solver{Share: 1.0 / 16, Least: 1.0 / 64, Delay: late}
}
