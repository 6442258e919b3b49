package constraint

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/constraint/sweep/sweeptest"
)

// A plainModel is a Model by its definition.
type plainModel struct {
	t     *rapid.T
	sizes []int
	costs []func(values []int) int64
	ends  []int // by added variable: how many of the costs came before it
}

func (m *plainModel) add(weight int64, units func(values []int) int64) {
	if weight <= 0 {
		m.t.Fatalf("a weight is %d", weight)
	}
	m.costs = append(m.costs, func(values []int) int64 { return Penalty(weight, units(values)) })
}

func (m *plainModel) NewVar(size int) int {
	m.sizes, m.ends = append(m.sizes, size), append(m.ends, len(m.costs))
	return len(m.sizes) - 1
}

func (m *plainModel) Constant(cost int64) {
	m.costs = append(m.costs, func([]int) int64 { return cost })
}

func (m *plainModel) Clause(weight int64, conditions ...Condition) {
	m.add(weight, func(values []int) int64 {
		return int64(bit(!slices.ContainsFunc(conditions, func(c Condition) bool { return c.Allows(values[c.Var]) })))
	})
}

func (m *plainModel) Sum(weight int64, sum Sum) {
	if sum.Lower > sum.Upper {
		m.t.Fatalf("the bounds of %+v are out of order", sum)
	}
	m.add(weight, func(values []int) (total int64) {
		if !allHold(sum.If, values) {
			return 0
		}
		for _, multiple := range sum.Multiples {
			total += multiple.Factor * int64(values[multiple.Var])
		}
		for _, amount := range sum.Amounts {
			total += amount.Amount * int64(bit(values[amount.Var] == amount.Value))
		}
		return over(sum.Lower, total) + over(total, sum.Upper)
	})
}

func (m *plainModel) AllDifferent(vars []int, symbols Symbols) {
	m.add(Forbidden, func(values []int) int64 {
		return int64(len(vars) - different(pick(symbols, tuple.Gather(nil, values, vars))))
	})
}

func (m *plainModel) Disjoint(x int, lengthX int64, y int, lengthY int64, conditions ...Condition) {
	m.add(Forbidden, func(values []int) int64 {
		return int64(bit(allHold(conditions, values) && int64(values[y]-values[x]) < lengthX && int64(values[x]-values[y]) < lengthY))
	})
}

func allHold(conditions []Condition, values []int) bool {
	return !slices.ContainsFunc(conditions, func(c Condition) bool { return !c.Allows(values[c.Var]) })
}

func (m *plainModel) Cumulative(jobs []Job, capacity int64) {
	if capacity < 0 || slices.ContainsFunc(jobs, func(j Job) bool { return min(j.Length, j.Demand) <= 0 }) {
		m.t.Fatalf("the jobs %+v under %d are malformed", jobs, capacity)
	}
	m.add(Forbidden, func(values []int) (excess int64) {
		for _, first := range jobs {
			load := int64(0)
			for _, j := range jobs {
				since := int64(values[first.Start]) + first.Offset - int64(values[j.Start]) - j.Offset
				load += j.Demand * int64(bit(allHold(j.If, values) && 0 <= since && since < j.Length))
			}
			excess += over(load, capacity)
		}
		return excess
	})
}

func (m *plainModel) Circuit(next []int) {
	if slices.ContainsFunc(next, func(x int) bool { return m.sizes[x] != len(next) }) {
		m.t.Fatalf("the variables %v of a circuit have the wrong sizes", next)
	}
	m.add(Forbidden, func(values []int) int64 {
		at := 0
		for step := range next {
			if at = values[next[at]]; (at == 0) != (step == len(next)-1) {
				return 1
			}
		}
		return 0
	})
}

func (m *plainModel) Paths(vars []int, d *sweep.Diagram) {
	m.costs = append(m.costs, func(values []int) int64 {
		costs := slices.Repeat([]int64{Forbidden}, d.Nodes())
		root, cost := d.Root()
		costs[root] = cost
		for k, x := range vars {
			for _, e := range d.Reading(k, values[x]) {
				costs[e.To] = min(costs[e.To], arith.Add(costs[e.From], e.Cost))
			}
		}
		return costs[0]
	})
}

// least returns the least cost of a tuple over the variables that were added, unless
// that takes too long.
func (m *plainModel) least(given []int) (least int64, known bool) {
	values, ends, steps := append(slices.Clone(given), make([]int, len(m.ends))...), append(slices.Clone(m.ends), len(m.costs)), 0
	var extend func(added, done int, sum int64)
	extend = func(added, done int, sum int64) {
		for _, cost := range m.costs[done:ends[added]] {
			sum = arith.Add(sum, cost(values))
		}
		if steps++; added == len(m.ends) || sum == Forbidden || steps > 1<<12 {
			least = min(least, sum)
			return
		}
		x := len(given) + added
		for values[x] = range m.sizes[x] {
			extend(added+1, ends[added], sum)
		}
	}
	least = Forbidden
	extend(0, 0, 0)
	return least, steps <= 1<<12
}

func checkPosted(t *rapid.T, m *plainModel, sizes []int, want func([]int) int64) {
	for range 12 {
		values := make([]int, len(sizes))
		for k, size := range sizes {
			values[k] = rapid.IntRange(0, size-1).Draw(t, "value")
		}
		if got, known := m.least(values); known && got != want(values) {
			t.Fatalf("%v costs %d as posted, want %d", values, got, want(values))
		}
	}
}

func TestEveryKindPosts(t *testing.T) {
	forEachKind(t, func(t *rapid.T, f Constraint) {
		poster, want := f.(Poster), f.Cost
		switch f.(type) {
		case *Distinct, *Maximum: // which have no form when they are to be large
		default:
			if rapid.Bool().Draw(t, "negated") {
				poster, want = Negated(f).(Poster), scaled(f, -1)
			}
		}
		scope := make([]int, len(f.Sizes()))
		for k := range scope {
			scope[k] = k
		}
		m := &plainModel{t: t, sizes: slices.Clone(f.Sizes())}
		defer func(usual int64) { mostFactors = usual }(mostFactors)
		mostFactors = rapid.SampledFrom([]int64{1, mostFactors}).Draw(t, "widest factor")
		posted := poster.Post(m, scope)
		if !posted && (len(m.costs) > 0 || len(m.sizes) > len(scope)) {
			t.Fatal("it declined, but added to the model")
		}
		if posted {
			checkPosted(t, m, f.Sizes(), want)
		}
	})
}

func TestUnaryCostsPost(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		costs := rapid.SliceOfN(sweeptest.Costs(), 1, 5).Draw(t, "costs")
		if slope := rapid.Int64Range(-3, 3).Draw(t, "slope"); rapid.Bool().Draw(t, "affine") {
			for a := range costs {
				costs[a] = 2 + slope*int64(a)
			}
		}
		m := &plainModel{t: t, sizes: []int{len(costs)}}
		PostUnary(m, 0, costs)
		checkPosted(t, m, m.sizes, func(values []int) int64 { return costs[values[0]] })
	})
}
