package local

import (
	"cmp"
	"maps"
	"slices"

	"github.com/softac-go/softac/wcsp"
)

// A trigger is a value of a variable that forces a Boolean one on.
type trigger struct{ x, a int }

// triggers are those of one Boolean variable and value, and where they come from.
type triggers struct {
	all map[trigger]bool
	// The tables and counters that say nothing else.
	tables, counters []int32
}

// triggersOf finds the hard binary tables and clauses that force y to the value on.
func (f *definer) triggersOf(y, on int) triggers {
	found := triggers{all: map[trigger]bool{}}
	for _, i := range f.uses[y].tables {
		if t := f.tables[i]; len(t.scope) == 2 {
			x, at := f.facing(t, y)
			pure := true
			for a := range f.sizes[x] {
				if at(a, 1-on) == wcsp.Forbidden {
					found.all[trigger{x, a}] = true
				}
				pure = pure && at(a, on) == 0 && (at(a, 1-on) == 0 || at(a, 1-on) == wcsp.Forbidden)
			}
			if pure {
				found.tables = append(found.tables, i)
			}
		}
	}
	for _, i := range f.uses[y].counters {
		c := &f.counters[i]
		if len(c.amounts) != 2 {
			continue
		}
		if k := f.literalOf(c, y, on); k >= 0 {
			if other := c.amounts[1-k]; other.adds < 0 || f.sizes[other.x] == 2 {
				other.adds = -other.adds
				found.all[trigger{int(other.x), f.trueValue(other)}], found.counters = true, append(found.counters, i)
			}
		}
	}
	return found
}

// facing returns the other variable of a binary table, and its costs by that
// variable's value and y's.
func (f *definer) facing(t table, y int) (x int, at func(a, b int) wcsp.Cost) {
	if t.scope[1] == y {
		return t.scope[0], func(a, b int) wcsp.Cost { return t.costs[a*f.sizes[y]+b] }
	}
	return t.scope[1], func(a, b int) wcsp.Cost { return t.costs[b*f.sizes[t.scope[1]]+a] }
}

// trueValue returns the one value that makes a literal true, or -1 if there are several.
func (f *definer) trueValue(literal amount) int {
	switch {
	case literal.adds > 0:
		return int(literal.a)
	case f.sizes[literal.x] == 2:
		return 1 - int(literal.a)
	}
	return -1
}

// literalOf returns where a hard clause says that y has the value a, if it says
// nothing else of y; and otherwise -1.
func (f *definer) literalOf(c *counter, y, a int) int {
	of := func(l amount) bool { return int(l.x) == y }
	if !c.clause || c.rate == 0 || c.definition >= 0 {
		return -1
	}
	k := slices.IndexFunc(c.amounts, of)
	if k < 0 || f.trueValue(c.amounts[k]) != a || slices.ContainsFunc(c.amounts[k+1:], of) {
		return -1
	}
	return k
}

// defineByGate looks for a clause that has y off unless one of its triggers holds.
func (f *definer) defineByGate(y int) {
	for on := 0; on < 2 && f.inputs[y] == nil; on++ {
		found := f.triggersOf(y, on)
		for _, i := range f.uses[y].counters {
			if len(found.all) > 0 && f.namesJust(&f.counters[i], y, 1-on, found.all) && f.addGate(y, on, found) {
				f.dropCounter(i)
				return
			}
		}
	}
}

// namesJust reports whether a hard clause's literals are just that y has the value
// a, and the triggers.
func (f *definer) namesJust(c *counter, y, a int, all map[trigger]bool) bool {
	if len(c.amounts) != len(all)+1 || f.literalOf(c, y, a) < 0 {
		return false
	}
	left := maps.Clone(all)
	for _, l := range c.amounts {
		delete(left, trigger{int(l.x), f.trueValue(l)})
	}
	return len(left) == 0
}

// defineFlag defines a variable that only its triggers want on. It leaves alone
// those with triggers that have a wish of their own, as in an independent set.
func (f *definer) defineFlag(y int) {
	for on := 0; on < 2 && f.inputs[y] == nil && !f.feeds[y]; on++ {
		found := f.triggersOf(y, on)
		rival := false
		for t := range found.all {
			rival = rival || f.sizes[t.x] == 2 && f.unary[t.x] != nil
		}
		if !rival && f.leans(y, int64(2*on-1), found.tables, found.counters) && f.addGate(y, on, found) {
			f.leaning[y] = true
		}
	}
}

// addGate defines y as on just when one of the triggers holds, and drops what then
// always holds.
func (f *definer) addGate(y, on int, found triggers) bool {
	gate := counter{lower: 1, upper: unbounded, definition: -1, gate: true, addends: &addends{clause: true}}
	for _, t := range slices.SortedFunc(maps.Keys(found.all), func(a, b trigger) int { return cmp.Or(a.x-b.x, a.a-b.a) }) {
		gate.amounts = append(gate.amounts, amountOf(t.x, t.a, 1))
	}
	last := len(f.counters)
	if f.counters = append(f.counters, gate); !f.admit(definition{variable: y, inputs: gate.variables(), gate: int32(last + 1), on: on}) {
		f.counters = f.counters[:last]
		return false
	}
	f.counters[last].definition = int32(len(f.definitions) - 1)
	for _, i := range found.tables {
		f.tables[i].scope = nil
	}
	for _, i := range found.counters {
		f.dropCounter(i)
	}
	return true
}

// dropCounter empties a counter. The others keep their indexes.
func (f *definer) dropCounter(i int32) { f.counters[i] = counter{definition: -1, addends: &addends{}} }
