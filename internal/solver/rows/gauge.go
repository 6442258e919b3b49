package rows

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
)

// A gauge is a new variable whose value is the total of one of a row's own sums. The rest reads that in the place of the
// row's variables, as a maximum of workloads may. Dynamic programming then knows what each total costs, where the prices
// of single values would charge it for moving a shift from one day to another.

// mostGauged is the greatest total of a gauge.
const mostGauged = 1 << 14

// gauged returns a sum or a definition with gauges for its parts on single rows. It returns other constraints as they are.
func (b *builder) gauged(c model.Constraint) model.Constraint {
	b.watch.Count(4 * c.Size())
	if f := c.Sum(); f != nil {
		form := b.gaugedForm(c.OnScope(f.Form))
		if pieces, ok := constraint.BoundedPiece(b.rest.Sizes, form, f.Span, f.Demand, f.Weight); ok {
			return model.NewConstraint(pieces[0].Function, pieces[0].Positions, c.Term)
		}
	}
	if f := c.Definition(); f != nil {
		var scope constraint.Numbering[int]
		scope.Of(c.Scope[0])
		args := make([]constraint.Form, len(f.Args))
		for i, arg := range f.Args {
			args[i] = b.gaugedForm(c.OnScope(arg)).Renamed(scope.Of)
		}
		if g, err := constraint.NewDefinition(tuple.Gather(nil, b.rest.Sizes, scope.Values), f.Operation, f.Offset, args); err == nil {
			return model.NewConstraint(g, scope.Values, c.Term)
		}
	}
	return c
}

// gaugedForm returns an equal form with a gauge for each row that has several of its parts.
func (b *builder) gaugedForm(form constraint.Form) constraint.Form {
	rowOf := func(p constraint.Part) int32 { return b.places[p.Var].row }
	parts := slices.SortedStableFunc(slices.Values(form.Parts), func(p, q constraint.Part) int { return cmp.Compare(rowOf(p), rowOf(q)) })
	addends := []constraint.Addend{{Form: constraint.Form{Constant: form.Constant}, Times: 1}}
	for len(parts) > 0 {
		n := 1
		for n < len(parts) && rowOf(parts[n]) == rowOf(parts[0]) {
			n++
		}
		onRow := constraint.Form{Parts: parts[:n]}
		if n > 1 && rowOf(parts[0]) != nowhere {
			onRow = b.gauge(onRow)
		}
		addends, parts = append(addends, constraint.Addend{Form: onRow, Times: 1}), parts[n:]
	}
	return constraint.Combine(addends...)
}

// gauge restates a form on one row as one on a gauge, unless its totals are too many.
func (b *builder) gauge(form constraint.Form) constraint.Form {
	r := reader{layout: b.layout}
	r.Sum(0, constraint.Bounding(form, constraint.Span{}))
	if r.failed {
		return form
	}
	s, terms, shift := b.listTerms(r.sums[0].Amounts)
	if len(terms) == 0 {
		return constraint.Form{Constant: shift}
	}
	s.low, s.high = s.least, s.most
	factor := s.divide(terms)
	if s.most > mostGauged {
		return form
	}
	i, seen := b.byTerms[b.keyOf(terms)]
	if !seen {
		i = b.append(s, terms)
	}
	if b.sums[i].gauge == nowhere {
		b.sums[i].gauge, b.rest.Sizes = len(b.rest.Sizes), append(b.rest.Sizes, int(s.most)+1)
	}
	// With entries and no factor, the gauge is never taken to follow from the other variables of a sum.
	part := constraint.Part{Var: b.sums[i].gauge}
	for total := range int(s.most) {
		part.Entries = append(part.Entries, constraint.Entry{Value: total + 1, Amount: factor * int64(total+1)})
	}
	return constraint.Form{Constant: shift, Parts: []constraint.Part{part}}
}
