package search_test

import (
	"context"
	"testing"
	"time"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// BenchmarkNode has one node for each operation, so its allocations are those of
// the steady state once it runs long enough to hide the start.
func BenchmarkNode(b *testing.B) {
	p := pigeons(20)
	for name, plugin := range map[string]propagate.Plugin{"default": nil, "edac": propagate.EDAC} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			res, err := search.Solve(b.Context(), p, &search.Options{Workers: 1, Propagator: plugin, NodeLimit: int64(b.N)})
			if err != nil || res.Reason != search.NodeLimit {
				b.Fatal(res.Reason, err)
			}
		})
	}
}

func TestDepthFirstNodesDoNotAllocate(t *testing.T) {
	p := pigeons(20)
	allocations := func(nodes int64) float64 {
		return testing.AllocsPerRun(1, func() {
			if _, err := search.Solve(t.Context(), p, &search.Options{Workers: 1, Propagator: propagate.EDAC, NodeLimit: nodes}); err != nil {
				t.Error(err)
			}
		})
	}
	if more := allocations(6000) - allocations(1000); more > 50 {
		t.Errorf("5000 more nodes took %v more allocations", more)
	}
}

func BenchmarkBuildAndSolveTenVariables(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		p := wcsp.New()
		var vars [10]wcsp.Var[int]
		for x := range vars {
			vars[x] = wcsp.NewVar(p, "", 0, 1, 2, 3)
		}
		for x, v := range vars {
			for _, step := range [...]int{1, 3} {
				wcsp.Binary(p, "", v, vars[(x+step)%len(vars)], func(a, c int) wcsp.Cost { return wcsp.Cost((a*7 + c*c*step + a*c*x + x) % 10) })
			}
		}
		if res, err := search.Solve(b.Context(), p, nil); err != nil || res.Status != search.Optimal {
			b.Fatal(res.Status, err)
		}
	}
}

// BenchmarkCancel cancels a large solve at moments from its start to deep in its
// search, and reports the longest that it took to return.
func BenchmarkCancel(b *testing.B) {
	p, worst := pigeons(60), time.Duration(0)
	for i := 0; b.Loop(); i++ {
		ctx, cancel := context.WithCancel(b.Context())
		canceled := make(chan time.Time, 1)
		time.AfterFunc(time.Millisecond<<(i%10), func() {
			canceled <- time.Now()
			cancel()
		})
		if _, err := search.Solve(ctx, p, nil); err != nil {
			b.Fatal(err)
		}
		worst = max(worst, time.Since(<-canceled))
		cancel()
	}
	b.ReportMetric(worst.Seconds()*1e3, "worst-ms")
	b.ReportMetric(0, "ns/op")
}
