package wcsp_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/wcsp"
)

func TestLoadsAreTheSizesInEachBin(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, places := wcsp.New(), rapid.IntRange(0, 4)
		unit := rapid.SampledFrom([]int{1, 6, math.MaxInt >> 12}).Draw(t, "unit")
		var items []wcsp.Var[int]
		var sizes []int
		for i := range rapid.IntRange(0, 5).Draw(t, "items") {
			items = append(items, wcsp.NewVar(p, "", rapid.SliceOfNDistinct(places, 1, 3, rapid.ID).Draw(t, "values")...))
			items[i] = items[max(0, i-rapid.IntRange(0, 4).Draw(t, "repeat")/4)]
			sizes = append(sizes, unit*rapid.IntRange(-2, 4).Draw(t, "size")+rapid.IntRange(0, 6).Draw(t, "odd")/6)
		}
		own := make([]int, p.NumVariables())
		for x := range own {
			own[x] = rapid.IntRange(0, p.Size(x)-1).Draw(t, "value")
		}
		bins := rapid.SliceOfNDistinct(places, 0, 4, rapid.ID).Draw(t, "bins")
		loads, weights := wcsp.Loads(p, "load", items, sizes, bins...), []int{3, -1, 0, 2}[:len(bins)]
		wcsp.Pay(p, "", 1, wcsp.WeightedSum(loads, weights))
		assignment, total := p.Complete(own), 0
		for b, bin := range bins {
			want := 0
			for i, v := range items {
				if v.In(own) == bin {
					want += sizes[i]
				}
			}
			if got := loads[b].In(assignment); got != want {
				t.Fatalf("bin %d has the load %d, want %d", bin, got, want)
			}
			total += weights[b] * want
		}
		if cost, err := p.Evaluate(assignment); cost != wcsp.Cost(total) {
			t.Fatalf("%v costs %d, %v; want %d", assignment, cost, err, total)
		}
		for y := len(own); y < len(assignment); y++ {
			wrong := slices.Clone(assignment)
			wrong[y] = (wrong[y] + 1) % p.Size(y)
			if cost, _ := p.Evaluate(wrong); cost != wcsp.Forbidden {
				t.Fatalf("%s may differ from its load", p.VariableName(y))
			}
		}
	})
}

func TestMistakesInLoadsAreNamed(t *testing.T) {
	foreign := wcsp.NewVar(wcsp.New(), "", 0, 1)
	for want, build := range map[string]func(*wcsp.Problem, []wcsp.Var[int]){
		"1 sizes for 2 items": func(p *wcsp.Problem, v []wcsp.Var[int]) { wcsp.Loads(p, "", v, []int{1}, 0) },
		"1 is given twice":    func(p *wcsp.Problem, v []wcsp.Var[int]) { wcsp.Loads(p, "", v, []int{1, 2}, 1, 0, 1) },
		"another problem":     func(p *wcsp.Problem, v []wcsp.Var[int]) { wcsp.Loads(p, "", append(v, foreign), []int{1, 2, 3}, 0) },
		"could overflow":      func(p *wcsp.Problem, v []wcsp.Var[int]) { wcsp.Loads(p, "", v, []int{math.MinInt, -1}, 0) },
		"0 weights for 1 numbers": func(p *wcsp.Problem, v []wcsp.Var[int]) {
			wcsp.Pay(p, "", 1, wcsp.WeightedSum(wcsp.Loads(p, "", v, []int{1, 2}, 0), nil))
		},
	} {
		p := wcsp.New()
		build(p, []wcsp.Var[int]{wcsp.NewVar(p, "", 0, 1), wcsp.NewVar(p, "", 0, 1)})
		if err := p.Err(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a mistake with %q", err, want)
		}
	}
}

func TestEachBinHasAValuationOfItsOwn(t *testing.T) {
	p := wcsp.New()
	items := []wcsp.Var[string]{wcsp.NewVar(p, "", "a", "b"), wcsp.NewVar(p, "", "c", "b"), wcsp.NewVar(p, "", "a", "b")}
	wcsp.Unary(p, "dropped", items[0], func(string) wcsp.Cost { return 1 })
	wcsp.About(p, wcsp.Subject{Kind: "resource", Name: "cores"}, func() {
		wcsp.BinPacking(p, "capacity", 2, items, []int{3, 4, 5}, func(string) int { return 1 })
	})
	p.Drop("dropped")
	v := wcsp.NewValued(p, semiring.Weighted(1000), wcsp.PerInstance(), func(_ wcsp.Account, c wcsp.Cost) int64 { return c * c })
	charges, err := v.Breakdown([]int{0, 0, 0})
	var got []string
	for _, c := range charges {
		got = append(got, fmt.Sprint(c.Account, ": ", c.Value))
	}
	if want := []string{"capacity, resource cores, bin a: 196", "capacity, resource cores, bin b: 0", "capacity, resource cores, bin c: 36"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
	if len(p.Terms()) != 1 {
		t.Errorf("the problem itself now has %d terms", len(p.Terms()))
	}
}
