package wire

import (
	"fmt"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// maxListed is the most tuples of a callback that are listed.
const maxListed = 1 << 20

// A function has Sizes and one other field set.
type function struct {
	Sizes []int
	Table *table
	Named constraint.Record

	// These are only ever read, by buildFirstForm.
	AllDifferent        *constraint.AllDifferent
	Automaton           *constraint.Automaton
	Cardinality         *constraint.Cardinality
	Comparison          *constraint.Comparison
	Disjunction         *constraint.Disjunction
	Distinct            *constraint.Distinct
	Linear              *constraint.Linear
	Maximum             *constraint.Maximum
	OptionalDisjunction *constraint.OptionalDisjunction
}

type table struct {
	Costs    []wcsp.Cost
	Sparse   bool
	Fallback wcsp.Cost
	Tuples   []int
}

func describe(w *halt.Watch, f wcsp.Function) (d function, err error) {
	d.Sizes = f.Sizes()
	switch f := f.(type) {
	case *wcsp.Table:
		d.Table = stored(f)
	case constraint.Constraint:
		d.Named, err = constraint.Encode(nil, f), constraint.Sendable(f)
	default:
		d.Table, err = listed(w, f)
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

func listed(w *halt.Watch, f wcsp.Function) (*table, error) {
	count, ok := tuple.Count(f.Sizes(), maxListed)
	if !ok {
		return nil, fmt.Errorf("it is a callback with more than %d tuples to list", maxListed)
	}
	least, most := f.Range()
	costs, values := make([]wcsp.Cost, count), make([]int, len(f.Sizes()))
	for i := range costs {
		w.Count(constraint.CallSteps)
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
	if d.Named != nil {
		return constraint.Decode(d.Named, d.Sizes)
	}
	return d.buildFirstForm()
}
