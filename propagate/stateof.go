package propagate

import (
	"iter"

	"github.com/softac-go/softac/internal/network/generic"
	"github.com/softac-go/softac/semiring"
)

// A PluginOf makes the Propagator for a [StateOf]. The search calls it once for each state
// that it uses. The Propagator may also be a [ValueOrderer] or [Unsound]. To build on one
// plug-in, call it from another.
type PluginOf[V any] func(*StateOf[V]) Propagator

// A StateOf is a problem over a fair valuation structure, or any c-semiring that can divide, in
// the middle of search. An assignment of remaining values is no better than the combination of
// [StateOf.Bound], its [StateOf.Unary] valuations and the [StateOf.Cost] of each function. Its moves
// are the thesis's equivalence-preserving transformations, which leave that combination as it is.
//
// Variables and values are numbered as in the problem. A function is a table on two or more
// variables, in ascending order. Of a wcsp.Valued problem, only the accounts with few tuples are
// functions. Its hard rules and other accounts propagate by themselves between calls of a
// propagator, and count in the bound.
//
// A StateOf is not safe for concurrent use. Its methods panic when given an index out of range.
type StateOf[V any] generic.Handle[V]

func (s *StateOf[V]) inner() *generic.State[V] { return (*generic.Handle[V])(s).State() }

// Semiring returns the structure of the valuations. It is a [semiring.Divider].
func (s *StateOf[V]) Semiring() semiring.CSemiring[V] { return s.inner().Semiring() }

// NumVariables returns the number of variables.
func (s *StateOf[V]) NumVariables() int { return s.inner().NumVariables() }

// NumFunctions returns the number of functions.
func (s *StateOf[V]) NumFunctions() int { return s.inner().NumFunctions() }

// Size returns the number of values that x has in the problem.
func (s *StateOf[V]) Size(x int) int { return s.inner().Size(x) }

// Remaining returns how many values x has left. With one, it is assigned.
func (s *StateOf[V]) Remaining(x int) int { return s.inner().Remaining(x) }

// Has reports whether x still has value a.
func (s *StateOf[V]) Has(x, a int) bool { return s.inner().Has(x, a) }

// Values yields the values that x has left, in increasing order. The loop may remove values.
func (s *StateOf[V]) Values(x int) iter.Seq[int] { return s.inner().Values(x) }

// Scope returns the variables of function f. The caller must not modify the slice.
func (s *StateOf[V]) Scope(f int) []int { return s.inner().Scope(f) }

// Arcs yields the functions that x is in.
func (s *StateOf[V]) Arcs(x int) iter.Seq[Arc] {
	return func(yield func(Arc) bool) {
		for _, arc := range s.inner().Arcs(x) {
			if !yield(Arc(arc)) {
				return
			}
		}
	}
}

// Bound returns a valuation that no assignment of the remaining values is better than.
func (s *StateOf[V]) Bound() V { return s.inner().Bound() }

// Admits reports whether a solution of valuation v would be a new one: whether none that the
// search has found is as good. It takes the place of the thesis's comparison with the top.
func (s *StateOf[V]) Admits(v V) bool { return s.inner().Admits(v) }

// Unary returns the valuation of giving x the value a, which it must still have.
func (s *StateOf[V]) Unary(x, a int) V { return s.inner().Unary(x, a) }

// Cost returns the valuation that function f now gives to a tuple of remaining values, in the
// order of its scope.
func (s *StateOf[V]) Cost(f int, tuple ...int) V { return s.inner().Cost(f, tuple) }

// Least returns the best valuation that the arc's function gives to a tuple of remaining values
// with a at the arc's position; in a partial order, the sum (Plus) of them all. It is One if the
// value has a support.
func (s *StateOf[V]) Least(arc Arc, a int) V { return s.inner().Least(generic.Arc(arc), a, false) }

// LeastFull is [StateOf.Least] with each tuple combined with the unary valuations of its other
// values. It is One if the value has a full support.
func (s *StateOf[V]) LeastFull(arc Arc, a int) V { return s.inner().Least(generic.Arc(arc), a, true) }

// Project moves an amount from a function onto value a of the arc's variable (procedures 1 and 3).
// The amount must be as good as Least(arc, a). Nothing moves if the value's unary valuation
// would stay as it is. If the bound then leaves no room for the value, it is removed, and Project
// returns false if it was the last.
func (s *StateOf[V]) Project(arc Arc, a int, amount V) bool {
	return s.inner().Project(generic.Arc(arc), a, amount)
}

// Extend moves an amount from value a of the arc's variable into the function (procedures 2 and 4).
// The amount must be as good as the value's unary valuation, and Extend panics if it is worse.
func (s *StateOf[V]) Extend(arc Arc, a int, amount V) { s.inner().Extend(generic.Arc(arc), a, amount) }

// ProjectUnary moves the best unary valuation of x into the bound (procedure 5). It returns false
// if the bound is then not admitted.
func (s *StateOf[V]) ProjectUnary(x int) bool { return s.inner().ProjectUnary(x) }

// Prune removes each value whose unary valuation, combined with the bound, is not admitted (function
// 7, for all variables), and those that add too much to an account that is no function. It returns
// false if no new solution is left. In a total order it takes time only where it removes values.
func (s *StateOf[V]) Prune() bool { return s.inner().Prune() }

// Remove takes value a from x, if x has it, and returns false if x has no value left. A sound
// propagator removes a value only if no assignment with it is admitted.
func (s *StateOf[V]) Remove(x, a int) bool { return s.inner().Remove(x, a) }

// Watch is as [State.Watch].
func (s *StateOf[V]) Watch() *Changes {
	c := new(Changes)
	s.inner().Watch(&c.queue)
	return c
}

// NewCells returns n cells that hold 0.
func (s *StateOf[V]) NewCells(n int) Cells { return Cells{make([]int64, n), s.inner().Trail()} }

// Err returns the error of the search's context. A propagator that can run long polls it, and
// then returns true from Propagate.
func (s *StateOf[V]) Err() error { return s.inner().Err() }
