package global_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
	"github.com/softac-go/softac/internal/solver/learning/global"
	"github.com/softac-go/softac/internal/testkit/cdcltest"
)

func fits(p cdcltest.Point, tasks []global.Task, capacity int64) bool {
	for _, first := range tasks {
		time, load := p.Value(first.Start)+first.Offset, int64(0)
		for _, t := range tasks {
			if start := p.Value(t.Start) + t.Offset; p.Holds(t.Present) && start <= time && time < start+t.Length {
				load += t.Demand
			}
		}
		if load > capacity {
			return false
		}
	}
	return true
}

func TestResourcesInferOnlyWhatHolds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := cdcltest.Empty(t)
		for range 4 {
			b.Var(4 + b.Int32N(6))
		}
		b.Var(1)
		tasks, capacity := make([]global.Task, 3+b.IntN(3)), 1+b.Int64N(4)
		for i := range tasks {
			tasks[i] = global.Task{Start: b.Vars[i%4], Offset: b.Int64N(5) - 2, Length: 1 + b.Int64N(4), Demand: 1 + b.Int64N(capacity), Present: b.Guard()}
		}
		b.Keep(func(p cdcltest.Point) bool { return fits(p, tasks, capacity) })
		global.Cumulative(b.Solver, tasks, capacity)
		if b.IntN(3) > 0 {
			global.Energy(b.Solver, tasks, capacity)
		}
		for range b.IntN(3) {
			b.AddAny()
		}
		b.Check()
	})
}

func unlimited(int) bool { return true }

func TestEnergyDelaysATaskThatAWindowHasNoRoomFor(t *testing.T) {
	s := cdcl.New(0, unlimited)
	var tasks []global.Task
	for _, latest := range []int32{5, 5, 5, 100} {
		tasks = append(tasks, global.Task{Start: s.NewVar(latest, cdcl.Last), Length: 2, Demand: 1, Present: cdcl.True()})
	}
	if global.Energy(s, tasks, 1); !s.Propagate() || s.Lower(tasks[3].Start) != 6 {
		t.Errorf("the last task can start at %d, want 6", s.Lower(tasks[3].Start))
	}
}

// differing adds variables with a Boolean for each of their symbols, which clauses keep different under a guard.
func differing(b *cdcltest.Bench, symbols [][]int, count int, guard cdcl.Lit) (options [][]global.Option) {
	holders := make([][]cdcl.Lit, count)
	for _, row := range symbols {
		var own []global.Option
		for k, l := range b.OneOf(len(row)) {
			for _, other := range holders[row[k]] {
				b.Keep(func(p cdcltest.Point) bool { return !p.All([]cdcl.Lit{guard, l, other}) })
				b.AddClause(guard.Not(), l.Not(), other.Not())
			}
			own, holders[row[k]] = append(own, global.Option{Symbol: row[k], Lit: l}), append(holders[row[k]], l)
		}
		options = append(options, own)
	}
	return options
}

func TestMatchingLeavesJustTheValuesOfSolutions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := cdcltest.Empty(t)
		b.Var(1)
		symbols, guard := make([][]int, 3+b.IntN(3)), b.Guard()
		count := len(symbols) + b.IntN(2)
		for x := range symbols {
			symbols[x] = b.Perm(count)[:2+b.IntN(count-1)]
		}
		options := differing(b, symbols, count, guard)
		if global.Matching(b.Solver, options, count, guard); b.Propagate() && guard == cdcl.True() {
			for _, o := range slices.Concat(options...) {
				if !b.IsFalse(o.Lit) && !slices.ContainsFunc(b.Points, func(p cdcltest.Point) bool { return p.Holds(o.Lit) }) {
					t.Fatalf("%v is in no solution of %v", o, symbols)
				}
			}
		}
		b.Check()
	})
}

func TestCircuitsInferOnlyWhatHolds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := cdcltest.Empty(t)
		b.Var(1)
		n, guard := 1+b.IntN(5), b.Guard()
		arcs := make([][]cdcl.Lit, n)
		for i, row := range differing(b, slices.Repeat([][]int{[]int{0, 1, 2, 3, 4}[:n]}, n), n, guard) {
			for _, o := range row {
				arcs[i] = append(arcs[i], o.Lit)
			}
		}
		b.Keep(func(p cdcltest.Point) bool {
			steps := 1
			for i := slices.IndexFunc(arcs[0], p.Holds); i != 0 && steps <= n; steps++ {
				i = slices.IndexFunc(arcs[i], p.Holds)
			}
			return steps == n || !p.Holds(guard)
		})
		global.Circuit(b.Solver, arcs, guard)
		b.Check()
	})
}

func TestFunctionsInferOnlyWhatHolds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := cdcltest.Empty(t)
		operands := []global.Operand{{Values: b.OneOf(3)}, {}, {Values: b.OneOf(4)}}
		if b.IntN(2) == 0 {
			operands[1].Var = b.Var(3)
		} else {
			operands[1].Values = b.OneOf(4)
		}
		guard, meter := b.Guard(), global.Meter{High: b.Var(3), Low: b.Var(2), Unit: 3}
		costs := make([]int64, 3*4*4)
		for i := range costs {
			if costs[i] = b.Int64N(16); costs[i] >= 12 {
				costs[i] = arith.Forbidden
			}
		}
		cost := func(values []int) int64 { return costs[16*values[0]+4*values[1]+values[2]] }
		b.Keep(func(p cdcltest.Point) bool {
			var values []int
			for _, o := range operands {
				values = append(values, max(int(p.Value(o.Var)), slices.IndexFunc(o.Values, p.Holds)))
			}
			c := cost(values)
			return !p.Holds(guard) || c < math.MaxInt64 && p.Value(meter.High) >= c/3 && p.Value(meter.Low) >= c%3
		})
		global.Function(b.Solver, operands, global.Costs{Of: cost, Least: func(left [][]int) int64 {
			least := int64(arith.Forbidden)
			for _, x := range left[0] {
				for _, y := range left[1] {
					for _, z := range left[2] {
						least = min(least, cost([]int{x, y, z}))
					}
				}
			}
			return least
		}}, meter, guard)
		b.Check()
	})
}
