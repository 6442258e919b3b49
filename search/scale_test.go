package search_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// labelling returns n variables with random unary costs, and a function that
// adds a submodular term: a random weight times the distance of two labels.
func labelling(n, labels int) (p *wcsp.Problem, join func(x, y int)) {
	p = wcsp.New()
	rng, costs := rand.New(rand.NewPCG(1, 1)), make([]wcsp.Cost, labels)
	for x := range n {
		for a := range costs {
			costs[a] = rng.Int64N(100)
		}
		p.AddVariable("", labels)
		p.Add("", wcsp.Dense([]int{labels}, costs), x)
	}
	tables := make([]*wcsp.Table, 80/labels)
	for weight := range tables {
		costs := make([]wcsp.Cost, labels*labels)
		for i := range costs {
			costs[i] = wcsp.Cost((weight + 1) * max(i/labels-i%labels, i%labels-i/labels))
		}
		tables[weight] = wcsp.Dense([]int{labels, labels}, costs)
	}
	return p, func(x, y int) { p.Add("", tables[rng.IntN(len(tables))], x, y) }
}

func chain(n int) *wcsp.Problem {
	p, join := labelling(n, 4)
	for x := 1; x < n; x++ {
		join(x-1, x)
	}
	return p
}

// hubs joins each of n variables to the same two.
func hubs(n int) *wcsp.Problem {
	p, join := labelling(n, 4)
	for x := 2; x < n; x++ {
		join(0, x)
		join(1, x)
	}
	return p
}

func grid(side, labels int) *wcsp.Problem {
	p, join := labelling(side*side, labels)
	for x := range side * side {
		if x%side > 0 {
			join(x-1, x)
		}
		if x >= side {
			join(x-side, x)
		}
	}
	return p
}

func prove(tb testing.TB, p *wcsp.Problem, o search.Options) search.Result {
	res, err := search.Solve(tb.Context(), p, &o)
	if err != nil || res.Status != search.Optimal {
		tb.Fatalf("got %v with cost %d and bound %d, %v", res.Status, res.Cost, res.Bound, err)
	}
	return res
}

func TestLargeEasyProblemsNeedLittleSearch(t *testing.T) {
	for _, p := range []*wcsp.Problem{chain(20_000), hubs(20_000), grid(60, 2), grid(40, 4)} {
		prove(t, p, search.Options{Workers: 1, NodeLimit: 20 * int64(p.NumVariables())})
	}
}

func benchmarkProof(b *testing.B, name string, build func() *wcsp.Problem) {
	b.Run(name, func(b *testing.B) {
		p := build()
		b.ReportAllocs()
		for b.Loop() {
			prove(b, p, search.Options{Workers: 1})
		}
	})
}

func BenchmarkScale(b *testing.B) {
	for _, n := range []int{100_000, 1_000_000} {
		benchmarkProof(b, fmt.Sprint("chain-", n), func() *wcsp.Problem { return chain(n) })
		benchmarkProof(b, fmt.Sprint("hubs-", n), func() *wcsp.Problem { return hubs(n) })
	}
	for _, labels := range []int{2, 4} {
		for _, side := range []int{95, 300} {
			benchmarkProof(b, fmt.Sprintf("grid-%d-labels-%d", side, labels), func() *wcsp.Problem { return grid(side, labels) })
		}
	}
}
