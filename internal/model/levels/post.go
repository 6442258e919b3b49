package levels

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

const (
	// mostListed is the most tuples of a piece that are posted one by one, unless a table has them all.
	mostListed = 1 << 16
	// radix is the most values of one of the variables that measure by how much a sum misses.
	radix = 1 << 30
)

// Post implements constraint.Poster. Each piece is posted as usual, except that what it would
// charge goes into one hard sum.
func (f *ceiling) Post(to constraint.Model, scope []int) bool {
	return f.post(&nowhere{next: slices.Max(append([]int{0}, scope...)) + 1}, scope) && f.post(to, scope)
}

func (f *ceiling) post(to constraint.Model, scope []int) bool {
	m := &meter{Model: to, sizes: map[int]int{}}
	for k, x := range scope {
		m.sizes[x] = f.sizes[k]
	}
	for _, c := range f.pieces {
		if c.Scope = tuple.Gather(nil, scope, c.Scope); !c.Post(m) && !m.list(&c) {
			return false
		}
	}
	m.close(f.most)
	return true
}

// A meter passes hard constraints on to a model, and adds up the costs of soft ones.
type meter struct {
	constraint.Model
	sizes    map[int]int
	constant Cost
	charges  []constraint.Addend // none of which is ever negative
	sums     []softSum
}

type softSum struct {
	weight Cost
	constraint.Sum
}

func (m *meter) NewVar(size int) int {
	x := m.Model.NewVar(size)
	m.sizes[x] = size
	return x
}

func (m *meter) Constant(cost Cost) { m.constant += cost }

func (m *meter) Clause(weight Cost, conditions ...constraint.Condition) {
	if weight == wcsp.Forbidden {
		m.Model.Clause(weight, conditions...)
		return
	}
	if len(conditions) == 1 {
		c := conditions[0]
		if c.Negated() == constraint.Is(c.Var, c.Value) && 0 <= c.Value && c.Value < m.sizes[c.Var] {
			m.charge(weight, constraint.Indicator(c.Var, c.Value))
			return
		}
	}
	m.Model.Clause(wcsp.Forbidden, append(slices.Clip(conditions), m.flag(weight))...)
}

func (m *meter) charge(weight Cost, units constraint.Form) {
	m.charges = append(m.charges, constraint.Addend{Form: units, Times: weight})
}

// flag returns a new condition that costs the weight.
func (m *meter) flag(weight Cost) constraint.Condition {
	x := m.NewVar(2)
	m.charge(weight, constraint.Indicator(x, 1))
	return constraint.Is(x, 1)
}

func (m *meter) Sum(weight Cost, sum constraint.Sum) {
	if weight == wcsp.Forbidden {
		m.Model.Sum(weight, sum)
	} else {
		m.sums = append(m.sums, softSum{weight, sum})
	}
}

func (m *meter) Paths(vars []int, d *sweep.Diagram) {
	constraint.PostPaths(m, vars, func(x int) int { return m.sizes[x] }, d)
}

// list posts a clause for each tuple of a constraint that costs more than the least, and
// reports false if there are too many to look at.
func (m *meter) list(c *model.Constraint) bool {
	sizes := c.Function.Sizes()
	if _, few := tuple.Count(sizes, mostListed); !few && (c.Table() == nil || !model.IsFull(c.Table())) {
		return false
	}
	m.Constant(c.Floor())
	flags, values := map[Cost]constraint.Condition{}, make([]int, len(sizes))
	for _, cost := range c.Costs() {
		if cost != c.Floor() {
			var clause []constraint.Condition
			for k, a := range values {
				clause = append(clause, constraint.Is(c.Scope[k], a).Negated())
			}
			if _, known := flags[cost]; !known && cost != wcsp.Forbidden {
				flags[cost] = m.flag(cost - c.Floor())
			}
			if cost != wcsp.Forbidden {
				clause = append(clause, flags[cost])
			}
			m.Clause(wcsp.Forbidden, clause...)
		}
		tuple.Next(sizes, values)
	}
	return true
}

// close posts that all the costs come to at most so much.
func (m *meter) close(most Cost) {
	room := most - m.constant
	for _, s := range m.sums {
		m.excuse(s, max(0, room/s.weight))
	}
	m.Model.Sum(wcsp.Forbidden, constraint.Bounding(constraint.Combine(m.charges...), constraint.Span{Low: math.MinInt64, High: room}))
}

// excuse posts a soft sum as hard ones, which a new number of up to most units lets it miss by that much.
func (m *meter) excuse(s softSum, most int64) {
	above, below := s.Sum, s.Sum
	above.Multiples, above.Upper = slices.Clone(s.Multiples), math.MaxInt64
	below.Multiples, below.Lower = slices.Clone(s.Multiples), math.MinInt64
	most = min(most, m.greatestMiss(s.Sum))
	for unit := int64(1); most > 0; unit, most = unit*radix, most/radix {
		digit := m.NewVar(int(min(most+1, radix)))
		m.charge(s.weight*unit, constraint.Index(digit, 0))
		above.Multiples = append(above.Multiples, constraint.Multiple{Var: digit, Factor: unit})
		below.Multiples = append(below.Multiples, constraint.Multiple{Var: digit, Factor: -unit})
	}
	if s.Lower != math.MinInt64 {
		m.Model.Sum(wcsp.Forbidden, above)
	}
	if s.Upper != math.MaxInt64 {
		m.Model.Sum(wcsp.Forbidden, below)
	}
}

// greatestMiss returns a number that a sum never misses its bounds by more than.
func (m *meter) greatestMiss(s constraint.Sum) (miss int64) {
	var low, high int64
	add := func(n int64) { low, high = constraint.Plus(low, min(n, 0)), constraint.Plus(high, max(n, 0)) }
	for _, a := range s.Amounts {
		add(a.Amount)
	}
	for _, multiple := range s.Multiples {
		add(multiple.Factor * int64(m.sizes[multiple.Var]-1))
	}
	if s.Lower > low {
		miss = constraint.Plus(s.Lower, -low)
	}
	if s.Upper < high {
		miss = max(miss, constraint.Plus(high, -s.Upper))
	}
	return miss
}

// nowhere is a model that keeps nothing, for finding out whether something can be posted.
type nowhere struct{ next int }

func (m *nowhere) NewVar(int) int {
	m.next++
	return m.next - 1
}

func (*nowhere) Constant(Cost)                                            {}
func (*nowhere) Clause(Cost, ...constraint.Condition)                     {}
func (*nowhere) Sum(Cost, constraint.Sum)                                 {}
func (*nowhere) AllDifferent([]int, constraint.Symbols)                   {}
func (*nowhere) Disjoint(int, int64, int, int64, ...constraint.Condition) {}
func (*nowhere) Cumulative([]constraint.Job, int64)                       {}
func (*nowhere) Circuit([]int)                                            {}
func (*nowhere) Paths([]int, *sweep.Diagram)                              {}
