package valued

import (
	"errors"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/network/generic"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver/msac/branch"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/semiring"
)

// EffortOfCheck is about that of one check of a Space.
const EffortOfCheck = 30

var errNilPropagator = errors.New("search: the plug-in returned a nil Propagator")

// Tactics are how a Space propagates and branches.
type Tactics[V any] struct {
	// Plugin needs a semiring that divides. If it is nil, that has FDAC, and any other forward checking.
	Plugin      propagate.PluginOf[V]
	Branching   branch.Config
	ChooseVar   func(s *generic.State[V]) int        // may be nil
	ChooseValue func(s *generic.State[V], x int) int // may be nil
}

// A Keeper has the solutions of a search, in the variables of its model. It is safe for concurrent use.
type Keeper interface {
	// Offer evaluates an assignment, gives it to the run, and reports whether it is a solution,
	// be it a new one or not. It does not keep the slice.
	Offer(assignment []int) (isSolution bool)
	// Best returns the latest solution, or else an assignment to start from, or else nil. The slice
	// never changes.
	Best() []int
}

// OrderOf returns how a run compares valuations. If the run is for a front, that is by the semiring's
// own order. If not, it is by rank, or else the order must be total: it calls incomparable where it is not.
func OrderOf[V any](s semiring.CSemiring[V], front bool, incomparable func()) run.Order[V] {
	order := run.Order[V]{Best: s.One(), Worst: s.Zero(), Partial: front}
	order.AsGood = func(a, b V) bool {
		if s.Better(a, b) || s.Equal(a, b) {
			return true
		}
		if !front && !s.Better(b, a) {
			incomparable()
		}
		return false
	}
	if ranker, ranks := s.(semiring.Ranker[V]); ranks && !front {
		order.AsGood = func(a, b V) bool { return ranker.Rank(a, b) <= 0 }
	}
	return order
}

// A Space is an msac.Space over a c-semiring.
type Space[V any] struct {
	*generic.State[V]
	run       *run.Run[V]
	keeper    Keeper
	propagate func() bool
	orderer   propagate.ValueOrderer // or nil
	brancher  *branch.Brancher

	// Unsound says that the propagator may cut off the optimum.
	Unsound  bool
	hopeless bool // whether propagation failed at the root
}

// NewSpace returns a space at its root, which it has propagated.
func NewSpace[V any](run *run.Run[V], n *generic.Network[V], tactics Tactics[V], keeper Keeper, watch *halt.Watch) *Space[V] {
	s := &Space[V]{State: generic.NewState(run.Context(), n, run.Admits, watch), run: run, keeper: keeper}
	s.plugIn(tactics.Plugin)
	advice := branch.Advice{Best: s.bestValue}
	if tactics.ChooseVar != nil {
		advice.ChooseVar = func() int { return tactics.ChooseVar(s.State) }
	}
	if tactics.ChooseValue != nil {
		advice.ChooseValue = func(x int) int { return tactics.ChooseValue(s.State, x) }
	}
	s.brancher = branch.New(s, n.Scopes(), tactics.Branching, advice)
	watch.Look()
	s.hopeless = !s.Propagate(s.propagate)
	run.CountChecks(s.Checks())
	return s
}

func (s *Space[V]) plugIn(plugin propagate.PluginOf[V]) {
	if !s.Divides() {
		s.propagate = s.ForwardChecking()
		return
	}
	if plugin == nil {
		plugin = propagate.FDACOf[V]
	}
	propagator := plugin((*propagate.StateOf[V])(s.Handle()))
	if propagator == nil {
		s.run.Fail(errNilPropagator)
		propagator = propagate.Func(func() bool { return true })
	}
	s.propagate = propagator.Propagate
	s.orderer, _ = propagator.(propagate.ValueOrderer)
	s.Unsound = slices.ContainsFunc(propagate.As[propagate.Unsound](propagator), propagate.Unsound.Unsound)
}

// Try implements msac.Space.
func (s *Space[V]) Try(decisions []run.Decision) bool {
	s.Mark()
	s.brancher.Mark()
	return s.decide(decisions...)
}

// AddInfer implements msac.Space.
func (s *Space[V]) AddInfer(d run.Decision) bool { return s.decide(d) }

func (s *Space[V]) decide(decisions ...run.Decision) bool {
	alive := !s.hopeless
	for _, d := range decisions {
		alive = alive && s.Keep(d.Var, d.Allows)
	}
	alive = alive && s.Propagate(s.propagate)
	if !alive && len(decisions) == 1 {
		s.brancher.Conflict(decisions[0].Var, s.Culprit())
	}
	return alive
}

// Backjump implements msac.Space.
func (s *Space[V]) Backjump() {
	s.State.Backjump()
	s.brancher.Backjump()
}

// Branch implements msac.Space.
func (s *Space[V]) Branch() (run.Decision, bool) {
	s.brancher.Guide = s.keeper.Best()
	d, needed, err := s.brancher.Next()
	if err != nil {
		s.run.Fail(err)
	} else if !needed {
		s.leaf()
	}
	return d, needed
}

// leaf offers the one assignment that is left. The state's valuation of it is the problem's own,
// unless rounding has made it a little better. Without that as a cutoff, the search would then
// visit every tie.
func (s *Space[V]) leaf() {
	if assignment, value := s.Leaf(); s.Admits(value) && s.keeper.Offer(assignment) {
		s.run.Offer(value, nil)
	}
}

// bestValue returns the propagator's choice, or else a value of x that no other beats once the best
// that each table and its other variables can do for it is counted in.
func (s *Space[V]) bestValue(x int) int {
	if s.orderer != nil {
		if a := s.orderer.BestValue(x); a >= 0 && a < s.Size(x) && s.Has(x, a) {
			return a
		}
	}
	order, best := s.Semiring(), -1
	var least V
	for a := range s.Values(x) {
		score := s.Unary(x, a)
		for _, arc := range s.Arcs(x) {
			if _, open := s.FirstOpen(arc.Function); open > 1 && !s.Interrupted() {
				score = order.Times(score, s.Least(arc, a, true))
			}
		}
		if best < 0 || order.Better(score, least) {
			best, least = a, score
		}
	}
	return best
}
