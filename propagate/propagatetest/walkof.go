package propagatetest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/softac-go/softac/internal/network/generic"
	"github.com/softac-go/softac/propagate"
)

// A walkerOf drives one propagator as a search would, and audits each of its moves.
type walkerOf[V any] struct {
	checkerOf[V]
	s          *generic.State[V]
	public     *propagate.StateOf[V]
	propagator propagate.Propagator
	sound      bool
	solutions  []outcomeOf[V] // of the problem
	worths     []outcomeOf[V] // what the state first gave to every assignment

	cutoffs []V
	wanted  []outcomeOf[V] // the new solutions that the propagation under way began with
	alive   bool
	depth   int
	log     []string
	fault   error // the first
}

// walk propagates at the root and after each choice. It returns the first fault, and whether the propagator claims to be sound.
func (c checkerOf[V]) walk(ctx context.Context, p problemOf[V], choices []choice) (sound bool, err error) {
	w := &walkerOf[V]{checkerOf: c, solutions: p.outcomes, cutoffs: []V{c.order.Zero()}}
	w.s = generic.NewState(ctx, p.network, w.admits, nil)
	w.public = (*propagate.StateOf[V])(w.s.Handle())
	for a := range tuples(w.s, variables(w.s)) {
		w.worths = append(w.worths, outcomeOf[V]{slices.Clone(a), w.s.Worth(a)})
	}
	w.s.Audit = w.audit
	w.propagator = c.plugin(w.public)
	if w.propagator == nil {
		return false, errors.New("the plug-in returned a nil Propagator")
	}
	w.sound = !unsound(w.propagator)
	w.propagate()
	for i := 0; i < len(choices) && w.fault == nil; i++ {
		w.follow(choices[i])
	}
	if w.fault != nil {
		return w.sound, fmt.Errorf("%w\nafter:\n\t%s", w.fault, strings.Join(w.log[max(0, len(w.log)-mostLogged):], "\n\t"))
	}
	return w.sound, nil
}

// mostLogged is how many of the latest steps a failure lists.
const mostLogged = 100

func (w *walkerOf[V]) admits(v V) bool {
	return !slices.ContainsFunc(w.cutoffs, func(cutoff V) bool { return w.asGood(cutoff, v) })
}

func (w *walkerOf[V]) note(format string, args ...any) {
	if w.fault == nil {
		w.log = append(w.log, fmt.Sprintf(format, args...))
	}
}

func (w *walkerOf[V]) fail(format string, args ...any) {
	if w.fault == nil {
		w.fault = fmt.Errorf(format, args...)
	}
}

func (w *walkerOf[V]) follow(c choice) {
	kind := c.kind % numKinds
	if w.depth > 0 && (kind == refute || kind == retry || !w.alive || len(open(w.s)) == 0) {
		w.s.Backjump()
		w.alive, w.depth = true, w.depth-1
		w.note("Backjump()")
	}
	open := open(w.s)
	if !w.alive || len(open) == 0 {
		return
	}
	if kind != refute {
		w.s.Mark()
		w.depth++
		w.note("Mark()")
	}
	if kind == tighten && len(w.solutions) > 0 {
		w.cutoffs = append(w.cutoffs, w.solutions[(64*c.variable+c.value)%len(w.solutions)].value)
		w.note("a solution of %v is found", w.cutoffs[len(w.cutoffs)-1])
	}
	for _, r := range decision(w.s, kind, open[c.variable%len(open)], c.value) {
		w.s.Keep(r[0], func(a int) bool { return a != r[1] })
		w.note("the search removes (%d, %d)", r[0], r[1])
	}
	w.propagate()
}

// propagate calls the propagator, and checks all that it promises.
func (w *walkerOf[V]) propagate() {
	w.wanted = slices.DeleteFunc(slices.Clone(w.solutions), func(o outcomeOf[V]) bool { return !w.admits(o.value) || !remains(w.s, o.assignment) })
	w.note("Propagate()")
	w.alive = w.s.Propagate(w.propagator.Propagate)
	switch {
	case w.s.Err() != nil:
		w.fail("no fixpoint reached: Propagate ended with: %w", w.s.Err())
	case !w.alive && w.sound && len(w.wanted) > 0:
		w.fail("optimum pruned: Propagate failed, though %v remained, which is worth %v", w.wanted[0].assignment, w.wanted[0].value)
	case w.alive && slices.ContainsFunc(variables(w.s), func(x int) bool { return w.s.Remaining(x) == 0 }):
		w.fail("a variable has no value left, but Propagate returned true")
	case w.alive && w.fault == nil:
		w.checkPromises()
	}
}

func (w *walkerOf[V]) checkPromises() {
	w.checkOptimum("Propagate()")
	if w.Holds != nil {
		if err := w.Holds(w.public); err != nil {
			w.fail("the promised consistency does not hold: %w", err)
		}
	}
	if orderer, ok := w.propagator.(propagate.ValueOrderer); ok {
		for _, x := range open(w.s) {
			if a := orderer.BestValue(x); a != -1 && !has(w.s, x, a) {
				w.fail("BestValue(%d) is %d, which is not a remaining value", x, a)
			}
		}
	}
	if !w.sound || w.NoFixpoint {
		return
	}
	bound, values := w.s.Bound(), w.values()
	w.note("Propagate() again")
	if !w.s.Propagate(w.propagator.Propagate) || !w.order.Equal(bound, w.s.Bound()) || w.values() != values {
		w.fail("no fixpoint reached: a second call fails, or goes from the bound %v and %d values to %v and %d", bound, values, w.s.Bound(), w.values())
	}
}

// values returns how many are left.
func (w *walkerOf[V]) values() (count int) {
	for x := range w.s.NumVariables() {
		count += w.s.Remaining(x)
	}
	return count
}

// audit checks the state after a move.
func (w *walkerOf[V]) audit(move string) {
	w.note("  %s", move)
	if w.fault != nil {
		return
	}
	w.checkOptimum(move)
	s := w.s
	for f := range s.NumFunctions() {
		for t := range tuples(s, s.Scope(f)) {
			if v := s.Cost(f, t); !w.asGood(w.order.One(), v) {
				w.fail("not equivalence-preserving: in %s, the function on %v gave away more than it had: %v is now worth %v", move, s.Scope(f), t, v)
			}
		}
	}
	for _, o := range w.worths {
		if remains(s, o.assignment) && !w.order.Equal(s.Worth(o.assignment), o.value) {
			w.fail("not equivalence-preserving: %s took %v from %v to %v", move, o.assignment, o.value, s.Worth(o.assignment))
		}
	}
}

// checkOptimum checks that for each wanted solution, one as good remains, and is no better than the bound.
func (w *walkerOf[V]) checkOptimum(move string) {
	for _, o := range w.wanted {
		standsIn := func(other outcomeOf[V]) bool { return w.asGood(other.value, o.value) && remains(w.s, other.assignment) }
		switch {
		case !w.sound:
		case !remains(w.s, o.assignment) && !slices.ContainsFunc(w.wanted, standsIn):
			w.fail("optimum pruned: after %s, nothing is left that is as good as %v, which is worth %v", move, o.assignment, o.value)
		case remains(w.s, o.assignment) && !w.asGood(w.s.Bound(), o.value):
			w.fail("unsound bound: after %s it is %v, but %v is worth %v", move, w.s.Bound(), o.assignment, o.value)
		}
	}
}
