package permutation

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/clique"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// whole is the number of parts into which groups divide the costs of a pair.
const whole = 1 << 10

// A pair is two variables x < y, and all that the terms on just those cost above their floors.
type pair struct {
	costs []int64 // by the value of x, and then that of y
	part  float64 // the mean of those that are finite, over whole
	left  int64   // the parts that no group has
}

// mass returns about what is left of the pair's costs.
func (p *pair) mass() float64 { return p.part * float64(p.left) }

// A graph links the variables that must differ, as far as their tables suggest.
type graph struct {
	sizes      []int
	floor      int64 // of the model
	pairs      map[[2]int]*pair
	neighbours [][]int
	unary      [][]int64 // above their floors, until a group takes them
	work       int
}

func key(x, y int) [2]int { return [2]int{min(x, y), max(x, y)} }

// isSmall reports whether all the variables of a term could be in a group.
func isSmall(c *model.Constraint) bool {
	return !slices.ContainsFunc(c.Function.Sizes(), func(size int) bool { return size > mostSymbols })
}

// newGraph returns that of a problem, or nil once spend returns false.
func newGraph(m *model.Model, spend func(int) bool) *graph {
	g := &graph{sizes: m.Sizes, floor: m.Floor(), pairs: map[[2]int]*pair{}, neighbours: make([][]int, len(m.Sizes)), unary: make([][]int64, len(m.Sizes))}
	for _, pass := range [...]func(*model.Constraint){g.link, g.addCosts} {
		for i := range m.Constraints {
			c := &m.Constraints[i]
			if g.work = 50; isSmall(c) {
				pass(c)
			}
			if !spend(g.work) {
				return nil
			}
		}
	}
	for _, neighbours := range g.neighbours {
		slices.Sort(neighbours)
	}
	for _, pair := range g.pairs {
		finite, total := 0, 0.0
		for _, cost := range pair.costs {
			if cost != wcsp.Forbidden {
				finite, total = finite+1, total+float64(cost)
			}
		}
		pair.part = total / float64(max(1, finite)) / whole
		g.work += len(pair.costs)
	}
	return g
}

// link joins the variables of a hard all-different, and those of a binary term if it forbids
// something with the first or the last value of one.
func (g *graph) link(c *model.Constraint) {
	if c.Kind == model.AllDifferent && len(c.Scope) <= mostSymbols {
		g.addDifferent(c.Scope, c.Symbols())
		return
	}
	if !c.IsPair() {
		return
	}
	sizes, tuple := c.Function.Sizes(), make([]int, 2)
	g.work += 20 * sizes[1]
	for _, tuple[0] = range [...]int{0, sizes[0] - 1} {
		for tuple[1] = range sizes[1] {
			if c.Function.Cost(tuple) == wcsp.Forbidden {
				g.pair(c.Scope[0], c.Scope[1])
				return
			}
		}
	}
}

// pair returns that of two variables, and links them if they were not.
func (g *graph) pair(x, y int) *pair {
	p := g.pairs[key(x, y)]
	if p == nil {
		p = &pair{costs: make([]int64, g.sizes[x]*g.sizes[y]), left: whole}
		g.pairs[key(x, y)], g.neighbours[x], g.neighbours[y] = p, append(g.neighbours[x], y), append(g.neighbours[y], x)
		g.work += 300 + len(p.costs)
	}
	return p
}

// addCosts takes in a term on one variable, or on two that are linked.
func (g *graph) addCosts(c *model.Constraint) {
	switch {
	case len(c.Scope) == 1:
		g.addUnary(c)
	case c.IsPair() && g.pairs[key(c.Scope[0], c.Scope[1])] != nil:
		g.addPair(c)
	}
}

func (g *graph) addUnary(c *model.Constraint) {
	x := c.Scope[0]
	if g.unary[x] == nil {
		g.unary[x] = make([]int64, g.sizes[x])
	}
	for value := []int{0}; value[0] < len(g.unary[x]); value[0]++ {
		g.unary[x][value[0]] = arith.Add(g.unary[x][value[0]], excess(c, value))
	}
	g.work += 20 * len(g.unary[x])
}

// add adds a cost for the values a of x and b of y to their pair.
func (g *graph) add(x, y int, cost func(a, b int) int64) {
	p, rows, columns := g.pair(x, y), g.sizes[x], g.sizes[y]
	for a := range rows {
		for b := range columns {
			at := a*columns + b
			if x > y {
				at = b*rows + a
			}
			p.costs[at] = arith.Add(p.costs[at], cost(a, b))
		}
	}
	g.work += 200 + 15*rows*columns
}

func (g *graph) addPair(c *model.Constraint) {
	tuple := make([]int, 2)
	g.add(c.Scope[0], c.Scope[1], func(a, b int) int64 {
		tuple[0], tuple[1] = a, b
		return excess(c, tuple)
	})
}

func (g *graph) addDifferent(scope []int, symbols constraint.Symbols) {
	for k, x := range scope {
		for h, y := range scope[:k] {
			if x != y {
				g.add(x, y, func(a, b int) int64 { return wcsp.If(symbols[k][a] == symbols[h][b], wcsp.Forbidden) })
			}
		}
	}
}

// clique grows one from a variable, greedily. It takes the candidate with the most mass on
// its pairs with those so far, and prefers that to be even.
func (g *graph) clique(x int) []int {
	return clique.Grow(g.neighbours, []int{x}, slices.Clone(g.neighbours[x]), mostSymbols, func(members, candidates []int) int {
		best, most := 0, -1.0
		for _, y := range candidates {
			tie := 0.0
			for _, z := range members {
				tie += math.Sqrt(g.pairs[key(y, z)].mass())
			}
			if tie > most {
				best, most = y, tie
			}
		}
		g.work += 30 * len(candidates) * (len(members) + 1)
		return best
	})
}

// pairsOf returns those of a clique, in the order of group.parts.
func (g *graph) pairsOf(members []int) (pairs []*pair) {
	for k, y := range members {
		for _, x := range members[:k] {
			pairs = append(pairs, g.pairs[key(x, y)])
		}
	}
	g.work += 40 * len(pairs)
	return pairs
}
