package search_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func TestAHintKeepsTheOptimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := wcsptest.Problems(wcsptest.Shape{Named: true}).Draw(t, "problem")
		o := anyOptions(t, p)
		o.HintFirst = rapid.Bool().Draw(t, "first")
		for range min(2, p.NumVariables()) {
			o.Hint = append(o.Hint, search.Phase{
				Vars: rapid.SliceOf(rapid.IntRange(0, p.NumVariables()-1)).Draw(t, "vars"),
				Pick: search.Pick(rapid.IntRange(0, 4).Draw(t, "pick")), Try: search.Try(rapid.IntRange(0, 5).Draw(t, "try")),
			})
		}
		res, err := search.Solve(t.Context(), p, o)
		if err != nil {
			t.Fatal(err)
		}
		checkResult(t, p, o, res)
	})
}

func TestAHintIsFollowedAfterPresolve(t *testing.T) {
	p := wcsp.New()
	wcsp.NewVar(p, "fixed", 7)
	vars := []wcsp.Var[int]{wcsp.NewVar(p, "a", 1, 2, 3, 4), wcsp.NewVar(p, "b", 1, 2, 3, 4), wcsp.NewVar(p, "c", 1, 2, 3, 4)}
	wcsp.AllDifferent(p, "", wcsp.Forbidden, vars)
	hint := []search.Phase{{Vars: []int{0, 2}, Try: search.TryHighest}, {Vars: []int{3, 1}}}
	res, err := search.Solve(t.Context(), p, &search.Options{Hint: hint, HintFirst: true})
	presolved := slices.ContainsFunc(res.Stats.Steps, func(s search.Step) bool { return s.Technique == search.Presolve && !strings.HasPrefix(s.Note, "off") })
	if err != nil || !slices.Equal(res.Assignment, []int{0, 1, 3, 0}) || !presolved {
		t.Errorf("got %v and %v after %v", res.Assignment, err, res.Stats.Steps)
	}
	for cause, phase := range map[string]search.Phase{
		"variable 4 is not": {Vars: []int{4}}, "unknown Pick": {Pick: 9}, "unknown Try": {Try: -1}, "1 offsets for 0": {Offsets: []int{1}},
	} {
		if _, err := search.Solve(t.Context(), p, &search.Options{Hint: []search.Phase{phase}}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}
