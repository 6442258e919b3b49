package plan_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/softac-go/softac/search/plan"
	"github.com/softac-go/softac/wcsp"
)

func TestAnAmountIsWhatASoftenedRuleChargesFor(t *testing.T) {
	const hard = wcsp.Forbidden
	p := wcsp.New()
	var days []wcsp.Var[bool]
	var works []wcsp.Condition
	for range 6 {
		days = append(days, wcsp.NewVar(p, "", false, true))
		works = append(works, days[len(days)-1].OneOf(true))
	}
	count := wcsp.HowMany(works...)
	wcsp.Within(p, "within", count, 0, 2, 0, hard)
	wcsp.Require(p, "require", hard, count.AtMost(2))
	wcsp.Require(p, "all", hard, wcsp.All(works[0].Not(), works[1].Not(), works[2]))
	wcsp.AllDifferent(p, "different", hard, days)
	wcsp.Among(p, "among", 7, days, 0, 3, true)
	wcsp.Pay(p, "pay", 3, wcsp.Product(count, count))
	wcsp.Unary(p, "table", days[0], func(bool) wcsp.Cost { return 9 })
	wcsp.Sequence(p, "sequence", days, 0, func(run int, on bool) (int, wcsp.Cost) {
		return int(wcsp.If(on, wcsp.Cost(run+1))), wcsp.If(on && run == 2, hard)
	}, nil)
	allDays := slices.Repeat([]int{1}, 6)
	var amounts []int64
	for _, v := range must(plan.New(p, allDays)).Violations() {
		amounts = append(amounts, v.Amount)
	}
	if want := []int64{4, 1, 2, 5, 3, 36, 1, 2}; !slices.Equal(amounts, want) {
		t.Fatalf("the amounts are %v, want %v", amounts, want)
	}
	for _, rule := range []string{"within", "require", "all", "different"} {
		p.Reweight(rule, hard, 10)
	}
	p.Reweight("pay", 3, 5)
	const want = "[within: 4 units, 40 require: 10 all: 2 units, 20 different: 5 units, 50 among: 3 units, 21 pay: 36 units, 180 table: 9 sequence: 2 units, forbidden]"
	if got := fmt.Sprint(must(plan.New(p, allDays)).Violations()); got != want {
		t.Errorf("got %s", got)
	}
}

func TestViolationsGroupByTheSubjectsThatThePlanChooses(t *testing.T) {
	p, _ := ward([]string{"mon", "tue", "wed", "thu"}, "ann", "cleo")
	var got []string
	for _, g := range must(plan.New(p, []int{1, 0, 0, 1})).Violations().BySubject("nurse") {
		got = append(got, fmt.Sprint(g.Name, " ", g.Cost(0), len(g.Broken()), g.Violations[0].Vars))
	}
	if want := []string{"cleo 6 0 [0]", "ann 0 1 [1 2]"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestCarryFindsANumberInAnotherRange(t *testing.T) {
	p, q := wcsp.New(), wcsp.New()
	for _, name := range []string{"kept", "out of range"} {
		wcsp.NewInt(p, name, 0, 1e9)
	}
	wcsp.NewInt(q, "out of range", 0, 1e8)
	wcsp.NewInt(q, "kept", -5, 1e9)
	if got := must(must(plan.New(p, []int{7e8, 7e8})).Carry(q)); !slices.Equal(got, []int{wcsp.Unassigned, 7e8 + 5}) {
		t.Errorf("got %v", got)
	}
}

func TestMistakesAreErrors(t *testing.T) {
	p, shifts := ward([]string{"mon", "mon"}, "ann", "ben")
	initial := wcsp.Map(p, "initial", shifts[0], func(name string) byte { return name[0] })
	pl := must(plan.New(p, []int{0, 1}))
	for want, err := range map[string]error{
		"does not have": errorOf(pl.Apply(shifts[0].Is("ben"), shifts[1].Is("cleo"))),
		"use Is":        errorOf(pl.Try(shifts[0].IsNot("ann"))),
		"is derived":    errorOf(pl.Rank(initial.Index())),
		"not among":     errorOf(pl.Rank(9)),
		"two variables": errorOf(pl.Carry(p)),
		"is nil":        errorOf(plan.New(p, nil)),
		"index -1":      errorOf(plan.New(p, []int{0})),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if pl.Undo() || pl.Score().Broken != 0 {
		t.Error("an edit that failed was made")
	}
}

func errorOf[T any](_ T, err error) error { return err }

func TestEachOverfullBinIsAViolation(t *testing.T) {
	p := wcsp.New()
	var items []wcsp.Var[string]
	for range 4 {
		items = append(items, wcsp.NewVar(p, "", "a", "b", "c"))
	}
	wcsp.BinPacking(p, "cores", wcsp.Forbidden, items, []int{3, 4, 9, 1}, func(string) int { return 5 })
	var got []string
	for _, v := range must(plan.New(p, []int{2, 2, 0, 1})).Violations() {
		got = append(got, fmt.Sprint(v, v.Vars))
	}
	if want := []string{"cores (bin a): 4 units, forbidden [2]", "cores (bin c): 2 units, forbidden [0 1]"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
