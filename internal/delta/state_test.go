package delta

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
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// wideMaximum has a maximum of more arguments than one definition reads.
func wideMaximum(t *rapid.T) *wcsp.Problem {
	p := wcsp.New()
	vars := []wcsp.Int{wcsp.NewInt(p, "", 0, 4), wcsp.NewInt(p, "", -2, 2), wcsp.NewInt(p, "", 0, 3)}
	args := make([]wcsp.Int, rapid.IntRange(fanIn, 2*fanIn*fanIn).Draw(t, "arguments"))
	for i := range args {
		args[i] = vars[i%3].Times(rapid.IntRange(-9, 9).Draw(t, "factor")).Plus(vars[(i+1)%3]).Plus(wcsp.Const(i % 7))
	}
	wcsp.Pay(p, "", 1, wcsp.Max(args...))
	return p
}

// busyHours has rules of several kinds on whether some event is in each hour.
func busyHours(t *rapid.T) *wcsp.Problem {
	p := wcsp.New()
	events := []wcsp.Int{wcsp.NewInt(p, "", 0, 13), wcsp.NewInt(p, "", 0, 13)}
	var busy []wcsp.Condition
	for hour := range 14 {
		busy = append(busy, wcsp.Any(events[0].Is(hour), events[1].Is(hour)))
	}
	for range rapid.IntRange(1, 8).Draw(t, "rules") {
		some := rapid.SliceOfN(rapid.SampledFrom(busy), 1, 5).Draw(t, "hours")
		weight := rapid.SampledFrom([]wcsp.Cost{1, 3, 7, -2, wcsp.Forbidden}).Draw(t, "weight")
		wcsp.Require(p, "", weight, wcsp.HowMany(some...).Is(rapid.IntRange(0, 2).Draw(t, "count")).Not())
	}
	return p
}

func draw(t *rapid.T) (*wcsp.Problem, *model.Model, *State) {
	p := rapid.OneOf(wcsptest.Problems(wcsptest.Shape{Named: true}), problems.Problems(8), problems.Models(), rapid.Custom(wideMaximum), rapid.Custom(busyHours)).Draw(t, "problem")
	p.SetCutoff(wcsp.Forbidden)
	m := modeltest.Of(p)
	return p, m, New(m, m.Definitions(nil).All(), nil, nil)
}

// change sets a few decisions, and settles after some of them.
func change(t *rapid.T, s *State, least int) {
	for range rapid.IntRange(1, 3).Draw(t, "changes") {
		x := int(rapid.SampledFrom(s.Decisions).Draw(t, "x"))
		a := rapid.IntRange(least, s.Size(x)-1).Draw(t, "a")
		if a == Unplaced && s.IsQuoted(x) && s.AllShares(x) != nil {
			a = 0
		}
		s.Set(x, a)
		if rapid.Bool().Draw(t, "settle") {
			s.Settle()
		}
	}
}

func checkTotal(t *rapid.T, s *State, m *model.Model) {
	want := m.Total(s.Committed)
	if !slices.Equal(s.Values, s.Committed) || s.Feasible() != (want != wcsp.Forbidden) || s.Feasible() && s.Cost != want {
		t.Fatalf("%v has the cost %d and breaks %v, but evaluates to %d", s.Committed, s.Cost, s.Broken(), want)
	}
}

func TestTrialsAgreeWithEvaluation(t *testing.T) {
	clusters := 0
	defer func() {
		if clusters == 0 {
			t.Error("no model had a cluster")
		}
	}()
	rapid.Check(t, func(t *rapid.T) {
		_, m, s := draw(t)
		if rapid.Bool().Draw(t, "clustered") {
			s = NewClustered(m, m.Definitions(nil).All(), nil, nil)
			clusters += len(s.cells)
		}
		checkTotal(t, s, m)
		for i := 0; i < 40 && len(s.Decisions) > 0; i++ {
			change(t, s, Unplaced)
			if rapid.Bool().Draw(t, "keep") {
				s.Settle()
				s.Commit()
			} else {
				s.Undo()
			}
			for _, rule := range s.Broken() {
				s.Raise(rule, 1)
			}
			if i%4 > 0 {
				continue
			}
			for _, x := range s.Decisions {
				s.Move(int(x), max(0, s.Values[x]))
			}
			checkTotal(t, s, m)
		}
	})
}

func TestOutcomesAreThoseOfTheConstraints(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		_, m, s := draw(t)
		z := NewItemizer(s, m)
		for i := 0; i < 30 && len(s.Decisions) > 0; i++ {
			change(t, s, 0)
			s.Settle()
			now := slices.Clone(z.Outcomes)
			for _, c := range z.Changes() {
				now[c.Constraint] = c.Outcome
			}
			for k, c := range m.Constraints {
				want := c.Function.Cost(tuple.Gather(nil, s.Values, c.Scope))
				if now[k].Violation > 0 != (want == wcsp.Forbidden) || now[k].Violation == 0 && now[k].Cost != want {
					t.Fatalf("constraint %d has the outcome %v under %v, but costs %d", k, now[k], s.Values, want)
				}
			}
			if rapid.Bool().Draw(t, "keep") {
				z.Commit()
			} else {
				s.Undo()
			}
		}
	})
}

func TestQuotesAndClaimsAreThoseOfTrials(t *testing.T) {
	quoted, held := 0, 0
	rapid.Check(t, func(t *rapid.T) {
		_, _, s := draw(t)
		for i := 0; i < 40 && len(s.Decisions) > 0; i++ {
			x := int(rapid.SampledFrom(s.Decisions).Draw(t, "x"))
			a := (s.Values[x] + rapid.IntRange(1, s.Size(x)-1).Draw(t, "step")) % s.Size(x)
			var quote Price
			if s.IsQuoted(x) {
				quote, quoted = s.Quote(x, a), quoted+1
			}
			s.Set(x, a)
			s.Settle()
			if s.IsQuoted(x) && (quote.Cost != s.ExtraCost || math.Abs(quote.Penalty-s.ExtraPenalty) > 1e-6) {
				t.Fatalf("%d = %d is quoted at %v, but adds %d and %g", x, a, quote, s.ExtraCost, s.ExtraPenalty)
			}
			s.Commit()
			for _, claim := range s.Claims(x, a) {
				if s.IsExclusive(claim.Counter) && s.Room(claim.Counter) == 0 {
					held++
					if s.Holder(claim.Counter) != x {
						t.Fatalf("counter %d is held by %d, want %d", claim.Counter, s.Holder(claim.Counter), x)
					}
				}
			}
			for _, rule := range s.Broken() {
				s.Raise(rule, 0.25)
			}
			if i%16 == 15 {
				s.ResetRates()
			}
		}
	})
	if quoted == 0 || held == 0 {
		t.Errorf("it checked %d quotes and %d holders", quoted, held)
	}
}

func TestStrainIsWhatAValueWouldOverfill(t *testing.T) {
	p := wcsp.New()
	items := []wcsp.Var[int]{wcsp.NewVar(p, "", 0, 1, 2), wcsp.NewVar(p, "", 0, 1, 2), wcsp.NewVar(p, "", 0, 1, 2)}
	wcsp.BinPacking(p, "", wcsp.Forbidden, items, []int{4, 3, 5}, func(int) int { return 8 })
	s := New(modeltest.Of(p), nil, nil, nil)
	s.Move(1, 1)
	s.Move(2, 2)
	if fits, over := s.Strain(0, 1, 0), s.Strain(0, 2, 0); fits != 0 || over <= 0 {
		t.Errorf("4 beside 3 has a strain of %g, and beside 5 of %g", fits, over)
	}
}

func TestDefinitionsKeepAnOptimum(t *testing.T) {
	defined := 0
	rapid.Check(t, func(t *rapid.T) {
		p, _, s := draw(t)
		least := wcsp.Forbidden
		var sizes []int
		for _, x := range s.Decisions {
			sizes = append(sizes, p.Size(int(x)))
		}
		for values, more := make([]int, len(sizes)), true; more; more = tuple.Next(sizes, values) {
			for k, x := range s.Decisions {
				s.Move(int(x), values[k])
			}
			if s.Feasible() {
				least = min(least, s.Cost)
			}
		}
		if want, _ := wcsptest.Optimum(p); arith.Scale(least, model.Sign(p)) != want {
			t.Fatalf("the decisions %v reach %d, want %d", s.Decisions, least, want)
		}
		defined += len(s.definition)
	})
	if defined == 0 {
		t.Error("no variable was ever defined")
	}
}
