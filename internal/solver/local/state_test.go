package local

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/internal/testkit/solvertest"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func drawProblem(t *rapid.T) *wcsp.Problem {
	p := rapid.OneOf(wcsptest.Problems(wcsptest.Shape{Named: true}), problems.Problems(8), problems.Models()).Draw(t, "problem")
	p.SetCutoff(wcsp.Forbidden)
	return p
}

func always(int) bool { return true }

// checkState holds the committed values to the problem's own evaluation.
func checkState(t *rapid.T, s *state, p *wcsp.Problem) {
	want, err := p.Evaluate(s.committed)
	if err != nil || !slices.Equal(s.values, s.committed) || s.feasible() != (want != wcsp.Forbidden) || s.feasible() && s.cost != model.Sign(p)*want {
		t.Fatalf("%v has the cost %d and breaks %v, but evaluates to %d (%v)", s.committed, s.cost, s.broken.members, want, err)
	}
}

func TestEveryKindOfMoveKeepsTheStateTrue(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t)
		s := newSearch(solvertest.NewHost(p), modeltest.Of(p), rapid.Uint64().Draw(t, "seed"), false)
		if s == nil {
			return
		}
		s.temperature = 3
		for range 200 {
			s.kinds[s.below(len(s.kinds))]()
			switch s.below(4) {
			case 0:
				s.undo()
			case 1:
				s.settle()
				s.undo()
				s.raiseBroken(1)
			default:
				s.settle()
				s.keep()
			}
			checkState(t, s.state, p)
		}
	})
}

func TestKeptPricesOfFlipsAreThoseOfTrials(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := wcsp.New()
		for range 5 {
			p.AddVariable("", 2)
		}
		literal := rapid.Custom(func(t *rapid.T) wcsp.Literal {
			return wcsp.Literal{Var: rapid.IntRange(0, 4).Draw(t, "x"), Value: rapid.IntRange(0, 1).Draw(t, "a"), Not: rapid.Bool().Draw(t, "not")}
		})
		for _, literals := range rapid.SliceOfN(rapid.SliceOfN(literal, 2, 4), 1, 10).Draw(t, "clauses") {
			wcsp.Clause(p, "", rapid.SampledFrom([]wcsp.Cost{1, 7, wcsp.Forbidden}).Draw(t, "weight"), literals...)
		}
		s := newState(modeltest.Of(p), always, nil)
		for range 40 {
			x := int(rapid.SampledFrom(s.searched).Draw(t, "flipped"))
			s.set(x, 1-s.values[x])
			s.settle()
			if v, price := s.variables[x], s.flips[x]; v.flips && v.costs == nil && (price.cost != s.extraCost || math.Abs(price.penalty-s.extraPenalty) > tolerance) {
				t.Fatalf("flipping %d is priced at %v, but adds %d and %g", x, price, s.extraCost, s.extraPenalty)
			}
			s.commit()
			s.raiseBroken(1)
		}
	})
}

func TestDefinitionsKeepAnOptimum(t *testing.T) {
	defined := 0
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t)
		s, least := newState(modeltest.Of(p), always, nil), wcsp.Forbidden
		var sizes []int
		for _, x := range s.searched {
			sizes = append(sizes, p.Size(int(x)))
		}
		for values, more := make([]int, len(sizes)), true; more; more = tuple.Next(sizes, values) {
			for k, x := range s.searched {
				s.set(int(x), values[k])
			}
			s.settle()
			if s.commit(); s.feasible() {
				least = min(least, s.cost)
			}
		}
		if want, _ := wcsptest.Optimum(p); arith.Scale(least, model.Sign(p)) != want {
			t.Fatalf("the searched variables %v reach %d, want %d", s.searched, least, want)
		}
		defined += len(s.definitions)
	})
	if defined == 0 {
		t.Error("no variable was ever defined")
	}
}
