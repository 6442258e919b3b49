package reduce

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/network"
)

const (
	// Values are compared by about so many of their costs.
	mostTraits = 192
	// mostSorted is the size of the largest domain that is sorted, in quadratic time.
	mostSorted = 256
	// So many variables are sorted on trial, by half of their tables.
	trials = 3
)

// SortValues renumbers the values of the variables that have more than so many, so that
// neighbours cost about the same, if the tables show such an order: as frequencies or
// times that were listed at random do. That is so if, in tables that did not decide the
// order, neighbours differ by less than alike times what distant values do. It returns how
// many variables it sorted. No decision on those can be lifted.
func (r *Reduction) SortValues(above int, alike float64) int {
	n := r.Network
	pairs := n.Incidence()
	var chosen []int
	for x, costs := range n.Unary {
		pairs[x] = slices.DeleteFunc(pairs[x], func(i int) bool { return len(n.Factors[i].Scope) > 2 || n.Factors[i].Dense() == nil })
		if above < len(costs) && len(costs) <= mostSorted && len(pairs[x]) > 1 && !r.frozen[x] {
			chosen = append(chosen, x)
		}
	}
	var near, far float64
	for k := range min(trials, len(chosen)) {
		x := chosen[k*len(chosen)/min(trials, len(chosen))]
		half := len(pairs[x]) / 2
		order, others := chain(traitsOf(n, x, pairs[x][:half])), traitsOf(n, x, pairs[x][half:])
		for i, a := range order[1:] {
			near, far = near+distance(others[a], others[order[i]]), far+distance(others[a], others[order[(i+1+len(order)/2)%len(order)]])
		}
	}
	if near >= alike*far {
		return 0
	}
	s := newStage(n)
	for x, costs := range n.Unary {
		if _, found := slices.BinarySearch(chosen, x); !found || r.stopped() {
			s.keep(x, len(costs), nil)
			continue
		}
		s.keep(x, len(costs), chain(traitsOf(n, x, pairs[x])))
		s.source[s.slots[x].Var] = None
	}
	r.apply(n, s)
	return len(chosen)
}

// traitsOf returns, for each value of x, a sample of its costs in some binary tables,
// as parts of each table's greatest.
func traitsOf(n *network.Network, x int, factors []int) [][]float32 {
	size, columns := len(n.Unary[x]), 0
	for _, i := range factors {
		columns += len(n.Factors[i].Dense()) / size
	}
	traits, skip, b := make([][]float32, size), 1+columns/mostTraits, 0
	for a := range traits {
		traits[a] = make([]float32, 0, mostTraits)
	}
	for _, i := range factors {
		f := n.Factors[i]
		costs := f.Dense()
		others, toValue, toOther := len(costs)/size, 1, size
		if f.Scope[0] == x {
			toValue, toOther = others, 1
		}
		_, most := f.Function.Range()
		for most = max(most, 1); b < others; b += skip {
			for a := range traits {
				traits[a] = append(traits[a], float32(min(costs[a*toValue+b*toOther], most))/float32(most))
			}
		}
		b -= others
	}
	return traits
}

func distance(a, b []float32) (sum float64) {
	for k, trait := range a {
		sum += math.Abs(float64(trait - b[k]))
	}
	return sum
}

// chain returns a short path through the values. It joins the ends of paths, the
// nearest first.
func chain(traits [][]float32) []int {
	type link struct {
		a, b   int
		length float64
	}
	var links []link
	paths := make([][]int, len(traits)) // by value: the path that starts with it, if any
	for a := range traits {
		paths[a] = []int{a}
		for b := range a {
			links = append(links, link{a, b, distance(traits[a], traits[b])})
		}
	}
	slices.SortFunc(links, func(k, l link) int { return cmp.Compare(k.length, l.length) })
	joined := paths[0]
	for _, l := range links {
		if left, right := paths[l.a], paths[l.b]; left != nil && right != nil && left[len(left)-1] != l.b {
			joined = slices.Concat(reversed(left), right)
			paths[l.a], paths[l.b] = nil, nil
			paths[joined[0]], paths[joined[len(joined)-1]] = joined, reversed(joined)
		}
	}
	return joined
}

func reversed(path []int) []int {
	path = slices.Clone(path)
	slices.Reverse(path)
	return path
}
