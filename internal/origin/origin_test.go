package origin_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/softac-go/softac/internal/origin"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// windowed returns a problem whose costs run from 5 to 8, times the sign. A solution of
// its model outside the window may cost as little as outside.
func windowed(sign, outside int64) *wcsp.Problem {
	p := wcsp.New()
	p.SetMaximize(sign < 0)
	wcsp.Pay(p, "cost", sign, wcsp.NewInt(p, "x", 5, 8))
	origin.Set(p, origin.Record{Cut: func(cost int64, _ bool) (origin.Window, bool) {
		return origin.Window{Name: "x", Low: "5", High: "8"}, p.Better(sign*outside, cost)
	}})
	return p
}

func rounded(sign int64) *wcsp.Problem {
	p := windowed(sign, 0)
	origin.Set(p, origin.Record{Rounding: 2})
	return p
}

func edited(p *wcsp.Problem, edit func(*wcsp.Problem)) *wcsp.Problem {
	p = p.Clone()
	edit(p)
	return p
}

func TestASearchClaimsOnlyWhatHoldsForTheModel(t *testing.T) {
	const none = -origin.NoBound
	extend := func(p *wcsp.Problem) { wcsp.Pay(p, "more", 0, wcsp.Const(1)) }
	reweight := func(p *wcsp.Problem) { p.Reweight("cost", 1, 2) }
	for _, sign := range []int64{1, -1} {
		for i, test := range []struct {
			problem *wcsp.Problem
			cutoff  *int64
			status  search.Status
			bound   int64
			caveat  string
		}{
			{windowed(sign, 5), nil, search.Optimal, 5, ""},
			{windowed(sign, 5).Clone(), nil, search.Optimal, 5, ""},
			{windowed(sign, 4), nil, search.Feasible, none, `"x" was searched only from 5 to 8`},
			{windowed(sign, 4), new(sign * 5), search.Unknown, none, "searched only"},
			{windowed(sign, 4), new(sign * 4), search.Infeasible, 0, ""},
			{edited(windowed(sign, 9), extend), nil, search.Feasible, none, "has changed"},
			{edited(windowed(sign, 9), reweight), nil, search.Feasible, none, "has changed"},
			{rounded(sign), nil, search.Feasible, 3, "rounded"},
			{rounded(sign), new(sign * 5), search.Unknown, 3, "rounded"},
			{edited(rounded(sign), extend), nil, search.Feasible, 3, "rounded"},
			{edited(rounded(sign), reweight), nil, search.Feasible, none, "changed since"},
		} {
			var told []int64
			res, err := search.Solve(t.Context(), test.problem, &search.Options{Cutoff: test.cutoff, Hooks: search.Hooks{
				Bound: func(bound int64) search.Action { told = append(told, sign*bound); return search.Continue },
			}})
			if err != nil || res.Status != test.status || !strings.Contains(res.Caveat, test.caveat) || (res.Caveat == "") != (test.caveat == "") {
				t.Errorf("case %d: %v, %q, %v", i, res.Status, res.Caveat, err)
			}
			if test.status != search.Infeasible && (sign*res.Bound != test.bound || slices.ContainsFunc(told, func(b int64) bool { return b > test.bound })) {
				t.Errorf("case %d: the bound is %d after %v, want %d", i, sign*res.Bound, told, test.bound)
			}
		}
	}
}

func TestOtherQuestionsAreNotProvedInAWindow(t *testing.T) {
	p := windowed(1, 9)
	if count, res, err := search.Count(t.Context(), p, nil); count != 4 || res.Status != search.Feasible || res.Caveat == "" || err != nil {
		t.Error(count, res, err)
	}
	if count, res, err := search.Count(t.Context(), rounded(1), nil); count != 4 || res.Status != search.Optimal || err != nil {
		t.Error(count, res, err)
	}
	if _, res, err := search.MinMarginals(t.Context(), rounded(1), 0, nil); res.Status != search.Feasible || err != nil {
		t.Error(res, err)
	}
	if c, err := search.Explain(t.Context(), p, &search.Options{Cutoff: new(int64(5))}); c.Status != search.Unknown || err != nil {
		t.Error(c, err)
	}
	if front, err := search.Pareto(t.Context(), rounded(1), p, nil); front.Status != search.Feasible || err != nil {
		t.Error(front, err)
	}
}

func TestAWindowIsNearestToZero(t *testing.T) {
	for _, test := range [][3]int64{{-99, 99, -5}, {-2, 99, -2}, {7, 99, 7}, {-99, 2, -7}, {-99, -20, -29}} {
		if first := origin.Place(test[0], test[1], 10); first != test[2] {
			t.Errorf("from %d to %d, the window starts at %d, want %d", test[0], test[1], first, test[2])
		}
	}
}
