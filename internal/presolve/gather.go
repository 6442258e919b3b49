package presolve

import (
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
)

// Sums are gathered if their entries are leastSaving times their items and bins. It is a
// variable for the tests' sake.
var leastSaving = 16

const (
	// mostCellsPerEntry limits the rows that are filled in, which have a cell for each value of each item.
	mostCellsPerEntry = 4
	// mostLayers is how many loads one family may make. It needs several if a value counts in several sums.
	mostLayers = 4
	// mostTried is how many families a sum is compared with, for each item that it looks up.
	mostTried = 4
)

// A bin is a sum in which each variable adds one amount, its size, under some of its values.
type bin struct {
	constraint int
	scope      []int
	parts      []constraint.Part
	span       constraint.Span
}

// A family is bins of one weight, which agree on the size of each item.
type family struct {
	weight model.Cost
	bins   []bin
	sizes  map[int]int64 // by variable
}

// A clue leads from an item to the families that have it.
type clue struct {
	weight   model.Cost
	variable int
	size     int64
}

// gatherLoads recovers the loads of bins from sums of "is in this bin", one for each bin, that
// were written by hand. A sum may leave items out, and sizes may have either sign.
func (s *state) gatherLoads() (count int) {
	replacements := map[int][]model.Constraint{}
	for _, f := range s.families() {
		for range mostLayers {
			loads, taken := s.layer(f)
			if taken == nil {
				break
			}
			for _, i := range taken {
				replacements[i] = nil
			}
			replacements[taken[0]] = []model.Constraint{loads}
			count += len(taken)
		}
	}
	s.replace(replacements)
	return count
}

// families sorts the sums that could be bins.
func (s *state) families() (families []*family) {
	known := map[clue][]*family{}
	for i, c := range s.all {
		b, weight, ok := s.asBin(c)
		if !ok {
			continue
		}
		b.constraint = i
		f, isWithin := s.familyOf(b, weight, known)
		if f == nil {
			f = &family{weight: weight, sizes: make(map[int]int64, len(b.parts))}
			families = append(families, f)
		}
		f.bins = append(f.bins, b)
		if isWithin {
			continue
		}
		for _, p := range b.parts {
			x, size := b.scope[p.Var], p.Entries[0].Amount
			s.work(20)
			if _, has := f.sizes[x]; !has {
				f.sizes[x] = size
				known[clue{weight, x, size}] = append(known[clue{weight, x, size}], f)
				s.work(200)
			}
		}
	}
	return families
}

// asBin reports whether a constraint could be a bin, and has enough items and values for that to pay.
func (s *state) asBin(c *model.Constraint) (b bin, weight model.Cost, ok bool) {
	if c.Kind != model.Sum || len(c.Scope) < leastSaving || c.Values() < int64(leastSaving)*int64(len(c.Scope)) {
		return b, 0, false
	}
	s.work(5 * c.Size())
	f := c.Sum()
	span, ok := nearSpan(f)
	if !ok {
		return b, 0, false
	}
	isConstant := func(p constraint.Part) bool { return len(p.Entries) == f.Sizes()[p.Var] }
	b = bin{scope: c.Scope, parts: f.Form.Parts}
	constant, hasConstants := f.Form.Constant, false
	for _, p := range b.parts {
		if p.Factor != 0 || len(p.Entries) == 0 || slices.ContainsFunc(p.Entries, func(e constraint.Entry) bool { return e.Amount != p.Entries[0].Amount }) {
			return b, 0, false
		}
		if isConstant(p) {
			constant, hasConstants = constant+p.Entries[0].Amount, true
		}
	}
	if hasConstants {
		b.parts = slices.DeleteFunc(slices.Clone(b.parts), isConstant)
	}
	b.span = span.Less(constant)
	return b, f.Weight, len(b.parts) > 0 && c.IsDistinct()
}

// nearSpan returns the span of a sum that costs its weight for each unit by which it misses that.
// The sum may be nil.
func nearSpan(f *constraint.Bounded) (span constraint.Span, ok bool) {
	if f == nil {
		return span, false
	}
	if allowed, isHard := f.Allowed(); isHard {
		return allowed, allowed.Low <= allowed.High
	}
	return f.Span, f.Demand == constraint.Near
}

// familyOf returns a family that a bin agrees with, or nil; and whether that has all its items.
// It looks up a few of those, since the family may not have met each yet.
func (s *state) familyOf(b bin, weight model.Cost, known map[clue][]*family) (f *family, isWithin bool) {
	for _, j := range []int{0, len(b.parts) / 2, len(b.parts) - 1} {
		p := b.parts[j]
		families := known[clue{weight, b.scope[p.Var], p.Entries[0].Amount}]
		for _, f := range families[max(0, len(families)-mostTried):] {
			if shared, agrees := s.compare(b, f); agrees && 2*shared > len(b.parts) {
				return f, shared == len(b.parts)
			}
		}
	}
	return nil, false
}

// compare returns how many items a bin shares with a family, and whether they have the same sizes in both.
func (s *state) compare(b bin, f *family) (shared int, agrees bool) {
	for _, p := range b.parts {
		s.work(20)
		size, has := f.sizes[b.scope[p.Var]]
		if has && size != p.Entries[0].Amount {
			return 0, false
		}
		if has {
			shared++
		}
	}
	return shared, true
}

// layer takes out of a family some bins of which no two have the same value of an item. It returns
// their loads, and the constraints that those stand for, or nil if too little would be saved.
func (s *state) layer(f *family) (loads model.Constraint, taken []int) {
	entries, cells := int64(0), int64(0)
	for _, b := range f.bins {
		entries += int64(len(b.parts))
	}
	for x := range f.sizes {
		cells += int64(s.sizes[x])
	}
	if !pays(entries, len(f.sizes), len(f.bins)) || cells > mostCellsPerEntry*entries {
		return loads, nil
	}
	g := s.newGrid(f)
	var rest []bin
	entries = 0
	for _, b := range f.bins {
		s.work(20 * len(b.parts))
		if g.add(b) {
			taken, entries = append(taken, b.constraint), entries+int64(len(b.parts))
		} else {
			rest = append(rest, b)
		}
	}
	f.bins = rest
	s.work(4 * int(min(cells, 1<<28)))
	function, err := g.loads(f)
	if err != nil || !pays(entries, len(g.scope), len(taken)) || function.Expansion().Entries <= fewEntries {
		return loads, nil
	}
	return model.NewConstraint(function, g.scope, model.NoTerm), taken
}

func pays(entries int64, items, bins int) bool {
	return bins > 1 && entries >= int64(leastSaving)*int64(items+bins)
}

// A grid has the bin of each value of each item.
type grid struct {
	scope []int
	rows  [][]int32 // by variable
	spans []constraint.Span
}

func (s *state) newGrid(f *family) *grid {
	if s.rows == nil {
		s.rows = make([][]int32, len(s.sizes))
	}
	g := &grid{rows: s.rows}
	for x := range f.sizes {
		g.scope, g.rows[x] = append(g.scope, x), slices.Repeat([]int32{constraint.NoBin}, s.sizes[x])
		s.watch.Count(1 + s.sizes[x])
	}
	slices.Sort(g.scope)
	return g
}

// add adds a bin, unless one of its values has another.
func (g *grid) add(b bin) bool {
	for _, p := range b.parts {
		row := g.rows[b.scope[p.Var]]
		if slices.ContainsFunc(p.Entries, func(e constraint.Entry) bool { return row[e.Value] != constraint.NoBin }) {
			return false
		}
	}
	for _, p := range b.parts {
		for _, e := range p.Entries {
			g.rows[b.scope[p.Var]][e.Value] = int32(len(g.spans))
		}
	}
	g.spans = append(g.spans, b.span)
	return true
}

// loads lets equal rows be one. It negates the sums if no size is positive, as when they count
// what is left of a capacity.
func (g *grid) loads(f *family) (*constraint.Loads, error) {
	sign := int64(1)
	if !slices.ContainsFunc(g.scope, func(x int) bool { return f.sizes[x] > 0 }) {
		sign = -1
		for b, span := range g.spans {
			g.spans[b] = span.Negated()
		}
	}
	var rows [][]int32
	var key constraint.Record
	items, numbers := make([]constraint.Item, len(g.scope)), map[string]int{}
	for k, x := range g.scope {
		key = key[:0].Row(g.rows[x])
		r, known := numbers[string(key)]
		if !known {
			r, numbers[string(key)], rows = len(rows), len(rows), append(rows, g.rows[x])
		}
		items[k], g.rows[x] = constraint.Item{Row: r, Size: sign * f.sizes[x]}, nil
	}
	return constraint.NewLoads(rows, items, g.spans, nil, f.weight)
}
