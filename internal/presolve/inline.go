package presolve

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
)

// A blend pays only if it has one bin in sparsestBlend or more, since its loads take the room of all the items.
const sparsestBlend = 4

// A resource is loads whose variables can take any load, so that they restrict nothing.
type resource struct {
	constraint int
	*constraint.Loads
	items, variables []int
	layout           int  // equal for resources that differ only in their sizes
	stays            bool // whether some other constraint needs its variables
}

// A gauge is a load variable.
type gauge struct {
	*resource
	bin int
}

// A blend is sums of one weight on the same multiples of some resources, each on another bin.
type blend struct {
	weight      model.Cost
	shares      []share
	spans       map[int]constraint.Span // by bin
	constraints []int
}

// A share is a multiple of a resource.
type share struct {
	*resource
	factor int64
}

// inlineLoads removes the load variables that are only in sums on the loads of one bin. Those
// sums become loads of their own, so a load that is capped or priced needs no wide variable.
func (s *state) inlineLoads() (count int) {
	resources, gauges := s.resources()
	if resources == nil {
		return 0
	}
	blends := s.blends(gauges)
	made, isBlended := make([]*constraint.Loads, len(blends)), map[int32]bool{}
	for j, b := range blends {
		if made[j] = s.loadsOf(b); made[j] != nil {
			for _, i := range b.constraints {
				isBlended[int32(i)] = true
			}
		}
	}
	replacements := map[int][]model.Constraint{}
	for _, r := range resources {
		r.stays = slices.ContainsFunc(r.variables, func(y int) bool {
			s.work(10 * len(s.uses(y)))
			return slices.ContainsFunc(s.uses(y), func(i int32) bool { return int(i) != r.constraint && !isBlended[i] })
		})
		if !r.stays {
			replacements[r.constraint] = s.undefine(r)
			count += len(r.variables)
		}
	}
	for j, b := range blends {
		if made[j] == nil || !slices.ContainsFunc(b.shares, func(h share) bool { return !h.stays }) {
			continue
		}
		for _, i := range b.constraints {
			replacements[i] = nil
		}
		replacements[b.constraints[0]] = model.AppendSimplest(nil, model.NewConstraint(made[j], b.shares[0].items, model.NoTerm))
	}
	s.replace(replacements)
	return count
}

// resources returns them all, and the gauge of each of their variables.
func (s *state) resources() (resources []*resource, gauges map[int]gauge) {
	var layouts constraint.Numbering[string]
	gauges = map[int]gauge{}
	for i, c := range s.all {
		f := c.Loads()
		if f == nil || len(f.Defined) == 0 {
			continue
		}
		s.work(40 * c.Size())
		if slices.ContainsFunc(f.Defined, func(b int) bool { return f.Bins[b].Low > f.Reach(b).Low || f.Bins[b].High < f.Reach(b).High }) || !c.IsDistinct() {
			continue
		}
		r := &resource{constraint: i, Loads: f, items: slices.Clip(c.Scope[:len(f.Items)]), variables: c.Scope[len(f.Items):]}
		layout := constraint.Record{}.Ints(len(f.Bins), len(f.Rows)).Ints(r.items...)
		for _, row := range f.Rows {
			layout = layout.Row(row)
		}
		for _, item := range f.Items {
			layout = layout.Ints(item.Row)
		}
		r.layout, resources = layouts.Of(string(layout)), append(resources, r)
		for j, y := range r.variables {
			gauges[y] = gauge{r, f.Defined[j]}
		}
	}
	return resources, gauges
}

// blends sorts the sums that are on the loads of one bin.
func (s *state) blends(gauges map[int]gauge) (blends []*blend) {
	latest := map[string]*blend{} // by weight and shares
	for i, c := range s.all {
		if c.Kind != model.Sum || len(c.Scope) == 0 || gauges[c.Scope[0]].resource == nil {
			continue
		}
		s.work(200 * len(c.Scope))
		shares, bin, span, ok := sharesOf(c, gauges)
		if !ok {
			continue
		}
		key := constraint.Record{}.Numbers(c.Sum().Weight)
		for _, h := range shares {
			key = key.Numbers(int64(h.constraint), h.factor)
		}
		b := latest[string(key)]
		if b == nil || !b.takes(bin, span) {
			b = &blend{weight: c.Sum().Weight, shares: shares, spans: map[int]constraint.Span{bin: span}}
			latest[string(key)], blends = b, append(blends, b)
		}
		b.constraints = append(b.constraints, i)
	}
	return blends
}

// takes adds a span for a bin, unless the bin has one that cannot be merged with it. A lower and an
// upper bound in order can: no load misses both.
func (b *blend) takes(bin int, span constraint.Span) bool {
	if old, has := b.spans[bin]; has {
		areOpposite := min(old.Low, span.Low) == math.MinInt64 && max(old.High, span.High) == math.MaxInt64 // no end is bounded in both
		span = constraint.Span{Low: max(old.Low, span.Low), High: min(old.High, span.High)}
		if span.Low > span.High || !areOpposite && b.weight != model.Forbidden {
			return false
		}
	}
	b.spans[bin] = span
	return true
}

// sharesOf reports whether a sum wants multiples of the loads of one bin within a span.
func sharesOf(c *model.Constraint, gauges map[int]gauge) (shares []share, bin int, span constraint.Span, ok bool) {
	f := c.Sum()
	if span, ok = nearSpan(f); !ok || len(f.Form.Parts) != len(c.Scope) {
		return nil, 0, span, false
	}
	first, offset, magnitude := gauges[c.Scope[0]], f.Form.Constant, 0.0
	for _, p := range f.Form.Parts {
		g, factor := gauges[c.Scope[p.Var]], p.At(1)-p.At(0)
		if g.resource == nil || g.bin != first.bin || g.layout != first.layout || len(p.Entries) > 0 && f.Sizes()[p.Var] != 2 {
			return nil, 0, span, false
		}
		low := g.Bins[g.bin].Low // the load of the index 0
		shares, offset = append(shares, share{g.resource, factor}), offset+p.At(0)-factor*low
		magnitude += math.Abs(float64(factor) * float64(low))
	}
	slices.SortFunc(shares, func(a, b share) int { return cmp.Compare(a.constraint, b.constraint) })
	return shares, first.bin, span.Less(offset), magnitude <= constraint.MaxMagnitude
}

// loadsOf returns the loads that cost what the sums of a blend do, or nil if it has too few or
// its numbers are too large.
func (s *state) loadsOf(b *blend) *constraint.Loads {
	first := b.shares[0]
	if sparsestBlend*len(b.spans) < len(first.Bins) {
		return nil
	}
	s.work(10 * (len(b.shares)*len(first.Items) + s.constraints[first.constraint].Size()))
	items, spans := slices.Clone(first.Items), slices.Repeat([]constraint.Span{constraint.Unbounded}, len(first.Bins))
	for k := range items {
		size, magnitude := int64(0), 0.0
		for _, h := range b.shares {
			size, magnitude = size+h.factor*h.Items[k].Size, magnitude+math.Abs(float64(h.factor)*float64(h.Items[k].Size))
		}
		if magnitude > constraint.MaxMagnitude {
			return nil
		}
		items[k].Size = size
	}
	for bin, span := range b.spans {
		spans[bin] = span
	}
	f, _ := constraint.NewLoads(first.Rows, items, spans, nil, b.weight) // nil if a load is too large
	return f
}

// undefine removes the variables of a resource, and returns what is left of it.
func (s *state) undefine(r *resource) []model.Constraint {
	c, spans := s.constraints[r.constraint], slices.Clone(r.Bins)
	for j, b := range r.Defined {
		spans[b], s.fates[r.variables[j]] = constraint.Unbounded, Derived
	}
	s.derive(r.variables[0], func(assignment []int) int { // which sets the others too
		values := tuple.Gather(nil, assignment, c.Scope)
		r.Fill(values)
		for j, y := range r.variables {
			assignment[y] = values[len(r.items)+j]
		}
		return values[len(r.items)]
	})
	rest, _ := constraint.NewLoads(r.Rows, r.Items, spans, nil, model.Forbidden) // as r was made
	return model.AppendSimplest(nil, model.NewConstraint(rest, r.items, c.Term))
}
