package propagatetest_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/testkit/mustfail"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/propagate/propagatetest"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// The directional propagators give up on a fixpoint that large costs would have
// them creep towards, so it is asked of them with small costs only.
func TestBuiltInPropagators(t *testing.T) {
	small := &propagatetest.Options{Problems: wcsptest.Problems(wcsptest.Shape{Cost: 9})}
	for name, plugin := range map[string]propagate.Plugin{
		"None": propagate.None, "NC": propagate.NC, "AC": propagate.AC,
		"DAC": propagate.DAC, "FDAC": propagate.FDAC, "EDAC": propagate.EDAC,
	} {
		t.Run(name, func(t *testing.T) {
			propagatetest.Check(t, plugin, small)
			propagatetest.Check(t, plugin, &propagatetest.Options{NoFixpoint: strings.HasSuffix(name, "DAC")})
		})
	}
}

// plain makes a plug-in of a function that needs no memory.
func plain(propagateOnce func(*propagate.State) bool) propagate.Plugin {
	return func(s *propagate.State) propagate.Propagator {
		return propagate.Func(func() bool { return propagateOnce(s) })
	}
}

func first(s *propagate.State, x int) int { return slices.Collect(s.Values(x))[0] }

// losesAUnit projects one unit more than the function has.
func losesAUnit(s *propagate.State) bool {
	if s.NumFunctions() == 0 || s.Remaining(s.Scope(0)[0]) < 2 {
		return true
	}
	x, least := s.Scope(0)[0], make([][]wcsp.Cost, len(s.Scope(0)))
	least[0] = make([]wcsp.Cost, s.Size(x))
	s.MinMarginals(0, nil, least)
	if a := first(s, x); least[0][a] < s.Top()-s.Bound()-s.Unary(x, a)-1 {
		s.Project(propagate.Arc{}, a, least[0][a]+1)
	}
	return true
}

// prunesTooMuch removes the values that come within one cost of the top.
func prunesTooMuch(s *propagate.State) bool {
	for x := range s.NumVariables() {
		for a := range s.Values(x) {
			if s.Bound()+s.Unary(x, a) >= s.Top()-s.Unit() && !s.Remove(x, a) {
				return false
			}
		}
	}
	return true
}

// once projects each assigned variable once, and remembers that in a slice.
func once(s *propagate.State) propagate.Propagator {
	done := make([]bool, s.NumVariables())
	return propagate.Func(func() bool {
		for x := range done {
			if s.Remaining(x) == 1 && !done[x] {
				if done[x] = true; !s.ProjectUnary(x) {
					return false
				}
			}
		}
		return true
	})
}

// grudging removes again whatever it has ever seen removed.
func grudging(s *propagate.State) propagate.Propagator {
	gone := map[[2]int]bool{}
	return propagate.Func(func() bool {
		for x := range s.NumVariables() {
			for a := range s.Size(x) {
				if key := [2]int{x, a}; !s.Has(x, a) {
					gone[key] = true
				} else if gone[key] && !s.Remove(x, a) {
					return false
				}
			}
		}
		return true
	})
}

// slow projects one variable in each call.
func slow(s *propagate.State) bool {
	for x, bound := 0, s.Bound(); x < s.NumVariables() && s.Bound() == bound; x++ {
		if !s.ProjectUnary(x) {
			return false
		}
	}
	return true
}

// idle makes no moves.
type idle struct{ s *propagate.State }

func (idle) Propagate() bool { return true }

type misleading struct{ idle }

func (misleading) BestValue(int) int { return 0 }

type hasty struct{ idle }

func (h hasty) Finish(assignment []int) bool {
	for x := range assignment {
		assignment[x] = first(h.s, x)
	}
	return true
}

// amnesiac is right until it hears of a leaf.
type amnesiac struct{ finished bool }

func (a *amnesiac) Propagate() bool { return !a.finished }
func (a *amnesiac) Leaf(bool)       { a.finished = true }

type confessed struct{ propagate.Propagator }

func (confessed) Unsound() bool { return true }

func confess(plugin propagate.Plugin) propagate.Plugin {
	return func(s *propagate.State) propagate.Propagator { return confessed{plugin(s)} }
}

func TestFaultsAreCaught(t *testing.T) {
	for name, fault := range map[string]struct {
		pattern string
		plugin  propagate.Plugin
	}{
		"loses a unit":          {"costs not preserved.*costs -1", plain(losesAUnit)},
		"unsound, loses a unit": {"costs not preserved", confess(plain(losesAUnit))},
		"prunes too much":       {"optimum pruned|inside search", plain(prunesTooMuch)},
		"skips after backjump":  {"(?s)no fixpoint.*across a Backjump", once},
		"prunes after backjump": {"across a Backjump|inside search", grudging},
		"stops early":           {"a second call", plain(slow)},
		"leaves a mark":         {"state not restored|inside search", plain(func(s *propagate.State) bool { s.Mark(); return true })},
		"fails when cancelled":  {"optimum pruned", plain(func(s *propagate.State) bool { return s.Err() == nil })},
		"names a removed value": {"BestValue", func(s *propagate.State) propagate.Propagator { return misleading{idle{s}} }},
		"finishes badly":        {"Finisher", func(s *propagate.State) propagate.Propagator { return hasty{idle{s}} }},
		"gives up after a leaf": {"inside search|optimum pruned|no fixpoint", func(*propagate.State) propagate.Propagator { return new(amnesiac) }},
	} {
		t.Run(name, func(t *testing.T) {
			mustfail.Expect(t, fault.pattern, func(t rapid.TB) { propagatetest.Check(t, fault.plugin, nil) })
		})
	}
}

func TestOptions(t *testing.T) {
	propagatetest.Check(t, plain(slow), &propagatetest.Options{NoFixpoint: true})
	never := &propagatetest.Options{Holds: func(*propagate.State) error { return errors.New("never") }}
	mustfail.Expect(t, "does not hold: never", func(t rapid.TB) { propagatetest.Check(t, propagate.NC, never) })
}

func TestUnsoundPropagatorsMayPrune(t *testing.T) {
	greedy := plain(func(s *propagate.State) bool {
		return s.NumVariables() == 0 || s.Remaining(0) == 1 || s.Remove(0, first(s, 0))
	})
	propagatetest.Check(t, propagate.Chain(propagate.AC, confess(greedy)), nil)
}
