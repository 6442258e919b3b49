package problems

import (
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
)

// A Showcase is a problem that one set of techniques proves, in a fraction of a second.
type Showcase struct {
	Problem    *wcsp.Problem
	Techniques solver.Technique
}

// Showcases returns problems whose proofs rest on what their solvers gather as they go.
func Showcases() map[string]Showcase {
	return map[string]Showcase{
		"tree":     {tables(5, complete(0, 15)), 0},
		"parts":    {tables(5, append(complete(0, 16), complete(16, 16)...)), solver.Components},
		"cliques":  {independentSet(13, 8, 0.3), solver.Cliques},
		"dolls":    {independentSet(100, 1, 0.2), solver.RussianDolls},
		"and-or":   {tables(2, band(70, 24)), solver.AndOr},
		"learning": {clauses(40, 280), solver.Learning},
	}
}

func complete(first, n int) (pairs [][2]int) {
	for x := range n {
		for y := range x {
			pairs = append(pairs, [2]int{first + y, first + x})
		}
	}
	return pairs
}

// band returns a third of the pairs that are no further apart than the width.
func band(n, width int) [][2]int {
	random := rand.New(rand.NewPCG(1, 1))
	return slices.DeleteFunc(complete(0, n), func(pair [2]int) bool { return pair[1]-pair[0] > width || random.IntN(3) > 0 })
}

// tables returns random costs on pairs, of which the second is the later variable.
func tables(size int, pairs [][2]int) *wcsp.Problem {
	random, p := rand.New(rand.NewPCG(1, 1)), wcsp.New()
	for _, pair := range pairs {
		for p.NumVariables() <= pair[1] {
			p.AddVariable("", size)
		}
		costs := make([]wcsp.Cost, size*size)
		for i := range costs {
			costs[i] = random.Int64N(10)
		}
		p.Add("", wcsp.Dense([]int{size, size}, costs), pair[:]...)
	}
	return p
}

// independentSet returns groups of things to take, of which two exclude each other if
// they are in one group, and otherwise with some probability.
func independentSet(groups, size int, density float64) *wcsp.Problem {
	random, p := rand.New(rand.NewPCG(1, 1)), wcsp.New()
	for x := range groups * size {
		p.Add("", wcsp.Dense([]int{2}, []wcsp.Cost{10 + random.Int64N(10), 0}), p.AddVariable("", 2))
		for y := range x {
			if y/size == x/size || random.Float64() < density {
				p.Add("", wcsp.Dense([]int{2, 2}, []wcsp.Cost{0, 0, 0, wcsp.Forbidden}), y, x)
			}
		}
	}
	return p
}

// clauses returns random soft clauses of three literals.
func clauses(variables, count int) *wcsp.Problem {
	random, p := rand.New(rand.NewPCG(1, 1)), wcsp.New()
	for range variables {
		p.AddVariable("", 2)
	}
	for range count {
		var literals []wcsp.Literal
		for _, x := range random.Perm(variables)[:3] {
			literals = append(literals, wcsp.Literal{Var: x, Value: random.IntN(2)})
		}
		wcsp.Clause(p, "", 1, literals...)
	}
	return p
}
