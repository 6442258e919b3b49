package valued

import (
	"slices"
	"sync/atomic"

	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver/msac"
	"github.com/softac-go/softac/internal/solver/msac/branch"
)

// Tactics are how a Space branches.
type Tactics[V any] struct {
	Branching   branch.Config
	ChooseVar   func(s *Space[V]) int        // may be nil
	ChooseValue func(s *Space[V], x int) int // may be nil
}

// A Space is an msac.Space over a c-semiring.
type Space[V any] struct {
	*state[V]
	run      *run.Run[V]
	shared   *shared
	brancher *branch.Brancher

	zero, one V
	bound     V
	culprit   int  // the function that last raised a valuation, or -1
	prunedFor int  // shared.solutions when every variable was last pruned
	hopeless  bool // whether propagation failed at the root

	sums, scores   []V // scratch, by value
	floors, afters []V // scratch, by variable: its floor, and the product of the later ones
}

// shared is what the spaces of one run tell each other.
type shared struct {
	guide     atomic.Pointer[[]int] // the latest solution
	solutions atomic.Int64          // how many there have been
}

// Solve searches the model to the end of the run. start may be nil.
func Solve[V any](run *run.Run[V], m *Model[V], tactics Tactics[V], strategy msac.Strategy, workers int, start []int) {
	common := new(shared)
	common.guide.Store(&start)
	if start != nil {
		m.offer(run, start)
	}
	msac.NewTree(run, strategy).Search(workers, func(int) msac.Space[V] { return newSpace(run, m, tactics, common) })
}

// offer evaluates an assignment on the problem itself, gives it to the run, and
// reports whether it was new.
func (m *Model[V]) offer(run *run.Run[V], assignment []int) bool {
	v, err := m.problem.Evaluate(assignment)
	if err != nil {
		run.Fail(err)
		return false
	}
	return run.Offer(v, assignment)
}

func newSpace[V any](run *run.Run[V], m *Model[V], tactics Tactics[V], common *shared) *Space[V] {
	s := &Space[V]{
		state: newState(m), run: run, shared: common, zero: m.order.Zero(), one: m.order.One(), bound: m.order.One(),
		floors: make([]V, len(m.unary)), afters: make([]V, len(m.unary)),
	}
	advice := branch.Advice{Best: s.bestValue}
	if tactics.ChooseVar != nil {
		advice.ChooseVar = func() int { return tactics.ChooseVar(s) }
	}
	if tactics.ChooseValue != nil {
		advice.ChooseValue = func(x int) int { return tactics.ChooseValue(s, x) }
	}
	scopes := make([][]int, len(m.tables))
	for f, c := range m.tables {
		scopes[f] = c.Scope
	}
	s.brancher = branch.New(s, scopes, tactics.Branching, advice)
	s.hopeless = !s.propagate()
	run.CountChecks(s.checks)
	return s
}

// Try implements msac.Space.
func (s *Space[V]) Try(decisions []run.Decision) bool {
	s.mark()
	s.brancher.Mark()
	return s.decide(decisions...)
}

// AddInfer implements msac.Space.
func (s *Space[V]) AddInfer(d run.Decision) bool { return s.decide(d) }

func (s *Space[V]) decide(decisions ...run.Decision) bool {
	alive := !s.hopeless
	s.culprit = -1
	for _, d := range decisions {
		s.keep(d.Var, d.Allows)
		alive = alive && s.Remaining(d.Var) > 0
	}
	if alive = alive && s.propagate(); !alive && len(decisions) == 1 {
		s.brancher.Conflict(decisions[0].Var, s.culprit)
	}
	return alive
}

// Backjump implements msac.Space.
func (s *Space[V]) Backjump() {
	s.backjump()
	s.brancher.Backjump()
}

// Bound implements msac.Space. It is that of the latest propagation.
func (s *Space[V]) Bound() V { return s.bound }

// Branch implements msac.Space.
func (s *Space[V]) Branch() (run.Decision, bool) {
	s.brancher.Guide = *s.shared.guide.Load()
	d, needed, err := s.brancher.Next()
	if err != nil {
		s.run.Fail(err)
	} else if !needed {
		s.leaf()
	}
	return d, needed
}

func (s *Space[V]) leaf() {
	assignment := make([]int, len(s.variables))
	for x := range assignment {
		assignment[x] = s.variables[x].values[0]
	}
	if s.offer(s.run, assignment) {
		s.shared.guide.Store(&assignment)
		s.shared.solutions.Add(1)
	}
	// Here the bound is the assignment's valuation, unless rounding made it a
	// little better. Without this cutoff, the search would then visit every tie.
	s.run.Offer(s.bound, nil)
}

// bestValue returns a value of x that no other beats once the best that each
// function and its other variables can do for it is counted in.
func (s *Space[V]) bestValue(x int) int {
	v := &s.variables[x]
	s.scores = append(s.scores[:0], v.unary...)
	for _, i := range s.incidence[x] {
		if f := &s.functions[i]; f.spent == 0 {
			amounts := s.marginal(f, slices.Index(f.scope, x), true)
			for _, a := range v.live() {
				s.scores[a] = s.order.Times(s.scores[a], amounts[a])
			}
		}
	}
	best := -1
	for a := range s.Values(x) {
		if best < 0 || s.order.Better(s.scores[a], s.scores[best]) {
			best = a
		}
	}
	return best
}
