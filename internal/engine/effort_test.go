package engine

import (
	"fmt"
	"testing"
	"time"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

// A stopwatch is the host of a solver, and times it apart from the turns of others.
type stopwatch struct {
	solver.Host
	since   time.Time
	elapsed time.Duration
	effort  int64
	owed    int
}

func (w *stopwatch) Spend(effort int) bool {
	const batch = 1 << 16 // so that reading the clock does not count
	w.owed += effort
	if w.owed < batch {
		return !w.Over()
	}
	w.elapsed += time.Since(w.since)
	effort, w.effort, w.owed = w.owed, w.effort+int64(w.owed), 0
	defer func() { w.since = time.Now() }()
	return w.Host.Spend(effort)
}

func (w *stopwatch) time(made *solver.Solver) *solver.Solver {
	if made == nil {
		return nil
	}
	return &solver.Solver{Work: func(host solver.Host) {
		w.Host, w.since = host, time.Now()
		made.Work(w)
		w.elapsed += time.Since(w.since)
		w.effort, w.owed = w.effort+int64(w.owed), 0
	}}
}

// BenchmarkEffort says how near a unit of each solver's effort comes to a nanosecond, on a
// sample of each family of problems that the solver takes.
func BenchmarkEffort(b *testing.B) {
	const samples, effort = 42, 1 << 25
	for _, each := range policy {
		b.Run(fmt.Sprintf("%s/root=%v", each.name, each.onRoot != nil), func(b *testing.B) {
			w, timed := &stopwatch{}, each
			if each.onRoot != nil {
				timed.onRoot = func(task solver.Task, root *space.Root) *solver.Solver { return w.time(each.onRoot(task, root)) }
			} else {
				timed.onModel = func(task solver.Task) *solver.Solver { return w.time(each.onModel(task)) }
			}
			var settings Settings
			settings.Choose(propagate.NC, each.technique, 0)
			for b.Loop() {
				for seed := range uint64(samples) {
					c := contest{problem: problems.Large(seed).Problem}
					if modeltest.Of(c.problem).Features(nil).Untabled <= 1<<16 {
						c.enter(b, each.name, func(r *solver.Run) []row { return []row{alone(timed, r, new(bool))} }, settings, wcsp.Forbidden, effort)
					}
				}
			}
			b.ReportMetric(float64(w.elapsed)/float64(max(w.effort, 1)), "ns/effort")
		})
	}
}
