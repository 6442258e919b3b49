package local

import (
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// A computation is a definition's operation on the sums of some counters.
type computation struct {
	constraint.Operation
	offset    int64
	first     int32   // the counter of the first argument; the others follow
	constants []int64 // of the arguments
	args      []int64 // scratch
}

// define gives a derivation its counters, and reports whether those suit it.
func (d *draft) define(derivation *model.Derivation) bool {
	first := len(d.counters)
	made := definition{variable: derivation.Var, inputs: derivation.Inputs}
	switch {
	case derivation.Formula != nil:
		d.addFormula(&made, derivation.Formula)
	case derivation.Outputs != nil:
		made.outputs, made.strides = derivation.Outputs, stridesOf(d.sizes, derivation.Inputs)
	case derivation.Limits != nil:
		d.addLimits(&made, derivation)
	default:
		d.addGate(&made, derivation)
	}
	if d.unsuited {
		d.counters, d.unsuited = d.counters[:first], false
		return false
	}
	for i := first; i < len(d.counters); i++ {
		d.counters[i].definition = int32(len(d.definitions))
	}
	d.definitions, d.work = append(d.definitions, made), d.work+100
	return true
}

// addFormula gives each argument a counter. A comparison is a gate.
func (d *draft) addFormula(made *definition, f *constraint.Definition) {
	first := len(d.counters)
	c := &computation{Operation: f.Operation, offset: f.Offset, first: int32(first), args: make([]int64, len(f.Args))}
	bounds := constraint.Span{Low: -unbounded, High: unbounded}
	if f.Operation.Op == constraint.Within {
		bounds = f.Operation.Bounds
	}
	for _, arg := range f.Args {
		c.constants = append(c.constants, arg.Constant)
		d.Sum(0, constraint.Bounding(arg.Renamed(func(k int) int { return made.inputs[k-1] }), bounds))
	}
	if f.Operation.Op == constraint.Within && f.Offset == 0 && d.sizes[made.variable] == 2 {
		made.gate, made.on, d.counters[first].gate = int32(first+1), 1, true
	} else {
		made.computation = c
	}
}

func (d *draft) addLimits(made *definition, derivation *model.Derivation) {
	made.direction = derivation.Direction
	for _, limit := range derivation.Limits {
		k := slices.IndexFunc(limit.Multiples, func(m constraint.Multiple) bool { return m.Var == made.variable })
		made.counters = append(made.counters, share{int32(len(d.counters)), int32(limit.Multiples[k].Factor)})
		d.Sum(wcsp.Forbidden, limit)
	}
}

func (d *draft) addGate(made *definition, derivation *model.Derivation) {
	d.Clause(0, derivation.Triggers...)
	made.gate, made.on = int32(len(d.counters)), derivation.On
	d.counters[made.gate-1].gate = true
}

func (s *state) compute(d *definition) int {
	c := d.computation
	for i, constant := range c.constants {
		c.args[i] = constant + s.counters[int(c.first)+i].sum
	}
	result, _ := c.Apply(c.args)
	s.work += 2 * len(c.args)
	return int(max(0, min(result-c.offset, int64(s.variables[d.variable].size-1))))
}
