package sweep_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/constraint/sweep/sweeptest"
)

var scales = rapid.SampledFrom([]int64{1, -1, 3, -1 << 55, 1 << 55})

func drawTable(t *rapid.T) (sizes []int, costs []int64) {
	sizes = sweeptest.Sizes(t)
	count, _ := tuple.Count(sizes, 1<<20)
	palette := rapid.SliceOfN(sweeptest.Costs(), 1, 6).Draw(t, "palette")
	return sizes, rapid.SliceOfN(rapid.SampledFrom(palette), count, count).Draw(t, "costs")
}

func lookup(sizes []int, costs []int64, scale int64) func([]int) int64 {
	return func(t []int) int64 { return arith.Scale(costs[tuple.Index(sizes, t)], scale) }
}

func TestDense(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sizes, costs := drawTable(t)
		scale := scales.Draw(t, "scale")
		sweeptest.Check(t, sweep.Dense(sizes, costs).Sweeper(scale), sizes, lookup(sizes, costs, scale), true)
	})
}

func TestSparse(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sizes, costs := drawTable(t)
		scale, fallback := scales.Draw(t, "scale"), rapid.SampledFrom(costs).Draw(t, "fallback")
		d := sweep.Sparse(sizes, fallback, func(yield func([]int, int64) bool) {
			values := make([]int, len(sizes))
			for i, c := range costs {
				if (c != fallback || i%5 == 4) && !yield(values, c) {
					return
				}
				tuple.Next(sizes, values)
			}
		})
		sweeptest.Check(t, d.Sweeper(scale), sizes, lookup(sizes, costs, scale), true)
	})
}

func TestUnfold(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sizes, scale := sweeptest.Sizes(t), scales.Draw(t, "scale")/(1<<3)|1
		costs := rapid.SliceOfN(sweeptest.Costs(), 7, 7).Draw(t, "costs")
		m := sweep.Machine{
			Start: 2,
			Step: func(k int, state int64, a int, move func(next, cost int64)) {
				move((state*3+int64(a))%7, costs[(k+a+int(state))%7])
			},
			End: func(state int64) int64 { return costs[state] },
		}
		sweeptest.Check(t, sweep.Unfold(sizes, m, 1000).Sweeper(scale), sizes, func(t []int) int64 {
			state, sum := m.Start, int64(0)
			for k, a := range t {
				m.Step(k, state, a, func(next, cost int64) { state, sum = next, arith.Add(sum, cost) })
			}
			return arith.Scale(arith.Add(sum, m.End(state)), scale)
		}, true)
	})
}

func TestEnumerate(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sizes, costs := drawTable(t)
		cost := lookup(sizes, costs, 1)
		sweeptest.Check(t, sweep.Enumerate(sizes, sweep.Floor(slices.Min(costs)), cost), sizes, cost, true)
		sweeptest.Check(t, sweep.Complete(sizes, cost, sweep.Estimated(sizes, sweep.Floor(slices.Min(costs)))), sizes, cost, false)
	})
}

func TestEnumerateIsExactOnOneWideDomain(t *testing.T) {
	sizes := []int{1, 5000, 1}
	s := sweep.Enumerate(sizes, sweep.Floor(0), func(t []int) int64 { return int64(t[1]) })
	s.Sweep(zeros(sizes), func(k int, least []int64) {
		if k == 1 && least[4999] != 4999 {
			t.Errorf("the last value's bound is %d, want 4999", least[4999])
		}
	})
}

func clause(arity, size int) ([]int, *sweep.Diagram) {
	sizes := slices.Repeat([]int{size}, arity)
	return sizes, sweep.Sparse(sizes, 0, func(yield func([]int, int64) bool) { yield(make([]int, arity), 5) })
}

func TestDiagramSize(t *testing.T) {
	if _, d := clause(1000, 2); d.Edges() > 4000 {
		t.Errorf("a clause of 1000 literals has %d edges", d.Edges())
	}
	if _, d := clause(3, 1<<23); d != nil {
		t.Errorf("built a diagram of %d edges", d.Edges())
	}
	sum := []int64{0, 1, 2, 3, 4, 5, 6, 7}
	if d := sweep.Dense([]int{2, 2, 2}, sum); d.Edges() != 6 {
		t.Errorf("a sum of unary costs has %d edges, want 6", d.Edges())
	}
	binary := sweep.Machine{Step: func(_ int, s int64, a int, move func(int64, int64)) { move(2*s+int64(a), 0) }}
	if d := sweep.Unfold(slices.Repeat([]int{2}, 60), binary, 1000); d != nil {
		t.Error("Unfold passed its limit")
	}
}

func zeros(sizes []int) [][]int64 {
	weights := make([][]int64, len(sizes))
	for k, size := range sizes {
		weights[k] = make([]int64, size)
	}
	return weights
}

func TestSweepsDoNotAllocate(t *testing.T) {
	sizes, d := clause(8, 2)
	weights := zeros(sizes)
	for _, s := range []sweep.Sweeper{d.Sweeper(1), sweep.Enumerate(sizes, sweep.Floor(0), func([]int) int64 { return 1 })} {
		if n := testing.AllocsPerRun(5, func() { s.Sweep(weights, func(int, []int64) {}) }); n > 0 {
			t.Errorf("%T allocates %v times", s, n)
		}
	}
}

func BenchmarkBuildClause(b *testing.B) {
	for b.Loop() {
		clause(3, 2)
	}
}

func BenchmarkSweep(b *testing.B) {
	run := func(name string, sizes []int, d *sweep.Diagram) {
		b.Run(name, func(b *testing.B) {
			s, weights := d.Sweeper(1), zeros(sizes)
			for b.Loop() {
				s.Sweep(weights, func(int, []int64) {})
			}
		})
	}
	sizes, d := clause(3, 2)
	run("clause", sizes, d)
	costs, random := make([]int64, 7*7*7), rand.New(rand.NewPCG(1, 1))
	for i := range costs {
		costs[i] = random.Int64N(1000)
	}
	run("7x7x7", []int{7, 7, 7}, sweep.Dense([]int{7, 7, 7}, costs))
}
