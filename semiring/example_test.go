package semiring_test

import (
	"context"
	"fmt"
	"math/big"

	"github.com/softac-go/softac/semiring"
)

// Counting the ways to colour a ring of 100 regions.
func ExampleProblem_Sum() {
	p := semiring.New(semiring.Counting())
	regions := make([]semiring.Var[string], 100)
	for i := range regions {
		regions[i] = semiring.NewVar(p, "", "red", "green", "blue")
	}
	for i, region := range regions {
		semiring.Binary(p, "differ", region, regions[(i+1)%100], func(a, b string) *big.Int {
			return p.If(a == b, big.NewInt(0))
		})
	}
	count, err := p.Sum(context.Background(), 0)
	fmt.Println(count.Values[0], err)
	// Output: 1267650600228229401496703205378 <nil>
}

// How likely is rain, given that the grass is wet?
func ExampleProblem_XAC() {
	p := semiring.New(semiring.SumProduct())
	rain, sprinkler := semiring.NewVar(p, "rain", false, true), semiring.NewVar(p, "sprinkler", false, true)
	p.Add("chance of rain", []float64{0.8, 0.2}, rain.Index())
	p.Add("chance of sprinkler", []float64{0.9, 0.1}, sprinkler.Index())
	semiring.Binary(p, "the grass is wet", rain, sprinkler, func(r, s bool) float64 { return p.If(!r && !s, 0.05) })

	result, err := p.XAC(context.Background(), nil)
	if err != nil {
		panic(err)
	}
	m := result.Marginals[rain.Index()]
	for a, value := range rain.Values() {
		fmt.Printf("rain %v: %.3f\n", value, m[a]/(m[0]+m[1]))
	}
	fmt.Println("exact:", result.Exact)
	// Output:
	// rain false: 0.367
	// rain true: 0.633
	// exact: true
}
