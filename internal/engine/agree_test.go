package engine

import (
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// A verdict is where someone puts the optimum of a problem, in the engine's costs. The
// cost is that of a solution which has been evaluated, or Forbidden.
type verdict struct {
	by          string
	bound, cost wcsp.Cost
}

func (v verdict) proved() bool { return v.bound >= v.cost }

// A contest is the verdicts on one problem.
type contest struct {
	problem  *wcsp.Problem
	verdicts []verdict
}

// best returns the verdict with the least cost.
func (c *contest) best() verdict {
	best := verdict{cost: wcsp.Forbidden}
	for _, v := range c.verdicts {
		if v.cost < best.cost {
			best = v
		}
	}
	return best
}

// judge fails if one's bound is above another's solution.
func (c *contest) judge(t rapid.TB) {
	for _, v := range c.verdicts {
		if best := c.best(); v.bound > best.cost {
			t.Fatalf("%s proved %d, but %s found %d, of %+v", v.by, v.bound, best.by, best.cost, c.verdicts)
		}
	}
}

// enter adds the verdict of a search for so much effort, or until its table stops it.
func (c *contest) enter(t rapid.TB, name string, table func(*solver.Run) []row, settings Settings, cutoff wcsp.Cost, effort int64) {
	r := run.New(context.Background(), run.Config[wcsp.Cost]{
		Order: run.Order[wcsp.Cost]{AsGood: func(a, b wcsp.Cost) bool { return a <= b }, Best: model.Floor(c.problem), Worst: wcsp.Forbidden},
	})
	if cutoff != wcsp.Forbidden {
		r.Offer(cutoff, nil)
	}
	settings.Workers, settings.Memory = 1, 1<<28
	settings.pace = func(total int64) {
		if total > effort {
			r.Stop()
		}
	}
	solveWith(table(r), r, c.problem, settings)
	summary := r.Close()
	if summary.Err != nil {
		t.Fatalf("%s: %v", name, summary.Err)
	}
	v := verdict{name, min(summary.Bound, cutoff), wcsp.Forbidden}
	if len(summary.Solutions) > 0 {
		v.cost = summary.Solutions[0].Cost
	}
	c.verdicts = append(c.verdicts, v)
}

// enterEach adds the verdicts of the defaults, of the tree search, and of each solver alone
// that takes the problem. If keen is set, those take no solution that is worse than the
// best so far, so that an early optimum cannot hide a bound that is too high.
func (c *contest) enterEach(t rapid.TB, effort int64, keen bool) {
	var settings Settings
	settings.Choose(nil, 0, 0)
	c.enter(t, "the defaults", func(*solver.Run) []row { return policy }, settings, wcsp.Forbidden, 8*effort)
	cutoff := wcsp.Forbidden
	if best := c.best().cost; keen && best != wcsp.Forbidden {
		cutoff = best + 1
	}
	wide := modeltest.Of(c.problem).Features(nil).Untabled > 1<<16
	if !wide {
		settings.Choose(propagate.EDAC, 0, 0)
		c.enter(t, "the tree search", func(*solver.Run) []row { return nil }, settings, cutoff, effort)
	}
	for _, each := range policy {
		if wide && each.technique != solver.Learning {
			continue
		}
		settings.Choose(propagate.None, each.technique, 0)
		allowed, worked := effort, false
		if each.technique&(solver.Moves|solver.Neighbourhoods) != 0 { // which seldom prove, and so never end
			allowed /= 8
		}
		c.enter(t, each.name, func(r *solver.Run) []row { return []row{alone(each, r, &worked)} }, settings, cutoff, allowed)
		if last := &c.verdicts[len(c.verdicts)-1]; !worked {
			last.by = "the lead"
		}
	}
}

// alone returns a row whose solver starts at once, with nearly all the effort, and ends
// the run when it ends or declines. It sets worked if the solver gets a turn.
func alone(each row, r *solver.Run, worked *bool) row {
	hasten := func(made *solver.Solver) *solver.Solver {
		if made == nil {
			r.Stop()
			return nil
		}
		work := made.Work
		made.LongShot = false
		made.Work = func(host solver.Host) {
			*worked = true
			work(unwavering{host})
			r.Stop()
		}
		return made
	}
	each.try, each.needs, each.rank = nil, nil, always(rank{64, 64, 0})
	if construct := each.onRoot; construct != nil {
		each.onModel, each.onRoot = nil, func(task solver.Task, root *space.Root) *solver.Solver { return hasten(construct(task, root)) }
	}
	if construct := each.onModel; construct != nil {
		each.onModel = func(task solver.Task) *solver.Solver { return hasten(construct(task)) }
	}
	return each
}

// unwavering is the host of a solver that keeps its share.
type unwavering struct{ solver.Host }

func (unwavering) SetProspects(float64) {}

// Each solver runs beside a tree search that is too weak to get there first, on problems
// that are too large for brute force, and must agree with a strong one.
func TestEachSolverAgreesWithTheTreeSearch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := contest{problem: rapid.OneOf(
			wcsptest.Problems(wcsptest.Shape{Variables: 16, Terms: 28, Arity: 5, Named: true}), problems.Problems(30), problems.Logic(28),
		).Draw(t, "problem")}
		c.enter(t, "plain search", func(*solver.Run) []row { return nil }, Settings{Tactics: space.Tactics{Plugin: propagate.EDAC}}, wcsp.Forbidden, 1<<40)
		c.enterEach(t, 1<<22, rapid.Bool().Draw(t, "keen"))
		c.judge(t)
	})
}
