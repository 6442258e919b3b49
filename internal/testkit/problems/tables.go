package problems

import (
	"slices"

	"github.com/softac-go/softac/wcsp"
)

// cost is a table of random costs.
func (d *draft) cost([]int) wcsp.Cost { return d.Int64N(d.most + 1) }

func (d *draft) oneIn(n int) bool { return d.IntN(n) == 0 }

func distance(a, b int) int { return max(a-b, b-a) }

// variables adds some with random costs, and returns them.
func (d *draft) variables(n, size int) []wcsp.Var[int] {
	values, vars := make([]int, size), make([]wcsp.Var[int], n)
	for a := range values {
		values[a] = a
	}
	for i := range vars {
		vars[i] = wcsp.NewVar(d.Problem, "", values...)
		d.add([]int{vars[i].Index()}, d.cost)
	}
	return vars
}

// grid is a mesh whose neighbours attract each other, or do so in part, or have any costs.
func (d *draft) grid(n int) {
	width, kind := 2+d.IntN(1+n/8), d.IntN(4)
	d.variables(n, 2+d.IntN(2))
	for x := range n {
		for _, step := range []int{1, width, width + 1} {
			weight := d.cost(nil) * []wcsp.Cost{1, 1, -1, 1}[d.IntN(kind+1)]
			if x+step >= n {
				continue
			}
			d.add([]int{x, x + step}, func(t []int) wcsp.Cost {
				apart := wcsp.Cost(distance(t[0], t[1]))
				return []wcsp.Cost{weight * apart, weight * min(apart, 1), weight * min(apart, 1), d.cost(nil)}[kind]
			})
		}
	}
}

// parts is a few dense problems, which a rare table joins.
func (d *draft) parts(n int) {
	count := 2 + d.IntN(2)
	d.variables(n, 3+d.IntN(1+n/20))
	for _, pair := range complete(0, n) {
		if pair[0]%count == pair[1]%count && !d.oneIn(5) || d.oneIn(n*n) {
			d.add(pair[:], func([]int) wcsp.Cost { return max(d.cost(nil), wcsp.If(d.oneIn(30), wcsp.Forbidden)) })
		}
	}
}

// links has large domains of frequencies, in order or not, that are to lie far apart.
func (d *draft) links(n int) {
	size, shuffled := 12+d.IntN(9), d.oneIn(2)
	frequencies := make([][]int, n)
	for x := range frequencies {
		d.AddVariable("", size)
		for a := range size {
			frequencies[x] = append(frequencies[x], a)
		}
		if shuffled {
			frequencies[x] = d.Perm(size)
		}
	}
	for _, pair := range complete(0, n) {
		gap, weight, exact := 1+d.IntN(size/2), 1+d.cost(nil), d.oneIn(12)
		d.add(pair[:], func(t []int) wcsp.Cost {
			apart := distance(frequencies[pair[0]][t[0]], frequencies[pair[1]][t[1]])
			if exact {
				return wcsp.If(apart != gap, wcsp.Forbidden)
			}
			return weight * wcsp.Cost(max(0, gap-apart))
		})
	}
}

// cliques is an independent set, in groups that exclude each other by hard or heavy costs.
func (d *draft) cliques(n int) {
	group, rarity, penalty := 1+d.IntN(6), 3+d.IntN(8), []wcsp.Cost{wcsp.Forbidden, wcsp.Forbidden, wcsp.Cost(n) * d.most}[d.IntN(3)]
	for x := range n {
		d.AddVariable("", 2)
		d.add([]int{x}, func(t []int) wcsp.Cost { return wcsp.If(t[0] == 0, 1+d.cost(nil)) })
	}
	for _, pair := range complete(0, n) {
		if pair[0]/group == pair[1]/group || d.oneIn(rarity) {
			d.add(pair[:], func(t []int) wcsp.Cost { return wcsp.If(t[0]+t[1] == 2, penalty) })
		}
	}
}

// location has clients that each need one of some facilities to be open, or pay for it.
func (d *draft) location(n int) {
	facilities, open, soft, sparse := max(n, 3), d.IntN(2), d.oneIn(3), d.oneIn(2)
	for y := range facilities {
		d.AddVariable("", 2)
		d.add([]int{y}, func(t []int) wcsp.Cost { return wcsp.If(t[0] == open, 4*d.most+d.cost(nil)/4) })
	}
	for _, client := range d.variables(n+n/5*d.IntN(8), facilities) {
		if near := d.Perm(facilities)[:3]; sparse { // which leaves a gap to branch on
			d.add([]int{client.Index()}, func(t []int) wcsp.Cost { return wcsp.If(!slices.Contains(near, t[0]), 8*d.most) })
		}
		for y := range facilities {
			penalty := max(1+d.cost(nil), wcsp.If(!soft || d.oneIn(2), wcsp.Forbidden))
			d.add([]int{client.Index(), y}, func(t []int) wcsp.Cost { return wcsp.If(t[0] == y && t[1] != open, penalty) })
		}
	}
}

// permutation is a quadratic assignment, in which the tables or an all-different keep the variables apart.
func (d *draft) permutation(n int) {
	size, named := n+d.IntN(2), d.oneIn(2)
	vars, places := d.variables(n, size), d.Perm(size)
	if named {
		wcsp.AllDifferent(d.Problem, "", wcsp.Forbidden, vars)
	}
	for _, pair := range complete(0, n) {
		flow := d.cost(nil) * wcsp.Cost(d.IntN(3))
		d.add(pair[:], func(t []int) wcsp.Cost {
			a, b := places[t[0]], places[t[1]]
			return max(flow*wcsp.Cost(distance(a/3, b/3)+distance(a%3, b%3)), wcsp.If(a == b && !named, wcsp.Forbidden))
		})
	}
}

// exams has groups of variables that all differ, and are to lie far apart.
func (d *draft) exams(n int) {
	vars, named := d.variables(n, 4+n/7+d.IntN(1+n/7)), d.oneIn(2)
	for range 2 + d.IntN(n/2) {
		group, weight := d.some(vars, 3+d.IntN(2)), 1+d.cost(nil)
		if named {
			wcsp.AllDifferent(d.Problem, "", wcsp.Forbidden, group)
		}
		for _, pair := range complete(0, len(group)) {
			wcsp.Binary(d.Problem, "", group[pair[0]], group[pair[1]], func(a, b int) wcsp.Cost {
				return max(weight*(16>>distance(a, b)), wcsp.If(a == b && !named, wcsp.Forbidden))
			})
		}
	}
}

// some returns up to so many of the variables, in any order.
func (d *draft) some(vars []wcsp.Var[int], count int) (chosen []wcsp.Var[int]) {
	for _, i := range d.Perm(len(vars))[:min(count, len(vars))] {
		chosen = append(chosen, vars[i])
	}
	return chosen
}
