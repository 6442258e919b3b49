package cluster

import (
	"context"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/cluster/internal/broker"
	"github.com/softac-go/softac/wcsp"
)

// One worker takes the shortest slices there are. Solvers that started again with each
// would never finish, and one that the cluster switched off would take far longer.
func TestSlicesAtMostDoubleTheWork(t *testing.T) {
	t.Parallel()
	showcases := problems.Showcases()
	for _, name := range []string{"tree", "cliques", "dolls", "and-or", "learning"} {
		p := showcases[name].Problem
		o := &search.Options{Workers: 1, Propagator: propagate.EDAC, With: search.Technique(showcases[name].Techniques)}
		want, workers := must(search.Solve(t.Context(), p, o)), new(crew)
		whole, l := ledgerOf(p, o)
		for s := l.Summary(); s.Bound < s.Cutoff && s.Checks <= 2*want.Stats.Checks; s = l.Summary() {
			loan := l.Lend(1)[0]
			turn := turnOn(l, o, loan)
			turn.task.Slice = 0
			check(t, l.Settle(loan, takeTurn(workers, whole, l, turn)))
		}
		dismiss(workers)
		if got := l.Summary(); got.Bound != want.Cost || got.Cutoff != want.Cost {
			t.Errorf("%s: %d checks give %d to %d, and one search proves %d in %d", name, got.Checks, got.Bound, got.Cutoff, want.Cost, want.Stats.Checks)
		}
	}
}

func TestASessionTakesInAnothersSolution(t *testing.T) {
	p, o, workers := dense(medium), plain(1), new(crew)
	defer dismiss(workers)
	best := must(search.Solve(t.Context(), p, o))
	whole, l := ledgerOf(p, o)
	for _, news := range [][]int{nil, best.Assignment} {
		turn := turnOn(l, o, nil)
		turn.task.Slice = 0
		turn.news.Store(&find{Values: news})
		if left := takeTurn(workers, whole, l, turn); news != nil && (left.Cutoff != best.Cost || len(workers.waiting) != 1) {
			t.Errorf("%d sessions end with the cost %d, want one with %d", len(workers.waiting), left.Cutoff, best.Cost)
		}
	}
}

func TestASessionThatReplacesAnotherKeepsTheFindersName(t *testing.T) {
	o, c := new(search.Options), new(crew)
	defer dismiss(c)
	whole, l := ledgerOf(wideSchedule(), o)
	var finders []string
	for range 2 {
		turn := turnOn(l, o, nil)
		s := must(c.session(whole, turn, l.Knowledge))
		finders = append(finders, must(s.search(t.Context(), turn)).Finder) // it ends with a proof
		c.putAside(s)
	}
	if finders[0] == "" || finders[1] != finders[0] {
		t.Errorf("the reports name %q", finders)
	}
}

func TestASessionTakesInAnothersBound(t *testing.T) {
	p, o, workers := dense(medium), plain(1), new(crew)
	defer dismiss(workers)
	best := must(search.Solve(t.Context(), p, o))
	whole, l := ledgerOf(p, o)
	turn := turnOn(l, o, nil)
	turn.task.Slice, turn.open.Bound = 0, best.Cost-1
	if left := takeTurn(workers, whole, l, turn); left.Bound < best.Cost-1 {
		t.Errorf("it reports the bound %d, and was given %d", left.Bound, best.Cost-1)
	}
}

func TestEachTaskHasASeedOfItsOwn(t *testing.T) {
	t.Parallel()
	const tasks = 3
	s, p := serve(t), dense(small)
	var seeds sync.Map
	impostor(t, s, func(n int) bool { return n == tasks }, func(ctx context.Context, job *broker.Job, id string, asked task) error {
		if _, repeated := seeds.LoadOrStore(asked.Seed, true); repeated {
			t.Errorf("two tasks have the seed %d", asked.Seed)
		}
		return job.SendReport(ctx, id, encode(report{Left: asked.Open}))
	})
	res, err := Cluster{Conn: s.Conn()}.Solve(t.Context(), p, plain(0))
	wantOptimum(t, p, res, err)
}

// wideSchedule has ranges for which no tree search runs.
func wideSchedule() *wcsp.Problem {
	p := wcsp.New()
	var tasks []wcsp.Task
	for i := range 11 {
		task := wcsp.Task{Start: wcsp.NewInt(p, "", 0, 1<<30), Length: 1000 + 377*(i*i%7)}
		wcsp.Require(p, []string{"urgent", "other"}[min(i/3, 1)], wcsp.Cost(1+i%3), task.End().AtMost(7000+300*i))
		tasks = append(tasks, task)
	}
	wcsp.NoOverlap(p, "one machine", wcsp.Forbidden, tasks)
	p.SetPriority(1, "urgent")
	return p
}

func TestWideRangesPassThroughCheckpointsAndTheCluster(t *testing.T) {
	t.Parallel()
	p, o := wideSchedule(), &search.Options{Workers: 2, NodeLimit: 5, Start: []int{0}}
	want := must(search.Solve(t.Context(), p, &search.Options{Workers: 1}))
	o.Hooks.Checkpoint = func(c *search.Checkpoint) search.Action {
		o.Resume = c
		return search.Continue
	}
	c := Cluster{Conn: serve(t).Conn(), Slice: time.Millisecond}
	must(c.Solve(t.Context(), p, o))
	must(search.Solve(t.Context(), p, o))
	if o.NodeLimit = 0; o.Resume == nil {
		t.Fatal("there is no checkpoint")
	}
	got, err := c.Solve(t.Context(), p, o)
	if err != nil || got.Status != search.Optimal || got.Cost != want.Cost || want.Levels == nil || !slices.Equal(got.Levels, want.Levels) {
		t.Errorf("got %+v and the error %v, want %+v", got, err, want)
	}
}
