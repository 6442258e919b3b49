package local

import (
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// cycleSearch is the most variables that are looked at to rule out a cycle.
const cycleSearch = 512

// A definer finds the variables of a draft that others determine.
type definer struct {
	*draft
	definitions []definition
	inputs      [][]int // by variable: those of its definition, or nil
	feeds       []bool  // by variable: whether it is an input
	// leaning says of a variable that its definition gives it the best value and
	// not the only one. That rests on nothing else following it.
	leaning []bool
	uses    []usage // by variable
}

// usage lists the tables and the counters that a variable is in, each once.
type usage struct {
	tables, counters []int32
	tracked          bool
}

// effort is about the steps of looking through them for a definition.
func (u usage) effort() int { return 100 * (1 + len(u.tables) + len(u.counters)) }

// define returns definitions, and drops from the draft the constraints that they imply.
func define(d *draft) []definition {
	n := len(d.sizes)
	f := &definer{draft: d, inputs: make([][]int, n), feeds: make([]bool, n), leaning: make([]bool, n), uses: make([]usage, n)}
	f.defineByFormulas()
	f.listUses()
	for i := range f.tables {
		f.watch.Count(10 + len(f.tables[i].costs))
		f.defineByTable(&f.tables[i])
	}
	for i := range f.counters {
		f.watch.Count(10 + len(f.counters[i].multiples))
		f.defineByEquation(i)
	}
	for y, size := range f.sizes {
		f.watch.Count(f.uses[y].effort())
		if size == 2 {
			f.defineByGate(y)
		}
	}
	for y, size := range f.sizes {
		f.watch.Count(f.uses[y].effort())
		if size == 2 {
			f.defineFlag(y)
		} else if size > 2 && !f.defineLimit(y, 1) {
			f.defineLimit(y, -1)
		}
	}
	return f.definitions
}

func (f *definer) listUses() {
	once := func(list []int32, i int) []int32 {
		if len(list) > 0 && list[len(list)-1] == int32(i) {
			return list
		}
		return append(list, int32(i))
	}
	for i, t := range f.tables {
		for _, x := range t.scope {
			f.uses[x].tables = append(f.uses[x].tables, int32(i))
		}
	}
	for i, c := range f.counters {
		f.watch.Count(10 + len(c.amounts))
		for _, x := range c.variables() {
			f.uses[x].counters = once(f.uses[x].counters, i)
		}
	}
	for _, term := range f.others {
		for _, x := range term.Scope {
			f.uses[x].tracked = true
		}
	}
}

// variables returns the variable of each addend.
func (a *addends) variables() []int {
	variables := make([]int, 0, len(a.amounts)+len(a.multiples))
	for _, amount := range a.amounts {
		variables = append(variables, int(amount.x))
	}
	for _, multiple := range a.multiples {
		variables = append(variables, multiple.Var)
	}
	return variables
}

// admit adds a definition unless its variable has one, or it might close a cycle.
func (f *definer) admit(d definition) bool {
	y := d.variable
	d.inputs = slices.Clone(d.inputs)
	if d.outputs == nil {
		d.inputs = slices.Compact(slices.DeleteFunc(d.inputs, func(x int) bool { return x == y }))
	}
	if f.inputs[y] != nil || len(d.inputs) == 0 || slices.ContainsFunc(d.inputs, func(x int) bool { return f.leaning[x] }) {
		return false
	}
	for todo, seen := slices.Clone(d.inputs), 0; f.feeds[y] && len(todo) > 0; seen++ {
		x := todo[len(todo)-1]
		if x == y || seen+len(todo) > cycleSearch {
			return false
		}
		todo = append(todo[:len(todo)-1], f.inputs[x]...)
	}
	for _, x := range d.inputs {
		f.feeds[x] = true
	}
	for _, share := range d.counters {
		f.counters[share.counter].definition = int32(len(f.definitions))
	}
	f.inputs[y], f.definitions = d.inputs, append(f.definitions, d)
	return true
}

// defineByTable looks for a variable that has at most one allowed value for each
// tuple of the others, and mostly has one.
func (f *definer) defineByTable(t *table) {
	if !slices.Contains(t.costs, wcsp.Forbidden) {
		return
	}
	strides := stridesOf(f.sizes, t.scope)
	for k, y := range slices.Backward(t.scope) {
		if f.inputs[y] != nil || f.sizes[y] == 1 {
			continue
		}
		outputs, missing, free := functionOf(t.costs, strides[k], f.sizes[y])
		inputs := slices.Delete(slices.Clone(t.scope), k, k+1)
		if outputs != nil && 2*missing < len(outputs) && f.admit(definition{variable: y, inputs: inputs, outputs: outputs, strides: stridesOf(f.sizes, inputs)}) {
			if missing == 0 && free {
				t.scope = nil
			}
			return
		}
	}
}

// functionOf returns the one allowed value at a position of a table for each tuple
// of the others, or nil if one has several. It also says how many have none, and
// whether all that is allowed costs 0.
func functionOf(costs []wcsp.Cost, stride, size int) (outputs []int32, missing int, free bool) {
	free = true
	for block := range slices.Chunk(costs, stride*size) {
		for rest := range stride {
			output, allowed := 0, 0
			for a := range size {
				if c := block[a*stride+rest]; c != wcsp.Forbidden {
					output, allowed, free = a, allowed+1, free && c == 0
				}
			}
			if allowed > 1 {
				return nil, 0, false
			}
			outputs, missing = append(outputs, int32(output)), missing+1-allowed
		}
	}
	return outputs, missing, free
}

// defineByEquation has the widest variable with a factor of 1 or -1 balance a hard
// equation. One that is narrower than the others often could not.
func (f *definer) defineByEquation(i int) {
	c := &f.counters[i]
	if c.rate == 0 || c.definition >= 0 || c.lower != c.upper || len(c.multiples) == 0 {
		return
	}
	m := slices.MaxFunc(c.multiples, func(a, b constraint.Multiple) int { return f.sizes[a.Var] - f.sizes[b.Var] })
	inputs := c.variables()
	others := slices.DeleteFunc(slices.Clone(inputs), func(x int) bool { return x == m.Var })
	widest := !slices.ContainsFunc(others, func(x int) bool { return f.sizes[x] >= f.sizes[m.Var] && len(others) > 1 })
	if m.Factor*m.Factor == 1 && len(others) == len(inputs)-1 && widest {
		f.admit(definition{variable: m.Var, inputs: others, counters: []share{{int32(i), int32(m.Factor)}}, direction: 1})
	}
}
