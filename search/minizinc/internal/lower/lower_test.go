package lower

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/minizinc/internal/parse"
	"github.com/softac-go/softac/wcsp"
)

func lowerText(t rapid.TB, text string, with thresholds, excludes bool) *Result {
	s := scan.New(strings.NewReader(text))
	m := parse.Model(context.Background(), s, parse.Limits{Variables: 1 << 20, Values: 1 << 24})
	if !s.OK() {
		t.Fatalf("line %d: %v, in\n%s", s.Line(), s.Err(), text)
	}
	m.Merge()
	r, err := lower(m, with, excludes, &budget{ctx: context.Background(), limit: 1 << 26})
	if err != nil {
		t.Fatalf("%v, in\n%s", err, text)
	}
	return r
}

func (s *sketch) thresholds() thresholds {
	limit := func() int64 { return rapid.SampledFrom([]int64{0, 4, 1000}).Draw(s.t, "limit") }
	widest := rapid.SampledFrom([]int64{usual.widest, usual.widest, 3, 10}).Draw(s.t, "widest")
	return thresholds{widest, usual.exact, limit(), limit(), limit(), limit(), limit()}
}

// text ends the model with a goal. The sign is 1 to minimise, -1 to maximise, and 0 to satisfy.
func (s *sketch) text(sign int64, objective operand) string {
	goal := map[int64]string{0: "satisfy", 1: fmt.Sprint("minimize ", objective), -1: fmt.Sprint("maximize ", objective)}[sign]
	return s.declarations.String() + s.constraints.String() + "solve " + goal + ";\n"
}

// outputs returns the values of a sketch's variables in a solution of its problem.
func outputs(t *rapid.T, r *Result, assignment []int) []int64 {
	values, shown := r.Values(assignment), make([]int64, max(1, len(r.model.Outputs)))
	if err := r.model.Check(values); err != nil {
		t.Fatal(err)
	}
	for k, o := range r.model.Outputs {
		shown[k] = values[o.Vars[0]]
	}
	return shown
}

// checkSolutions checks that the problem has the solutions of the model, each once and at its objective.
func (s *sketch) checkSolutions(sign int64, objective operand) {
	text := s.text(sign, objective)
	s.t.Log(text)
	r := lowerText(s.t, text, s.thresholds(), false)
	var got [][]int64
	solutions, outcome := search.All(s.t.Context(), r.Problem, &search.Options{Workers: 1})
	for solution := range solutions {
		values := outputs(s.t, r, solution.Assignment)
		if got = append(got, values); solution.Cost != sign*sign*values[objective.variable] {
			s.t.Fatalf("%v costs %d", values, solution.Cost)
		}
	}
	if _, err := outcome(); err != nil {
		s.t.Fatal(err)
	}
	want := s.solutions()
	if slices.SortFunc(got, slices.Compare); !slices.EqualFunc(got, want, slices.Equal) {
		s.t.Fatalf("got the solutions %v\nwant %v", got, want)
	}
}

func TestEachBuiltinHoldsToItsDefinition(t *testing.T) {
	for _, b := range builtins {
		t.Run(fmt.Sprint(b.name, "/", len(b.signature)), rapid.MakeCheck(func(t *rapid.T) {
			s := &sketch{t: t}
			s.drawCall(b)
			s.checkSolutions(0, operand{})
		}))
	}
}

// drawModel draws a few constraints, most of which define a variable, and an objective.
func drawModel(t *rapid.T) (s *sketch, sign int64, objective operand) {
	s = &sketch{t: t}
	for range s.number(1, 4) {
		b := builtins[rapid.Uint64().Draw(t, "builtin")*0x9e3779b97f4a7c15>>32%uint64(len(builtins))]
		if s.oneIn(2) {
			b = functions[s.number(0, int64(len(functions)-1))]
		}
		if s.drawCall(b); s.oneIn(4) {
			s.drawSum()
		}
	}
	if objective = s.drawSum(); s.oneIn(4) {
		objective.variable = int(s.number(0, int64(objective.variable)))
	}
	return s, 1 - 2*s.number(0, 1), objective
}

func TestCostsAreRecoveredExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 10 {
			s, sign, objective := drawModel(t)
			s.checkSolutions(sign, objective)
		}
	})
}

func TestExcludeRemovesJustTheSolutionsWithThoseOutputs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s, _, objective := drawModel(t)
		// A variable that no constraint uses stays hidden, so that there is always such a decision.
		text, shown := "var bool: hidden;\n"+s.text(0, objective), []int(nil)
		for v := range s.domains {
			if s.oneIn(2) {
				text = strings.Replace(text, fmt.Sprintf(" x%d :: output_var", v), fmt.Sprintf(" x%d", v), 1)
			} else {
				shown = append(shown, v)
			}
		}
		t.Log(text)
		want := map[string]bool{}
		for _, values := range s.solutions() {
			projection := make([]int64, max(1, len(shown)))
			for k, v := range shown {
				projection[k] = values[v]
			}
			want[fmt.Sprint(projection)] = true
		}
		r := lowerText(t, text, s.thresholds(), true)
		for rest, tries := r.Problem.Clone(), 0; tries < 20; tries++ {
			res, err := search.Solve(t.Context(), rest, &search.Options{Workers: 1})
			if err != nil || (res.Assignment == nil) != (len(want) == 0) {
				t.Fatalf("got %v and %v, with %v left", res.Status, err, want)
			}
			if res.Assignment == nil {
				break
			}
			got := fmt.Sprint(outputs(t, r, res.Assignment))
			if !want[got] {
				t.Fatalf("got %s, want one of %v", got, want)
			}
			delete(want, got)
			r.Exclude(rest, r.Outputs(res.Assignment))
		}
	})
}

func TestAProofHoldsUnlessAWindowIsSaidToCutIt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 5 {
			s, sign, objective := drawModel(t)
			with, text := s.thresholds(), s.text(sign, objective)
			with.exact = rapid.SampledFrom([]int64{0, 5, 50}).Draw(t, "exact")
			t.Log(text)
			r, want := lowerText(t, text, with, false), wcsp.Forbidden
			for _, values := range s.solutions() {
				if r.Problem.Better(values[objective.variable], want) {
					want = values[objective.variable]
				}
			}
			res, err := search.Solve(t.Context(), r.Problem, &search.Options{Workers: 1})
			if err != nil || res.Assignment != nil && outputs(t, r, res.Assignment)[objective.variable] != res.Cost {
				t.Fatal(res, err)
			}
			if res.Caveat == "" && res.Cost != want {
				t.Fatalf("the optimum is %d, want %d", res.Cost, want)
			}
		}
	})
}
