package neighbourhood

import (
	"slices"

	"github.com/softac-go/softac/internal/network/dense"
	"github.com/softac-go/softac/wcsp"
)

// mostExactEffort is that beyond which a region is large enough.
const mostExactEffort = 1 << 22

// An exactSolver solves neighbourhoods of a network of tables by bucket elimination.
// It first fixes again as many variables as it takes to keep every bucket small.
type exactSolver struct {
	*search
	algebra dense.Algebra
	broken  wcsp.Cost // what a forbidden tuple costs here, so that fewer of them are better

	neighbours [][]int // by free variable: the others that it shares a table with
	byDegree   [][]int // the variables that had so many neighbours when last looked at
	order      []int
	rank       []int // by variable: its place in the order, or unranked
	buckets    [][]dense.Table
	seen       []bool // by factor

	costs  []wcsp.Cost // backs the tables of one neighbourhood
	scopes []int
}

const unranked = -1

// newExactSolver returns nil if the domains are too large for it to join even three variables.
func newExactSolver(s *search) *exactSolver {
	n := len(s.network.Unary)
	if s.network.Values() > 12*n {
		return nil
	}
	e := &exactSolver{
		search: s, broken: s.network.Top - s.network.Constant, neighbours: make([][]int, n), rank: slices.Repeat([]int{unranked}, n),
		buckets: make([][]dense.Table, n), seen: make([]bool, len(s.network.Factors)),
	}
	e.algebra = dense.Algebra{Sizes: s.network.Sizes(), Top: wcsp.MaxTotal + 1}
	return e
}

// solver returns one whose buckets have at most so many tuples.
func (e *exactSolver) solver(tuples float64) func() bool {
	return func() bool {
		before := e.work
		e.link()
		e.chooseOrder(tuples)
		e.fillBuckets()
		next := e.eliminate()
		effort := e.work - before
		if !slices.Equal(next, e.current) {
			e.move(next)
		}
		e.Count(1, 0, effort)
		return effort < mostExactEffort
	}
}

// link lists the free neighbours of each free variable.
func (e *exactSolver) link() {
	for _, x := range e.free {
		own := e.neighbours[x][:0]
		for _, f := range e.incidence[x] {
			for _, y := range e.network.Factors[f].Scope {
				if y != x && e.isFree[y] {
					own = append(own, y)
				}
			}
		}
		slices.Sort(own)
		e.neighbours[x], e.work = slices.Compact(own), e.work+50+20*len(own)
		e.file(x)
	}
}

func (e *exactSolver) file(x int) {
	degree := len(e.neighbours[x])
	for len(e.byDegree) <= degree {
		e.byDegree = append(e.byDegree, nil)
	}
	e.byDegree[degree] = append(e.byDegree[degree], x)
}

// chooseOrder takes a variable of fewest neighbours at a time. While its bucket is
// too large, it fixes one of the neighbours, most likely one that has many.
func (e *exactSolver) chooseOrder(tuples float64) {
	e.order = e.order[:0]
	for degree := 0; degree < len(e.byDegree); {
		list := e.byDegree[degree]
		if len(list) == 0 {
			degree++
			continue
		}
		i := e.random.IntN(len(list))
		x := list[i]
		list[i], e.byDegree[degree] = list[len(list)-1], list[:len(list)-1]
		if !e.isFree[x] || e.rank[x] != unranked || len(e.neighbours[x]) != degree {
			continue
		}
		for len(e.neighbours[x]) > 0 && e.algebra.Count(e.neighbours[x])*float64(e.algebra.Sizes[x]) > tuples {
			own := e.neighbours[x]
			y, z := own[e.random.IntN(len(own))], own[e.random.IntN(len(own))]
			if len(e.neighbours[z]) > len(e.neighbours[y]) {
				y = z
			}
			e.isFree[y] = false
			e.unlink(y, nil)
		}
		e.rank[x], e.order, degree = len(e.order), append(e.order, x), 0
		e.unlink(x, e.neighbours[x])
	}
}

// unlink takes x from its neighbours, and gives each of them the others in its place.
func (e *exactSolver) unlink(x int, others []int) {
	for _, y := range e.neighbours[x] {
		own := e.neighbours[y]
		i := slices.Index(own, x)
		own[i] = own[len(own)-1]
		own = own[:len(own)-1]
		for _, z := range others {
			if z != y && !slices.Contains(own, z) {
				own = append(own, z)
			}
		}
		e.neighbours[y], e.work = own, e.work+30+len(own)*(1+len(others))/2
		e.file(y)
	}
}

// fillBuckets puts each function, under the fixed values, in the bucket of its first variable.
func (e *exactSolver) fillBuckets() {
	e.costs, e.scopes = e.costs[:0], e.scopes[:0]
	for _, x := range e.order {
		e.place(e.restricted([]int{x}, e.network.Unary[x]))
		for _, f := range e.incidence[x] {
			if factor := e.network.Factors[f]; !e.seen[f] {
				e.seen[f] = true
				e.place(e.restricted(factor.Scope, factor.Dense()))
			}
		}
	}
	for _, x := range e.order {
		for _, f := range e.incidence[x] {
			e.seen[f] = false
		}
	}
}

// restricted returns a table with its fixed variables at their present values.
func (e *exactSolver) restricted(scope []int, costs []wcsp.Cost) dense.Table {
	firstCost, firstVariable := len(e.costs), len(e.scopes)
	for _, x := range scope {
		if e.isFree[x] {
			e.scopes = append(e.scopes, x)
		}
	}
	e.appendCosts(scope, costs)
	e.work += 60 + 10*(len(e.costs)-firstCost)
	return dense.Table{Scope: slices.Clip(e.scopes[firstVariable:]), Costs: slices.Clip(e.costs[firstCost:])}
}

func (e *exactSolver) appendCosts(scope []int, costs []wcsp.Cost) {
	if len(scope) == 0 {
		e.costs = append(e.costs, min(costs[0], e.broken))
		return
	}
	x := scope[0]
	stride := len(costs) / e.algebra.Sizes[x]
	if !e.isFree[x] {
		e.appendCosts(scope[1:], costs[e.current[x]*stride:][:stride])
		return
	}
	for rest := range slices.Chunk(costs, stride) {
		e.appendCosts(scope[1:], rest)
	}
}

func (e *exactSolver) place(t dense.Table) {
	if len(t.Scope) > 0 {
		x := slices.MinFunc(t.Scope, func(x, y int) int { return e.rank[x] - e.rank[y] })
		e.buckets[x] = append(e.buckets[x], t)
	}
}

// eliminate returns the assignment with the best values for the variables of the order.
func (e *exactSolver) eliminate() []int {
	for _, x := range e.order {
		first := len(e.scopes)
		for _, y := range e.neighbours[x] {
			if e.isFree[y] {
				e.scopes = append(e.scopes, y)
			}
		}
		e.scopes = append(e.scopes, x)
		scope := slices.Clip(e.scopes[first:])
		e.place(e.algebra.Eliminate(scope, e.buckets[x]))
		e.work += (100 + 2*int(e.algebra.Count(scope))) * (1 + len(e.buckets[x]))
	}
	next := slices.Clone(e.current)
	for _, x := range slices.Backward(e.order) {
		e.algebra.Best(x, e.buckets[x], next)
		clear(e.buckets[x])
		e.buckets[x], e.rank[x] = e.buckets[x][:0], unranked
	}
	e.work += len(next)
	return next
}
