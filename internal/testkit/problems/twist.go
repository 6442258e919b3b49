package problems

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// twist makes the problem one that only resembles its family, which a solver of that
// family must notice.
func (d *draft) twist() {
	scope := d.scope(1 + d.IntN(4))
	sizes := make([]int, len(scope))
	for k, x := range scope {
		sizes[k] = d.Size(x)
	}
	kind := d.IntN(8)
	if slices.Max(sizes) > 1<<10 { // too wide for a cost for each value
		kind = 0
	}
	switch kind {
	case 0:
		d.SetMaximize(!d.Maximizes())
	case 1:
		d.add(nil, func([]int) wcsp.Cost { return -d.most << 6 })
	case 2:
		d.add([]int{scope[0], d.AddVariable("", 1)}, d.cost)
	case 3:
		d.add(scope[:1], func([]int) wcsp.Cost { return []wcsp.Cost{wcsp.Forbidden, -d.most, 0}[d.IntN(3)] })
	case 4:
		d.repeat(d.Terms()[d.IntN(len(d.Terms()))])
	case 5:
		d.Add("twist", ceiling{sizes, d.IntN(slices.Max(sizes))}, scope...)
	default:
		kinds := constraint.Kinds()
		if f := kinds[d.IntN(len(kinds))].Draw(d.Rand, sizes, []wcsp.Cost{wcsp.Forbidden, -3, 3}[d.IntN(3)]); f != nil {
			d.Add("twist", f, scope...)
		}
	}
}

// repeat adds a term again, with the ends of its scope exchanged or made one if they are alike.
func (d *draft) repeat(term wcsp.Term) {
	scope, sizes := slices.Clone(term.Scope), term.Function.Sizes()
	if last := len(scope) - 1; last > 0 && sizes[0] == sizes[last] {
		scope[0], scope[last] = scope[last], scope[d.IntN(2)*last]
	}
	d.Add("twist", term.Function, scope...)
}

// prioritise puts the terms of the last name first, if their costs leave room for that.
func (d *draft) prioritise() {
	name, ranked := "", d.Clone()
	for _, term := range d.Terms() {
		name = cmp.Or(term.Name, name)
	}
	if ranked.SetPriority(1, name); ranked.Err() == nil {
		d.SetPriority(1, name)
	}
}

// A ceiling is a function of a user's, and a wcsp.Bounder. It costs the largest value, and
// forbids that all are above a limit.
type ceiling struct {
	sizes []int
	limit int
}

func (f ceiling) Sizes() []int                   { return f.sizes }
func (f ceiling) Range() (least, most wcsp.Cost) { return 0, wcsp.Cost(slices.Max(f.sizes) - 1) }

func (f ceiling) Cost(values []int) wcsp.Cost {
	return max(wcsp.Cost(slices.Max(values)), wcsp.If(slices.Min(values) > f.limit, wcsp.Forbidden))
}

func (f ceiling) Bound(values [][]int) (least, most wcsp.Cost) {
	lowest := make([]int, len(values))
	for k, left := range values {
		lowest[k], most = left[0], max(most, wcsp.Cost(left[len(left)-1]))
	}
	return f.Cost(lowest), most
}
