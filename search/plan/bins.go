package plan

import (
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// byBin returns a violation for each overfull bin, if an instance is a BinPacking. Otherwise it
// returns the violation of the whole instance.
func (pl *Plan) byBin(in *instance, whole Violation) (parts []Violation) {
	c := &pl.model.Constraints[in.Terms[0]]
	f := constraint.LoadsOf(c.Function)
	if f == nil || len(f.Defined) > 0 || len(in.Terms) > 1 {
		return []Violation{whole}
	}
	values := tuple.Gather(nil, pl.state.Values, c.Scope)
	members := make([][]int, len(f.Bins))
	for k := range f.Items {
		if b := f.BinOf(k, values[k]); b != constraint.NoBin {
			members[b] = append(members[b], c.Scope[k])
		}
	}
	witnesses := f.Witnesses()
	for b, load := range f.In(nil, values) {
		v := whole
		if v.Amount = max(f.Bins[b].Low, load) - min(f.Bins[b].High, load); v.Amount == 0 {
			continue
		}
		if whole.Cost != wcsp.Forbidden {
			v.Cost = pl.sign * constraint.Penalty(f.Weight, v.Amount)
		}
		if w := witnesses[b]; w.Var != constraint.NoBin {
			v.Subjects = append(slices.Clip(v.Subjects), wcsp.Subject{Kind: "bin", Name: pl.problem.ValueName(c.Scope[w.Var], w.Value)})
		}
		v.Vars = pl.sourcesOf(append(members[b], c.Scope[len(f.Items):]...)) // with any conditions
		parts = append(parts, v)
	}
	return parts
}
