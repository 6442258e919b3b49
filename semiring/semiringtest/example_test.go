package semiringtest_test

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/semiring/semiringtest"
)

// Delays holds the two longest delays, the longer first.
type Delays [2]int

// TwoWorst judges a plan by its longest delay, and then by its second longest.
type TwoWorst struct{}

func (TwoWorst) Best() Delays  { return Delays{} }
func (TwoWorst) Worst() Delays { return Delays{math.MaxInt, math.MaxInt} }

func (TwoWorst) Combine(a, b Delays) Delays {
	return Delays{max(a[0], b[0]), max(min(a[0], b[0]), a[1], b[1])}
}

func (TwoWorst) Compare(a, b Delays) int {
	return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1]))
}

// One call tests it.
func TestTwoWorst(t *testing.T) {
	semiringtest.CheckValuation(t, TwoWorst{}, rapid.Custom(func(t *rapid.T) Delays {
		longest := rapid.IntRange(0, 9).Draw(t, "longest")
		return Delays{longest, rapid.IntRange(0, longest).Draw(t, "second")}
	}))
}

// A structure of your own, its test, and a search over it.
func Example() {
	p := semiring.New(semiring.FromValuation(TwoWorst{}))
	var slots []semiring.Var[int]
	for _, due := range []int{1, 0, 0} {
		slot := semiring.NewVar(p, "", 1, 2, 3)
		semiring.Unary(p, "delay", slot, func(s int) Delays { return Delays{s - due} })
		for _, other := range slots {
			semiring.Binary(p, "one at a time", slot, other, func(a, b int) Delays { return p.If(a == b, TwoWorst{}.Worst()) })
		}
		slots = append(slots, slot)
	}

	result, err := search.SolveOver(context.Background(), p, nil)
	if err != nil {
		panic(err)
	}
	fmt.Println(result.Status, result.Cost, slots[0].In(result.Assignment))
	// Output: optimal [2 2] 3
}
