package wcsp

import (
	"math"

	"github.com/softac-go/softac/internal/constraint"
)

// BinPacking wants the items in each bin to fit its capacity, and costs weight for each
// unit too many. items[i] chooses the bin of item i, whose size is sizes[i]. No size
// may be negative. BinPacking calls capacity once for each bin, and does not keep it.
//
// It adds one term for all the bins, whose size is that of the items plus the bins.
func BinPacking[T comparable](p *Problem, name string, weight Cost, items []Var[T], sizes []int, capacity func(bin T) int) {
	l := p.forRule(name)
	scope, owned := scopeOf(p, name, items...)
	if !p.accepts(name, capacity != nil, owned) || !l.ok(checkSizes("item", len(items), "size", sizes)) {
		return
	}
	if len(items) == 0 {
		l.constant(0)
		return
	}
	var bins constraint.Numbering[T]
	packing := newPacking(symbolsOf(items, bins.Of), sizes)
	spans := make([]constraint.Span, len(bins.Values))
	for b, bin := range bins.Values {
		spans[b] = constraint.Span{Low: math.MinInt64, High: int64(capacity(bin))}
	}
	if f := l.loads(packing, spans, nil, weight); f != nil {
		p.Add(name, f, scope...)
	}
}

// A packing is the items of a constraint.Loads, with their rows.
type packing struct {
	rows  [][]int32
	items []constraint.Item
}

// newPacking takes the bin of each value of each item.
func newPacking(bins constraint.Symbols, sizes []int) packing {
	k, numbers := packing{items: make([]constraint.Item, len(sizes))}, map[*int]int{}
	for i, row := range bins {
		r, known := numbers[&row[0]]
		if !known {
			r, numbers[&row[0]], k.rows = len(k.rows), len(k.rows), append(k.rows, make([]int32, len(row)))
			for a, b := range row {
				k.rows[r][a] = int32(b)
			}
		}
		k.items[i] = constraint.Item{Row: r, Size: int64(sizes[i])}
	}
	return k
}

// loads returns the function, or nil after recording a mistake.
func (l lowering) loads(k packing, spans []constraint.Span, defined []int, weight Cost) *constraint.Loads {
	f, err := constraint.NewLoads(k.rows, k.items, spans, defined, weight)
	for b := 0; err == nil && b < len(spans); b++ {
		if reach := f.Reach(b); max(-reach.Low, reach.High) > mostMagnitude {
			err = errLargeSum
		}
	}
	if err != nil { // nothing else can be wrong with it
		l.ok(errLargeSum)
		return nil
	}
	return f
}
