package delta

import (
	"slices"

	"github.com/softac-go/softac/internal/constraint"
)

// definitions keep the derived variables of a State in step. They form no cycle.
type definitions struct {
	definition []definition
	recipes    []recipe // by definition
	awake      []int32  // those that may be out of step
}

// A definition has what a trial reads of one. Most are gates, which need no more.
type definition struct {
	output  int32 // the variable; or the counter, of a branch
	counter int32 // the first that it reads
	member        // of a gate
	method  method
	on      int8 // of a gate
	awake   bool
	silent  bool // whether it is a gate that only its cluster reads
}

type method uint8

const (
	// A gate has the value on while its counter is within its bounds, and otherwise its other value.
	gate method = iota
	// A projection is a table of one input, which Set follows at once.
	projection
	// A lookup is a table of several.
	lookup
	// A limit is the least value that keeps each of its counters within the bound that it helps with, or the greatest.
	limit
	// A formula is an operation on the sums of its counters.
	formula
	// A branch gives a counter the largest of some others' sums. A maximum of many arguments is a tree of those.
	branch
)

// A recipe is the rest of a definition.
type recipe struct {
	inputs []int
	*parameters
}

type parameters struct {
	outputs []int32 // of a lookup
	strides []int

	factors   []int32 // of a limit, in each of its counters
	direction int64   // 1 for the least value, and -1 for the greatest

	operation constraint.Operation // of a formula or a branch
	arguments int32
	offset    int64
}

// A Projection is a variable that one other decides, such as the day of a slot.
type Projection struct {
	Var     int
	Outputs []int32 // by the value of the other
}

// Of returns the projection of a value.
func (p *Projection) Of(a int) int {
	if a == Unplaced {
		return Unplaced
	}
	return int(p.Outputs[a])
}

// Projections returns those of x.
func (s *State) Projections(x int) []Projection {
	if v := &s.variables[x]; v.links != nil {
		return v.projections
	}
	return nil
}

// Inputs returns the variables that x is derived from, or nil if there are none.
func (s *State) Inputs(x int) []int {
	if d := s.variables[x].definition; d != none {
		return s.recipes[d].inputs
	}
	return nil
}

// Driver returns x if it is not derived, and the variable that it follows if it does so by
// projections alone. Otherwise it returns -1.
func (s *State) Driver(x int) int {
	for d := s.variables[x].definition; d != none; d = s.variables[x].definition {
		if s.definition[d].method != projection {
			return none
		}
		x = s.recipes[d].inputs[0]
	}
	return x
}

// IsGate reports whether it matters, beyond how far, that a counter is within its bounds or not. A gate
// may read it, or there may be a toll to pay when it is, as for a bin that is in use.
func (s *State) IsGate(counter int32) bool {
	return s.counter[counter].wakes > 0 || s.counter[counter].weight < 0
}

// OpensGate reports whether a value adds to the counter of a gate that is below its bounds, or to an
// empty bin whose load is a variable.
func (s *State) OpensGate(x, a int) bool {
	s.Work += 2 * len(s.Shares(x, a))
	isEmptyBin := func(share Share) bool { return s.counter[share.Counter].wakes < 0 && s.counter[share.Counter].sum <= 0 }
	if s.IsItem(x) && slices.ContainsFunc(s.sharesIn(s.variables[x].loads, a), isEmptyBin) {
		return true
	}
	return slices.ContainsFunc(s.Shares(x, a), func(share Share) bool {
		return share.Adds > 0 && s.IsGate(share.Counter) && s.counter[share.Counter].sum < 0
	})
}

func (s *State) wake(i int32) {
	if d := &s.definition[i]; !d.awake {
		d.awake, s.awake = true, append(s.awake, i)
	}
}

func (s *State) settleDefinitions() {
	for k := 0; k < len(s.awake); k++ {
		i := s.awake[k]
		d := &s.definition[i]
		d.awake = false
		switch d.method {
		case gate:
			a := int(d.on)
			if s.counter[d.counter].miss() > 0 {
				a = 1 - a
			}
			if d.bit != 0 {
				s.flipMember(i, d, a)
			}
			if !d.silent {
				s.Set(int(d.output), a)
			}
		case lookup:
			s.Set(int(d.output), s.lookUp(&s.recipes[i]))
		case limit:
			s.setNearest(int(d.output), s.limit(d, s.recipes[i].parameters))
		case formula:
			s.setNearest(int(d.output), s.apply(d, s.recipes[i].parameters)-s.recipes[i].offset)
		case branch:
			if more := s.apply(d, s.recipes[i].parameters) - s.counter[d.output].sum; more != 0 {
				s.count([]Share{{d.output, 1}}, more)
			}
		}
	}
	s.Work += workOfDefinition * len(s.awake)
	s.awake = s.awake[:0]
}

func (s *State) setNearest(x int, a int64) {
	s.Set(x, int(max(0, min(a, int64(s.variables[x].size-1)))))
}

func (s *State) lookUp(r *recipe) int {
	index := 0
	for k, x := range r.inputs {
		index += r.strides[k] * max(s.Values[x], 0)
	}
	return int(r.outputs[index])
}

func (s *State) limit(d *definition, p *parameters) int64 {
	steps := -int64(s.variables[d.output].size) // from the present value, in the direction
	for k, factor := range p.factors {
		c, factor := &s.counter[int(d.counter)+k], p.direction*int64(factor)
		lack := -c.sum
		if factor < 0 {
			lack, factor = c.sum-c.width, -factor
		}
		if lack > 0 {
			lack += factor - 1
		}
		steps = max(steps, lack/factor)
	}
	s.Work += 6 * len(p.factors)
	return int64(s.Values[d.output]) + p.direction*steps
}

// apply returns the result of an operation. It reads no more of the arguments than it needs.
func (s *State) apply(d *definition, p *parameters) int64 {
	arguments := s.counter[d.counter : d.counter+p.arguments]
	if op := p.operation.Op; op == constraint.Element || op == constraint.Nearest {
		return arguments[1+max(0, min(arguments[0].sum, int64(len(arguments)-2)))].sum
	}
	var sums [fanIn]int64
	for k := range arguments {
		sums[k] = arguments[k].sum
	}
	s.Work += 6 + len(arguments)
	result, _ := p.operation.Apply(sums[:len(arguments)])
	return result
}
