package delta

import (
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// fanIn is the most arguments of a maximum that one definition reads.
const fanIn = 8

// define adds a derivation, and reports whether counters suit it.
func (d *draft) define(derivation *model.Derivation) bool {
	before := d.mark()
	made, r := definition{output: int32(derivation.Var), counter: int32(len(d.counter))}, recipe{inputs: derivation.Inputs}
	d.posting = none
	switch {
	case derivation.Formula != nil:
		d.addFormula(&made, &r, derivation.Formula)
	case derivation.Outputs != nil:
		made.method, r.parameters = lookup, &parameters{outputs: derivation.Outputs, strides: stridesOf(d.sizes, derivation.Inputs)}
		if len(r.inputs) == 1 {
			made.method = projection
		}
	case derivation.Limits != nil:
		d.addLimits(&made, &r, derivation)
	default:
		d.Clause(0, derivation.Triggers...)
		made.on = int8(derivation.On)
	}
	if d.unsuited {
		d.rollBack(before)
		return false
	}
	d.addDefinition(made, r, int32(len(d.counter)))
	return true
}

// addDefinition adds one that reads the counters from its first up to an end.
func (d *draft) addDefinition(made definition, r recipe, end int32) {
	wakes := int32(1 + len(d.definition))
	if made.method != gate {
		wakes = -wakes
	}
	for i := made.counter; i < end; i++ {
		d.counter[i].wakes = wakes
	}
	d.definition, d.recipes, d.work = append(d.definition, made), append(d.recipes, r), d.work+100
}

// addFormula gives each argument a counter whose sum is its value. A comparison is a gate.
func (d *draft) addFormula(made *definition, r *recipe, f *constraint.Definition) {
	onInputs := func(arg constraint.Form) constraint.Form {
		return arg.Renamed(func(k int) int { return r.inputs[k-1] })
	}
	if f.Operation.Op == constraint.Within && f.Offset == 0 && d.sizes[made.output] == 2 {
		d.Sum(0, constraint.Bounding(onInputs(f.Args[0]), f.Operation.Bounds))
		made.on = 1
		return
	}
	for _, arg := range f.Args {
		d.Sum(0, constraint.Bounding(onInputs(arg), constraint.Span{}))
	}
	for f.Operation.Op == constraint.Largest && len(d.counter)-int(made.counter) > fanIn {
		made.counter = d.addBranches(made.counter)
	}
	made.method = formula
	r.parameters = &parameters{operation: f.Operation, arguments: int32(len(d.counter)) - made.counter, offset: f.Offset}
}

// addBranches adds a counter for the largest of each few from the first on, and returns the first that it adds.
func (d *draft) addBranches(first int32) int32 {
	end := int32(len(d.counter))
	for ; first < end; first += fanIn {
		p := &parameters{operation: constraint.Operation{Op: constraint.Largest}, arguments: min(fanIn, end-first)}
		d.addDefinition(definition{output: int32(len(d.counter)), counter: first, method: branch}, recipe{parameters: p}, first+p.arguments)
		d.Sum(0, constraint.Sum{})
	}
	return end
}

func (d *draft) addLimits(made *definition, r *recipe, derivation *model.Derivation) {
	made.method, r.parameters = limit, &parameters{direction: derivation.Direction}
	for i, sum := range derivation.Limits {
		k := slices.IndexFunc(sum.Multiples, func(m constraint.Multiple) bool { return m.Var == derivation.Var })
		r.factors = append(r.factors, int32(sum.Multiples[k].Factor))
		if len(derivation.Covered) == len(derivation.Limits) {
			d.posting = derivation.Covered[i]
		}
		d.Sum(wcsp.Forbidden, sum)
	}
}
