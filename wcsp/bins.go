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
// It adds derived variables, mostly one for each bin, and takes the room of the items plus the
// bins. The variables are named after name and their bins, unless name is empty.
func Loads[T comparable](p *Problem, name string, items []Var[T], sizes []int, bins ...T) []Int {
	l := p.forVariable(name)
	scope, _ := scopeOf(p, name, items...)
	if len(sizes) != len(items) {
		l.ok(fmt.Errorf("there are %d sizes for %d items", len(sizes), len(items)))
	}
	numbers, names := make(map[T]int, len(bins)), make([]string, len(bins)) // the numbers are from 1
	for b, bin := range bins {
		if numbers[bin] != 0 {
			l.ok(fmt.Errorf("the bin %v is given twice", bin))
		}
		numbers[bin] = 1 + b
		if name != "" {
			names[b] = fmt.Sprintf("%s %v", name, bin)
		}
	}
	if p.err != nil {
		return make([]Int, len(bins))
	}
	return l.defineLoads(newPacking(symbolsOf(items, func(value T) int { return numbers[value] - 1 }), sizes), scope, names)
}

// defineLoads returns the load of each bin, which has a name. It changes the sizes of the packing.
func (l lowering) defineLoads(k packing, items []int, names []string) []Int {
	loads, spans := make([]Int, len(names)), slices.Repeat([]constraint.Span{constraint.Unbounded}, len(names))
	unit := k.reduce()
	free := l.loads(k, spans, nil, Forbidden)
	if free == nil {
		return loads
	}
	if isTooWide(free) {
		return l.defineDigits(k, unit, items, len(names))
	}
	var defined []int
	scope := slices.Clip(items)
	for b, name := range names {
		reach := free.Reach(b)
		loads[b] = Const(int(reach.Low))
		if reach.Low < reach.High {
			v := l.newRange(name, reach)
			loads[b], spans[b], defined, scope = AsInt(v), reach, append(defined, b), append(scope, v.index)
		}
		if unit > 1 {
			loads[b] = loads[b].Times(unit)
		}
	}
	if f := l.loads(k, spans, defined, Forbidden); f != nil && defined != nil {
		l.add("", f, scope)
		l.book().AddFiller(f, scope)
	}
	return loads
}

// isTooWide reports whether some load has a range that no variable can take.
func isTooWide(f *constraint.Loads) bool {
	for b := range f.Bins {
		if reach := f.Reach(b); checkRange(reach) != nil || max(-reach.Low, reach.High) > constraint.MaxLoad {
			return true
		}
	}
	return false
}

// defineDigits writes each size as two digits, of which the low ones add up to little, and gives
// each digit loads of its own. It returns the whole loads, times a unit.
func (l lowering) defineDigits(k packing, unit int, items []int, bins int) []Int {
	base := max(2, 1<<30/len(items))
	high, low := packing{k.rows, slices.Clone(k.items)}, k
	for i := range k.items {
		high.items[i].Size /= int64(base)
		low.items[i].Size %= int64(base)
	}
	unnamed := make([]string, bins)
	loads := l.defineLoads(high, items, unnamed)
	for b, rest := range l.defineLoads(low, items, unnamed) {
		loads[b] = loads[b].Times(base).Plus(rest).Times(unit)
	}
	return loads
}

// binKind is the kind of the subject that a bin is.
const binKind = "bin"

// splitBins makes an instance of each bin of each BinPacking, with a term of its own. The problem
// must be a fresh clone.
func (p *Problem) splitBins() {
	isPacking := func(t Term) bool { return t.Name != "" && constraint.LoadsOf(t.Function) != nil }
	if !slices.ContainsFunc(p.terms, isPacking) {
		return
	}
	terms, tags := p.terms, p.tags
	p.terms, p.tags = nil, nil
	p.outdate()
	add := func(t Term, own tag) { p.tags, p.terms = p.tags.with(len(p.terms), own), append(p.terms, t) }
	for i, t := range terms {
		if !isPacking(t) {
			add(t, tags.of(i))
			continue
		}
		witnesses := constraint.LoadsOf(t.Function).Witnesses()
		for scope, sum := range constraint.ByBin(t.Function, t.Scope) {
			bin := Subject{Kind: binKind}
			if w := witnesses[0]; w.Var != constraint.NoBin {
				bin.Name = p.ValueName(t.Scope[w.Var], w.Value)
			}
			add(Term{t.Name, scope, sum}, tag{about: &topic{append(tags.of(i).about.list(), bin)}})
			witnesses = witnesses[1:]
		}
	}
}

// A packing is the items of a constraint.Loads, with their rows.
type packing struct {
	rows  [][]int32
	items []constraint.Item
}

// newPacking takes the bin of each value of each item.
func newPacking(bins constraint.Symbols, sizes []int) packing {
	k := packing{items: make([]constraint.Item, len(sizes))}
	var rows constraint.Numbering[string]
	shared := map[*int]int{} // so that a row that items share is read once
	for i, row := range bins {
		r, known := shared[&row[0]]
		if !known {
			own := make([]int32, len(row))
			for a, b := range row {
				own[a] = int32(b)
			}
			r = rows.Of(string(constraint.Record{}.Row(own)))
			if r == len(k.rows) {
				k.rows = append(k.rows, own)
			}
			shared[&row[0]] = r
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
