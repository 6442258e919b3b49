package search

import (
	"context"
	"slices"
	"sync"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/engine"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/model/levels"
	"github.com/softac-go/softac/wcsp"
)

const (
	// firstPatience is the effort for which the first search of a level may stall, before the
	// lower levels have their turns. Each round has patienceGrowth times that of the last.
	firstPatience  = 1 << 28
	patienceGrowth = 4
	mostPatience   = 1 << 60
)

// A climb solves a problem whose levels do not fit in one cost, one level at a time. Its costs
// are those of a model, and so are minimised.
type climb struct {
	*inquiry
	ladder *levels.Ladder
	spans  []constraint.Span
	hooks  Hooks
	sign   wcsp.Cost
	top    int

	state  sync.Mutex // guards what follows
	best   []int
	costs  []wcsp.Cost // of best, by level
	proofs []proof     // by level
	gains  []Gain
}

// A proof bounds one level, among the solutions that keep to some ceilings in the higher ones.
type proof struct {
	bound    wcsp.Cost
	ceilings []wcsp.Cost
}

// solveInStages is solve for such a problem.
func solveInStages(ctx context.Context, p *wcsp.Problem, o Options, relay *relay, bound wcsp.Cost) (Result, error) {
	c := &climb{spans: levels.Spans(p), hooks: o.Hooks, sign: model.Sign(p)}
	c.top, c.proofs = len(c.spans)-1, make([]proof, len(c.spans))
	c.proofs[c.top] = proof{c.sign * bound, make([]wcsp.Cost, len(c.spans))}
	o.Hooks.Progress = c.reporter(&o, relay)
	c.inquiry = startInquiry(ctx, p, o)
	defer c.close()
	if relay != nil {
		if err := relay.tie(c.ctx, &o); err != nil {
			return Result{Cost: wcsp.Forbidden}, err
		}
		if relay.tied {
			c.prove(c.top, relay.from.Bound, c.proofs[c.top].ceilings)
			c.offer(relay.from.Best)
		}
	}
	c.offer(o.Start)
	if o.Start != nil && c.best == nil { // here, since a stage does not know which variables are derived
		c.offer(engine.Mend(c.ctx, p, settings(&o)))
	}
	var err error
	if c.stopped.Load() {
		c.reason = Stopped
	} else if c.ladder, err = levels.NewLadder(c.ctx, p); err != nil {
		c.reason = reasonOf(err)
	} else if err := c.run(); err != nil {
		return Result{Cost: wcsp.Forbidden}, err
	}
	result := c.outcome(c.result())
	if relay != nil {
		if !result.Status.proved() {
			c.save(relay, result.Stats)
		}
		result.Stats.add(relay.earlier())
	}
	return result, nil
}

// reporter returns the Progress hook of the inquiry, which also takes the periodic checkpoints.
func (c *climb) reporter(o *Options, relay *relay) func(Result) Action {
	if c.hooks.Progress == nil && c.hooks.Checkpoint == nil {
		return nil
	}
	schedule := checkpoint.NewSchedule(o.CheckpointEvery)
	return func(sofar Result) (action Action) {
		if relay != nil {
			schedule.IfDue(func() { action = c.save(relay, sofar.Stats) })
			sofar.Stats.add(relay.earlier())
		}
		if c.hooks.Progress == nil || action == Stop {
			return action
		}
		return c.hooks.Progress(c.outcome(sofar))
	}
}

// save calls the Checkpoint hook with the best solution and the bound on the top level.
func (c *climb) save(r *relay, stats Stats) Action {
	if !r.tied || r.hook == nil {
		return Continue
	}
	stats.add(r.earlier())
	sofar := c.outcome(Result{})
	d := &checkpoint.Data{
		Problem: r.from.Problem, Best: sofar.Assignment, Cutoff: r.cutoff,
		Nodes: stats.Nodes, Failures: stats.Failures, Checks: stats.Checks, Elapsed: stats.Elapsed,
	}
	if d.Best != nil {
		d.Cutoff = c.sign * sofar.Cost
	}
	d.Bound = min(c.sign*sofar.Bound, d.Cutoff)
	return r.hook(&Checkpoint{d})
}

// run searches each level that is still open, from the top down, until it is proved or stalls,
// and then starts again with more patience. So every level improves although a higher one may
// never be proved. A stall limit of the user's makes one round of it.
func (c *climb) run() error {
	ownPatience := c.o.StallTime == 0 && c.o.StallEffort == 0
	ended := Completed
	for patience, again := int64(firstPatience), true; again; patience = min(patience, mostPatience/patienceGrowth) * patienceGrowth {
		again = false
		for level, share := c.top, int64(1); level >= 0; level-- {
			if c.best != nil && c.bound(level) == c.costs[level] {
				continue
			}
			before, limit := c.costs, int64(0)
			if ownPatience && (share > 1 || slices.ContainsFunc(c.spans[:level], varies)) {
				limit = patience / share
			}
			r, err := c.stage(level, limit)
			if c.stopped.Load() {
				r.Reason = Stopped
			}
			if err != nil || c.best == nil || !r.Reason.suffices() {
				c.reason = r.Reason
				return err
			}
			if r.Reason == Stalled && ownPatience {
				again, share = true, patienceGrowth
			} else if r.Reason != Completed {
				ended = r.Reason
			}
			again = again || ownPatience && before != nil && !slices.Equal(before[level+1:], c.costs[level+1:])
		}
	}
	c.reason = ended
	return nil
}

func varies(s constraint.Span) bool { return s.Low < s.High }

// stage searches one level. A patience that is not 0 is its StallEffort.
func (c *climb) stage(level int, patience int64) (Result, error) {
	ceilings, bound := c.costs, c.bound(level)
	if ceilings == nil {
		ceilings = c.proofs[c.top].ceilings // the top level has none
	}
	p := c.ladder.Stage(level, ceilings)
	if level == c.top {
		p.SetCutoff(min(model.Top(c.problem), engineCutoff(c.problem, c.o.Cutoff)))
	}
	return c.search(false, func(o Options) (Result, error) {
		if o.Cutoff = nil; c.best != nil {
			o.Start = c.best
		}
		if patience > 0 {
			o.StallEffort = patience
		}
		o.Hooks.Solution = func(_ wcsp.Cost, assignment []int) Action { return c.offer(assignment) }
		o.Hooks.Bound = func(bound wcsp.Cost) Action { return c.prove(level, bound, ceilings) }
		began := c.result().Stats.Elapsed
		r, err := solve(c.ctx, p, o, nil, bound)
		if err == nil { // no hook tells of what comes after a Stop or with the proof
			c.offer(r.Assignment)
			c.prove(level, r.Bound, ceilings)
		}
		for _, g := range r.Stats.Gains {
			if level == c.top {
				c.gains = append(c.gains, Gain{g.Solver, g.IsBound, c.sign * g.Cost, began + g.Elapsed})
			}
		}
		return r, err
	})
}

// offer takes an assignment, which may be nil or partial, if it is a better solution.
func (c *climb) offer(assignment []int) Action {
	cost, err := c.problem.Evaluate(assignment)
	if assignment == nil || err != nil || cost == wcsp.Forbidden || c.sign*cost >= engineCutoff(c.problem, c.o.Cutoff) {
		return Continue
	}
	costs, _ := c.problem.Levels(assignment) // it has been evaluated
	for i := range costs {
		costs[i] *= c.sign
	}
	c.state.Lock()
	better := c.best == nil || levels.Compare(costs, c.costs) < 0
	if better {
		c.best, c.costs = append([]int{}, assignment...), costs
	}
	c.state.Unlock()
	return c.tell(better && c.hooks.Solution != nil, func() Action { return c.hooks.Solution(cost, slices.Clone(assignment)) })
}

func (c *climb) prove(level int, bound wcsp.Cost, ceilings []wcsp.Cost) Action {
	c.state.Lock()
	tighter := bound > c.bound(level)
	if tighter {
		c.proofs[level] = proof{bound, ceilings}
	}
	c.state.Unlock()
	news := tighter && level == c.top && bound != wcsp.Forbidden
	return c.tell(news && c.hooks.Bound != nil, func() Action { return c.hooks.Bound(c.sign * bound) })
}

// bound returns one on a level, among the solutions that are as good as the best in all higher levels.
func (c *climb) bound(level int) wcsp.Cost {
	proof := c.proofs[level]
	holds := proof.ceilings != nil
	for i := level + 1; holds && i <= c.top; i++ {
		holds = c.costs[i] <= proof.ceilings[i]
	}
	if !holds {
		return c.spans[level].Low
	}
	return proof.bound
}

// outcome returns the problem's result, with the reason and statistics of another.
func (c *climb) outcome(r Result) Result {
	c.state.Lock()
	defer c.state.Unlock()
	result := Result{Reason: r.Reason, Cost: wcsp.Forbidden, Bound: weightedLens(c.problem).value(c.bound(c.top)), Stats: r.Stats}
	result.Stats.Gains = slices.Clone(c.gains)
	proved := result.Bound == wcsp.Forbidden
	if c.best != nil {
		for level, cost := range c.costs {
			result.Levels = append(result.Levels, c.sign*cost)
			result.LevelBounds = append(result.LevelBounds, c.sign*min(c.bound(level), cost))
		}
		result.Assignment, result.Cost, result.Bound = slices.Clone(c.best), result.Levels[c.top], result.LevelBounds[c.top]
		proved = slices.Equal(result.Levels, result.LevelBounds)
	}
	if result.Status = statusOf(c.best != nil, proved); proved && r.Reason != Running {
		result.Reason = Completed
	}
	return result
}
