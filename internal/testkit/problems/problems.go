// Package problems draws, for tests, problems with the structures that the
// engine's techniques look for, which plain random problems seldom have.
package problems

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/wcsp"
)

// A draft is a problem being drawn.
type draft struct {
	*wcsp.Problem
	*rand.Rand
	reach int       // how far apart two variables of a scope may be
	most  wcsp.Cost // the largest cost
	unit  int       // of time, in a schedule
}

// newDraft returns an empty one, and a size from the upper half of those up to the most.
func newDraft(seed uint64, most int) (*draft, int) {
	d := &draft{Problem: wcsp.New(), Rand: rand.New(rand.NewPCG(seed, 0)), unit: 1}
	n := most - d.IntN(most/2)
	d.reach, d.most = 2+d.IntN(n), []wcsp.Cost{1, 9, 1000, 1 << 40}[d.IntN(4)]
	return d, n
}

// Seeds draws numbers that are spread evenly. Those of rapid are often small, so that a
// long run would draw the same problems again and again.
func Seeds() *rapid.Generator[uint64] {
	return rapid.Map(rapid.SliceOfN(rapid.Uint64(), 6, 6), func(parts []uint64) (seed uint64) {
		for _, part := range parts {
			seed = rand.NewPCG(seed, part).Uint64()
		}
		return seed
	})
}

// Selections draws selection problems of up to n variables.
func Selections(n int) *rapid.Generator[*wcsp.Problem] { return generator(n, (*draft).selection) }

// Problems draws selection problems, and banded ones with functional
// constraints and loose parts, of up to n variables.
func Problems(n int) *rapid.Generator[*wcsp.Problem] {
	return rapid.OneOf(generator(n, (*draft).banded), Selections(n))
}

func generator(most int, fill func(d *draft, n int)) *rapid.Generator[*wcsp.Problem] {
	return rapid.Custom(func(t *rapid.T) *wcsp.Problem {
		d, n := newDraft(Seeds().Draw(t, "seed"), most)
		fill(d, n)
		return d.Problem
	})
}

// scope returns variables that lie close together. One may repeat.
func (d *draft) scope(arity int) []int {
	first, scope := d.IntN(d.NumVariables()), make([]int, arity)
	for k := range scope {
		scope[k] = (first + d.IntN(d.reach)) % d.NumVariables()
	}
	return scope
}

func (d *draft) add(scope []int, cost func(t []int) wcsp.Cost) {
	sizes := make([]int, len(scope))
	for k, x := range scope {
		sizes[k] = d.Size(x)
	}
	var costs []wcsp.Cost
	for t, more := make([]int, len(scope)), true; more; more = tuple.Next(sizes, t) {
		costs = append(costs, cost(t))
	}
	d.Add("", wcsp.Dense(sizes, costs), scope...)
}

func (d *draft) banded(n int) {
	values, hard := 2+d.IntN(2), d.IntN(3)
	for range n {
		d.AddVariable("", 2+d.IntN(values-1))
	}
	for range n + d.IntN(3*n) {
		d.add(d.scope([]int{1, 2, 2, 2, 3}[d.IntN(5)]), func([]int) wcsp.Cost {
			if d.IntN(40) < hard {
				return wcsp.Forbidden
			}
			return d.Int64N(d.most + 1)
		})
	}
	for range d.IntN(n / 2) {
		scope, shift := d.scope(2), d.IntN(3)
		if scope[0] != scope[1] {
			d.add(scope, func(t []int) wcsp.Cost { return wcsp.If(t[1] != (t[0]+shift)%d.Size(scope[1]), wcsp.Forbidden) })
		}
	}
	d.SetMaximize(d.IntN(4) == 0)
}

func (d *draft) selection(n int) {
	values, triples := 1+d.IntN(2), d.IntN(2)
	idle := make([]int, n)
	for x := range idle {
		d.AddVariable("", 2+d.IntN(values))
		idle[x] = d.IntN(d.Size(x))
		d.add([]int{x}, func(t []int) wcsp.Cost {
			if t[0] == idle[x] {
				return d.most
			}
			return d.Int64N(d.most)
		})
	}
	for range n + d.IntN(n*d.reach) {
		scope := d.scope(2 + triples*d.IntN(4)/3)
		if scope[0] == scope[1] {
			continue
		}
		d.add(scope, func(t []int) wcsp.Cost {
			for k, a := range t {
				if a == idle[scope[k]] {
					return 0
				}
			}
			return wcsp.If(values == 1 || d.IntN(3) > 0, wcsp.Forbidden)
		})
	}
}

// Booleans draws dense problems of up to n Boolean variables, whose tables have up to
// so many of them. Most are clauses or parities, and a few are hard.
func Booleans(n, arity int) *rapid.Generator[*wcsp.Problem] {
	return generator(n, func(d *draft, n int) { d.booleans(n, arity) })
}

func (d *draft) booleans(n, arity int) {
	d.reach = n
	for range n {
		d.AddVariable("", 2)
	}
	hard, kinds := d.IntN(3), 1+d.IntN(3)
	for range n + d.IntN(6*n) {
		scope := d.scope(1 + max(d.IntN(arity), d.IntN(arity)))
		kind, chosen, weight := d.IntN(kinds), d.IntN(1<<len(scope)), 1+d.Int64N(d.most)
		if d.IntN(40) < hard {
			kind, weight = 1, wcsp.Forbidden
		}
		d.add(scope, func(t []int) wcsp.Cost {
			index := tuple.Index(slices.Repeat([]int{2}, len(t)), t)
			return [...]wcsp.Cost{wcsp.If(bits.OnesCount(uint(index^chosen))%2 == 0, weight), wcsp.If(index == chosen, weight), d.Int64N(d.most + 1)}[kind]
		})
	}
}
