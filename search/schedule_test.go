package search_test

import (
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// project returns one of so many tasks over a horizon of a million, with two
// predecessors each and four resources, that is to end soon.
func project(count int) *wcsp.Problem {
	p, random := wcsp.New(), rand.New(rand.NewPCG(1, 1))
	tasks, ends := make([]wcsp.Task, count), make([]wcsp.Int, count)
	for i := range tasks {
		tasks[i] = wcsp.Task{Start: wcsp.NewInt(p, "", 0, 1_000_000), Length: 100 + random.IntN(1800)}
		for range min(i, 2) {
			wcsp.Require(p, "order", wcsp.Forbidden, tasks[i-1-random.IntN(min(i, 100))].Before(tasks[i]))
		}
		ends[i] = tasks[i].End()
	}
	for range 4 {
		demands := make([]int, count)
		for i := range demands {
			demands[i] = random.IntN(2) * (1 + random.IntN(8))
		}
		wcsp.Cumulative(p, "resource", wcsp.Forbidden, tasks, demands, 16)
	}
	wcsp.Pay(p, "makespan", 1, wcsp.Max(ends...))
	return p
}

func TestAProjectOverAWideHorizonIsProved(t *testing.T) {
	if res, err := search.Solve(t.Context(), project(12), nil); err != nil || res.Status != search.Optimal {
		t.Errorf("got %+v, %v", res, err)
	}
}

// BenchmarkSchedule reports what 2 s give for 1,000 tasks, with building the model.
func BenchmarkSchedule(b *testing.B) {
	for b.Loop() {
		start, first := time.Now(), time.Duration(0)
		p, opts := project(1000), &search.Options{Workers: 1}
		opts.TimeLimit = 2*time.Second - time.Since(start)
		opts.Hooks.Solution = func(wcsp.Cost, []int) search.Action {
			if first == 0 {
				first = time.Since(start)
			}
			return search.Continue
		}
		res, err := search.Solve(b.Context(), p, opts)
		if err != nil || res.Assignment == nil {
			b.Fatal(res.Status, err)
		}
		var memory runtime.MemStats
		runtime.ReadMemStats(&memory)
		b.ReportMetric(first.Seconds(), "s-to-first")
		b.ReportMetric(float64(res.Cost), "makespan")
		b.ReportMetric(float64(res.Bound), "bound")
		b.ReportMetric(float64(memory.Sys>>20), "MB")
	}
}
