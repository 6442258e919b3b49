package model

import (
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

const (
	// Narrow is the most values of a variable that is not wide.
	Narrow = 1 << 10
	// A table counts for at most mostTuples, and is small with at most fewTuples.
	mostTuples, fewTuples = 1 << 16, 32
	// A position of a named constraint counts for at most so many literals.
	literalsPerPosition = 16
)

// Features are what the policy knows of a model. An entry is a literal of a clause, or a
// coefficient of a sum.
type Features struct {
	Variables int64
	Values    int64 // of all variables
	// Positions is the length of all scopes, and PositionValues the values of all positions.
	Constraints, Positions, PositionValues int64
	// Untabled is about how many costs soft arc consistency would keep that no table
	// of the model has: those of wide variables, and of named constraints on variables
	// that are not Boolean.
	Untabled int64
	// WideCosts is the part of those that are on wide variables.
	WideCosts int64
	// Counts has the number of constraints of each kind on two or more variables.
	Counts [kinds]int64

	// The literals of the clauses of two variables, and of longer ones.
	HardPairs, HardClauses, SoftPairs, SoftClauses int64
	// Covering says that no two of the long hard clauses want different values of a Boolean.
	Covering bool

	// The tuples of hard tables of two variables and of more, and the values of the former.
	BinaryRelations, Relations, BinaryRelationValues int64
	// The tuples of soft tables and opaque functions, and the part of them in small ones.
	SoftTuples, SmallTuples int64

	// Named is about the literals that the other kinds take, and WidestNamed the most
	// values of a variable in them.
	Named       int64
	WidestNamed int
	// Of those kinds, the entries of what is linear: sums, counts, automata and routes;
	// and of what is not: tasks, differences of two variables, and all under a condition.
	Linear, Logic int64
	// Sequenced is the positions of the automata, and Edges about those of their diagrams.
	Sequenced, Edges int64

	// All of the above count the loads of bins as the sums that they expand into. LoadEntries is
	// their part of Linear, and LoadSize what they take as they are: their items, bins and rows.
	LoadEntries, LoadSize int64
}

// HasNamed reports whether some constraint on two or more variables is neither a table nor a clause.
func (f *Features) HasNamed() bool {
	for kind, count := range f.Counts {
		if count > 0 && Kind(kind) != Table && Kind(kind) != Clause {
			return true
		}
	}
	return false
}

// IsMainlyRows reports whether the automata have a position for at least every fourth variable. Many of the others are often derived.
func (f *Features) IsMainlyRows() bool { return f.Sequenced > 0 && 4*f.Sequenced >= f.Variables }

// TablesOutweighClauses reports whether nothing is named, and the tables have more tuples than the
// long clauses have literals. Those clauses are then best seen as tables that forbid one tuple.
func (f *Features) TablesOutweighClauses() bool {
	return !f.HasNamed() && f.BinaryRelations+f.Relations+f.SoftTuples > f.HardClauses+f.SoftClauses
}

// IsMainlyTables reports whether nothing is named, and long clauses are outweighed or few.
func (f *Features) IsMainlyTables() bool {
	const few = 8 // one in so many
	longClauses := f.Counts[Clause] - (f.HardPairs+f.SoftPairs)/2
	return f.TablesOutweighClauses() || !f.HasNamed() && few*longClauses <= f.Counts[Table]+f.Counts[Clause]
}

// A survey counts features. It is the constraint.Model of the compound constraints.
type survey struct {
	Features
	watch  *halt.Watch
	sizes  []int
	wanted []int8 // by Boolean variable: 1 + the value that long hard clauses want, or 0
}

func (m *Model) survey(watch *halt.Watch) *Features {
	s := &survey{watch: watch, Features: Features{Variables: int64(len(m.Sizes)), Covering: true}, sizes: m.Sizes[:len(m.Sizes):len(m.Sizes)], wanted: make([]int8, len(m.Sizes))}
	for _, size := range m.Sizes {
		s.Values += int64(size)
		if size > Narrow {
			s.Untabled += int64(size)
			s.WideCosts += int64(size)
		}
	}
	for i := range m.Constraints {
		s.add(&m.Constraints[i])
	}
	features := s.Features
	return &features
}

func (s *survey) add(c *Constraint) {
	s.watch.Count(c.Size())
	if f := constraint.LoadsOf(c.Function); f != nil {
		s.addLoads(c, f)
		return
	}
	s.addPositions(c)
	if len(c.Scope) < 2 {
		return
	}
	s.Counts[c.Kind]++
	switch c.Kind {
	case Clause:
		s.addClause(c)
	case Table, Opaque:
		s.addTable(c)
	case Sum:
		s.addSum(c)
	case Definition:
		s.addDefinition(c.Definition())
	case Automaton:
		s.Linear += c.Values()
		s.Sequenced += int64(len(c.Scope))
		s.Edges += min(int64(len(c.Scope))*int64(len(c.Automaton().Transitions)), sweep.MaxEdges)
	case AllDifferent, Route:
		s.Linear += c.Values()
	case Vehicles:
		s.addVehicles(c)
	default:
		c.Post(s)
	}
}

func (s *survey) addPositions(c *Constraint) {
	s.Constraints++
	for _, size := range c.Function.Sizes() {
		s.addPosition(c, size, 1)
	}
}

// addPosition counts one with so many values, so many times.
func (s *survey) addPosition(c *Constraint, size int, times int64) {
	t, values := c.Table(), times*int64(size)
	s.Positions += times
	s.PositionValues += values
	isWide := size > Narrow && (t == nil || !IsFull(t))
	if isWide || t == nil && c.Kind != Opaque && size > 2 {
		s.Untabled += values
	}
	if isWide {
		s.WideCosts += values
	}
	if c.Kind > Clause && c.Kind != Opaque && times > 0 {
		s.Named += times * int64(min(size, literalsPerPosition))
		s.WidestNamed = max(s.WidestNamed, size)
	}
}

// addLoads counts a constraint that is f, or has it under a condition.
func (s *survey) addLoads(c *Constraint, f *constraint.Loads) {
	e := f.Expansion()
	s.Counts[c.Kind]++
	s.Constraints += e.Sums
	for k, size := range c.Function.Sizes() {
		switch {
		case k < len(f.Items):
			s.addPosition(c, size, e.Positions[k])
		case k < len(f.Sizes()):
			s.addPosition(c, size, 1)
		default:
			s.addPosition(c, size, e.Sums)
		}
	}
	entries := e.Entries + int64(len(f.Defined))
	if c.Kind != Loads {
		s.Logic += entries + e.Sums
		return
	}
	s.Linear += entries
	s.LoadEntries += entries
	s.LoadSize += int64(c.Size())
}

func (s *survey) addClause(c *Constraint) {
	switch n, hard := int64(len(c.Scope)), c.clause.Weight == Forbidden; {
	case hard && n == 2:
		s.HardPairs += n
	case hard:
		s.HardClauses += n
		for _, l := range c.clause.Literals {
			s.want(c.Scope[l.Position], (l.Value == 1) != l.Not)
		}
	case n == 2:
		s.SoftPairs += n
	default:
		s.SoftClauses += n
	}
}

// want records that a long hard clause wants a variable on, or off.
func (s *survey) want(x int, on bool) {
	wish := int8(1)
	if on {
		wish = 2
	}
	if s.sizes[x] == 2 && s.wanted[x] == 3-wish {
		s.Covering = false
	}
	s.wanted[x] = wish
}

func (s *survey) addTable(c *Constraint) {
	count, few := tuple.Count(c.Function.Sizes(), mostTuples)
	if !few {
		count = mostTuples
	}
	t := c.Table()
	switch {
	case t != nil && c.IsHard() && len(c.Scope) == 2:
		s.BinaryRelations += int64(min(count, 2*len(t.Costs())))
		s.BinaryRelationValues += c.Values()
	case t != nil && c.IsHard():
		s.Relations += int64(min(count, len(c.Scope)*len(t.Costs())))
	case count <= fewTuples:
		s.SmallTuples += int64(count)
		s.SoftTuples += int64(count)
	default:
		s.SoftTuples += int64(count)
	}
}

func (s *survey) addSum(c *Constraint) {
	f, isForm := c.Function.(*constraint.Bounded)
	if !isForm {
		c.Post(s)
		return
	}
	multiples, amounts := entries(f.Form)
	_, isLinear := f.Allowed()
	s.addEntries(multiples, amounts, !isLinear && f.Demand != constraint.Near)
}

// addDefinition counts each argument as a sum. All but a copy hold under a condition, and
// most of those both ways.
func (s *survey) addDefinition(f *constraint.Definition) {
	for _, arg := range f.Args {
		multiples, amounts := entries(arg)
		if f.Operation.Op == constraint.Copy {
			s.addEntries(multiples+1, amounts, false)
		} else {
			s.addEntries(2*(multiples+1), 2*amounts, true)
		}
	}
}

func entries(f constraint.Form) (multiples, amounts int) {
	for _, part := range f.Parts {
		if part.Factor != 0 {
			multiples++
		}
		amounts += len(part.Entries)
	}
	return multiples, amounts
}

func (s *survey) addEntries(multiples, amounts int, conditional bool) {
	s.watch.Count(1 + multiples + amounts)
	if conditional || amounts == 0 && multiples <= 2 {
		s.Logic += int64(multiples + amounts)
	} else {
		s.Linear += int64(multiples + amounts)
	}
}

func (s *survey) values(vars []int) (count int64) {
	for _, x := range vars {
		count += int64(s.sizes[x])
	}
	return count
}

func (s *survey) NewVar(size int) int {
	s.sizes = append(s.sizes, size)
	return len(s.sizes) - 1
}

func (s *survey) Clause(_ int64, conditions ...constraint.Condition) {
	s.watch.Count(1 + len(conditions))
	if len(conditions) > 1 {
		s.Logic += int64(len(conditions))
	}
}

func (s *survey) Sum(_ int64, sum constraint.Sum) {
	s.addEntries(len(sum.Multiples)+len(sum.If), len(sum.Amounts), len(sum.If) > 0)
}

// entriesPerTask is about what it takes to keep one task from another.
const entriesPerTask = 6

func (s *survey) Constant(int64)                                {}
func (s *survey) AllDifferent(vars []int, _ constraint.Symbols) { s.Linear += s.values(vars) }
func (s *survey) Paths(vars []int, _ *sweep.Diagram)            { s.Linear += s.values(vars) }
func (s *survey) Circuit(next []int)                            { s.Linear += s.values(next) }

func (s *survey) Disjoint(int, int64, int, int64, ...constraint.Condition) {
	s.watch.Count(1)
	s.Logic += entriesPerTask
}

func (s *survey) Cumulative(jobs []constraint.Job, _ int64) {
	s.Logic += entriesPerTask * int64(len(jobs))
}
