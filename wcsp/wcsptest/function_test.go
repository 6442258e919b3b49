package wcsptest_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// changes costs 1 for each position whose value is not that of the one before.
type changes struct{ sizes []int }

func (f changes) Sizes() []int                   { return f.sizes }
func (f changes) Range() (least, most wcsp.Cost) { return 0, wcsp.Cost(len(f.sizes)) }

func (f changes) Cost(tuple []int) (cost wcsp.Cost) {
	for k := 1; k < len(tuple); k++ {
		cost += wcsp.If(tuple[k] != tuple[k-1], 1)
	}
	return cost
}

// Bound counts the changes between the positions that have one value left.
func (f changes) Bound(values [][]int) (least, most wcsp.Cost) {
	last := -1
	for _, left := range values {
		if len(left) == 1 {
			least, last = least+wcsp.If(last >= 0 && left[0] != last, 1), left[0]
		}
	}
	return least, wcsp.Cost(len(values))
}

func (f changes) Tracker() wcsp.Tracker { return &changesTracker{f, make([]int, len(f.sizes)), 0} }

type changesTracker struct {
	changes
	tuple []int
	cost  wcsp.Cost
}

func (t *changesTracker) Set(k, a int) {
	near := t.tuple[max(k-1, 0):min(k+2, len(t.tuple))]
	t.cost -= t.Cost(near)
	t.tuple[k] = a
	t.cost += t.Cost(near)
}

func (t *changesTracker) Value() (cost wcsp.Cost, violation int64) { return t.cost, 0 }

func ExampleCheckFunction() {
	fmt.Println(wcsptest.CheckFunction(changes{slices.Repeat([]int{3}, 50)}))
	// Output: <nil>
}

type (
	narrow     struct{ changes }
	optimistic struct{ changes }
	forgetful  struct{ changes }
)

func (narrow) Range() (least, most wcsp.Cost) { return 0, 1 }

func (f optimistic) Bound(values [][]int) (least, most wcsp.Cost) {
	least, most = f.changes.Bound(values)
	return least + wcsp.If(len(values[0]) > 1 && len(values[1]) > 1, 1), most
}

func (f forgetful) Tracker() wcsp.Tracker { return &changesTracker{f.changes, []int{0, 1, 0, 0}, 0} }

func TestCheckFunctionFindsFaults(t *testing.T) {
	f := changes{[]int{3, 3, 3, 3}}
	for want, faulty := range map[string]wcsp.Function{"Range": narrow{f}, "Bound": optimistic{f}, "Tracker": forgetful{f}, "nil": nil} {
		if err := wcsptest.CheckFunction(faulty); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestABounderKeepsTheOptimumUnderEveryTechnique(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, scope := wcsp.New(), make([]int, 11)
		for x := range scope {
			scope[x] = p.AddVariable("", 2)
			p.Add("", wcsp.Dense([]int{2}, rapid.SliceOfN(rapid.Int64Range(0, 3), 2, 2).Draw(t, "costs")), x)
		}
		guard := wcsp.NewVar(p, "", false, true).OneOf(true)
		wcsp.Require(p, "", 4, guard)
		wcsp.When(p, guard, func() { p.Add("own", changes{slices.Repeat([]int{2}, len(scope))}, scope...) })
		p.Reweight("own", 1, rapid.Int64Range(-2, 2).Draw(t, "weight"))
		want, _ := wcsptest.Optimum(p)
		opts := &search.Options{Without: search.Technique(rapid.Uint32().Draw(t, "without")) & search.AllTechniques}
		if res, err := search.Solve(t.Context(), p, opts); err != nil || res.Cost != want {
			t.Fatalf("got %+v, %v; want %d", res, err, want)
		}
	})
}

func TestABounderProvesWhatCostAloneCannot(t *testing.T) {
	p, scope := wcsp.New(), make([]int, 60)
	for x := range scope {
		scope[x] = p.AddVariable("", 3)
		if x%10 == 0 {
			wcsp.Clause(p, "", wcsp.Forbidden, wcsp.Literal{Var: x, Value: x % 3})
		}
	}
	p.Add("", changes{slices.Repeat([]int{3}, len(scope))}, scope...)
	if res, err := search.Solve(t.Context(), p, &search.Options{NodeLimit: 1e5}); err != nil || res.Status != search.Optimal || res.Cost != 5 {
		t.Errorf("got %+v, %v", res, err)
	}
}

func TestANamedConstraintPrintsAsSourceThatRebuildsIt(t *testing.T) {
	p := wcsp.New()
	wcsp.Within(p, "", wcsp.NewInt(p, "", 0, 99).Minus(wcsp.NewInt(p, "", 0, 99)), 3, 7, wcsp.Forbidden, wcsp.Forbidden)
	source := p.GoString()
	match := regexp.MustCompile(`wcsptest.Named\(\[\]int\{100, 100\}, "(\w+)"\) /\* Bounded\{.*Weight: Forbidden\}`).FindStringSubmatch(source)
	if match == nil {
		t.Fatal(source)
	}
	q := wcsp.New()
	q.Add("", wcsptest.Named([]int{100, 100}, match[1]), q.AddVariable("", 100), q.AddVariable("", 100))
	if err := wcsptest.Equivalent(p, q); err != nil {
		t.Error(err)
	}
}
