package search_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

func choices(p *wcsp.Problem, n, size int) []wcsp.Var[int] {
	vars, values := make([]wcsp.Var[int], n), make([]int, size)
	for a := range values {
		values[a] = a
	}
	for i := range vars {
		vars[i] = wcsp.NewVar(p, "", values...)
	}
	return vars
}

// growing has models of about n variables, whose rules no assignment of one value meets.
var growing = map[string]func(n int) *wcsp.Problem{
	"placement": func(n int) *wcsp.Problem {
		p, random := wcsp.New(), rand.New(rand.NewPCG(1, 1))
		items := choices(p, n, 20)
		for range 2 {
			sizes := make([]int, n)
			for i := range sizes {
				sizes[i] = 1 + random.IntN(19)
			}
			wcsp.BinPacking(p, "capacity", wcsp.Forbidden, items, sizes, func(int) int { return n * 11 / 20 })
			wcsp.BinPacking(p, "comfort", 1, items, sizes, func(bin int) int { return n * bin / 20 })
		}
		return p
	},
	"timetable": func(n int) *wcsp.Problem {
		p, random := wcsp.New(), rand.New(rand.NewPCG(1, 1))
		events := choices(p, n, 10)
		for range n / 2 {
			first, stride := random.IntN(n), 1+random.IntN(50)
			var group []wcsp.Var[int]
			for k := range 4 {
				group = append(group, events[(first+k*stride)%n])
			}
			wcsp.AllDifferent(p, "clash", wcsp.Forbidden, group)
			wcsp.Among(p, "late", 1, group, 0, 1, 7, 8, 9)
		}
		return p
	},
}

// BenchmarkFirstSolution reports the time and the bytes allocated to a first solution, for each variable.
func BenchmarkFirstSolution(b *testing.B) {
	stop := search.Hooks{Solution: func(wcsp.Cost, []int) search.Action { return search.Stop }}
	for name, build := range growing {
		for _, n := range []int{10_000, 100_000, 1_000_000} {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				p := build(n)
				var before, after runtime.MemStats
				runtime.ReadMemStats(&before)
				for b.Loop() {
					if res, err := search.Solve(b.Context(), p, &search.Options{Workers: 1, Hooks: stop}); err != nil || res.Assignment == nil {
						b.Fatalf("got %v, %v", res.Status, err)
					}
				}
				runtime.ReadMemStats(&after)
				b.ReportMetric(b.Elapsed().Seconds()*1e6/float64(b.N*n), "µs/variable")
				b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(b.N*n), "B/variable")
			})
		}
	}
}
