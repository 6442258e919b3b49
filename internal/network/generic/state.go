package generic

import (
	"context"
	"iter"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/queue"
	"github.com/softac-go/softac/internal/base/trail"
	"github.com/softac-go/softac/internal/model"
)

// checksPerPoll is well under a millisecond of work.
const checksPerPoll = 1 << 12

// A State is a network during search. Where the semiring divides, an assignment of remaining
// values is worth the constant, times its unary valuations, times its entries in the tables,
// times the valuations of the accounts of rules. It serves one goroutine.
type State[V any] struct {
	*Network[V]
	// Admits reports whether a solution with some valuation would be a new one. It may turn
	// false for a valuation at any time, but never back.
	Admits func(V) bool
	// Audit, if not nil, is called after each move of a propagator, with the call that made it.
	Audit func(move string)

	ctx       context.Context
	constant  V
	bound     V // the constant times the floor of the bounds
	variables []variable[V]
	functions []function[V]
	ruleStates
	bounds bounds[V]

	integers   trail.Trail
	valuations valuationTrail[V]
	marks      []mark
	watchers   []*queue.FIFO

	culprit          int
	checks, nextPoll int64
	at, tuple        []int // the place of a loop over tuples, and the tuple there
}

// A Handle is a state with its fields and methods hidden. propagate.StateOf is defined as one.
type Handle[V any] struct{ state *State[V] }

// Handle returns one for the state.
func (s *State[V]) Handle() *Handle[V] { return &Handle[V]{s} }

// State returns the one that the handle is for.
func (h *Handle[V]) State() *State[V] { return h.state }

// A variable keeps its remaining values first, so that a backjump need only restore their count.
type variable[V any] struct {
	values    []int32
	place     []int32 // the inverse of values
	remaining int64
	unary     []V
	weights   []model.Cost // for sweeps: 0 for a remaining value, and otherwise Forbidden
}

func (v *variable[V]) live() []int32 { return v.values[:v.remaining] }

type function[V any] struct {
	entries  []V     // the network's own, until they are first rewritten
	isOwn    bool    // whether they have been
	supports []int32 // of a binary table, for each value of each variable; only a guess
	spent    int64   // 1 once forward checking has counted it in a unary valuation
}

type mark struct {
	integers   int64
	valuations int
	pending    bool // whether some change was still unread
}

// A valuationTrail records writes so that they can be undone.
type valuationTrail[V any] []valuationWrite[V]

type valuationWrite[V any] struct {
	at  *V
	old V
}

// set changes a valuation until the next backjump.
func (s *State[V]) set(at *V, v V) {
	if len(s.marks) > 0 {
		s.valuations = append(s.valuations, valuationWrite[V]{at, *at})
	}
	*at = v
}

// NewState returns the state of a network at the root, in which everything is yet to be propagated.
func NewState[V any](ctx context.Context, n *Network[V], admits func(V) bool, watch *halt.Watch) *State[V] {
	s := &State[V]{
		Network: n, Admits: admits, ctx: ctx, constant: n.constant, bound: n.constant, culprit: -1,
		variables: make([]variable[V], len(n.sizes)), functions: make([]function[V], len(n.tables)),
	}
	for x, size := range n.sizes {
		v := &s.variables[x]
		v.values, v.unary, v.remaining = make([]int32, size), slices.Clone(n.unary[x]), int64(size)
		for a := range v.values {
			v.values[a] = int32(a)
		}
		v.place = slices.Clone(v.values)
		if v.unary == nil {
			v.unary = slices.Repeat([]V{n.one}, size)
		}
		if len(n.rulesOn[x]) > 0 {
			v.weights = make([]model.Cost, size)
		}
		watch.Count(8 * size)
	}
	for f, t := range n.tables {
		s.functions[f].entries = t.entries
		if len(t.scope) == 2 {
			s.functions[f].supports = make([]int32, t.sizes[0]+t.sizes[1])
		}
		watch.Count(4 + t.sizes[0])
	}
	s.startRules(watch)
	s.startBounds(watch)
	return s
}

// Remaining returns how many values x has left.
func (s *State[V]) Remaining(x int) int { return int(s.variables[x].remaining) }

// Has reports whether x still has value a.
func (s *State[V]) Has(x, a int) bool {
	return int64(s.variables[x].place[a]) < s.variables[x].remaining
}

// Values yields the values that x has left, in increasing order.
func (s *State[V]) Values(x int) iter.Seq[int] {
	return func(yield func(int) bool) {
		v := &s.variables[x]
		if v.remaining == 1 {
			yield(int(v.values[0]))
			return
		}
		for a, place := range v.place {
			if int64(place) < v.remaining && !yield(a) {
				return
			}
		}
	}
}

// Unary returns the valuation that now lies on value a of x.
func (s *State[V]) Unary(x, a int) V { return s.variables[x].unary[a] }

// Bound returns a valuation that no assignment of the remaining values is better than.
func (s *State[V]) Bound() V { return s.bound }

// Checks returns how many valuations and costs have been read or changed.
func (s *State[V]) Checks() int64 { return s.checks }

// Culprit returns the index in Scopes of what last raised a valuation or removed a value, or -1.
func (s *State[V]) Culprit() int { return s.culprit }

// Err returns the error of the state's context.
func (s *State[V]) Err() error { return s.ctx.Err() }

// Interrupted is Err for hot loops: it looks only now and then.
func (s *State[V]) Interrupted() bool {
	if s.checks < s.nextPoll {
		return false
	}
	if s.Err() != nil {
		return true
	}
	s.nextPoll = s.checks + checksPerPoll
	if len(s.marks) == 0 {
		s.integers.Forget() // there is nothing to go back to
	}
	return false
}

// Trail returns the one on which a propagator may keep integers of its own.
func (s *State[V]) Trail() *trail.Trail { return &s.integers }

// Watch has each variable that changes from now on pushed on a queue, and first all of them.
func (s *State[V]) Watch(changes *queue.FIFO) {
	*changes = queue.NewFIFO(len(s.variables))
	s.pushAll(changes)
	s.watchers = append(s.watchers, changes)
}

func (s *State[V]) pushAll(changes *queue.FIFO) {
	for x := range s.variables {
		changes.Push(x)
	}
}

// touch notes a change of x's values or unary valuations.
func (s *State[V]) touch(x int) {
	s.bounds.outdate(x)
	s.tell(x)
}

func (s *State[V]) tell(x int) {
	for _, changes := range s.watchers {
		changes.Push(x)
	}
}

// Mark remembers the state for a later Backjump. Marks nest.
func (s *State[V]) Mark() {
	s.refresh()
	if len(s.marks) == 0 {
		s.integers.Forget()
	}
	pending := slices.ContainsFunc(s.watchers, func(changes *queue.FIFO) bool { return !changes.Empty() })
	s.marks = append(s.marks, mark{s.integers.Len(), len(s.valuations), pending})
	s.culprit = -1
}

// Backjump restores the latest mark, and drops it (procedure 17).
func (s *State[V]) Backjump() {
	m := s.marks[len(s.marks)-1]
	s.marks = s.marks[:len(s.marks)-1]
	s.integers.Undo(m.integers)
	for _, write := range slices.Backward(s.valuations[m.valuations:]) {
		*write.at = write.old
	}
	s.valuations, s.culprit = s.valuations[:m.valuations], -1
	s.bounds.outdated.Clear()
	s.unswept.Clear()
	for _, changes := range s.watchers {
		changes.Clear()
		if m.pending {
			s.pushAll(changes)
		}
	}
}

// Keep removes the values of x that are not wanted, and reports whether any is left.
func (s *State[V]) Keep(x int, wanted func(a int) bool) bool {
	v := &s.variables[x]
	s.checks += v.remaining
	before := v.remaining
	for i := before - 1; i >= 0; i-- {
		if a := int(v.values[i]); !wanted(a) {
			s.drop(v, a)
		}
	}
	if v.remaining < before {
		s.shrunk(x)
	}
	return v.remaining > 0
}

// remove takes a value from x if it has it, and reports whether any is left.
func (s *State[V]) remove(x, a int) bool {
	if s.Has(x, a) {
		s.drop(&s.variables[x], a)
		s.shrunk(x)
	}
	return s.variables[x].remaining > 0
}

func (s *State[V]) drop(v *variable[V], a int) {
	i, last := v.place[a], int32(v.remaining-1)
	b := v.values[last]
	v.values[i], v.values[last], v.place[b], v.place[a] = b, int32(a), i, last
	s.integers.Tidy()
	s.integers.Set(&v.remaining, v.remaining-1)
	if v.weights != nil {
		s.integers.Set(&v.weights[a], model.Forbidden)
	}
}

// shrunk notes that x has lost values.
func (s *State[V]) shrunk(x int) {
	s.touch(x)
	s.checks += int64(len(s.rulesOn[x]))
	for _, r := range s.rulesOn[x] {
		s.unswept.Push(int(r))
	}
}

// Propagate sweeps the rules and calls a propagator in turn, until no rule has lost a value since
// its sweep. It returns false if no new solution is left, and true if it is interrupted.
func (s *State[V]) Propagate(propagator func() bool) bool {
	for {
		if !s.sweepRules() || !s.Admits(s.bound) || !propagator() {
			return false
		}
		if s.unswept.Empty() || s.Err() != nil {
			return s.Admits(s.bound)
		}
	}
}

// Leaf returns the assignment of a propagated state in which each variable has one value,
// with the valuation that the state gives it.
func (s *State[V]) Leaf() (assignment []int, value V) {
	assignment, value = make([]int, len(s.variables)), s.bound
	for x := range assignment {
		assignment[x] = int(s.variables[x].values[0])
	}
	s.checks += int64(len(assignment) + len(s.tables))
	if s.Divides() { // otherwise forward checking has counted everything in the bound
		value = s.order.Times(s.Worth(assignment), s.bounds.root().floor)
	}
	return assignment, value
}

// Worth returns the constant times the unary valuations and the entries of an assignment of
// remaining values, which no move changes. The semiring must divide.
func (s *State[V]) Worth(assignment []int) V {
	value := s.constant
	for x, a := range assignment {
		value = s.order.Times(value, s.Unary(x, a))
	}
	for f, t := range s.tables {
		index := 0
		for k, x := range t.scope {
			index = index*t.sizes[k] + assignment[x]
		}
		value = s.order.Times(value, s.functions[f].entries[index])
	}
	return value
}
