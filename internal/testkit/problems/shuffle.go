package problems

import (
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/wcsp"
)

// Shuffled returns p with its variables and its terms in a random order, and
// with the values of each variable too if values is set. The optimum stays.
func Shuffled(p *wcsp.Problem, seed uint64, values bool) *wcsp.Problem {
	random, q := rand.New(rand.NewPCG(seed, 0)), wcsp.New()
	place, was := make([]int, p.NumVariables()), make([][]int, p.NumVariables())
	for _, x := range random.Perm(len(place)) {
		place[x], was[x] = q.AddVariable("", p.Size(x)), random.Perm(p.Size(x))
		if !values {
			slices.Sort(was[x])
		}
	}
	for _, i := range random.Perm(len(p.Terms())) {
		term := p.Terms()[i]
		f := term.Function
		if values {
			f = renamed(term, was)
		}
		q.Add("", f, tuple.Gather(nil, place, term.Scope)...)
	}
	q.SetMaximize(p.Maximizes())
	q.SetCutoff(p.Cutoff())
	return q
}

// renamed returns the function of a term in which value a of x stands for was[x][a].
func renamed(term wcsp.Term, was [][]int) wcsp.Function {
	f, sizes := term.Function, term.Function.Sizes()
	cost := func(t []int) wcsp.Cost {
		old := make([]int, 0, 8)
		for k, x := range term.Scope {
			old = append(old, was[x][t[k]])
		}
		return f.Cost(old)
	}
	count, small := tuple.Count(sizes, 1<<22)
	if !small {
		least, most := f.Range()
		return wcsp.Computed(sizes, least, most, cost)
	}
	costs := make([]wcsp.Cost, 0, count)
	for t, more := make([]int, len(sizes)), true; more; more = tuple.Next(sizes, t) {
		costs = append(costs, cost(t))
	}
	return wcsp.Dense(sizes, costs)
}
