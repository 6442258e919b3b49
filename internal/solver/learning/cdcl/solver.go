// Package cdcl is conflict-driven clause learning on the bounds of integer variables.
//
// A literal is a variable and a bound, and the trail is a list of events that each raise
// one lower bound. An upper bound is a lower bound of the variable's negative. Clauses,
// at-most-one groups, differences and sums are built in; anything else is a Propagator.
// Most reasons are worked out only when a conflict asks for them, and then for the
// weakest bound that it needs.
//
// Constraints are added at the root: each Add method goes back there first.
package cdcl

import (
	"math/bits"

	"github.com/softac-go/softac/internal/base/halt"
)

const (
	none = -1
	// mostLists is the most watch lists that the bounds of one Var are spread over.
	mostLists = 32
	// reportEvery is the effort between two calls of the spend function.
	reportEvery = 1 << 17
)

// A Solver holds constraints, a partial assignment and what it has learnt.
type Solver struct {
	// Audit, if not nil, is shown the reason of each inference and each learnt clause, as
	// literals that cannot all hold. It is for tests.
	Audit func(nogood []Lit)
	// Watch, which may be nil, counts the work of adding variables and constraints.
	Watch *halt.Watch
	// Decisions and Conflicts count from the start, and Effort does in about nanoseconds.
	Decisions, Conflicts int
	Effort               int64

	lower, root []int32 // by Var: its lower bound, now and at the root
	views       []view  // by Var
	trail       []event
	jumps       []jump // by event, for as many as a long walk has needed
	levels      []level
	head        int   // the events before it are propagated
	stored      []Lit // the reasons that propagators gave at once
	conflict    []Lit // true literals that cannot all hold
	backtracks  int

	clauses
	differences []difference
	sums        []sum
	propagators []registered
	sumQueue    fifo
	queues      [2]fifo // of propagators: the quick, and the slow

	creep
	analysis
	brancher
	restarts
	core []Lit

	spend            func(effort int) bool
	reported         int64
	refuted, stopped bool
}

// A view is what the solver keeps for one Var.
type view struct {
	last int32 // its latest event, or none
	// The watches of bound b are in list first + (b-least)>>shift.
	first, least int32
	shift        uint8
	hooks        *hooks // nil if only clauses mention it
}

// hooks are the constraints, other than clauses, to tell when a lower bound rises.
type hooks struct {
	sums        []occurrence
	differences []difference // that start from the Var
	enables     []int32      // the differences whose condition is on it
	wakes       []int32      // propagators
}

// New returns a solver whose learnt clauses take at most about so many bytes. It reports
// its effort to spend, and stops for good once that returns false.
func New(memory int64, spend func(effort int) bool) *Solver {
	s := &Solver{spend: spend}
	s.mostLearnt = int(min(max(memory/bytesPerLearnt, 1<<10), 1<<28))
	s.increment, s.nextReduction = 1, firstReduction
	s.NewVar(0, Last)
	return s
}

// NewVar adds a variable with the values 0 to upper.
func (s *Solver) NewVar(upper int32, style Style) Var {
	s.Watch.Count(50)
	v := Var(len(s.lower))
	shift := bits.Len32(uint32(max(upper-1, 0)) / mostLists)
	if len(s.choices) == cap(s.choices) {
		s.Reserve(len(s.choices), 0)
	}
	s.watches = grown(s.Watch, s.watches, 2*mostLists)
	for _, lower := range [2]int32{0, -upper} {
		s.lower, s.root = append(s.lower, lower), append(s.root, lower)
		s.views = append(s.views, view{last: none, first: int32(len(s.watches)), least: lower + 1, shift: uint8(shift)})
		s.watches = append(s.watches, make([][]watch, max(upper-1, 0)>>shift+1)...)
	}
	s.addChoice(v, style)
	s.Effort += 500
	return v
}

// Reserve makes room for so many more variables, and for clauses with so many literals.
func (s *Solver) Reserve(variables, literals int) {
	s.lower = halt.Grow(s.Watch, s.lower, 2*variables)
	s.root = halt.Grow(s.Watch, s.root, 2*variables)
	s.views = halt.Grow(s.Watch, s.views, 2*variables)
	s.watches = halt.Grow(s.Watch, s.watches, 2*variables)
	s.choices = halt.Grow(s.Watch, s.choices, variables)
	s.heap = halt.Grow(s.Watch, s.heap, variables)
	s.trail = halt.Grow(s.Watch, s.trail, variables)
	s.arena = halt.Grow(s.Watch, s.arena, literals)
}

// grown returns a slice with room for so many more items. It doubles, as append does not once a slice is long.
func grown[T any](watch *halt.Watch, items []T, more int) []T {
	if len(items)+more <= cap(items) {
		return items
	}
	return halt.Grow(watch, items, max(more, len(items)))
}

// NewBool adds a Boolean, and returns the literal that it is 1.
func (s *Solver) NewBool() Lit { return Lit{s.NewVar(1, Active), 1} }

// Variables returns the number of variables.
func (s *Solver) Variables() int { return len(s.lower) / 2 }

// Refuted reports whether the constraints are proved to have no solution.
func (s *Solver) Refuted() bool { return s.refuted }

// Stopped reports whether the spend function has ended the work.
func (s *Solver) Stopped() bool { return s.stopped }

// Spend adds to the effort, and reports whether the solver may go on.
func (s *Solver) Spend(effort int) bool {
	s.Effort += int64(effort)
	if s.Effort-s.reported >= reportEvery {
		s.Report()
	}
	return !s.stopped
}

// Report passes on the effort that the spend function has not heard of.
func (s *Solver) Report() {
	effort := int(min(s.Effort-s.reported, 1<<30))
	s.reported = s.Effort
	s.stopped = s.stopped || !s.spend(effort)
}

func (s *Solver) hooksOf(v Var) *hooks {
	if s.views[v].hooks == nil {
		s.views[v].hooks = &hooks{}
	}
	return s.views[v].hooks
}

// A fifo is a queue of numbers.
type fifo struct {
	items []int32
	next  int
}

func (q *fifo) empty() bool  { return q.next == len(q.items) }
func (q *fifo) push(i int32) { q.items = append(q.items, i) }

func (q *fifo) pop() int32 {
	i := q.items[q.next]
	if q.next++; q.empty() || q.next >= 1<<16 && q.next >= len(q.items)/2 {
		q.items, q.next = q.items[:copy(q.items, q.items[q.next:])], 0
	}
	return i
}
