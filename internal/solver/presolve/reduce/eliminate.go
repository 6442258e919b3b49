package reduce

import (
	"slices"

	"github.com/softac-go/softac/internal/base/queue"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/network/dense"
	"github.com/softac-go/softac/wcsp"
)

const (
	// cheapBucket is the most tuples that eliminating a variable may read, if it
	// makes a table on a new scope.
	cheapBucket = 1 << 15
	// fewNeighbours is the most variables that such a scope may have: binary
	// tables are what propagation does best.
	fewNeighbours = 2
	// mostNeighbours limits the look at a variable that has many.
	mostNeighbours = 16
	// A variable in more factors waits its turn when a neighbour goes: looking
	// at it each time would take quadratic time.
	hubFactors = 64
)

// eliminated is a variable with the tables that choose its value.
type eliminated struct {
	x      int
	tables []dense.Table
}

// An eliminator is a network in the middle of eliminations.
type eliminator struct {
	*dense.Algebra
	n         *network.Network
	messages  []dense.Table // numbered after the network's factors
	used      []bool        // by factor or message
	incidence [][]int
	around    []int
}

func newEliminator(n *network.Network) *eliminator {
	return &eliminator{
		Algebra: &dense.Algebra{Sizes: n.Sizes(), Top: n.Top - n.Constant},
		n:       n, used: make([]bool, len(n.Factors), len(n.Factors)+len(n.Unary)),
		messages: make([]dense.Table, 0, len(n.Unary)), incidence: n.Incidence(),
	}
}

// Eliminate removes, by dynamic programming, variables that have at most two
// neighbours or whose neighbours all lie in one of their tables. The new tables
// may take about so many bytes. It returns how many variables went.
func (r *Reduction) Eliminate(bytes int64) int {
	n := r.Network
	e := newEliminator(n)
	s := newStage(n)
	s.algebra, s.buckets = e.Algebra, make([]eliminated, 0, len(n.Unary))
	// Leaves go first, so that a chain is rolled up from its ends.
	leaves, others, gone := queue.NewFIFO(len(n.Unary)), queue.NewFIFO(len(n.Unary)), make([]bool, len(n.Unary))
	for x := range n.Unary {
		leaves.Push(x)
	}
	for (!leaves.Empty() || !others.Empty()) && bytes > 0 && r.ctx.Err() == nil {
		from, limit := &leaves, 1
		if leaves.Empty() {
			from, limit = &others, mostNeighbours
		}
		x := from.Pop()
		if gone[x] || r.frozen[x] {
			continue
		}
		if !e.isCheap(x, limit) {
			if from == &leaves {
				others.Push(x)
			}
			continue
		}
		bucket := e.eliminate(x)
		s.buckets, gone[x], bytes = append(s.buckets, bucket), true, bytes-8*int64(e.Count(e.around))
		for _, y := range e.around {
			if len(e.incidence[y]) <= hubFactors {
				leaves.Push(y)
			} else {
				others.Push(y)
			}
		}
	}
	if len(s.buckets) == 0 {
		return 0
	}
	if len(s.buckets) < len(n.Unary)/2 {
		s.buckets = slices.Clone(s.buckets)
	}
	rest := e.rest(gone)
	for x, costs := range n.Unary {
		size := len(costs)
		if gone[x] {
			size = 1 // a place-holder, until Lift chooses its value
		}
		s.keep(x, size, nil)
	}
	r.apply(rest, s)
	return len(s.buckets)
}

func (e *eliminator) scope(i int) []int {
	if i < len(e.n.Factors) {
		return e.n.Factors[i].Scope
	}
	return e.messages[i-len(e.n.Factors)].Scope
}

// isCheap finds the neighbours of x, if it has no more than limit, and reports
// whether to eliminate it.
func (e *eliminator) isCheap(x, limit int) bool {
	e.around = e.around[:0]
	widest := 1
	for k := 0; k < len(e.incidence[x]); {
		list := e.incidence[x]
		i := list[k]
		if e.used[i] {
			list[k], e.incidence[x] = list[len(list)-1], list[:len(list)-1]
			continue
		}
		if i < len(e.n.Factors) && e.n.Factors[i].Dense() == nil {
			return false
		}
		for _, y := range e.scope(i) {
			if y != x && !slices.Contains(e.around, y) {
				e.around = append(e.around, y)
			}
		}
		if widest, k = max(widest, len(e.scope(i))), k+1; len(e.around) > limit {
			return false
		}
	}
	return len(e.around) < widest || len(e.around) <= fewNeighbours && e.Count(e.around)*float64(e.Sizes[x]) <= cheapBucket
}

func (e *eliminator) eliminate(x int) eliminated {
	tables := append(make([]dense.Table, 0, len(e.incidence[x])+1), e.Unary(x, e.n.Unary[x]))
	for _, i := range e.incidence[x] {
		if e.used[i] = true; i < len(e.n.Factors) {
			tables = append(tables, e.Of(e.n.Factors[i]))
		} else {
			tables = append(tables, e.messages[i-len(e.n.Factors)])
		}
	}
	slices.Sort(e.around)
	for _, y := range e.around {
		e.incidence[y] = append(e.incidence[y], len(e.used))
	}
	e.messages, e.used = append(e.messages, e.Eliminate(slices.Concat(e.around, []int{x}), tables)), append(e.used, false)
	return eliminated{x, tables}
}

// rest returns what the eliminations have left. It is not in normal form.
func (e *eliminator) rest(gone []bool) *network.Network {
	rest := &network.Network{Unary: make([][]wcsp.Cost, len(gone)), Constant: e.n.Constant, Top: e.n.Top}
	for x, costs := range e.n.Unary {
		if !gone[x] {
			rest.Unary[x] = costs
		}
	}
	for i, used := range e.used {
		switch {
		case used:
		case i < len(e.n.Factors):
			rest.Factors = append(rest.Factors, e.n.Factors[i])
		default:
			m := e.messages[i-len(e.n.Factors)]
			rest.Factors = append(rest.Factors, network.Factor{Scope: m.Scope, Function: e.Function(m)})
		}
	}
	return rest
}
