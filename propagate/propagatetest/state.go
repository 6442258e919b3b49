package propagatetest

import (
	"cmp"
	"iter"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

// An outcome is an assignment and its cost, in the State's units.
type outcome struct {
	assignment []int
	cost       wcsp.Cost
}

// domains are the values that a state of either kind has left.
type domains interface {
	NumVariables() int
	Size(x int) int
	Remaining(x int) int
	Has(x, a int) bool
	Values(x int) iter.Seq[int]
}

func variables(s domains) []int {
	all := make([]int, s.NumVariables())
	for x := range all {
		all[x] = x
	}
	return all
}

// open returns the unassigned variables.
func open(s domains) []int {
	return slices.DeleteFunc(variables(s), func(x int) bool { return s.Remaining(x) < 2 })
}

// outcomes returns every assignment of the remaining values, the cheapest first.
func outcomes(s *propagate.State) []outcome {
	var all []outcome
	for a := range tuples(s, variables(s)) {
		all = append(all, outcome{slices.Clone(a), total(s, a)})
	}
	slices.SortStableFunc(all, func(a, b outcome) int { return cmp.Compare(a.cost, b.cost) })
	return all
}

// tuples yields the tuples of remaining values of a scope, in one slice that it reuses.
func tuples(s domains, scope []int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		values, sizes := make([][]int, len(scope)), make([]int, len(scope))
		for k, x := range scope {
			values[k], sizes[k] = slices.Collect(s.Values(x)), s.Remaining(x)
		}
		at, t := make([]int, len(scope)), make([]int, len(scope))
		for more := !slices.Contains(sizes, 0); more; more = tuple.Next(sizes, at) {
			for k, i := range at {
				t[k] = values[k][i]
			}
			if !yield(t) {
				return
			}
		}
	}
}

// total returns what the State now gives for an assignment of remaining values.
func total(s *propagate.State, assignment []int) wcsp.Cost {
	sum, t := s.Bound(), make([]int, 0, 8)
	for x, a := range assignment {
		sum += s.Unary(x, a)
	}
	for f := range s.NumFunctions() {
		c := s.Cost(f, tuple.Gather(t, assignment, s.Scope(f))...)
		if c == wcsp.Forbidden {
			return c
		}
		sum += c
	}
	return sum
}

func has(s domains, x, a int) bool { return a >= 0 && a < s.Size(x) && s.Has(x, a) }

func remains(s domains, assignment []int) bool {
	for x, a := range assignment {
		if !has(s, x, a) {
			return false
		}
	}
	return true
}

// A snapshot is all that a State shows.
type snapshot struct {
	bound   wcsp.Cost
	domains [][]int
	costs   []wcsp.Cost
}

func photograph(s *propagate.State) snapshot {
	shot := snapshot{bound: s.Bound()}
	for x := range s.NumVariables() {
		shot.domains = append(shot.domains, slices.Collect(s.Values(x)))
		for a := range s.Values(x) {
			shot.costs = append(shot.costs, s.Unary(x, a))
		}
	}
	for f := range s.NumFunctions() {
		for t := range tuples(s, s.Scope(f)) {
			shot.costs = append(shot.costs, s.Cost(f, t...))
		}
	}
	return shot
}

func (a snapshot) equal(b snapshot) bool {
	return a.bound == b.bound && slices.EqualFunc(a.domains, b.domains, slices.Equal) && slices.Equal(a.costs, b.costs)
}
