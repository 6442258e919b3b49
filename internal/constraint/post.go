package constraint

import (
	"math"

	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/run"
)

// A Poster is a function that can restate itself in the few forms of a Model.
type Poster interface {
	// Post adds the function on the variables of the scope. The least cost of what
	// it adds, over the variables that it makes, is then that of the function. If it
	// has no such form it adds nothing, and returns false.
	Post(m Model, scope []int) bool
}

// A Model is a sum of costs to minimise, as learning and linear relaxation take it.
// It may keep the slices that it is given, but not change them.
//
// A weight is positive or Forbidden. A variable may occur several times in one call.
type Model interface {
	// NewVar adds a variable with the values 0 to size-1.
	NewVar(size int) int
	// Constant adds a finite cost of either sign.
	Constant(cost int64)
	// Clause costs the weight unless one of the conditions holds.
	Clause(weight int64, conditions ...Condition)
	// Sum costs the weight for each unit by which the sum misses its bounds.
	Sum(weight int64, sum Sum)
	// AllDifferent forbids two of the variables to stand for one symbol.
	AllDifferent(vars []int, symbols Symbols)
	// Disjoint forbids all but x+lengthX <= y and y+lengthY <= x, if all the
	// conditions hold.
	Disjoint(x int, lengthX int64, y int, lengthY int64, conditions ...Condition)
	// Cumulative forbids the tasks that run at any one time to demand more than the
	// capacity, which is not negative.
	Cumulative(tasks []Job, capacity int64)
	// Circuit forbids all but one cycle through every position. Each variable has a
	// value for each position, which names the next.
	Circuit(next []int)
	// Paths costs as much as the cheapest path that spells the variables' values.
	// It forbids values that no path spells.
	Paths(vars []int, diagram *sweep.Diagram)
}

// A Condition restricts a variable. Its Value may lie outside the domain.
type Condition = run.Decision

// Is returns the condition that x has the value a.
func Is(x, a int) Condition { return Condition{Var: x, Value: a} }

func atMost(x, a int) Condition { return Condition{Var: x, Value: a, Op: run.AtMost} }

// A Sum bounds the total of its multiples, and of the amounts whose conditions hold.
// No total passes 2^62 in magnitude.
type Sum struct {
	Multiples    []Multiple
	Amounts      []Amount    // those of one position lie together, and exclude each other
	Lower, Upper int64       // in order; math.MinInt64 and math.MaxInt64 stand for no bound
	If           []Condition // it counts only if all of these hold
}

// A Job runs from the index of a variable's value plus an offset, if all its
// conditions hold. Its length and demand are positive. No time, and no total of the
// demands, passes 2^61 in magnitude.
type Job struct {
	Start                  int
	Offset, Length, Demand int64
	If                     []Condition
}

// A Multiple is a factor times the index of a variable's value.
type Multiple struct {
	Var    int
	Factor int64
}

// An Amount counts if a variable has a value.
type Amount struct {
	Var, Value int
	Amount     int64
}

// Charge adds a cost of either sign, or Forbidden, for when a condition holds.
func Charge(m Model, cost int64, when Condition) {
	switch {
	case cost > 0:
		m.Clause(cost, when.Negated())
	case cost < 0:
		m.Constant(cost)
		m.Clause(-cost, when)
	}
}

// PostUnary adds a cost of either sign, or Forbidden, for each value of x.
func PostUnary(m Model, x int, costs []int64) {
	if slope, affine := SlopeOf(costs); affine && len(costs) > 2 && slope != 0 {
		last := int64(len(costs) - 1)
		m.Constant(min(costs[0], costs[last]))
		if slope > 0 {
			m.Sum(slope, Sum{Multiples: []Multiple{{x, 1}}, Lower: math.MinInt64})
		} else {
			m.Sum(-slope, Sum{Multiples: []Multiple{{x, 1}}, Lower: last, Upper: math.MaxInt64})
		}
		return
	}
	least := int64(Forbidden)
	for _, c := range costs {
		least = min(least, c)
	}
	if least == Forbidden {
		least = 0
	}
	m.Constant(least)
	for a, c := range costs {
		if c != Forbidden {
			c -= least
		}
		Charge(m, c, Is(x, a))
	}
}

// SlopeOf returns the step from each number to the next, if that is always the same.
func SlopeOf(row []int64) (slope int64, affine bool) {
	if len(row) > 1 {
		slope = row[1] - row[0]
	}
	for a, c := range row {
		if c == Forbidden || a > 0 && c-row[a-1] != slope {
			return 0, false
		}
	}
	return slope, true
}

// postClause adds a clause under a weight that may be 0.
func postClause(m Model, weight int64, conditions ...Condition) {
	if weight != 0 {
		m.Clause(weight, conditions...)
	}
}

// postSum adds a sum under a weight that may be 0.
func postSum(m Model, weight int64, sum Sum) {
	if weight != 0 {
		m.Sum(weight, sum)
	}
}

// occurrences returns, for each symbol, an amount of 1 for each value that stands for it.
func (s Symbols) occurrences(scope []int, count int) [][]Amount {
	amounts := make([][]Amount, count)
	for k, row := range s {
		for a, symbol := range row {
			amounts[symbol] = append(amounts[symbol], Amount{scope[k], a, 1})
		}
	}
	return amounts
}
