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

// eliminated is a variable with its best value for each tuple of its neighbours.
type eliminated struct {
	x      int
	around []int
	best   []int32
}

func (e *eliminated) value(sizes, assignment []int) int {
	index := 0
	for _, y := range e.around {
		index = index*sizes[y] + assignment[y]
	}
	return int(e.best[index])
}

// An eliminator is a network in the middle of eliminations. Each of those leaves a
// message, which is a table on the neighbours, numbered after the network's factors.
type eliminator struct {
	*dense.Algebra
	n         *network.Network
	buckets   []eliminated
	messages  [][]wcsp.Cost // by bucket
	gone      []bool        // by variable
	used      []bool        // by factor or message
	incidence [][]int
	around    []int
	tables    []dense.Table
}

func newEliminator(n *network.Network) *eliminator {
	return &eliminator{
		Algebra: &dense.Algebra{Sizes: n.Sizes(), Top: n.Top - n.Constant}, n: n,
		gone: make([]bool, len(n.Unary)), used: make([]bool, len(n.Factors), len(n.Factors)+len(n.Unary)), incidence: n.Incidence(),
	}
}

// Eliminate removes, by dynamic programming, variables that have at most two
// neighbours or whose neighbours all lie in one of their tables. The new tables
// may take about so many bytes. It returns how many variables went.
func (r *Reduction) Eliminate(bytes int64) int {
	n := r.Network
	e := newEliminator(n)
	// Leaves go first, so that a chain is rolled up from its ends.
	leaves, others := queue.NewFIFO(len(n.Unary)), queue.NewFIFO(len(n.Unary))
	for x := range n.Unary {
		leaves.Push(x)
	}
	for (!leaves.Empty() || !others.Empty()) && bytes > 0 && r.ctx.Err() == nil {
		from, limit := &leaves, 1
		if leaves.Empty() {
			from, limit = &others, mostNeighbours
		}
		x := from.Pop()
		if e.gone[x] || r.frozen[x] {
			continue
		}
		if !e.isCheap(x, limit) {
			if from == &leaves {
				others.Push(x)
			}
			continue
		}
		e.eliminate(x)
		bytes -= 12 * int64(e.Count(e.around))
		for _, y := range e.around {
			if len(e.incidence[y]) <= hubFactors {
				leaves.Push(y)
			} else {
				others.Push(y)
			}
		}
	}
	if len(e.buckets) == 0 {
		return 0
	}
	s := newStage(n)
	for x, costs := range n.Unary {
		size := len(costs)
		if e.gone[x] {
			size = 1 // a place-holder, until Lift chooses its value
		}
		s.keep(x, size, nil)
	}
	rest := e.finish(&s)
	r.apply(rest, s)
	return len(e.buckets)
}

func (e *eliminator) scope(i int) []int {
	if i < len(e.n.Factors) {
		return e.n.Factors[i].Scope
	}
	return e.buckets[i-len(e.n.Factors)].around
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

func (e *eliminator) eliminate(x int) {
	if e.buckets == nil {
		e.buckets, e.messages = make([]eliminated, 0, len(e.gone)), make([][]wcsp.Cost, 0, len(e.gone))
	}
	scope := slices.Concat(e.around, []int{x})
	around := scope[:len(e.around)]
	slices.Sort(around)
	e.tables = append(e.tables[:0], dense.Table{Scope: scope[len(around):], Costs: e.Clipped(e.n.Unary[x])})
	for _, i := range e.incidence[x] {
		if e.used[i] = true; i < len(e.n.Factors) {
			e.tables = append(e.tables, e.Of(e.n.Factors[i]))
		} else {
			message := &e.messages[i-len(e.n.Factors)]
			e.tables, *message = append(e.tables, dense.Table{Scope: e.scope(i), Costs: *message}), nil
		}
	}
	for _, y := range around {
		e.attach(y, len(e.used))
	}
	message, best := e.Choose(scope, e.tables)
	e.messages, e.used = append(e.messages, message.Costs), append(e.used, false)
	e.buckets, e.gone[x] = append(e.buckets, eliminated{x, around, best}), true
}

// attach lists a message among those of y, in the place of a used one if that is soon found.
func (e *eliminator) attach(y, message int) {
	list := e.incidence[y]
	if k := slices.IndexFunc(list[:min(len(list), hubFactors)], func(i int) bool { return e.used[i] }); k >= 0 {
		list[k] = message
	} else {
		e.incidence[y] = append(list, message)
	}
}

// finish gives a stage the buckets, and returns what they have left, which is not in normal form.
func (e *eliminator) finish(s *stage) *network.Network {
	if s.old, s.gone, s.buckets = e.Sizes, e.gone, e.buckets; len(s.buckets) < cap(s.buckets)/2 {
		s.buckets = slices.Clone(s.buckets)
	}
	rest := &network.Network{Unary: e.n.Unary, Constant: e.n.Constant, Top: e.n.Top}
	for i, used := range e.used {
		switch {
		case used:
		case i < len(e.n.Factors):
			rest.Factors = append(rest.Factors, e.n.Factors[i])
		default:
			m := dense.Table{Scope: e.scope(i), Costs: e.messages[i-len(e.n.Factors)]}
			rest.Factors = append(rest.Factors, network.Factor{Scope: m.Scope, Function: e.Function(m)})
		}
	}
	return rest
}
