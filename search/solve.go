package search

import (
	"context"
	"fmt"
	"math"
	"reflect"

	"github.com/softac-go/softac/internal/constraint/rulebook"
	"github.com/softac-go/softac/internal/engine"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/model/levels"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

// Solve finds a best assignment of p. opts may be nil.
//
// When ctx ends or a limit is reached, Solve promptly returns the best
// solution so far with a proved bound, and no error. An error means that the
// problem or the options are malformed.
func Solve(ctx context.Context, p *wcsp.Problem, opts *Options) (Result, error) {
	o, err := checkWeighted(p, opts)
	if err != nil {
		return Result{Cost: wcsp.Forbidden}, err
	}
	return judged(p, o, func(o Options) (Result, error) {
		assumed := assuming(p, o.Assume...)
		relay, err := newRelay(p, assumed, &o)
		if err != nil {
			return Result{Cost: wcsp.Forbidden}, err
		}
		return solve(ctx, assumed, o, relay, floor(p))
	})
}

// solve is Solve with checked options, whose assumptions p holds already, and
// a bound that is proved. The relay may be nil.
func solve(ctx context.Context, p *wcsp.Problem, o Options, relay *relay, bound wcsp.Cost) (Result, error) {
	if rulebook.Of(p).Overflows() {
		return solveInStages(ctx, p, o, relay, bound)
	}
	if relay != nil {
		o.Hooks = relay.hooks(o.Hooks)
	}
	view, s := weightedLens(p), settings(&o)
	run := startWeighted(ctx, p, &o, view)
	defer run.Close()
	if run.Credit("start"); o.Start != nil {
		engine.Offer(run, p, o.Start)
	}
	run.Prove(model.Sign(p) * bound)
	if relay != nil {
		relay.start(run, p, &o, &s)
	}
	steps := engine.Solve(run, p, s)
	summary := run.Close()
	if summary.Err != nil {
		return Result{Cost: wcsp.Forbidden}, summary.Err
	}
	result := view.result(summary)
	for _, step := range steps {
		result.Stats.Steps = append(result.Stats.Steps, Step{Technique(step.Technique), step.Note})
	}
	if result.Assignment != nil {
		result.Levels, _ = p.Levels(result.Assignment) // it has been evaluated
		result.LevelBounds = levels.Bounds(p, result.Levels, result.Bound)
	}
	if relay != nil {
		relay.finish(run, &result)
	}
	return result, nil
}

// floor returns a bound on p from the ranges of its terms alone.
func floor(p *wcsp.Problem) wcsp.Cost { return model.Sign(p) * model.Floor(p) }

func checkWeighted(p *wcsp.Problem, opts *Options) (Options, error) {
	o, err := opts.checked()
	if err != nil {
		return o, err
	}
	if err := refuse("a weighted problem, which takes Propagator", setting{"option PropagatorOf", o.PropagatorOf != nil}); err != nil {
		return o, err
	}
	if err := p.Err(); err != nil {
		return o, err
	}
	if o.Start != nil {
		o.Start = p.Complete(o.Start)
		if err := checkStart(p, o.Start); err != nil {
			return o, fmt.Errorf("search: the option Start: %w", err)
		}
	}
	if err := checkHint(p, o.Hint); err != nil {
		return o, err
	}
	return o, checkAssumptions(p, o.Assume)
}

// checkStart checks that a partial assignment fits p. It evaluates nothing, since the search does that.
func checkStart(p *wcsp.Problem, start []int) error {
	if len(start) != p.NumVariables() {
		return fmt.Errorf("the assignment has %d values for %d variables", len(start), p.NumVariables())
	}
	for x, a := range start {
		if a != wcsp.Unassigned && (a < 0 || a >= p.Size(x)) {
			return fmt.Errorf("the assignment gives index %d to variable %q, which has %d values", a, p.VariableName(x), p.Size(x))
		}
	}
	return nil
}

// weightedLens undoes the engine's change of direction.
func weightedLens(p *wcsp.Problem) lens[wcsp.Cost, wcsp.Cost] {
	sign := model.Sign(p)
	return lens[wcsp.Cost, wcsp.Cost]{worst: wcsp.Forbidden, value: func(c wcsp.Cost) wcsp.Cost {
		if c == wcsp.Forbidden {
			return c
		}
		return sign * c
	}}
}

// startWeighted starts a run on the engine's costs, with the options' limits,
// hooks and cutoff.
func startWeighted(ctx context.Context, p *wcsp.Problem, o *Options, view lens[wcsp.Cost, wcsp.Cost]) *solver.Run {
	config := run.Config[wcsp.Cost]{
		Order:     run.Order[wcsp.Cost]{AsGood: func(a, b wcsp.Cost) bool { return a <= b }, Best: model.Floor(p), Worst: wcsp.Forbidden},
		TimeLimit: o.TimeLimit, NodeLimit: o.NodeLimit, Stall: o.stall(), Hooks: view.hooks(o.Hooks),
	}
	if gap := o.Gap; gap > 0 {
		config.Enough = func(cost, bound wcsp.Cost) bool { return float64(cost-bound) <= gap*math.Abs(float64(cost)) }
	}
	run := run.New(ctx, config)
	if cutoff := engineCutoff(p, o.Cutoff); cutoff != wcsp.Forbidden {
		run.Offer(cutoff, nil)
	}
	return run
}

// engineCutoff returns the option Cutoff in the engine's costs.
func engineCutoff(p *wcsp.Problem, cutoff *wcsp.Cost) wcsp.Cost {
	if cutoff == nil || *cutoff == wcsp.Forbidden {
		return wcsp.Forbidden
	}
	return model.Sign(p) * model.Clamp(*cutoff)
}

func settings(o *Options) engine.Settings {
	s := engine.Settings{Workers: o.Workers, Memory: o.Memory, Horizon: engine.HorizonOf(o.TimeLimit), Start: o.Start}
	s.Choose(o.Propagator, solver.Technique(o.With), solver.Technique(o.Without))
	s.Hint, s.HintFirst = phases(o.Hint), o.HintFirst
	s.Branching, s.OwnPlugin = o.branching(), !isBuiltin(s.Plugin)
	if o.ChooseVar != nil {
		s.ChooseVar = func(state *propagate.State) int { return o.ChooseVar(state) }
	}
	if o.ChooseValue != nil {
		s.ChooseValue = func(state *propagate.State, x int) int { return o.ChooseValue(state, x) }
	}
	return s
}

// isBuiltin reports whether a plug-in is wholly package propagate's own. That
// package exports no such test, but gives all chains of its own plug-ins one
// address, and any other chain another.
func isBuiltin(plugin propagate.Plugin) bool {
	return reflect.ValueOf(propagate.Chain(plugin)).Pointer() == reflect.ValueOf(propagate.Chain()).Pointer()
}
