package wcsp

import (
	"fmt"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint"
)

// BinPacking wants the items in each bin to fit its capacity, and costs weight for each
// unit too many. items[i] chooses the bin of item i, whose size is sizes[i]. No size
// may be negative. BinPacking calls capacity once for each bin, and does not keep it.
//
// It adds one term for all the bins, whose size is that of the items plus the bins. To do
// more with a load than cap it, use [Loads].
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

// Loads returns the load of each of the bins: the total size of the items in it. items[i]
// chooses the bin of item i, whose size is sizes[i], of either sign. A value that is not
// among the bins puts its item in none. Call Loads once for each resource.
//
// It adds a derived variable for each bin whose load can vary, and takes the room of the items
// plus the bins. The variables are named after name and their bins, unless name is empty.
// A load that could range over more than 2^31 - 1 times the sizes' greatest common divisor
// has no variable, and is a sum over all the items instead.
func Loads[T comparable](p *Problem, name string, items []Var[T], sizes []int, bins ...T) []Int {
	l, loads := p.forVariable(name), make([]Int, len(bins))
	scope, _ := scopeOf(p, name, items...)
	if len(sizes) != len(items) {
		l.ok(fmt.Errorf("there are %d sizes for %d items", len(sizes), len(items)))
	}
	numbers := make(map[T]int, len(bins)) // from 1
	for b, bin := range bins {
		if numbers[bin] != 0 {
			l.ok(fmt.Errorf("the bin %v is given twice", bin))
		}
		numbers[bin] = 1 + b
	}
	if p.err != nil {
		return loads
	}
	k := newPacking(symbolsOf(items, func(value T) int { return numbers[value] - 1 }), sizes)
	unit, spans := k.reduce(), slices.Repeat([]constraint.Span{constraint.Unbounded}, len(bins))
	free := l.loads(k, spans, nil, Forbidden)
	if free == nil {
		return loads
	}
	var defined []int
	for b, bin := range bins {
		switch reach := free.Reach(b); {
		case reach.Low == reach.High:
			loads[b] = Const(int(reach.Low)).Times(unit)
		case checkRange(reach) != nil || max(-reach.Low, reach.High) > constraint.MaxLoad:
			loads[b] = loadAsSum(items, sizes, bin)
		default:
			v := p.newRange(loadName(name, bin), reach)
			spans[b], defined, scope = reach, append(defined, b), append(scope, v.index)
			if loads[b] = AsInt(v); unit > 1 {
				loads[b] = loads[b].Times(unit)
			}
		}
	}
	if f := l.loads(k, spans, defined, Forbidden); f != nil && defined != nil {
		p.add("", f, scope)
		p.book().AddFiller(f, scope)
	}
	return loads
}

func loadName[T comparable](name string, bin T) string {
	if name == "" {
		return ""
	}
	return fmt.Sprintf("%s %v", name, bin)
}

func loadAsSum[T comparable](items []Var[T], sizes []int, bin T) Int {
	inside := make([]Int, len(items))
	for i, v := range items {
		inside[i] = HowMany(v.OneOf(bin))
	}
	return WeightedSum(inside, sizes)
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

// reduce divides the sizes by their greatest common divisor, and returns that.
func (k packing) reduce() int {
	unit := int64(0)
	for _, item := range k.items {
		if item.Size < -mostMagnitude { // which is too large to use, or to negate
			return 1
		}
		unit = arith.GCD(unit, max(item.Size, -item.Size))
	}
	unit = max(unit, 1)
	for i := range k.items {
		k.items[i].Size /= unit
	}
	return int(unit)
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
