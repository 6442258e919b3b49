package engine

import (
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/softac-go/softac/internal/base/parallel"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/gen"
)

func newRun(t *testing.T) *solver.Run {
	r := run.New(t.Context(), run.Config[wcsp.Cost]{Order: run.Order[wcsp.Cost]{AsGood: func(a, b wcsp.Cost) bool { return a <= b }, Worst: wcsp.Forbidden}})
	t.Cleanup(func() { r.Close() })
	return r
}

// play schedules solvers that only spend, and may step, beside a lead that does the
// same. It returns the effort of each over the lead's, and the most that ran at once.
func play(t *testing.T, workers, cores int, ranks []rank, step func(i int, host solver.Host)) (shares []float64, most int32) {
	const steps, effort = 1 << 16, 1 << 16
	p := wcsp.New()
	p.Add("", wcsp.Computed([]int{1 << 20}, 0, 1<<20, func(t []int) wcsp.Cost { return wcsp.Cost(t[0]) }), p.AddVariable("", 1<<20))
	s := newScheduler(newHost(newRun(t), p, nil), workers, 1<<30)
	s.cores = cores
	var active, peak atomic.Int32
	work := func(i int, host solver.Host) bool {
		if n := active.Add(1); n > peak.Load() {
			peak.Store(n)
		}
		step(i, host)
		active.Add(-1)
		return host.Spend(effort)
	}
	shares = make([]float64, len(ranks))
	for i, r := range ranks {
		made := &solver.Solver{Work: func(host solver.Host) {
			for work(i, host) {
				shares[i] += 1.0 / steps
			}
		}}
		s.enrol("", entrant{rank: r, construct: func(int64) *solver.Solver { return made }, wrap: func(h solver.Host) solver.Host { return h }})
	}
	for range steps {
		work(-1, s.lead)
	}
	s.close()
	return shares, peak.Load()
}

func TestSolversGetTheirSharesThoughWorkersOutnumberCores(t *testing.T) {
	got, _ := play(t, 16, 1, []rank{
		{share: 4, least: 4}, {share: 0.25, least: 0.25}, {share: 2, least: 0.1}, {share: 2, least: 0.1}, {share: 1, least: 1, delay: 1 << 40},
	}, func(i int, host solver.Host) {
		if i == 3 {
			host.Offer([]int{int(min(host.Cutoff(), 1<<20) - 1)})
		}
	})
	for i, want := range []float64{4, 0.25, 0.1, 2, 0} {
		if math.Abs(got[i]-want) > want/10 {
			t.Errorf("solver %d got %.2f of the lead's effort, want %v", i, got[i], want)
		}
	}
}

func TestCatchingUpWithTheBestBoundIsProgress(t *testing.T) {
	p := wcsp.New()
	p.Add("", wcsp.Dense(nil, []wcsp.Cost{1000}))
	s := newScheduler(newHost(newRun(t), p, nil), 1, 1<<30)
	s.lead.Offer(nil)
	s.lead.Prove(680)
	behind := s.newPlayer("", entrant{})
	for _, step := range []struct {
		bound    wcsp.Cost
		progress bool
	}{{0, true}, {100, false}, {300, true}, {675, true}, {680, false}, {685, false}, {695, true}} {
		if behind.Prove(step.bound); behind.progressed.Swap(false) != step.progress {
			t.Errorf("the bound %d is progress: got %v", step.bound, !step.progress)
		}
	}
}

func TestASolverThatIsLeftFarBehindHasItsLeastShare(t *testing.T) {
	p := wcsp.New()
	p.Add("", wcsp.Dense([]int{3}, []wcsp.Cost{100, 110, 250}), p.AddVariable("", 3))
	s := newScheduler(newHost(newRun(t), p, nil), 1, 1<<30)
	other := s.newPlayer("", entrant{rank: rank{share: 8, least: 1}})
	for i, step := range []struct {
		act   func()
		share float64
	}{
		{func() { other.Offer([]int{2}) }, 8},
		{func() { s.lead.Offer([]int{0}) }, 8}, // the gap is still wide
		{func() { s.lead.Prove(90) }, 1},
		{func() { other.Offer([]int{0}) }, 1}, // a copy
		{func() { other.Offer([]int{1}) }, 8},
	} {
		if step.act(); other.weight() != step.share {
			t.Errorf("after step %d the share is %v, want %v", i, other.weight(), step.share)
		}
	}
}

// The lead's clock leaps whenever a round is longer than its small share calls for.
func TestTheHeaviestSolverKeepsOneOfTwoWorkers(t *testing.T) {
	s := newScheduler(newHost(newRun(t), wcsp.New(), nil), 2, 1<<30)
	s.cores, s.lead.share, s.lead.least = 2, 1.0/64, 1.0/64
	var heaviest *player
	for _, share := range []float64{1.0 / 8, 1.0 / 8, 1.0 / 4, 8} {
		heaviest = s.newPlayer("", entrant{rank: rank{share: share, least: share}})
		s.players = append(s.players, heaviest)
	}
	s.endRound()
	for round := range 200 {
		s.deal()
		if round > len(s.players) && heaviest.workers == 0 {
			t.Fatalf("it sat out round %d", round)
		}
		for _, p := range s.playing {
			p.used = p.budget
			s.total += p.endTurn()
		}
		s.playing = nil
	}
}

func TestNoMoreSolversRunThanThereAreWorkers(t *testing.T) {
	for workers := 1; workers <= 3; workers++ {
		shares, most := play(t, workers, 16, slices.Repeat([]rank{{share: 1, least: 1}}, 4), func(int, solver.Host) {})
		if int(most) > workers || slices.Min(shares) == 0 {
			t.Errorf("%d ran at once on %d workers, with the shares %v", most, workers, shares)
		}
	}
}

func TestIdleWorkersGoToPresolveUnlessASolverIsWide(t *testing.T) {
	for wide, want := range map[bool][2]int{false: {3, 1}, true: {1, 3}} {
		s := newScheduler(newHost(newRun(t), wcsp.New(), nil), 16, 1<<30)
		other := s.newPlayer("", entrant{rank: rank{share: 8, least: 8}})
		s.cores, s.players = 4, append(s.players, other)
		s.endRound()
		other.SetWide(wide)
		s.deal()
		if got := [2]int{parallel.Workers(s.lead.Context()), parallel.Workers(other.Context())}; got != want {
			t.Errorf("wide: %v; the lead and the solver have %v workers, want %v", wide, got, want)
		}
	}
}

func TestTheTreeStartsAgainFromABetterRoot(t *testing.T) {
	p, err := gen.Uniform(1, 22, 5, 0.6, 10)
	if err != nil {
		t.Fatal(err)
	}
	var better *propagate.State
	improver := row{technique: solver.BestFirst, rank: always(rank{1, 1, 0}), onRoot: func(_ solver.Task, root *space.Root) *solver.Solver {
		return &solver.Solver{Work: func(host solver.Host) {
			sp := root.Space(host, root.State(), propagate.MessagePassing, 0)
			if sp.Settle() {
				better = sp.State()
				root.SetState(better)
			}
		}}
	}}
	var optima, starts []wcsp.Cost
	var steps []solver.Step
	for _, table := range [][]row{nil, {improver}} {
		r := newRun(t)
		steps = solveWith(table, r, p, Settings{Workers: 1, Techniques: solver.BestFirst, Tactics: space.Tactics{
			Plugin: func(s *propagate.State) propagate.Propagator {
				starts = append(starts, s.Bound())
				return propagate.EDAC(s)
			},
		}})
		if summary := r.Summary(); summary.Proved {
			optima = append(optima, summary.Bound)
		}
	}
	if better == nil || better.Bound() == 0 || !slices.Equal(starts, []wcsp.Cost{0, 0, better.Bound()}) || len(optima) != 2 || optima[0] != optima[1] {
		t.Errorf("the searches started from the bounds %v, and proved %v", starts, optima)
	}
	if !slices.ContainsFunc(steps, func(s solver.Step) bool { return strings.Contains(s.Note, "started again") }) {
		t.Errorf("the steps are %v", steps)
	}
}

func TestConstructionIsUrgentWhileAFirstSolutionIsOverdue(t *testing.T) {
	s := newScheduler(newHost(newRun(t), wcsp.New(), nil), 1, 1<<30)
	p := s.newPlayer("", entrant{rank: explorer, role: constructs, needs: needs{effort: 1 << 20}})
	p.spent = 1 << 22
	for i, step := range []struct {
		act   func()
		share float64
	}{
		{func() {}, explorer.least},
		{func() { s.total = 2 * grace }, urgentShare},
		{func() { p.spent = urgentSetUps << 20 }, explorer.least},
		{func() { p.spent = 1 << 22; s.lead.Offer(nil) }, explorer.least},
	} {
		if step.act(); p.weight() != step.share {
			t.Errorf("after step %d the share is %v, want %v", i, p.weight(), step.share)
		}
	}
}
