package wcsp_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func alone(_ wcsp.Account, c wcsp.Cost) []int64 { return []int64{c} }

// chores has two shifts, whose costs fall on whoever takes them.
func chores() *wcsp.Problem {
	p := wcsp.New()
	early, late := wcsp.NewVar(p, "early", "ann", "bo"), wcsp.NewVar(p, "late", "ann", "bo", "cy")
	wcsp.About(p, early.Subject("nurse"), func() {
		wcsp.Unary(p, "work", early, func(string) wcsp.Cost { return 1 })
		wcsp.About(p, late.Subject("nurse"), func() { wcsp.Unary(p, "handover", late, func(string) wcsp.Cost { return 10 }) })
	})
	wcsp.About(p, late.Subject("nurse"), func() { wcsp.Unary(p, "work", late, func(string) wcsp.Cost { return 2 }) })
	wcsp.About(p, wcsp.Subject{Kind: "day", Name: "monday"}, func() { wcsp.Clause(p, "senior", 100, late.Is("cy")) })
	wcsp.Clause(p, "", wcsp.Forbidden, early.IsNot("bo"), late.IsNot("bo"))
	p.SetPriority(1, "senior")
	return p
}

func TestAccountsFollowTheGrouping(t *testing.T) {
	for _, c := range []struct {
		per        wcsp.Grouping
		assignment []int
		want       string
	}{
		{wcsp.PerInstance(), []int{0, 1}, "work, nurse of early: 1; handover, nurse of early, nurse of late: 10; work, nurse of late: 2; senior, day monday: 100; [100 10 2 1]"},
		{wcsp.PerRule(), []int{0, 1}, "work: 3; handover: 10; senior: 100; [100 10 3]"},
		{wcsp.PerSubject("nurse"), []int{0, 1}, "nurse ann: 11; nurse bo: 12; nurse cy: 0; senior: 100; [100 12 11 0]"},
		{wcsp.PerSubject("nurse"), []int{0, 0}, "nurse ann: 13; nurse bo: 0; nurse cy: 0; senior: 100; [100 13 0 0]"},
		{wcsp.PerSubject("day"), []int{1, 1}, fmt.Sprintf("work: 3; handover: 10; day monday: 100; [%d]", wcsp.Forbidden)},
	} {
		v := wcsp.NewValued(chores(), semiring.Leximin(), c.per, alone)
		charges, err := v.Breakdown(c.assignment)
		value, _ := v.Evaluate(c.assignment)
		got := ""
		for _, charge := range charges {
			got += fmt.Sprintf("%v: %d; ", charge.Account, charge.Value[0])
		}
		if got += fmt.Sprint(value); got != c.want || err != nil {
			t.Errorf("got %s, %v\nwant %s", got, err, c.want)
		}
	}
}

func TestSummedAccountsCostWhatTheProblemDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const shift = 1 << 20 // so that no valuation is negative
		p := wcsptest.Problems(wcsptest.Shape{Variables: 4, Cost: 9, Named: true}).Draw(t, "p")
		p.SetMaximize(false)
		p.SetCutoff(wcsp.Forbidden)
		per := rapid.SampledFrom([]wcsp.Grouping{wcsp.PerInstance(), wcsp.PerRule()}).Draw(t, "per")
		v := wcsp.NewValued(p, semiring.Weighted(wcsp.Forbidden), per, func(_ wcsp.Account, c wcsp.Cost) int64 { return c + shift })
		for assignment := range wcsptest.Assignments(p) {
			want, _ := p.Evaluate(assignment)
			charges, _ := v.Breakdown(assignment)
			if got, err := v.Evaluate(assignment); err != nil || got != wcsp.Total(want, shift*int64(len(charges))) {
				t.Fatalf("%v costs %d, and has the valuation %d, %v", assignment, want, got, err)
			}
		}
	})
}

func TestMistakesInAValuedProblem(t *testing.T) {
	over := func(p *wcsp.Problem, per wcsp.Grouping, value func(wcsp.Account, wcsp.Cost) float64) *wcsp.Valued[float64] {
		return wcsp.NewValued(p, semiring.WeightedReal(), per, value)
	}
	plain := func(_ wcsp.Account, c wcsp.Cost) float64 { return float64(c) }
	_, short := over(chores(), wcsp.PerRule(), plain).Evaluate([]int{0})
	_, empty := new(wcsp.Valued[int]).Breakdown(nil)
	maximised := chores()
	maximised.SetMaximize(true)
	for want, err := range map[string]error{
		"the problem is nil":       over(nil, wcsp.PerRule(), plain).Err(),
		"one is nil":               over(chores(), wcsp.PerRule(), nil).Err(),
		"not from NewValued":       empty,
		"1 values for 2":           short,
		`of the kind "nurses"`:     over(chores(), wcsp.PerSubject("nurses"), plain).Err(),
		"NaN":                      over(chores(), wcsp.PerRule(), func(wcsp.Account, wcsp.Cost) float64 { return math.NaN() }).Err(),
		"the total 0 gives 1, but": over(chores(), wcsp.PerRule(), func(_ wcsp.Account, c wcsp.Cost) float64 { return 1 / float64(1+c) }).Err(),
		"the total 100 gives 100":  over(maximised, wcsp.PerRule(), plain).Err(),
	} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
