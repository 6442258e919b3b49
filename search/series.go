package search

import (
	"context"
	"slices"
	"sync"

	"github.com/softac-go/softac/internal/engine"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/valued"
	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/wcsp"
)

// A series solves a problem over a semiring by searches of weighted problems on its
// variables.
type series[V any] struct {
	*inquiry
	source *semiring.Problem[V]
	order  semiring.CSemiring[V]
	hooks  HooksOf[V]

	state  sync.Mutex // guards what follows
	best   []int
	cutoff V // the value of best, or else the option
	bound  V
}

// solveInSeries is SolveOver, with checked options, on a problem that has thresholds or reals.
func solveInSeries[V any](ctx context.Context, p *semiring.Problem[V], order semiring.CSemiring[V], o *OptionsOf[V]) (ResultOf[V], error) {
	s := &series[V]{source: p, order: order, hooks: o.Hooks, cutoff: order.Zero(), bound: order.One()}
	weighted := weightedOptions(o)
	if o.Hooks.Progress != nil {
		weighted.Hooks.Progress = func(sofar Result) Action { return o.Hooks.Progress(s.outcome(sofar, false)) }
	}
	var err error
	if s.inquiry, err = newInquiry(ctx, question{name: "this semiring"}, valued.Variables(p), weighted); err != nil {
		return ResultOf[V]{}, err
	}
	defer s.close()
	if o.Cutoff != nil {
		s.cutoff = *o.Cutoff
	}
	if o.Start != nil {
		s.offer(o.Start)
	}
	var proved bool
	if reals, ok := any(s).(*series[float64]); ok && valued.HasReals(p) {
		proved, err = byRounding(reals)
	} else {
		proved, err = s.byThresholds()
	}
	if err != nil {
		return ResultOf[V]{}, err
	}
	return s.outcome(s.result(), proved), nil
}

func (s *series[V]) offer(assignment []int) Action {
	v, _ := s.source.Evaluate(assignment) // the problems have the same domains
	s.state.Lock()
	better := s.order.Better(v, s.cutoff)
	if better {
		s.best, s.cutoff = slices.Clone(assignment), v
	}
	s.state.Unlock()
	return s.tell(better && s.hooks.Solution != nil, func() Action { return s.hooks.Solution(v, slices.Clone(assignment)) })
}

// prove says that nothing which beats the cutoff is better than a bound.
func (s *series[V]) prove(bound V) Action {
	s.state.Lock()
	bound = s.order.Plus(bound, s.cutoff)
	tighter := s.order.Better(s.bound, bound) && (s.best != nil || s.order.Better(bound, s.cutoff))
	if tighter {
		s.bound = bound
	}
	s.state.Unlock()
	return s.tell(tighter && s.hooks.Bound != nil, func() Action { return s.hooks.Bound(bound) })
}

// solve searches p for at most so many nodes, unless that is 0. If bound is not nil,
// it turns p's bounds into the source's.
func (s *series[V]) solve(p *wcsp.Problem, nodes int64, bound func(wcsp.Cost) V) (Result, error) {
	return s.search(false, func(o Options) (Result, error) {
		if nodes > 0 && (o.NodeLimit == 0 || nodes < o.NodeLimit) {
			o.NodeLimit = nodes
		}
		if s.best != nil {
			o.Start = s.best
		}
		o.Hooks.Solution = func(_ wcsp.Cost, assignment []int) Action { return s.offer(assignment) }
		if bound != nil {
			o.Hooks.Bound = func(c wcsp.Cost) Action { return s.prove(bound(c)) }
		}
		r, err := solve(s.ctx, p, o, nil, floor(p))
		if r.Assignment != nil { // of which no hook tells after a Stop
			s.offer(r.Assignment)
		}
		return r, err
	})
}

// outcome returns the source's result, with the reason and statistics of another.
func (s *series[V]) outcome(r Result, proved bool) ResultOf[V] {
	if proved {
		s.prove(s.order.Zero())
		r.Reason = Completed
	}
	s.state.Lock()
	defer s.state.Unlock()
	result := ResultOf[V]{Status: statusOf(s.best != nil, proved), Reason: r.Reason, Cost: s.order.Zero(), Bound: s.bound, Stats: r.Stats}
	if s.best != nil {
		result.Assignment, result.Cost = slices.Clone(s.best), s.cutoff
	}
	if proved {
		result.Bound = result.Cost
	}
	return result
}

// byThresholds asks for ever better levels. It tries long strides first, for a few
// nodes each, since a level between the best and the bound may be far harder than either.
func (s *series[V]) byThresholds() (proved bool, err error) {
	const strideNodes = 1 << 12
	t := valued.NewThresholds(s.source, s.order)
	for open, stride := 0, 1; ; { // no level before open has a solution
		better := t.Better(s.cutoff)
		if better <= open {
			return true, nil
		}
		s.prove(t.Levels[open])
		stride = max(1, min(stride, (better-open+1)/2))
		r, err := s.solve(t.Problem(better-stride), wcsp.If(stride > 1, strideNodes), nil)
		switch {
		case r.Status == Infeasible:
			open = better - stride + 1
		case r.Assignment != nil:
			stride = better
		case stride > 1 && r.Reason == NodeLimit:
			stride /= 4
		default:
			return false, err
		}
	}
}

// byRounding rounds the costs down to whole numbers, and solves that problem. Its
// optimum is proved for the source if rounding took no more from it than floating point
// might have. If not, that solution rules out the largest costs, which allows a finer
// rounding. If that fails too, byRounding visits every assignment that the rounding
// leaves in doubt.
func byRounding(s *series[float64]) (proved bool, err error) {
	reals := valued.NewReals(s.source)
	for rounding := reals.Round(s.cutoff); ; {
		r, err := s.solve(rounding.Problem, 0, rounding.Bound)
		if r.Status != Optimal || r.Cost >= rounding.Cutoff(s.cutoff) {
			return r.Status.proved(), err
		}
		if finer := reals.Round(s.cutoff); finer.Exponent > rounding.Exponent {
			rounding = finer
			continue
		}
		r, err = s.search(false, s.running(rounding.Problem, func(run *solver.Run, settings engine.Settings) {
			run.Offer(rounding.Cutoff(s.cutoff), nil)
			engine.Enumerate(run, rounding.Problem, settings, func(_ wcsp.Cost, assignment []int) {
				if s.offer(assignment) == Stop {
					run.Stop()
				}
				run.Offer(rounding.Cutoff(s.cutoff), nil)
			})
		}))
		return r.Status.proved(), err
	}
}
