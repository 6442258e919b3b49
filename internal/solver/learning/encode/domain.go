package encode

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/internal/solver/learning/cdcl"
)

// These methods read the values that a variable of the problem has left at a fixpoint of the solver.
// Values that nothing tells apart count as one, unless the variable has an integer.

// Bounds returns the least and the greatest.
func (m *Model) Bounds(x int) (least, greatest int) {
	v := &m.variables[x]
	m.s.Effort += 5
	if v.integer != cdcl.Zero || v.size == 1 {
		return int(m.s.Lower(v.integer)), int(m.s.Upper(v.integer))
	}
	first, last := 0, len(v.named)-1
	for first < last && m.s.IsFalse(v.named[first].lit) {
		first++
	}
	for first < last && m.s.IsFalse(v.named[last].lit) {
		last--
	}
	m.s.Effort += 2 * int64(len(v.named)-last+first)
	return v.named[first].index, v.named[last].index
}

// within returns the bounds, and the values between them that have a Boolean.
func (m *Model) within(x int) (least, greatest int, named []value) {
	least, greatest = m.Bounds(x)
	named = m.variables[x].named
	byIndex := func(v value, a int) int { return cmp.Compare(v.index, a) }
	from, _ := slices.BinarySearchFunc(named, least, byIndex)
	to, _ := slices.BinarySearchFunc(named, greatest+1, byIndex)
	m.s.Effort += 20 + 2*int64(to-from)
	return least, greatest, named[from:to]
}

// Count returns how many there are.
func (m *Model) Count(x int) int {
	least, greatest, named := m.within(x)
	count := greatest - least + 1
	if m.variables[x].integer == cdcl.Zero {
		count = max(1, len(named))
	}
	for _, a := range named {
		if m.s.IsFalse(a.lit) {
			count--
		}
	}
	return count
}

// Nth returns the one that has n others below it.
func (m *Model) Nth(x, n int) int {
	least, _, named := m.within(x)
	if m.variables[x].integer != cdcl.Zero {
		nth := least + n
		for _, a := range named {
			if a.index <= nth && m.s.IsFalse(a.lit) {
				nth++
			}
		}
		return nth
	}
	for _, a := range named {
		if m.s.IsFalse(a.lit) {
			continue
		}
		if n == 0 {
			return a.index
		}
		n--
	}
	return least
}
