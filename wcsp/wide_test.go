package wcsp_test

import (
	"errors"
	"io"
	"runtime"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

// wantLittleMemory fails if a call allocates more than a megabyte.
func wantLittleMemory(t rapid.TB, name string, call func()) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	call()
	runtime.ReadMemStats(&after)
	if bytes := after.TotalAlloc - before.TotalAlloc; bytes > 1<<20 {
		t.Fatalf("%s allocated %d bytes", name, bytes)
	}
}

func TestCallsOnWideModelsTakeNoMemoryForEachValue(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		seed, width := problems.Seeds().Draw(t, "seed"), rapid.SampledFrom([]int{1 << 20, 1 << 24, 1 << 30}).Draw(t, "width")
		var m problems.WideModel
		wantLittleMemory(t, "building", func() { m = problems.WideOf(seed, width) })
		wantLittleMemory(t, "reading", func() {
			assignment := m.Complete(make([]int, m.NumVariables()))
			_, evaluating := m.Evaluate(assignment)
			_, dividing := m.Breakdown(assignment)
			_, levelling := m.Levels(assignment)
			if err := errors.Join(evaluating, dividing, levelling, format.WriteSolution(io.Discard, m.Problem, assignment)); err != nil {
				t.Fatal(err)
			}
			t.Log(m.Problem.GoString(), m.FormatLiteral(m.Ranges[0].Is(7)))
		})
		wantLittleMemory(t, "revising", func() {
			p := m.Clone()
			wcsp.Stay(p, "stay", 1, make([]int, p.NumVariables()))
			p.Reweight("stay", 1, wcsp.Forbidden)
			p.Drop("stay")
			if p.Err() != nil && !errors.Is(p.Err(), wcsp.ErrOverflow) {
				t.Fatal(p.Err())
			}
			for _, term := range m.Terms() { // these may be mistakes, since a cost may become too large
				m.Clone().Reweight(term.Name, wcsp.Forbidden, 3)
				m.Clone().Reweight(term.Name, 1, wcsp.Forbidden)
				m.Clone().SetPriority(2, term.Name)
			}
		})
	})
}

// These are the refusals that docs/modelling.md lists.
func TestWhatLooksAtEachValueRefusesAWideRangeAtOnce(t *testing.T) {
	type (
		problem  = *wcsp.Problem
		variable = wcsp.Var[int]
	)
	same, two := func(a int) int { return a }, func(v variable) []variable { return []variable{v, v} }
	for name, call := range map[string]func(p problem, v variable){
		"Unary":        func(p problem, v variable) { wcsp.Unary(p, "", v, func(int) wcsp.Cost { return 1 }) },
		"Binary":       func(p problem, v variable) { wcsp.Binary(p, "", v, v, func(int, int) wcsp.Cost { return 1 }) },
		"Ternary":      func(p problem, v variable) { wcsp.Ternary(p, "", v, v, v, func(int, int, int) wcsp.Cost { return 1 }) },
		"Nary":         func(p problem, v variable) { wcsp.Nary(p, "", two(v), func([]int) wcsp.Cost { return 1 }) },
		"Linear":       func(p problem, v variable) { wcsp.Linear(p, "", 1, two(v), 0, 1, func(int, int) int64 { return 1 }) },
		"Among":        func(p problem, v variable) { wcsp.Among(p, "", 1, two(v), 0, 1, 5) },
		"AllDifferent": func(p problem, v variable) { wcsp.AllDifferent(p, "", 1, two(v)) },
		"Cardinality":  func(p problem, v variable) { wcsp.Cardinality(p, "", 1, two(v)) },
		"BinPacking":   func(p problem, v variable) { wcsp.BinPacking(p, "", 1, two(v), []int{1, 1}, same) },
		"Circuit":      func(p problem, v variable) { wcsp.Circuit(p, "", 1, two(v)) },
		"Inverse":      func(p problem, v variable) { wcsp.Inverse(p, "", 1, two(v), two(v)) },
		"Map":          func(p problem, v variable) { wcsp.Map(p, "", v, same) },
		"IntOf":        func(p problem, v variable) { wcsp.Pay(p, "", 1, wcsp.IntOf(v, same)) },
		"Distinct":     func(p problem, v variable) { wcsp.Pay(p, "", 1, wcsp.Distinct(v)) },
		"Where":        func(p problem, v variable) { wcsp.Require(p, "", 1, v.Where(func(int) bool { return true })) },
		"Disjoint":     func(p problem, v variable) { wcsp.Disjoint(p, "", 1, v, 1, wcsp.NewVar(p, "", 0, 5), 1) },
		"Sequence": func(p problem, v variable) {
			wcsp.Sequence(p, "", two(v), 0, func(int, int) (int, wcsp.Cost) { return 0, 1 }, nil)
		},
	} {
		p := wcsp.New()
		v := wcsp.NewInt(p, "x", 1, 1<<30).Var(p, "")
		wantLittleMemory(t, name, func() { call(p, v) })
		if err := p.Err(); err == nil || !strings.Contains(err.Error(), "each value") && !strings.Contains(err.Error(), "too many") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestWhatListsAProblemRefusesWideModelsAtOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := problems.Wide(1<<30).Draw(t, "model").Problem
		wantLittleMemory(t, "refusing", func() {
			_, _, converting := wcsp.ToSemiring(p)
			_, stating := propagate.NewState(t.Context(), p)
			writing := format.Write(io.Discard, p, format.CFN)
			if converting == nil || stating == nil || !errors.Is(writing, format.ErrUnwritable) {
				t.Fatal(converting, stating, writing)
			}
		})
	})
}
