package wire

import (
	"errors"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// buildFirstForm returns a named constraint as the first release stored it: gob
// took its exported fields, which are the arguments of its constructor.
func (d *function) buildFirstForm() (wcsp.Function, error) {
	if f := d.AllDifferent; f != nil {
		return constraint.NewAllDifferent(f.Symbols, f.Measure, f.Weight), nil
	}
	if f := d.Automaton; f != nil {
		return constraint.NewAutomaton(f.Symbols, f.Starts, f.Ends, f.Transitions, f.Maximize), nil
	}
	if f := d.Cardinality; f != nil {
		return constraint.NewCardinality(f.Symbols, f.Measure, f.Weight, f.Counts)
	}
	if f := d.Distinct; f != nil {
		return constraint.NewDistinct(f.Symbols, f.AtLeast), nil
	}
	if f := d.Linear; f != nil {
		return constraint.NewLinear(f.Coefficients, f.Lower, f.Upper, f.Weight)
	}
	if f := d.Maximum; f != nil {
		return constraint.NewMaximum(f.Numbers), nil
	}
	if len(d.Sizes) == 2 {
		x, y := d.Sizes[0], d.Sizes[1]
		if f := d.Comparison; f != nil {
			return constraint.NewComparison(x, y, f.Relation, f.Constant, f.Delta, f.Weight), nil
		}
		if f := d.Disjunction; f != nil {
			return constraint.NewDisjunction(x, y, f.LengthX, f.LengthY, f.Weight), nil
		}
		if f := d.OptionalDisjunction; f != nil {
			return constraint.NewOptionalDisjunction(x, y, f.X, f.Y), nil
		}
	}
	return nil, errors.New("a function is of a kind that this release does not know")
}
