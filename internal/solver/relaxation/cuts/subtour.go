package cuts

import (
	"slices"

	"github.com/softac-go/softac/internal/solver/relaxation/program"
)

// leastSubtour is by how much a solution must break a subtour's row.
const leastSubtour = 0.02

// Subtours returns rows for the sets of positions of a circuit that a solution x leaves too
// little. Such a set has fewer arcs within it than positions (Dantzig, Fulkerson and Johnson 1954).
func Subtours(circuit program.Circuit, x []float64, spend func(effort int) bool) (rows []program.Row) {
	g := newSupport(circuit, x)
	spend(4 * len(circuit) * len(circuit))
	g.shrink()
	for len(g.groups) > 1 && spend(4*len(g.groups)*len(g.groups)) {
		before, last := g.phase()
		if g.degree(last) < 2*(1-leastSubtour) {
			row := subtour(circuit, g.members[last])
			spend(20*len(row.Terms) + 5*len(circuit))
			broken := program.Sum(row.Terms, x) > float64(row.Upper)+leastSubtour/2
			if broken && !slices.ContainsFunc(rows, func(r program.Row) bool { return slices.Equal(r.Terms, row.Terms) }) {
				rows = append(rows, row)
			}
		}
		g.merge(before, last)
	}
	return rows
}

// subtour returns the row of some positions or else of the others, whichever are fewer.
func subtour(circuit program.Circuit, members []int) program.Row {
	in := make([]bool, len(circuit))
	for _, k := range members {
		in[k] = true
	}
	var set []int
	for k := range in {
		if in[k] == (2*len(members) <= len(in)) {
			set = append(set, k)
		}
	}
	row := program.Row{Upper: int64(len(set) - 1), Cut: true}
	for _, k := range set {
		for _, next := range set {
			if j := circuit[k][next]; j >= 0 {
				row.Terms = append(row.Terms, program.Term{Column: j, Coefficient: 1})
			} else if j == program.Always {
				row.Upper--
			}
		}
	}
	row.Terms, row.Lower = program.Collect(row.Terms), min(0, row.Upper)
	return row
}

// A support is the graph of a solution, without directions, whose positions merge into
// groups. As much leaves a set as enters it, so the weight of its cut should be 2 or more.
type support struct {
	weights [][]float64 // between groups
	members [][]int     // by group
	groups  []int       // those that are left
	ties    []float64
}

func newSupport(circuit program.Circuit, x []float64) *support {
	n := len(circuit)
	g := &support{weights: slices.Collect(slices.Chunk(make([]float64, n*n), max(n, 1))), ties: make([]float64, n)}
	for k, columns := range circuit {
		g.members, g.groups = append(g.members, []int{k}), append(g.groups, k)
		for next, j := range columns {
			weight := 0.0
			if j >= 0 {
				weight = x[j]
			} else if j == program.Always {
				weight = 1
			}
			if weight != 0 && next != k {
				g.weights[k][next] += weight
				g.weights[next][k] += weight
			}
		}
	}
	return g
}

func (g *support) degree(u int) (total float64) {
	for _, v := range g.groups {
		total += g.weights[u][v]
	}
	return total
}

// merge moves the group v into u.
func (g *support) merge(u, v int) {
	for _, w := range g.groups {
		g.weights[u][w] += g.weights[v][w]
		g.weights[w][u] = g.weights[u][w]
	}
	g.weights[u][u], g.members[u] = 0, append(g.members[u], g.members[v]...)
	g.groups = slices.DeleteFunc(g.groups, func(w int) bool { return w == v })
}

// shrink merges the groups that a whole unit joins, unless one is a subtour already. That
// hides no cut that is too light, but for the sake of a lighter one (Padberg and Rinaldi 1990).
func (g *support) shrink() {
	const whole = 1 - integral
	for u := range g.members {
		for slices.Contains(g.groups, u) && g.degree(u) >= 2*whole {
			at := slices.IndexFunc(g.groups, func(v int) bool { return g.weights[u][v] >= whole && g.degree(v) >= 2*whole })
			if at < 0 {
				break
			}
			g.merge(u, g.groups[at])
		}
	}
}

// phase orders the groups so that each is the most tightly tied to those before, and
// returns the last two. No cut between them is lighter than the last alone (Stoer and Wagner 1997).
func (g *support) phase() (before, last int) {
	clear(g.ties)
	for k := 1; k < len(g.groups); k++ {
		added, best := g.weights[g.groups[k-1]], k
		for at := k; at < len(g.groups); at++ {
			v := g.groups[at]
			if g.ties[v] += added[v]; g.ties[v] > g.ties[g.groups[best]] {
				best = at
			}
		}
		g.groups[k], g.groups[best] = g.groups[best], g.groups[k]
	}
	return g.groups[len(g.groups)-2], g.groups[len(g.groups)-1]
}
