package parcel

import (
	"errors"
	"fmt"

	"github.com/softac-go/softac/internal/global"
	"github.com/softac-go/softac/internal/tuple"
	"github.com/softac-go/softac/wcsp"
)

// maxListed is the most tuples of a callback that are listed.
const maxListed = 1 << 20

// A function has Sizes and one other field set. The exported fields of a named
// constraint are the arguments of its constructor, and gob takes just those.
type function struct {
	Sizes []int

	Table               *table
	AllDifferent        *global.AllDifferent
	Automaton           *global.Automaton
	Cardinality         *global.Cardinality
	Comparison          *global.Comparison
	Disjunction         *global.Disjunction
	Distinct            *global.Distinct
	Linear              *global.Linear
	Maximum             *global.Maximum
	OptionalDisjunction *global.OptionalDisjunction
}

type table struct {
	Costs    []wcsp.Cost
	Sparse   bool
	Fallback wcsp.Cost
	Tuples   []int
}

func describe(f wcsp.Function) (d function, err error) {
	d.Sizes = f.Sizes()
	switch f := f.(type) {
	case *wcsp.Table:
		d.Table = stored(f)
	case *global.AllDifferent:
		d.AllDifferent = f
	case *global.Automaton:
		d.Automaton = f
	case *global.Cardinality:
		d.Cardinality = f
	case *global.Comparison:
		d.Comparison = f
	case *global.Disjunction:
		d.Disjunction = f
	case *global.Distinct:
		d.Distinct = f
	case *global.Linear:
		d.Linear = f
	case *global.Maximum:
		d.Maximum = f
	case *global.OptionalDisjunction:
		d.OptionalDisjunction = f
	default:
		d.Table, err = listed(f)
	}
	return d, err
}

func stored(f *wcsp.Table) *table {
	t := &table{Costs: f.Costs()}
	if t.Fallback, t.Sparse = f.Default(); t.Sparse {
		for values := range f.Tuples() {
			t.Tuples = append(t.Tuples, values...)
		}
	}
	return t
}

func listed(f wcsp.Function) (*table, error) {
	count, ok := tuple.Count(f.Sizes(), maxListed)
	if !ok {
		return nil, fmt.Errorf("it is a callback with more than %d tuples to list", maxListed)
	}
	least, most := f.Range()
	costs, values := make([]wcsp.Cost, count), make([]int, len(f.Sizes()))
	for i := range costs {
		if costs[i] = f.Cost(values); costs[i] != wcsp.Forbidden && (costs[i] < least || costs[i] > most) {
			return nil, fmt.Errorf("it costs %d, outside its range of %d to %d", costs[i], least, most)
		}
		tuple.Next(f.Sizes(), values)
	}
	return &table{Costs: costs}, nil
}

func (d *function) build() (wcsp.Function, error) {
	if f := d.Table; f != nil && f.Sparse {
		return wcsp.Sparse(d.Sizes, f.Fallback, f.Tuples, f.Costs), nil
	} else if f != nil {
		return wcsp.Dense(d.Sizes, f.Costs), nil
	}
	if f := d.AllDifferent; f != nil {
		return global.NewAllDifferent(f.Symbols, f.Measure, f.Weight), nil
	}
	if f := d.Automaton; f != nil {
		return global.NewAutomaton(f.Symbols, f.Starts, f.Ends, f.Transitions, f.Maximize), nil
	}
	if f := d.Cardinality; f != nil {
		return global.NewCardinality(f.Symbols, f.Measure, f.Weight, f.Counts)
	}
	if f := d.Distinct; f != nil {
		return global.NewDistinct(f.Symbols, f.AtLeast), nil
	}
	if f := d.Linear; f != nil {
		return global.NewLinear(f.Coefficients, f.Lower, f.Upper, f.Weight)
	}
	if f := d.Maximum; f != nil {
		return global.NewMaximum(f.Numbers), nil
	}
	return d.buildPair()
}

func (d *function) buildPair() (wcsp.Function, error) {
	if len(d.Sizes) == 2 {
		x, y := d.Sizes[0], d.Sizes[1]
		if f := d.Comparison; f != nil {
			return global.NewComparison(x, y, f.Relation, f.Constant, f.Delta, f.Weight), nil
		}
		if f := d.Disjunction; f != nil {
			return global.NewDisjunction(x, y, f.LengthX, f.LengthY, f.Weight), nil
		}
		if f := d.OptionalDisjunction; f != nil {
			return global.NewOptionalDisjunction(x, y, f.X, f.Y), nil
		}
	}
	return nil, errors.New("a function is of a kind that this release does not know")
}
