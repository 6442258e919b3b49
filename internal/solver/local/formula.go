package local

import (
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// A formula is a term that says outright how a variable follows from others.
type formula struct {
	*constraint.Definition
	scope   []int
	implied bool // by other terms, so that it need not be tracked
}

// A computation is a definition's operation on the sums of some counters.
type computation struct {
	constraint.Operation
	offset    int64
	first     int32   // the counter of the first argument; the others follow
	constants []int64 // of the arguments
	args      []int64 // scratch
}

// addInverse has the later side of a hard inverse follow the earlier one.
func (d *draft) addInverse(f *constraint.Inverse, scope []int) {
	if f.Weight != wcsp.Forbidden || slices.ContainsFunc(f.Symbols, func(row []int) bool { return !distinct(row) }) {
		return
	}
	for k := len(scope) - 1; k > 0 && slices.Max(f.Symbols[k]) < k; k-- {
		var partner constraint.Form
		own := []int{scope[k]}
		for a, other := range f.Symbols[k] {
			if b := slices.Index(f.Symbols[other], k); b >= 0 {
				partner.Parts = append(partner.Parts, constraint.Part{Var: len(own), Entries: []constraint.Entry{{Value: b, Amount: int64(a)}}})
				own = append(own, scope[other])
			}
		}
		if g, err := constraint.NewDefinition(tuple.Gather(nil, d.sizes, own), constraint.Operation{}, 0, []constraint.Form{partner}); err == nil {
			d.formulas = append(d.formulas, formula{g, own, true})
		}
	}
}

// defineByFormula gives each argument a counter, and reports whether the term then
// always holds.
func (f *definer) defineByFormula(term formula) bool {
	y, first := term.scope[0], len(f.counters)
	d := definition{variable: y, inputs: term.scope[1:]}
	c := &computation{Operation: term.Operation, offset: term.Offset, first: int32(first), args: make([]int64, len(term.Args))}
	f.unsuited = slices.Contains(d.inputs, y) || slices.ContainsFunc(term.Args, func(arg constraint.Form) bool { return len(arg.Parts) > 0 && arg.Parts[0].Var == 0 })
	for _, arg := range term.Args {
		d.counters, c.constants = append(d.counters, share{counter: int32(len(f.counters))}), append(c.constants, arg.Constant)
		bounds := constraint.Span{Low: -unbounded, High: unbounded}
		if term.Operation.Op == constraint.Within {
			bounds = term.Operation.Bounds
		}
		f.Sum(0, constraint.Bounding(arg.Renamed(func(k int) int { return term.scope[k] }), bounds))
	}
	if term.Operation.Op == constraint.Within && term.Offset == 0 && f.sizes[y] == 2 {
		d.gate, d.on, f.counters[first].gate = int32(first+1), 1, true
	} else {
		d.computation = c
	}
	if f.unsuited || !f.admit(d) {
		f.counters, f.unsuited = f.counters[:first], false
		return false
	}
	return term.Total()
}

// defineByFormulas does so for each that it can, and has the others tracked.
func (f *definer) defineByFormulas() {
	for _, term := range f.formulas {
		if !f.defineByFormula(term) && !term.implied {
			f.others = append(f.others, wcsp.Term{Scope: term.scope, Function: term.Definition})
		}
	}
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

func distinct(items []int) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(items)))) == len(items)
}
