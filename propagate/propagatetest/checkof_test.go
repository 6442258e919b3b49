package propagatetest_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/testkit/mustfail"
	"github.com/softac-go/softac/internal/testkit/semirings"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/propagate/propagatetest"
	"github.com/softac-go/softac/semiring"
)

// unsupported returns an error if some value would gain from a projection: of LeastFull
// at the first unassigned variable of a function if directional, and of Least at any if arc.
func unsupported[V any](s *propagate.StateOf[V], arc, directional bool) error {
	order := s.Semiring()
	for f := range s.NumFunctions() {
		open := slices.DeleteFunc(slices.Clone(s.Scope(f)), func(x int) bool { return s.Remaining(x) == 1 })
		for i, x := range open {
			at := propagate.Arc{Function: f, Position: slices.Index(s.Scope(f), x)}
			for a := range s.Values(x) {
				raises := func(amount V) bool { return !order.Equal(order.Times(s.Unary(x, a), amount), s.Unary(x, a)) }
				if (arc || len(open) == 1) && raises(s.Least(at, a)) || directional && i == 0 && len(open) > 1 && raises(s.LeastFull(at, a)) {
					return fmt.Errorf("(%d, %d) has no support on %v", x, a, s.Scope(f))
				}
			}
		}
	}
	return nil
}

func nodeInconsistent[V any](s *propagate.StateOf[V]) error {
	for x := range s.NumVariables() {
		for a := range s.Values(x) {
			if !s.Admits(s.Semiring().Times(s.Bound(), s.Unary(x, a))) {
				return fmt.Errorf("(%d, %d) is not admitted", x, a)
			}
		}
	}
	return nil
}

func builtIn[V any](s semirings.Structure[V], names ...string) func(*testing.T) {
	return func(t *testing.T) {
		for _, p := range []struct {
			name             string
			plugin           propagate.PluginOf[V]
			arc, directional bool
		}{
			{"NC", propagate.NCOf[V], false, false}, {"AC", propagate.ACOf[V], true, false},
			{"DAC", propagate.DACOf[V], false, true}, {"FDAC", propagate.FDACOf[V], true, true},
		} {
			if names != nil && !slices.Contains(names, p.name) {
				continue
			}
			t.Run(p.name, func(t *testing.T) {
				propagatetest.CheckOf(t, s.Semiring.(semiring.CSemiring[V]), s.Values, p.plugin, &propagatetest.OptionsOf[V]{
					Holds: func(s *propagate.StateOf[V]) error {
						return cmp.Or(nodeInconsistent(s), unsupported(s, p.arc, p.directional))
					},
				})
			})
		}
	}
}

func TestTheGenericPropagatorsMeetTheirDefinitions(t *testing.T) {
	t.Run("weighted", builtIn(semirings.Weighted(math.MaxInt64)))
	t.Run("bounded", builtIn(semirings.Weighted(12), "AC", "FDAC"))
	t.Run("fuzzy", builtIn(semirings.Fuzzy(), "AC", "FDAC"))
	t.Run("product", builtIn(semirings.Product(), "DAC", "FDAC"))
	t.Run("min-max", builtIn(semirings.MinMax(), "DAC"))
	t.Run("probabilistic", builtIn(semirings.Probabilistic(), "FDAC"))
	t.Run("lexicographic", builtIn(semirings.Lexicographic(1), "FDAC"))
	t.Run("sets", builtIn(semirings.Sets(), "FDAC"))
}

type stateOf = propagate.StateOf[int64]

// onEachValue returns a plug-in that makes a move for each value of each arc, once.
func onEachValue(move func(s *stateOf, arc propagate.Arc, x, a int) bool) propagate.PluginOf[int64] {
	return func(s *stateOf) propagate.Propagator {
		return propagate.Func(func() bool {
			for x := range s.NumVariables() {
				for arc := range s.Arcs(x) {
					for a := range s.Values(x) {
						if !move(s, arc, x, a) {
							return false
						}
					}
				}
				if !s.ProjectUnary(x) {
					return false
				}
			}
			return s.Prune()
		})
	}
}

// pruningTies forgets that a value is kept while it can still beat the best solution by one.
func pruningTies(s *stateOf, _ propagate.Arc, x, a int) bool {
	return s.Admits(s.Semiring().Times(s.Bound(), s.Semiring().Times(s.Unary(x, a), 1))) || s.Remove(x, a)
}

// remembering keeps the values that it has seen removed in a plain map, across backjumps.
func remembering(s *stateOf) propagate.Propagator {
	gone, inner := map[[2]int]bool{}, propagate.NCOf(s)
	return propagate.Func(func() bool {
		for x := range s.NumVariables() {
			for a := range s.Size(x) {
				if gone[[2]int{x, a}] = gone[[2]int{x, a}] || !s.Has(x, a); gone[[2]int{x, a}] && !s.Remove(x, a) {
					return false
				}
			}
		}
		return inner.Propagate()
	})
}

// halving has a Difference that does not undo Combine.
type halving struct{ semiring.Valuation[int64] }

func (halving) Difference(a, b int64) int64 { return a - b/2 }

type absentValue struct{ propagate.Propagator }

func (absentValue) BestValue(int) int { return 99 }

func TestCheckOfCatchesPlantedBugs(t *testing.T) {
	weighted, maximum := semirings.Weighted(math.MaxInt64), semirings.MinMax()
	careless := &propagatetest.OptionsOf[int64]{NoFixpoint: true}
	check := func(s semirings.Structure[int64], plugin propagate.PluginOf[int64], opts *propagatetest.OptionsOf[int64]) func(rapid.TB) {
		return func(t rapid.TB) {
			propagatetest.CheckOf(t, s.Semiring.(semiring.CSemiring[int64]), s.Values, plugin, opts)
		}
	}
	projecting := onEachValue(func(s *stateOf, arc propagate.Arc, _, a int) bool { return s.Project(arc, a, s.Least(arc, a)) })
	// This forgets to extend before it projects a full support.
	greedy := onEachValue(func(s *stateOf, arc propagate.Arc, _, a int) bool { return s.Project(arc, a, s.LeastFull(arc, a)) })
	rounding := onEachValue(func(s *stateOf, arc propagate.Arc, _, a int) bool { return s.Project(arc, a, s.Least(arc, a)|1) })
	broken := semirings.Structure[int64]{Semiring: semiring.FromValuation(halving{semiring.ToValuation(semiring.Weighted(99))}), Values: weighted.Values}
	check(weighted, projecting, careless)(t)
	for _, bug := range []struct {
		name, pattern string
		check         func(rapid.TB)
	}{
		{"too much is projected", `not equivalence-preserving: in Project\(.*gave away more`, check(weighted, greedy, careless)},
		{"too much under a maximum", `not equivalence-preserving: Project\(.* took `, check(maximum, rounding, careless)},
		{"ties are pruned", `optimum pruned: after Remove`, check(weighted, onEachValue(pruningTies), careless)},
		{"state outlives a backjump", `(?s)optimum pruned.*Backjump`, check(weighted, remembering, careless)},
		{"one pass only", `no fixpoint reached`, check(weighted, projecting, nil)},
		{"it fails for no reason", `optimum pruned: Propagate failed`, check(weighted, onEachValue(func(s *stateOf, arc propagate.Arc, _, a int) bool { return s.Least(arc, a) == 0 }), careless)},
		{"a false promise", `consistency does not hold`, check(weighted, propagate.ACOf, &propagatetest.OptionsOf[int64]{Holds: func(s *stateOf) error { return unsupported(s, true, true) }})},
		{"a bad value", `BestValue`, check(weighted, func(s *stateOf) propagate.Propagator { return absentValue{propagate.NCOf(s)} }, nil)},
		{"a wrong difference", `the law "Divide`, check(broken, propagate.FDACOf, nil)},
	} {
		t.Run(bug.name, func(t *testing.T) { mustfail.Expect(t, bug.pattern, bug.check) })
	}
}

type reckless struct{ propagate.Propagator }

func (reckless) Unsound() bool { return true }

func TestCheckOfLetsAnUnsoundPropagatorPrune(t *testing.T) {
	s := semirings.Weighted(math.MaxInt64)
	propagatetest.CheckOf(t, semiring.Weighted(math.MaxInt64), s.Values, func(s *stateOf) propagate.Propagator { return reckless{onEachValue(pruningTies)(s)} }, nil)
}
