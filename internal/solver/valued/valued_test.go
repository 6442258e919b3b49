package valued

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/delta"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/network/generic"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/testkit/semirings"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func TestALedgerFollowsItsTotalsInLogarithmicTime(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s, n := semirings.Leximin(), rapid.IntRange(1, 100).Draw(t, "accounts")
		l := newLedger(&generic.Model[[]int64]{Order: s.Order(), Rules: make([]int32, n), Value: func(_ int, c model.Cost) []int64 { return []int64{c} }}, nil)
		l.value()
		for range 10 {
			e := entry{rapid.IntRange(0, n-1).Draw(t, "account"), rapid.Int64Range(0, 9).Draw(t, "total")}
			l.effort = 0
			tried := l.valueWith([]entry{e})
			if l.effort > 8*effortOfValuation {
				t.Fatalf("a change among %d accounts took %d operations", n, l.effort/effortOfValuation)
			}
			l.set(e.account, e.total)
			want := s.One()
			for _, total := range l.totals {
				want = s.Times(want, []int64{total})
			}
			if !s.Equal(tried, want) || !s.Equal(l.value(), want) {
				t.Fatalf("got %v and %v, want %v", tried, l.value(), want)
			}
		}
	})
}

// A recorder is a host that evaluates what it is offered, and gives it to a run.
type recorder[V any] struct {
	solver.Host
	problem *wcsp.Valued[V]
	run     *run.Run[V]
}

func (r recorder[V]) Offer(assignment []int) bool {
	value, _ := r.problem.Evaluate(assignment)
	return r.run.Offer(value, assignment)
}

// walk has a judge follow random trials, and commits those for which visit says so.
func walk[V any](t *rapid.T, v *wcsp.Valued[V], visit func(j *Judge[V]) (commit bool)) *run.Run[V] {
	stated, _ := model.Stated(t.Context(), v.Problem())
	m := generic.NewModel(v, stated, nil)
	r := run.New(t.Context(), run.Config[V]{Order: OrderOf(v.Semiring(), true, nil)})
	t.Cleanup(func() { r.Close() })
	j, state := NewJudge(r, m, recorder[V]{problem: v, run: r}, 1), delta.New(m.Model, nil, func(int) bool { return true }, nil)
	if state == nil || len(state.Decisions) == 0 {
		t.Skip()
	}
	j.Start(state)
	for range 30 {
		for range rapid.IntRange(1, 2).Draw(t, "changes") {
			x := int(rapid.SampledFrom(state.Decisions).Draw(t, "variable"))
			state.Set(x, rapid.IntRange(0, state.Size(x)-1).Draw(t, "value"))
		}
		state.Settle()
		if visit(j) {
			j.Commit()
		} else {
			state.Undo()
		}
	}
	j.Offer()
	return r
}

var problems = wcsptest.Problems(wcsptest.Shape{Variables: 4, Terms: 8, Cost: 9, Named: true})

func TestUnderASumTheJudgeIsTheMetropolisRule(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := problems.Draw(t, "p")
		p.SetMaximize(false)
		v := wcsp.NewValued(p, semirings.Adding().Order(), wcsp.PerInstance(), func(_ wcsp.Account, c wcsp.Cost) int64 { return c + 1<<20 })
		walk(t, v, func(j *Judge[int64]) bool {
			allowance := rapid.Float64Range(-9, 9).Draw(t, "allowance")
			got, want := j.Accepts(allowance), float64(j.state.ExtraCost) <= allowance
			if after, _ := v.Evaluate(j.state.Values); got != want && j.state.Feasible() && after != wcsp.Forbidden {
				t.Fatalf("a rise of %d under an allowance of %v is accepted: %v", j.state.ExtraCost, allowance, got)
			}
			return rapid.Bool().Draw(t, "commit")
		})
	})
}

// With no allowance, a judge accepts every move to a better solution and none to a worse, and it offers
// a solution as good as each that it has been at.
func judged[V any](s semirings.Structure[V]) func(*testing.T) {
	return rapid.MakeCheck(func(t *rapid.T) {
		v := s.Valued(t, problems.Draw(t, "p"))
		var visited []V
		r := walk(t, v, func(j *Judge[V]) bool {
			before, _ := v.Evaluate(j.state.Committed)
			after, _ := v.Evaluate(j.state.Values)
			bothAllowed := !s.Equal(before, s.Zero()) && !s.Equal(after, s.Zero())
			if accepted := j.Accepts(0); bothAllowed && (accepted && s.Order().Better(before, after) || !accepted && s.Order().Better(after, before)) {
				t.Fatalf("a move from %v to %v is accepted: %v", before, after, accepted)
			}
			visited = append(visited, after)
			return true
		})
		for _, value := range visited {
			if r.Admits(value) {
				t.Fatalf("nothing as good as %v was offered", value)
			}
		}
	})
}

func TestAJudgeGoesByValuations(t *testing.T) {
	t.Run("leximin", judged(semirings.Leximin()))
	t.Run("idempotent", judged(semirings.Grades()))
	t.Run("product", judged(semirings.Product()))
}
