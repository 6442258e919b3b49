package wcsp

import (
	"fmt"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
)

// BinPacking wants the items in each bin to fit its capacity, and costs weight for each
// unit too many. items[i] chooses the bin of item i, whose size is sizes[i]. No size
// may be negative. BinPacking calls capacity once for each bin, and does not keep it.
func BinPacking[T comparable](p *Problem, name string, weight Cost, items []Var[T], sizes []int, capacity func(bin T) int) {
	l := p.forRule(name)
	if _, owned := scopeOf(p, name, items...); !p.accepts(name, capacity != nil, owned) || !l.ok(checkSizes("item", len(items), "size", sizes)) {
		return
	}
	var bins constraint.Numbering[T]
	type choice struct{ item, value int }
	var choices [][]choice // by bin: those that put an item in it
	for i, row := range symbolsOf(items, bins.Of) {
		choices = append(choices, make([][]choice, len(bins.Values)-len(choices))...)
		for a, bin := range row {
			choices[bin] = append(choices[bin], choice{i, a})
		}
	}
	for b, bin := range bins.Values {
		addends, total := make([]constraint.Addend, len(choices[b])), 0.0
		for k, c := range choices[b] {
			addends[k] = constraint.Addend{Form: constraint.Indicator(items[c.item].index, c.value), Times: int64(sizes[c.item])}
			total += float64(sizes[c.item])
		}
		if total > mostMagnitude {
			l.ok(errLargeSum)
			return
		}
		l.bound(constraint.Combine(addends...), constraint.Span{Low: math.MinInt64, High: int64(capacity(bin))}, constraint.Near, weight)
	}
	if len(items) == 0 {
		l.constant(0)
	}
}

// Circuit wants one round trip through all the places, and costs weight otherwise.
// The places are numbered from 0, and next[i] is the one that comes after place i.
func Circuit(p *Problem, name string, weight Cost, next []Var[int]) {
	if scope, owned := scopeOf(p, name, next...); owned {
		if symbols := places(p, name, next, 0, len(next)); p.err == nil {
			p.Add(name, constraint.NewCircuit(symbols, weight), scope...)
		}
	}
}

// Inverse wants a[i] to be j exactly when b[j] is i, as when a has the desk of each
// person and b the person at each desk. It costs weight for each variable whose partner
// does not name it back.
func Inverse(p *Problem, name string, weight Cost, a, b []Var[int]) {
	if scope, owned := scopeOf(p, name, slices.Concat(a, b)...); owned {
		symbols := append(places(p, name, a, len(a), len(b)), places(p, name, b, 0, len(a))...)
		if f, err := constraint.NewInverse(symbols, weight); p.forRule(name).ok(err) {
			p.Add(name, f, scope...)
		}
	}
}

// places returns each value of each variable plus first. It records a mistake unless
// every value is from 0 to count-1.
func places(p *Problem, name string, vars []Var[int], first, count int) constraint.Symbols {
	return eachValue(vars, func(i, value int) int {
		if value < 0 || value >= count {
			p.failTerm(name, fmt.Errorf("variable %q has the value %d, want 0 to %d", vars[i], value, count-1))
			return 0
		}
		return first + value
	})
}
