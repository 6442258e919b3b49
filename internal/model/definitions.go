package model

import (
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
)

// Definitions say which variables of a model are derived from others. The rest are its
// decisions. They form no cycle. In any solution, giving each derived variable the value
// that its derivation says leaves a solution that costs no more.
type Definitions struct {
	List []Derivation
	// Loads has the derivations of load variables, which List has not. Those of one constraint lie together.
	Loads []Derivation
	index []int32 // by variable: 1 + its place in List, or minus that in Loads, or 0
}

// All returns List and Loads as one.
func (d *Definitions) All() []Derivation {
	if d.Loads == nil {
		return d.List
	}
	return slices.Concat(d.List, d.Loads)
}

// Of returns the derivation of a variable, or nil if it is a decision.
func (d *Definitions) Of(x int) *Derivation {
	switch i := d.index[x]; {
	case i > 0:
		return &d.List[i-1]
	case i < 0:
		return &d.Loads[-i-1]
	}
	return nil
}

// A Derivation gives a variable its value from those of its inputs, in one of five ways.
// A value outside its domain becomes the nearest one inside.
type Derivation struct {
	Var    int
	Inputs []int

	// Formula has Var as position 0, and Inputs as the others.
	Formula *constraint.Definition

	// The variable is the load of Bin, less the low end of its span. Inputs are the items of Loads,
	// in one slice that all its bins share: read it once for each Loads, and not for each bin.
	Loads *constraint.Loads
	Bin   int

	// Outputs has the value for each tuple of the inputs.
	Outputs []int32

	// A Boolean has the value On if one of the Triggers holds, and otherwise its other value.
	Triggers []constraint.Condition
	On       int

	// With a Direction of 1, the value is the least that keeps each of the Limits within the bound
	// that it helps with: a maximum. With -1, it is the greatest. The limits are hard, and each
	// has a multiple of Var.
	Limits    []constraint.Sum
	Direction int64

	// Covered are the constraints that say no more than the derivation and its limits do.
	Covered []int32
}

// cycleSearch is the most variables that are looked at to rule out a cycle.
const cycleSearch = 512

// A definer finds definitions: those that are stated, and those that a user has written by hand.
type definer struct {
	*Definitions
	*Model
	watch *halt.Watch
	uses  *Uses

	isInput []bool // by variable
	// oneSided marks the variables that are given their best value, and not their only one.
	// That rests on nothing else following them.
	oneSided []bool
	claimed  []bool // by constraint: whether a derivation rests on it
	lookups  map[lookupKey]lookup
	pushes
}

func (m *Model) define(watch *halt.Watch) *Definitions {
	n := len(m.Sizes)
	d := &definer{
		Definitions: &Definitions{index: make([]int32, n)}, Model: m, watch: watch, uses: m.Uses(watch),
		isInput: make([]bool, n), oneSided: make([]bool, n), claimed: make([]bool, len(m.Constraints)), lookups: map[lookupKey]lookup{},
	}
	for _, find := range []func(i int32, c *Constraint){d.byFormula, d.byTable, d.byEquation} {
		for i := range m.Constraints {
			watch.Count(m.Constraints[i].Size())
			find(int32(i), &m.Constraints[i])
		}
	}
	for y, size := range m.Sizes {
		watch.Count(4)
		if size == 2 {
			d.byGate(y)
		}
	}
	d.countPushes()
	for y, size := range m.Sizes {
		watch.Count(4)
		if size == 2 {
			d.asFlag(y)
		} else if size > 2 && !d.asLimit(y, 1) {
			d.asLimit(y, -1)
		}
	}
	return d.Definitions
}

// admit adds a derivation, unless its variable has one or it might close a cycle.
func (d *definer) admit(derivation Derivation) bool {
	y, inputs := derivation.Var, derivation.Inputs
	d.watch.Count(1 + len(inputs))
	if d.Of(y) != nil || len(inputs) == 0 || slices.ContainsFunc(inputs, func(x int) bool { return x == y || d.oneSided[x] }) || d.mayLeadTo(y, inputs) {
		return false
	}
	for _, x := range inputs {
		d.isInput[x] = true
	}
	for _, i := range derivation.Covered {
		d.claimed[i] = true
	}
	d.List = append(d.List, derivation)
	d.index[y] = int32(len(d.List))
	return true
}

// mayLeadTo reports whether some variables might be derived from y.
func (d *definer) mayLeadTo(y int, variables []int) bool {
	if !d.isInput[y] {
		return false
	}
	todo := slices.Clone(variables)
	for seen := 0; len(todo) > 0; seen++ {
		d.watch.Count(1)
		x := todo[len(todo)-1]
		if x == y || seen+len(todo) > cycleSearch {
			return true
		}
		todo = todo[:len(todo)-1]
		if derivation := d.Of(x); derivation != nil {
			if len(derivation.Inputs) > cycleSearch {
				return true
			}
			todo = append(todo, derivation.Inputs...)
		}
	}
	return false
}

// byFormula takes the definitions that a constraint states.
func (d *definer) byFormula(i int32, c *Constraint) {
	if f := c.Definition(); f != nil && f.IsExplicit() {
		derivation := Derivation{Var: c.Scope[0], Inputs: c.Scope[1:], Formula: f}
		if f.Total() {
			derivation.Covered = []int32{i}
		}
		d.admit(derivation)
	}
	if f := c.Loads(); f != nil && len(f.Defined) > 0 {
		d.admitLoads(f, c.Scope)
	}
	if f, defines := c.Function.(constraint.Definer); defines {
		for piece := range f.Definitions {
			scope := tuple.Gather(nil, c.Scope, piece.Positions)
			d.admit(Derivation{Var: scope[0], Inputs: scope[1:], Formula: piece.Function.(*constraint.Definition)})
		}
	}
}

// admitLoads derives the load variables that no item might follow from. It reads the items once
// for all bins, so it cannot use admit.
func (d *definer) admitLoads(f *constraint.Loads, scope []int) {
	items := scope[:len(f.Items):len(f.Items)]
	var admitted []Derivation
	for j, y := range scope[len(items):] {
		if len(items) > 0 && (len(items) <= cycleSearch || !d.isInput[y]) && !d.mayLeadTo(y, items) {
			admitted = append(admitted, Derivation{Var: y, Inputs: items, Loads: f, Bin: f.Defined[j]})
		}
	}
	isItem := map[int]bool{}
	for _, x := range items {
		d.isInput[x], isItem[x] = true, true
	}
	for _, derivation := range admitted {
		if y := derivation.Var; !isItem[y] && d.Of(y) == nil {
			d.Loads = append(d.Loads, derivation)
			d.index[y] = -int32(len(d.Loads))
		}
	}
}

// byEquation has the widest variable with a factor of 1 or -1 balance a hard equation. One
// that is narrower than the others often could not.
func (d *definer) byEquation(i int32, c *Constraint) {
	if c.Kind != Sum || len(c.Scope) < 2 || !c.IsHard() {
		return
	}
	sum, ok := d.hardSum(c)
	if !ok || sum.Lower != sum.Upper || len(sum.Multiples) == 0 {
		return
	}
	m := slices.MaxFunc(sum.Multiples, func(a, b constraint.Multiple) int { return d.Sizes[a.Var] - d.Sizes[b.Var] })
	inputs, once := inputsOf(sum, m.Var)
	isWidest := len(inputs) == 1 || !slices.ContainsFunc(inputs, func(x int) bool { return d.Sizes[x] >= d.Sizes[m.Var] })
	if once && isWidest && (m.Factor == 1 || m.Factor == -1) {
		d.admit(Derivation{Var: m.Var, Inputs: inputs, Limits: []constraint.Sum{sum}, Direction: 1, Covered: []int32{i}})
	}
}

// hardSum returns a hard sum on the model's variables, if it allows just one span.
func (d *definer) hardSum(c *Constraint) (sum constraint.Sum, ok bool) {
	d.watch.Count(4 * c.Size())
	f := c.Sum()
	if f == nil {
		return sum, false
	}
	allowed, ok := f.Allowed()
	return constraint.Bounding(c.OnScope(f.Form), allowed), ok
}

// inputsOf returns the variables of a sum other than y, and whether y is in it just once.
func inputsOf(sum constraint.Sum, y int) (inputs []int, once bool) {
	for _, amount := range sum.Amounts {
		inputs = append(inputs, amount.Var)
	}
	for _, multiple := range sum.Multiples {
		inputs = append(inputs, multiple.Var)
	}
	all := len(inputs)
	inputs = slices.DeleteFunc(inputs, func(x int) bool { return x == y })
	return slices.Compact(inputs), len(inputs) == all-1
}
