package local

import (
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// defineLimit defines a variable that hard sums and tables push in a direction, and
// that all else would hold back: a maximum, or with -1 a minimum.
func (f *definer) defineLimit(y int, direction int64) bool {
	if f.inputs[y] != nil || f.feeds[y] || f.uses[y].tracked {
		return false
	}
	d := definition{variable: y, direction: direction}
	var counters []int32
	for _, i := range f.uses[y].counters {
		c := &f.counters[i]
		k := slices.IndexFunc(c.multiples, func(m constraint.Multiple) bool { return m.Var == y })
		if k < 0 || c.rate == 0 || c.definition >= 0 || !c.wants(direction*c.multiples[k].Factor) {
			continue
		}
		others := slices.DeleteFunc(c.variables(), func(x int) bool { return x == y })
		if len(others) == len(c.amounts)+len(c.multiples)-1 {
			counters, d.counters, d.inputs = append(counters, i), append(d.counters, share{i, int32(c.multiples[k].Factor)}), append(d.inputs, others...)
		}
	}
	last := len(f.counters)
	for _, i := range f.uses[y].tables {
		if sum, ok := f.thresholds(f.tables[i], y, direction); ok {
			d.counters, d.inputs = append(d.counters, share{int32(len(f.counters)), int32(direction)}), append(d.inputs, sum.Amounts[0].Var)
			f.Sum(wcsp.Forbidden, sum)
		} else if f.tables[i].scope != nil {
			f.counters = f.counters[:last]
			return false
		}
	}
	if !f.leans(y, direction, f.uses[y].tables, counters) || !f.admit(d) {
		f.counters = f.counters[:last]
		return false
	}
	for _, i := range f.uses[y].tables {
		f.tables[i].scope = nil
	}
	f.leaning[y] = true
	return true
}

// wants reports whether adding to a counter could ever help it.
func (c *counter) wants(amount int64) bool {
	return amount > 0 && c.lower > -unbounded || amount < 0 && c.upper < unbounded
}

// thresholds restates a binary table as a sum, if it allows y just the values from
// some threshold on in the direction, at no cost.
func (f *definer) thresholds(t table, y int, direction int64) (sum constraint.Sum, ok bool) {
	if len(t.scope) != 2 {
		return sum, false
	}
	x, at := f.facing(t, y)
	size := f.sizes[y]
	sum = constraint.Sum{Multiples: []constraint.Multiple{{Var: y, Factor: direction}}, Lower: min(0, direction*int64(size-1)), Upper: unbounded}
	for a := range f.sizes[x] {
		forbidden := 0
		for steps := range size {
			switch c := at(a, int(direction*(int64(steps)+sum.Lower))); {
			case c == wcsp.Forbidden && forbidden == steps:
				forbidden++
			case c != 0:
				return sum, false
			}
		}
		sum.Amounts = append(sum.Amounts, constraint.Amount{Var: x, Value: a, Amount: -int64(forbidden)})
	}
	return sum, true
}

// leans reports whether, apart from some tables and counters, a step of y in the
// direction never helps.
func (f *definer) leans(y int, direction int64, tables, counters []int32) bool {
	use := f.uses[y]
	if use.tracked || len(tables)+len(counters) == 0 || slices.ContainsFunc(use.tables, func(i int32) bool {
		_, excepted := slices.BinarySearch(tables, i)
		return !excepted && f.tables[i].scope != nil
	}) {
		return false
	}
	for a := 1; a < len(f.unary[y]); a++ {
		if low, high := f.unary[y][a-1], f.unary[y][a]; low != high && (high < low) == (direction > 0) {
			return false
		}
	}
	return !slices.ContainsFunc(use.counters, func(i int32) bool {
		_, excepted := slices.BinarySearch(counters, i)
		return !excepted && f.mayHelp(&f.counters[i], y, direction)
	})
}

func (f *definer) mayHelp(c *counter, y int, direction int64) bool {
	return slices.ContainsFunc(c.multiples, func(m constraint.Multiple) bool { return m.Var == y && c.wants(direction*m.Factor) }) ||
		slices.ContainsFunc(c.amounts, func(a amount) bool {
			return int(a.x) == y && (f.sizes[y] > 2 || c.wants(direction*int64(2*a.a-1)*int64(a.adds)))
		})
}
