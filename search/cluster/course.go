package cluster

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/model/levels"
	"github.com/softac-go/softac/internal/origin"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/cluster/internal/ledger"
	"github.com/softac-go/softac/search/cluster/internal/wire"
	"github.com/softac-go/softac/wcsp"
)

// A course is a search as the caller sees it: its limits, its hooks and its result.
type course struct {
	model   *wcsp.Problem // the caller's
	problem *wcsp.Problem // with the assumptions and the cutoff in it
	ledger  *ledger.Ledger
	options *search.Options
	caller  checkpoint.Fingerprint // of the problem as the caller has it
	steps   []solver.Step
	origin  *origin.Judge // nil if the problem is the very model that was read
	credits

	started     time.Time
	improved    time.Time // when it last learnt of a better solution
	saving      *checkpoint.Schedule
	nodesBefore int64 // by the searches that this one carries on

	cost, bound wcsp.Cost // what the hooks have been told
	silenced    bool      // by a hook's Stop
	reason      search.Reason
}

func newCourse(source *wcsp.Problem, p wire.Parcel, from *checkpoint.Data, o *search.Options, started time.Time) *course {
	c := &course{
		model: source, problem: p.Problem, ledger: ledger.New(p, from), options: o, caller: from.Problem,
		started: started, saving: checkpoint.NewSchedule(cmp.Or(o.CheckpointEvery, time.Minute)), nodesBefore: from.Nodes,
		cost: wcsp.Forbidden, bound: model.Floor(p.Problem), origin: origin.NewJudge(source, o.Cutoff),
	}
	c.inherit()
	return c
}

// own returns a cost in the problem's direction.
func (c *course) own(cost wcsp.Cost) wcsp.Cost {
	if cost == wcsp.Forbidden {
		return cost
	}
	return model.Sign(c.problem) * cost
}

// call runs a hook, unless one has stopped the search.
func (c *course) call(hook func() search.Action) {
	if !c.silenced && hook() == search.Stop {
		c.silenced, c.reason = true, cmp.Or(c.reason, search.Stopped)
	}
}

// judge tells the hooks what the ledger has learnt, and sets the reason if the
// search is over.
func (c *course) judge(ctx context.Context) {
	s, o := c.ledger.Summary(), c.options
	complete := s.Bound == s.Cutoff
	if hook := o.Hooks.Solution; hook != nil && s.Best != nil && s.Cutoff < c.cost {
		c.call(func() search.Action { return hook(c.own(s.Cutoff), slices.Clone(s.Best)) })
	}
	if hook := o.Hooks.Bound; hook != nil && s.Bound > c.bound && (s.Best != nil || !complete) {
		if bound := c.result().Bound; max(bound, -bound) != origin.NoBound {
			c.call(func() search.Action { return hook(bound) })
		}
	}
	if s.Cutoff < c.cost {
		c.improved = time.Now()
	}
	c.cost, c.bound = s.Cutoff, max(c.bound, s.Bound)
	switch {
	case complete:
		c.reason = search.Completed
	case c.reason != search.Running:
	case s.Best != nil && float64(s.Cutoff-s.Bound) <= o.Gap*math.Abs(float64(s.Cutoff)):
		c.reason = search.GapLimit
	case s.Best != nil && o.StallTime > 0 && time.Since(c.improved) >= o.StallTime:
		c.reason = search.Stalled
	case o.NodeLimit > 0 && c.nodesLeft() <= 0:
		c.reason = search.NodeLimit
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		c.reason = search.TimeLimit
	case ctx.Err() != nil:
		c.reason = search.Canceled
	}
}

// nodesLeft returns how many more nodes the node limit allows, if there is one.
func (c *course) nodesLeft() int64 {
	return c.options.NodeLimit - (c.ledger.Summary().Nodes - c.nodesBefore)
}

// tick calls the hooks that go by the clock.
func (c *course) tick() {
	hooks := &c.options.Hooks
	if hooks.Progress != nil {
		c.call(func() search.Action { return hooks.Progress(c.result()) })
	}
	if hooks.Checkpoint != nil {
		c.saving.IfDue(func() { c.call(c.save) })
	}
}

// save calls the Checkpoint hook.
func (c *course) save() search.Action {
	d := c.ledger.Snapshot()
	d.Problem, d.Elapsed = c.caller, d.Elapsed+time.Since(c.started)
	saved, _ := sealed(d) // it reads what it has just written
	return c.options.Hooks.Checkpoint(saved)
}

func (c *course) result() search.Result {
	s := c.ledger.Summary()
	r := search.Result{
		Reason: c.reason, Cost: wcsp.Forbidden, Bound: c.own(s.Bound),
		Stats: search.Stats{Nodes: s.Nodes, Failures: s.Failures, Checks: s.Checks, Elapsed: s.Elapsed + time.Since(c.started)},
	}
	r.Stats.Gains = slices.Clone(c.gains)
	if s.Best != nil {
		r.Status, r.Cost, r.Assignment = search.Feasible, c.own(s.Cutoff), slices.Clone(s.Best)
		r.Levels, _ = c.model.Levels(s.Best) // it has been evaluated
		r.LevelBounds = levels.Bounds(c.model, r.Levels, r.Bound)
	}
	if c.reason == search.Completed {
		r.Status, r.Bound = search.Optimal, r.Cost
		if s.Best == nil {
			r.Status = search.Infeasible
		}
	}
	return c.claim(r)
}

// claim returns what a result proves of the model that the problem was read from.
func (c *course) claim(r search.Result) search.Result {
	if c.origin == nil {
		return r
	}
	if r.Bound, r.Caveat = c.origin.Best(r.Cost, r.Bound); r.Caveat == "" {
		return r
	}
	if r.Status = search.Feasible; r.Assignment == nil {
		r.Status = search.Unknown
	}
	r.Stats.Gains = slices.DeleteFunc(r.Stats.Gains, func(g search.Gain) bool { return g.IsBound })
	return r
}

// conclude hands on the last checkpoint, unless there is a proof, and returns the
// result. A search that had no reason to end was stopped by an error.
func (c *course) conclude(ctx context.Context) search.Result {
	c.judge(ctx)
	if c.reason = cmp.Or(c.reason, search.Stopped); c.reason != search.Completed && c.options.Hooks.Checkpoint != nil {
		c.save()
	}
	r := c.result()
	for _, step := range c.steps {
		r.Stats.Steps = append(r.Stats.Steps, search.Step{Technique: search.Technique(step.Technique), Note: step.Note})
	}
	return r
}
