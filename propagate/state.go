package propagate

import (
	"context"
	"iter"

	"github.com/softac-go/softac/internal/base/bitset"
	"github.com/softac-go/softac/internal/base/kernel"
	"github.com/softac-go/softac/internal/base/trail"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/wcsp"
)

// A State is a weighted problem in the middle of search: the values that are
// left, and where the costs now lie. An assignment of remaining values costs
// [State.Bound], plus its [State.Unary] costs, plus the [State.Cost] of each
// function.
//
// Variables and values are numbered as in the problem. The costs are the
// State's own: always to be minimised, never negative, and in fixed point (see
// [State.Unit]). Its functions have two or more distinct variables; terms on
// one scope are summed into one function unless they are large.
//
// A State is not safe for concurrent use. Its methods panic when given an
// index out of range.
type State struct {
	*structure
	ctx       context.Context
	trail     trail.Trail
	variables []variable
	functions []function
	arcs      []binaryArc // two for each binary table, side by side
	costs     []wcsp.Cost // backs the unary costs, and the deltas of the functions with no outline
	ceiling   []wcsp.Cost // by variable: at least its greatest unary cost
	highest   wcsp.Cost   // at least every ceiling
	extended  int64       // 1 once Extend has been called on the way to this node
	bound     wcsp.Cost
	top       wcsp.Cost
	marks     []mark
	watchers  []*Changes
	culprit   int
	checks    int64
	nextPoll  int64 // the count of checks at which to look at ctx again
	err       error
	scratch   scratch
}

type variable struct {
	size  int64
	live  bitset.Set
	zero  bitset.Set // the live values of unary cost 0
	unary []wcsp.Cost
}

// A function costs its table less the deltas of the values in the tuple. The
// table never changes: a move changes one delta.
type function struct {
	delta   [][]wcsp.Cost // by position and value
	arc     int           // the first of its two binaryArcs, or -1
	sweeper sweep.Sweeper // if it has no binaryArcs
}

// A binaryArc is a binary table as seen from one of its variables.
type binaryArc struct {
	table    *kernel.Matrix // a column for each value of v, a row for each of the other's
	v        *variable
	delta    []wcsp.Cost // of v's values
	mate     *binaryArc  // the view from the other variable
	x        int         // v's index
	function int
	supports [2]int32 // the last found for an even and an odd value; only a guess
}

// An Arc is a function as seen from one of its variables.
type Arc struct {
	Function int // the function's index
	Position int // the variable's place in the function's scope
}

// NumVariables returns the number of variables.
func (s *State) NumVariables() int { return len(s.variables) }

// NumFunctions returns the number of functions.
func (s *State) NumFunctions() int { return len(s.functions) }

// Size returns the number of values that x has in the problem.
func (s *State) Size(x int) int { return len(s.variables[x].unary) }

// Remaining returns how many values x has left. With one, it is assigned.
func (s *State) Remaining(x int) int { return int(s.variables[x].size) }

// Has reports whether x still has value a.
func (s *State) Has(x, a int) bool { return s.variables[x].live.Has(a) }

// Values yields the values that x has left, in increasing order. The loop may
// remove the value that it was given.
func (s *State) Values(x int) iter.Seq[int] {
	// A literal is inlined into the caller's loop, where a method value would allocate.
	return func(yield func(int) bool) { s.variables[x].live.All(yield) }
}

// Scope returns the variables of function f. The caller must not modify the slice.
func (s *State) Scope(f int) []int { return s.factors[f].Scope }

// Arcs returns the functions that x is in. The caller must not modify the slice.
func (s *State) Arcs(x int) []Arc { return s.incidence[x] }

// Bound returns the constant cost, which no assignment of the remaining values
// can be below.
func (s *State) Bound() wcsp.Cost { return s.bound }

// Top returns the cost that a solution must be below. It is finite, and falls
// as the search finds solutions.
func (s *State) Top() wcsp.Cost { return s.top }

// Unit returns how many of the State's cost units make one of the problem's.
// It is a power of two, and above 1 wherever there is room, so that a
// propagator can move fractions of a cost.
func (s *State) Unit() wcsp.Cost { return s.unit }

// ProblemCost turns a total in the State's units into the problem's units and
// direction. It rounds a fraction the way that keeps a bound valid and tight.
func (s *State) ProblemCost(total wcsp.Cost) wcsp.Cost {
	if total == wcsp.Forbidden {
		return total
	}
	return s.sign * (s.constant + (total+s.unit-1)/s.unit)
}

// Unary returns the cost of giving x the value a, which it must still have.
// It counts as one check.
func (s *State) Unary(x, a int) wcsp.Cost {
	s.checks++
	return s.variables[x].unary[a]
}

// Cost returns the cost that function f now gives to a tuple of remaining
// values, in the order of its scope. It may be Forbidden. It counts as one check.
func (s *State) Cost(f int, tuple ...int) wcsp.Cost {
	s.checks++
	fn := &s.functions[f]
	var c wcsp.Cost
	if fn.arc >= 0 {
		if c = s.arcs[fn.arc].table.At(tuple[1], tuple[0]); c > kernel.Finite {
			return wcsp.Forbidden
		}
	} else {
		s.scratch.tuple = append(s.scratch.tuple[:0], tuple...)
		if c = s.factors[f].Function.Cost(s.scratch.tuple); c == wcsp.Forbidden {
			return c
		}
		c *= s.unit
	}
	for k, a := range tuple {
		c -= fn.delta[k][a]
	}
	return c
}

// Checks returns the number of constraint checks so far: the costs of tuples
// and values that were read or changed (section 5.1). Work done a row at a
// time counts each remaining value of the row.
func (s *State) Checks() int64 { return s.checks }

// Culprit returns the function that cost was last projected from, or -1. After
// a failure, it is the one that the search holds responsible.
func (s *State) Culprit() int { return s.culprit }

// Err returns why propagation should stop: the error of the State's context,
// or one that wraps [wcsp.ErrOverflow] if moves have piled up more cost in one
// place than can be summed. A propagator that can run long polls it, and then
// returns true from Propagate.
func (s *State) Err() error {
	if s.err == nil {
		s.err = s.ctx.Err()
	}
	return s.err
}

// checksPerPoll is some tens of microseconds of work.
const checksPerPoll = 1 << 14

// interrupted is Err for hot loops: it looks only now and then.
func (s *State) interrupted() bool {
	if s.checks < s.nextPoll {
		return false
	}
	return s.poll()
}

func (s *State) poll() bool {
	if s.Err() != nil {
		return true
	}
	if s.nextPoll = s.checks + checksPerPoll; len(s.marks) == 0 {
		s.trail.Forget() // there is nothing to go back to
	}
	return false
}
