package general_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/softac-go/softac/internal/testkit/semirings"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/wcsp"
)

// chores shares out chores of the weights 1, 2 and 3, as many of each as there are people. So
// each can have a burden of 6. Each chore has a favourite, who does it at no price.
func chores(people int) *wcsp.Problem {
	p, names := wcsp.New(), make([]int, people)
	for i := range names {
		names[i] = i
	}
	for i := range 3 * people {
		who := wcsp.NewVar(p, fmt.Sprint("chore ", i), names...)
		wcsp.About(p, who.Subject("person"), func() { wcsp.Unary(p, "burden", who, func(int) wcsp.Cost { return wcsp.Cost(1 + i%3) }) })
		wcsp.Unary(p, "price", who, func(person int) wcsp.Cost { return wcsp.If(person != i%3, 1) })
	}
	return p
}

func burdenAlone(a wcsp.Account, c wcsp.Cost) []int64 { return []int64{wcsp.If(a.Rule == "", c)} }

// The tree search would take for ever on these, so the answers are those of the other two.
var searches = map[string]search.Technique{"moves": search.Neighbourhoods, "neighbourhoods": search.Moves}

func TestEachSearchForSolutionsSharesChoresEvenly(t *testing.T) {
	const people = 12
	even := slices.Repeat([]int64{6}, people)
	for name, without := range searches {
		for _, s := range []semiring.CSemiring[[]int64]{semiring.Leximin(), semiring.OWA(12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1)} {
			o := &search.OptionsOf[[]int64]{Without: without, NodeLimit: 1 << 20, Workers: 2}
			o.Hooks.Solution = func(burdens []int64, _ []int) search.Action { return search.Action(wcsp.If(s.Equal(burdens, even), 1)) }
			r, err := search.SolveValued(t.Context(), wcsp.NewValued(chores(people), s, wcsp.PerSubject("person"), burdenAlone), o)
			if err != nil || !s.Equal(r.Cost, even) || !slices.ContainsFunc(r.Stats.Steps, func(step search.Step) bool {
				return step.Technique == search.LocalSearch && step.Note[len("found ")] != '0'
			}) {
				t.Errorf("%s: got %v, %v, after %v", name, r.Cost, err, r.Stats.Steps)
			}
		}
	}
}

func TestAFrontGrowsUnderALimit(t *testing.T) {
	type pair = semiring.Pair[int64, int64]
	v := wcsp.NewValued(chores(9), semiring.Product(semiring.MinMax(), semiring.Weighted(wcsp.Forbidden)), wcsp.PerSubject("person"),
		func(a wcsp.Account, c wcsp.Cost) pair {
			return pair{First: wcsp.If(a.Rule == "", c), Second: wcsp.If(a.Rule != "", c)}
		})
	found := map[pair]bool{}
	// With a heaviest burden of h, the three favourites keep h, h/2 and h/3 of their nine chores each.
	wanted := []pair{{First: 27, Second: 0}, {First: 18, Second: 3}, {First: 12, Second: 8}, {First: 9, Second: 11}, {First: 6, Second: 16}}
	o := &search.OptionsOf[pair]{NodeLimit: 1 << 20, Workers: 1}
	o.Hooks.Solution = func(value pair, _ []int) search.Action {
		found[value] = true
		return search.Action(wcsp.If(!slices.ContainsFunc(wanted, func(w pair) bool { return !found[w] }), 1))
	}
	front, err := search.SolveValuedFront(t.Context(), v, o)
	if err != nil || front.Status != search.Feasible || front.Reason != search.Stopped {
		t.Errorf("got %v (%v), %v, with %v", front.Status, front.Reason, err, found)
	}
}

func TestOneWorkerRepeatsItself(t *testing.T) {
	v := wcsp.NewValued(chores(20), semiring.Leximin(), wcsp.PerSubject("person"), func(_ wcsp.Account, c wcsp.Cost) []int64 { return []int64{c} })
	var runs []string
	for range 2 {
		r, err := search.SolveValued(t.Context(), v, &search.OptionsOf[[]int64]{StallEffort: 1 << 24, Workers: 1})
		if err != nil || r.Reason != search.Stalled {
			t.Fatalf("got %v, %v", r.Reason, err)
		}
		runs = append(runs, fmt.Sprint(r.Assignment, r.Stats.Nodes, r.Stats.Checks))
	}
	if runs[0] != runs[1] {
		t.Errorf("the runs differ:\n%s\n%s", runs[0], runs[1])
	}
}

// The tree search waits on so many values, so the first solution is that of the integer engine.
func TestTheFirstSolutionHasEveryTechniqueOfTheIntegerEngine(t *testing.T) {
	p := chores(400)
	v := wcsp.NewValued(p, semiring.MinMax(), wcsp.PerRule(), func(_ wcsp.Account, c wcsp.Cost) int64 { return c })
	stop := search.Hooks{Solution: func(wcsp.Cost, []int) search.Action { return search.Stop }}
	want, err1 := search.Solve(t.Context(), p, &search.Options{Workers: 1, Hooks: stop, Without: search.Presolve})
	got, err2 := search.SolveValued(t.Context(), v, &search.Options{Workers: 1, Hooks: stop, Without: search.Presolve})
	if err1 != nil || err2 != nil || !slices.Equal(got.Assignment, want.Assignment) || got.Stats.Checks != want.Stats.Checks {
		t.Errorf("the first solutions differ, after %d and %d checks: %v, %v", got.Stats.Checks, want.Stats.Checks, err2, err1)
	}
}

// No propagation of one rule at a time sees that 14 pigeons do not fit in 13 holes.
func TestTheIntegerEngineProvesThatHardRulesClash(t *testing.T) {
	const holes = 13
	p := wcsp.New()
	byHole := make([][]wcsp.Var[bool], holes)
	for range holes + 1 {
		var row []wcsp.Var[bool]
		for hole := range holes {
			row = append(row, wcsp.NewVar(p, "", false, true))
			byHole[hole] = append(byHole[hole], row[hole])
		}
		wcsp.Among(p, "housed", wcsp.Forbidden, row, 1, holes, true)
	}
	for _, pigeons := range byHole {
		wcsp.Among(p, "room", wcsp.Forbidden, pigeons, 0, 1, true)
	}
	v := wcsp.NewValued(p, semirings.Adding().Order(), wcsp.PerRule(), func(_ wcsp.Account, c wcsp.Cost) int64 { return c })
	if r, err := search.SolveValued(t.Context(), v, &search.Options{NodeLimit: 1 << 20, Workers: 1}); err != nil || r.Status != search.Infeasible {
		t.Errorf("got %v, %v", r.Status, err)
	}
}
