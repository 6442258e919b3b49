package search

import (
	"context"
	"fmt"
	"sync"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/internal/engine"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
)

// A relay carries a search on from a checkpoint, and hands on the next ones.
type relay struct {
	problem, assumed *wcsp.Problem // without the assumptions, and with them

	from     checkpoint.Data // the root, if nothing is resumed
	tied     bool            // whether from is known to be of this problem; until then it is empty
	cutoff   wcsp.Cost       // of the options, in the engine's costs
	hook     func(*Checkpoint) Action
	progress engine.Progress // the latest

	mu      sync.Mutex // makes the Checkpoint hook take turns with the others
	stopped bool
}

// newRelay returns the relay for p, and for the problem that p is under the
// assumptions. It returns nil if the options have no use for checkpoints.
func newRelay(p, assumed *wcsp.Problem, o *Options) (*relay, error) {
	if o.Resume == nil && o.Hooks.Checkpoint == nil {
		return nil, nil
	}
	if o.Resume != nil && o.Resume.data == nil {
		return nil, errEmptyCheckpoint
	}
	return &relay{problem: p, assumed: assumed, cutoff: engineCutoff(p, o.Cutoff), hook: o.Hooks.Checkpoint}, nil
}

// tie takes the problem's fingerprint, and checks o.Resume against it. If ctx ends
// first, that is no error, but the relay neither uses a checkpoint nor makes one.
func (r *relay) tie(ctx context.Context, o *Options) error {
	p := r.problem
	var fingerprint checkpoint.Fingerprint
	var from checkpoint.Data
	hashed := checkpoint.Hash(ctx, func(w *halt.Watch) {
		fingerprint = checkpoint.FingerprintOf(w, p, o.Assume)
		if o.Resume == nil {
			from = checkpoint.Data{Problem: fingerprint, Cutoff: r.cutoff, Bound: model.Floor(p)}
			return
		}
		from = *o.Resume.data
		from.Upgrade(w, p, o.Assume, fingerprint)
	})
	if !hashed {
		return nil
	}
	if o.Resume != nil {
		if err := from.Check(r.assumed, fingerprint); err != nil {
			return fmt.Errorf("search: %w", err)
		}
	}
	if from.Best == nil && r.cutoff > from.Cutoff {
		return fmt.Errorf("search: the checkpoint was made under the cutoff %s, and cannot be resumed under a looser one or none",
			p.FormatCost(model.Sign(p)*from.Cutoff))
	}
	r.mu.Lock() // the Progress hook reads from
	defer r.mu.Unlock()
	r.from, r.tied = from, true
	return nil
}

// hooks returns h with the earlier searches' effort in each progress report,
// and with no hook running beside the Checkpoint hook or after its Stop.
func (r *relay) hooks(h Hooks) Hooks {
	turns := Hooks{Decision: inTurn(r, h.Decision), Failure: inTurn(r, h.Failure), Bound: inTurn(r, h.Bound)}
	if h.Solution != nil {
		turns.Solution = func(cost wcsp.Cost, assignment []int) Action {
			return r.call(func() Action { return h.Solution(cost, assignment) })
		}
	}
	if h.Progress != nil {
		turns.Progress = inTurn(r, func(sofar Result) Action {
			sofar.Stats.add(r.earlier())
			return h.Progress(sofar)
		})
	}
	return turns
}

func inTurn[A any](r *relay, hook func(A) Action) func(A) Action {
	if hook == nil {
		return nil
	}
	return func(argument A) Action { return r.call(func() Action { return hook(argument) }) }
}

func (r *relay) call(hook func() Action) Action {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.stopped = r.stopped || hook() == Stop; r.stopped {
		return Stop
	}
	return Continue
}

func (r *relay) earlier() Stats {
	return Stats{Nodes: r.from.Nodes, Failures: r.from.Failures, Checks: r.from.Checks, Elapsed: r.from.Elapsed}
}

// start gives the run and the settings what the checkpoint knows, and has the
// engine report its progress. If the checkpoint does not fit, it fails the run.
func (r *relay) start(run *solver.Run, p *wcsp.Problem, o *Options, s *engine.Settings) {
	if err := r.tie(run.Context(), o); err != nil {
		run.Fail(err)
	}
	if !r.tied {
		return
	}
	if r.from.Best != nil && engine.Offer(run, p, r.from.Best) {
		s.Start = r.from.Best
	}
	run.Prove(r.from.Bound)
	if s.From = r.from.Progress; r.hook == nil {
		return
	}
	schedule := checkpoint.NewSchedule(o.CheckpointEvery)
	s.Pause = func(still engine.Standstill) {
		if run.Over() {
			r.progress = still.Progress()
			return
		}
		schedule.IfDue(func() {
			r.progress = still.Progress()
			if c := r.checkpoint(run); r.call(func() Action { return r.hook(c) }) == Stop {
				run.Stop()
			}
		})
	}
}

// finish hands on the last checkpoint of a closed run, unless it has a proof.
func (r *relay) finish(run *solver.Run, result *Result) {
	if r.tied && r.hook != nil && !result.Status.proved() {
		r.hook(r.checkpoint(run))
	}
	result.Stats.add(r.earlier())
}

func (r *relay) checkpoint(run *solver.Run) *Checkpoint {
	s := run.Summary()
	d := &checkpoint.Data{
		Problem: r.from.Problem, Cutoff: r.cutoff, Progress: r.progress,
		Nodes: r.from.Nodes + s.Nodes, Failures: r.from.Failures + s.Failures, Checks: r.from.Checks + s.Checks,
		Elapsed: r.from.Elapsed + s.Elapsed,
	}
	if len(s.Solutions) > 0 {
		d.Best, d.Cutoff = s.Solutions[0].Assignment, s.Solutions[0].Cost
	}
	d.Bound = min(s.Bound, d.Cutoff)
	return &Checkpoint{d}
}
