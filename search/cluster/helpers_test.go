package cluster

import (
	"context"
	"sync"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/gen"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// dense returns a problem that plain search needs about 100 nodes for at 12
// variables, and 5,000 at 16.
func dense(variables int) *wcsp.Problem { return must(gen.Uniform(1, variables, 5, 1, 9)) }

// The sizes for dense.
const small, medium, endless = 11, 15, 60

// plain returns options under which no technique solves a problem outright.
func plain(workers int) *search.Options {
	return &search.Options{Workers: workers, Propagator: propagate.EDAC}
}

// unspared returns plain options with a node limit that is never reached. A task that is
// lost takes its share of that with it, so no spare task can finish the search in its place.
func unspared() *search.Options {
	o := plain(0)
	o.NodeLimit = 1 << 40
	return o
}

// wantOptimum checks a result against that of search.Solve.
func wantOptimum(t *testing.T, p *wcsp.Problem, got search.Result, err error) {
	t.Helper()
	want := must(search.Solve(t.Context(), p, plain(1))).Cost
	if cost, _ := p.Evaluate(got.Assignment); err != nil || got.Status != search.Optimal || got.Reason != search.Completed ||
		got.Cost != want || got.Bound != want || cost != want {
		t.Errorf("got %+v and the error %v, want the optimum %d", got, err, want)
	}
}

// serve starts a server in this process.
func serve(t testing.TB) *Server {
	s := must(StartServer(nil))
	t.Cleanup(s.Close)
	return s
}

// inBackground runs f until stop is called or the test ends, and waits for it then.
func inBackground(t testing.TB, f func(context.Context)) (stop func()) {
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() { f(ctx) })
	stop = func() {
		cancel()
		running.Wait()
	}
	t.Cleanup(stop)
	return stop
}

// hire starts workers in this process.
func hire(t testing.TB, conn *nats.Conn, workers int) (stop func()) {
	return inBackground(t, func(ctx context.Context) {
		if err := (Cluster{Conn: conn}).Work(ctx, workers); err != nil {
			t.Error(err)
		}
	})
}

// wantClean checks that the server holds nothing but an empty queue of tasks.
func wantClean(t *testing.T, conn *nats.Conn) {
	t.Helper()
	streams := must(jetstream.New(conn)).ListStreams(t.Context())
	for info := range streams.Info() {
		if info.Config.Name != "softac-tasks" || info.State.Msgs > 0 {
			t.Errorf("the stream %s is left, with %d messages", info.Config.Name, info.State.Msgs)
		}
	}
	if err := streams.Err(); err != nil {
		t.Error(err)
	}
}

// drawCase draws a problem and options, and returns the optimum under them.
func drawCase(t *rapid.T) (*wcsp.Problem, search.Options, wcsp.Cost) {
	p := wcsptest.Problems(wcsptest.Shape{Variables: 7, Values: 3, Named: true}).Draw(t, "p")
	o := search.Options{
		Propagator: propagators()[rapid.SampledFrom([]string{"", "none", "nc", "ac", "dac", "fdac", "edac"}).Draw(t, "propagator")],
		With:       search.Technique(rapid.Uint32().Draw(t, "with")), Without: search.Technique(rapid.Uint32().Draw(t, "without")),
		VarOrder:   search.VarOrder(rapid.IntRange(0, 1).Draw(t, "variables")),
		ValueOrder: search.ValueOrder(rapid.IntRange(0, 2).Draw(t, "values")),
		SplitAbove: rapid.IntRange(0, 3).Draw(t, "split"), Seed: rapid.Uint64().Draw(t, "seed"),
	}
	some := make([]int, p.NumVariables())
	for x := range some {
		some[x] = rapid.IntRange(0, p.Size(x)-1).Draw(t, "value")
	}
	cutoff := wcsp.Forbidden
	switch extra := rapid.IntRange(0, 5).Draw(t, "extra"); {
	case extra == 3:
		o.Start = some
	case extra == 4:
		cutoff = must(p.Evaluate(some))
		o.Cutoff = &cutoff
	case extra == 5 && len(some) > 0:
		o.Assume = []wcsp.Literal{{Value: some[0], Not: rapid.Bool().Draw(t, "not")}}
	}
	optimum := wcsp.Forbidden
	for assignment, cost := range wcsptest.Assignments(p) {
		assumed := o.Assume == nil || (assignment[0] == some[0]) != o.Assume[0].Not
		if assumed && p.Better(cost, cutoff) && p.Better(cost, optimum) {
			optimum = cost
		}
	}
	return p, o, optimum
}

type caseDrawer func(*rapid.T) (*wcsp.Problem, search.Options, wcsp.Cost)

// drawLargerCase draws one that lasts for several turns. Plain search gives its optimum.
func drawLargerCase(t *rapid.T) (*wcsp.Problem, search.Options, wcsp.Cost) {
	p := must(gen.Uniform(rapid.Uint64().Draw(t, "seed"), rapid.IntRange(10, 13).Draw(t, "variables"), 5, 0.7, 9))
	if rapid.Bool().Draw(t, "structured") {
		p = problems.Problems(40).Draw(t, "p")
	}
	o := search.Options{Without: search.Technique(rapid.Uint32().Draw(t, "without")), Seed: rapid.Uint64().Draw(t, "seed")}
	return p, o, must(search.Solve(context.Background(), p, plain(1))).Cost
}
