package semiring_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/semiring"
)

func together(s semiring.Semiring[[]int64], costs []int64) []int64 {
	all := s.One()
	for _, c := range costs {
		all = s.Times(all, []int64{c})
	}
	return all
}

func descending(costs []int64) []int64 {
	return slices.SortedFunc(slices.Values(costs), func(a, b int64) int { return cmp.Compare(b, a) })
}

func TestFairStructuresOrderPeopleAsDefined(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		people := rapid.SliceOfN(rapid.Int64Range(0, 5), 4, 4)
		a, b, weights := people.Draw(t, "a"), people.Draw(t, "b"), rapid.SliceOfN(rapid.Int64Range(0, 3), 1, 5).Draw(t, "weights")
		leximin, owa := semiring.Leximin(), semiring.OWA(weights...)
		if got, want := leximin.Better(together(leximin, a), together(leximin, b)), slices.Compare(descending(a), descending(b)) < 0; got != want {
			t.Errorf("leximin has a better than b: %v, want %v", got, want)
		}
		average := func(costs []int64) (sum int64) {
			for k, c := range descending(costs) {
				sum += c * weights[min(k, len(weights)-1)]
			}
			return sum
		}
		if got, want := owa.Rank(together(owa, a), together(owa, b)), cmp.Compare(average(a), average(b)); got != want {
			t.Errorf("the rank is %d, want %d", got, want)
		}
	})
}

func TestAnAverageDoesNotOverflow(t *testing.T) {
	many := slices.Repeat([]int64{math.MaxInt64 - 1}, 9)
	for n := range many {
		if semiring.OWA(math.MaxInt64).Rank(many[:n], many[:n+1]) >= 0 {
			t.Errorf("%d large costs do not rank before %d", n, n+1)
		}
	}
}

func TestMistakesInFairStructures(t *testing.T) {
	add := func(s semiring.Semiring[[]int64], value ...int64) error {
		p := semiring.New(s)
		p.Add("", [][]int64{value})
		return p.Err()
	}
	for want, err := range map[string]error{
		"[1 2] are not in descending":  add(semiring.Leximin(), 1, 2),
		"[1 -2] are not in descending": add(semiring.OWA(1), 1, -2),
		"no weights":                   add(semiring.OWA()),
		"negative weight -1":           add(semiring.OWA(2, -1)),
	} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
