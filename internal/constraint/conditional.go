package constraint

import (
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

var _ = register("conditional", decodeConditional, drawConditional)

// mostNested is the most conditions on one function that are decoded. Each takes space for all the positions.
const mostNested = 16

// A Conditional is a constraint that counts only if a condition on one more
// position, the last, holds.
type Conditional struct{ guarded }

// guarded is the same of any function.
type guarded struct {
	Inner Function
	If    Condition
	shape
}

// When returns f under a condition on a new last position of some size. That is a
// Conditional if f is a Constraint.
func When(f Function, size int, c Condition) Function {
	least, most := f.Range()
	c.Var = len(f.Sizes())
	g := guarded{f, c, shape{append(slices.Clip(f.Sizes()), size), min(least, 0), max(most, 0)}}
	if _, ok := f.(Constraint); ok {
		return &Conditional{g}
	}
	return &g
}

// Cost returns that of the inner function, or 0.
func (f *guarded) Cost(tuple []int) int64 {
	if !f.If.Allows(tuple[f.If.Var]) {
		return 0
	}
	return f.Inner.Cost(tuple[:f.If.Var])
}

// Tracker implements Trackable.
func (f *guarded) Tracker() Tracker { return &guardedTracker{Track(f.Inner), f.If, f.If.Allows(0)} }

type guardedTracker struct {
	inner     Tracker
	condition Condition
	holds     bool
}

func (t *guardedTracker) Set(k, a int) {
	if k == t.condition.Var {
		t.holds = t.condition.Allows(a)
	} else {
		t.inner.Set(k, a)
	}
}

func (t *guardedTracker) Value() (cost, violation int64) {
	if !t.holds {
		return 0, 0
	}
	return t.inner.Value()
}

// Sweeper is as exact as that of the inner function.
func (f *guarded) Sweeper(scale int64) sweep.Sweeper {
	s := &guardedSweeper{
		guarded: f, inner: Sweep(f.Inner, scale), after: make([]int64, len(f.sizes)), least: make([]int64, sweep.Widest(f.sizes)),
		before: make([]int64, sweep.Widest(f.sizes)),
	}
	if s.relay = s.position; f.If.Var == 0 {
		s.on = arith.Scale(f.Inner.Cost(nil), scale)
	}
	return s
}

// A guardedSweeper takes the less of two cases: the condition holds, or it fails.
type guardedSweeper struct {
	*guarded
	inner   sweep.Sweeper
	relay   func(int, []int64)
	weights [][]int64
	settle  func(int, []int64)

	holds, fails int64   // the least weight of the last position in each case
	on, off      int64   // the least sum of the inner function in each case, as far as it is swept
	after        []int64 // the least weights of the inner positions from each one on
	least        []int64
	before       []int64 // the weights of a position before it was settled
}

func (s *guardedSweeper) Sweep(weights [][]int64, settle func(k int, least []int64)) (checks int) {
	last := s.If.Var
	s.weights, s.settle, s.holds, s.fails, s.off = weights, settle, Forbidden, Forbidden, 0
	for a, w := range weights[last] {
		if s.If.Allows(a) {
			s.holds = min(s.holds, w)
		} else {
			s.fails = min(s.fails, w)
		}
	}
	for k := last - 1; k >= 0; k-- {
		s.after[k] = arith.Add(s.after[k+1], slices.Min(weights[k]))
	}
	checks = s.inner.Sweep(weights[:last], s.relay)
	for a, w := range weights[last] {
		if s.least[a] = arith.Add(w, s.off); s.If.Allows(a) {
			s.least[a] = arith.Add(w, s.on)
		}
	}
	settle(last, s.least[:s.sizes[last]])
	return checks
}

func (s *guardedSweeper) position(k int, inner []int64) {
	weights, free := s.weights[k], arith.Add(s.fails, arith.Add(s.off, s.after[k+1]))
	for a, w := range weights {
		s.least[a], s.before[a] = min(arith.Add(inner[a], s.holds), arith.Add(w, free)), w
	}
	s.settle(k, s.least[:len(weights)])
	s.on, s.off = Forbidden, arith.Add(s.off, slices.Min(weights))
	for a, w := range weights {
		if w != Forbidden {
			s.on = min(s.on, arith.Add(inner[a], w-s.before[a]))
		}
	}
}

// Post implements Poster.
func (f *guarded) Post(m Model, scope []int) bool {
	inner, ok := f.Inner.(Poster)
	c := f.If
	c.Var = scope[c.Var]
	return ok && inner.Post(guardedModel{newWriter(m, scope, f.sizes), c}, scope[:f.If.Var])
}

// Restrict implements Restricter, where the condition's variable is fixed.
func (f *guarded) Restrict(slots []tuple.Slot, sizes []int) ([]Piece, bool) {
	own := slots[f.If.Var]
	if own.Var != tuple.Fixed {
		return nil, false
	}
	if !f.If.Allows(own.Map[0]) {
		return nil, true
	}
	slots = slots[:f.If.Var]
	if !slices.ContainsFunc(slots, func(s tuple.Slot) bool { return s.Map != nil }) {
		positions := make([]int, len(slots))
		for k, slot := range slots {
			positions[k] = slot.Var
		}
		return []Piece{{positions, f.Inner}}, true
	}
	if inner, ok := f.Inner.(Restricter); ok {
		return inner.Restrict(slots, sizes)
	}
	return nil, false
}

func (f *guarded) alwaysHolds() bool { return AlwaysHolds(f.Inner) }

func (f *guarded) reweigh(change func(int64) int64) Function {
	return When(Reweigh(f.Inner, change), f.sizes[f.If.Var], f.If)
}

func (f *Conditional) encode(r Record) Record { return Encode(r.condition(f.If), f.Inner.(Constraint)) }

func decodeConditional(r *reader) (*Conditional, error) {
	c := r.condition()
	if r.damaged || c.Var != len(r.sizes)-1 {
		return nil, errors.New("a condition is not on the last position")
	}
	if r.depth == mostNested {
		return nil, errors.New("conditions are nested too deeply")
	}
	inner, err := decode(&reader{rest: r.rest, sizes: r.sizes[:c.Var], depth: r.depth + 1})
	if r.rest = nil; err != nil {
		return nil, err
	}
	return When(inner, r.sizes[c.Var], c).(*Conditional), nil
}

func drawConditional(random *rand.Rand, sizes []int, weight int64) Constraint {
	for last := len(sizes) - 1; last >= 0; {
		if inner := kinds[random.IntN(len(kinds))].Draw(random, sizes[:last], weight); inner != nil {
			return When(inner, sizes[last], drawCondition(random, sizes, last)).(*Conditional)
		}
	}
	return nil
}
