package encode

import (
	"encoding/binary"
	"maps"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
)

// A variable has an integer, or Booleans for its values, or both. If it has no integer, one of its
// Booleans holds, and that of other stands for all values that have none.
type variable struct {
	size    int
	integer cdcl.Var // or cdcl.Zero
	values  map[int]cdcl.Lit
	named   []value // the same in order, once the model is finished
	other   int
}

type value struct {
	index int
	lit   cdcl.Lit
}

// NewVar implements constraint.Model.
func (e *encoder) NewVar(size int) int {
	v := variable{size: size}
	if size == 2 {
		v.integer = e.s.NewBool().Var
	}
	if size == 2 && e.own > 0 { // a term makes it to restate itself
		e.s.Restyle(v.integer, cdcl.Derived)
	}
	e.variables = append(e.variables, v)
	return len(e.variables) - 1
}

// integer returns that of x, which the search is to decide at least as soon as the style says.
func (e *encoder) integer(x int, style cdcl.Style) cdcl.Var {
	v := &e.variables[x]
	switch {
	case v.size <= 2:
	case v.integer == cdcl.Zero:
		v.integer = e.s.NewVar(int32(v.size-1), style)
	case style < e.s.StyleOf(v.integer):
		e.s.Restyle(v.integer, style)
	}
	return v.integer
}

// is returns the literal that x has the value a. It is on a Boolean, unless it is True or False.
func (e *encoder) is(x, a int) cdcl.Lit {
	v := &e.variables[x]
	switch {
	case a < 0 || a >= v.size:
		return cdcl.False()
	case v.size == 1:
		return cdcl.True()
	case v.size == 2 && a == 1:
		return cdcl.Lit{Var: v.integer, Bound: 1}
	case v.size == 2:
		return cdcl.Lit{Var: v.integer, Bound: 1}.Not()
	}
	l, made := v.values[a]
	if e.s.Effort += 20; !made {
		if v.values == nil {
			v.values = map[int]cdcl.Lit{}
		}
		l = e.s.NewBool()
		v.values[a] = l
	}
	return l
}

// all returns the literals of the values of x.
func (e *encoder) all(x int) []cdcl.Lit {
	literals := make([]cdcl.Lit, e.variables[x].size)
	for a := range literals {
		literals[a] = e.is(x, a)
	}
	return literals
}

func (e *encoder) holds(c constraint.Condition) cdcl.Lit {
	switch c.Op {
	case run.Equal:
		return e.is(c.Var, c.Value)
	case run.AtMost:
		return e.s.AtMost(e.integer(c.Var, cdcl.Active), int64(max(c.Value, -1)))
	}
	return e.holds(c.Negated()).Not()
}

// excludesOneOfMany reports whether a condition rules out just one of three values or more.
func (e *encoder) excludesOneOfMany(c constraint.Condition) bool {
	size := e.variables[c.Var].size
	return c.Op == run.NotEqual && size > 2 && c.Value >= 0 && c.Value < size
}

// union returns a literal that holds just when one of some does, and whether it made it now.
func (e *encoder) union(literals []cdcl.Lit) (union cdcl.Lit, made bool) {
	switch len(literals) {
	case 0:
		return cdcl.False(), false
	case 1:
		return literals[0], false
	}
	key := make([]byte, 0, 64)
	for _, l := range literals {
		key = binary.AppendVarint(binary.AppendVarint(key, int64(l.Var)), int64(l.Bound))
	}
	union, known := e.unions[string(key)]
	if !known {
		union = e.s.NewBool()
		e.unions[string(key)] = union
		for _, l := range literals {
			e.s.AddClause(l.Not(), union)
		}
		e.s.AddClause(append(slices.Clip(literals), union.Not())...)
	}
	return union, !known
}

// conjunction returns a literal that holds just when all of some do.
func (e *encoder) conjunction(literals []cdcl.Lit) cdcl.Lit {
	union, _ := e.union(cdcl.Negated(literals))
	return union.Not()
}

// complete ties the Booleans of a variable to each other, and to its integer.
func (e *encoder) complete(x int) {
	s, v := e.s, &e.variables[x]
	if v.size <= 2 {
		return
	}
	if e.Integers && x < e.own || len(v.values) < v.size && (e.Relaxed || len(v.values) == 0) {
		e.integer(x, cdcl.Last)
	}
	if v.integer == cdcl.Zero {
		for v.other < v.size-1 && v.values[v.other] != (cdcl.Lit{}) {
			v.other++
		}
		e.is(x, v.other)
	}
	var literals []cdcl.Lit
	for _, a := range slices.Sorted(maps.Keys(v.values)) {
		v.named, literals = append(v.named, value{a, v.values[a]}), append(literals, v.values[a])
	}
	v.values = nil
	if v.integer == cdcl.Zero {
		s.AddAtMostOne(literals)
	}
	if v.integer == cdcl.Zero || len(literals) == v.size {
		s.AddClause(literals...)
	}
	if v.integer == cdcl.Zero {
		return
	}
	s.Promote(v.integer, -1e-9*float64(v.size)/(1<<31)) // narrow ones first
	for _, a := range v.named {
		from, to := s.AtLeast(v.integer, int64(a.index)), s.AtMost(v.integer, int64(a.index))
		s.AddClause(a.lit.Not(), from)
		s.AddClause(a.lit.Not(), to)
		s.AddClause(a.lit, from.Not(), to.Not())
		s.Spend(0)
	}
}

// Assignment writes the values of the problem's variables, which must all be fixed.
func (m *Model) Assignment(values []int) {
	for x := range values {
		v := &m.variables[x]
		values[x] = int(m.s.Lower(v.integer))
		if v.integer == cdcl.Zero && v.size > 1 {
			values[x] = v.named[slices.IndexFunc(v.named, func(a value) bool { return m.s.IsTrue(a.lit) })].index
		}
	}
	m.s.Effort += 20 * int64(len(values))
}

// Is returns two literals that together give one of the problem's variables a value, or one that
// nothing in the problem tells from it.
func (m *Model) Is(x, a int) [2]cdcl.Lit {
	v := &m.variables[x]
	if v.integer != cdcl.Zero || v.size == 1 {
		return [2]cdcl.Lit{m.s.AtLeast(v.integer, int64(a)), m.s.AtMost(v.integer, int64(a))}
	}
	i, found := slices.BinarySearchFunc(v.named, a, func(named value, a int) int { return named.index - a })
	if !found {
		return m.Is(x, v.other)
	}
	return [2]cdcl.Lit{v.named[i].lit, cdcl.True()}
}

// Integer returns that of one of the problem's variables, or cdcl.Zero if it has none.
func (m *Model) Integer(x int) cdcl.Var { return m.variables[x].integer }
