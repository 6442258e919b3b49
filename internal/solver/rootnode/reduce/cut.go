package reduce

import (
	"slices"

	"github.com/softac-go/softac/internal/base/mincut"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/wcsp"
)

// A variable is a ladder of Boolean rungs, of which the k-th says that its value is k or
// more. A binary table is then a sum of products of two rungs. If no product costs, the
// table is submodular, and a minimum cut of the rungs finds an optimum. Otherwise each
// rung gets a twin for its negation, and some optimum has the rungs that the cut parts
// from their twins as it says: that is roof duality (Hammer, Hansen and Simeone 1984).

const (
	bytesPerEdge = 64 // with its share of the nodes
	// mostCapacity limits the sum of all edges but those that keep a ladder in order,
	// which have that much.
	mostCapacity = 4 * wcsp.MaxTotal
	// A cut gives up after so many steps for each edge.
	stepsPerEdge = 1 << 11
)

// ladders is a network on the way to its cut. A rung holds if it is on the source's side.
type ladders struct {
	*mincut.Graph
	top      wcsp.Cost
	first    []int // by variable: the node of its first rung; and then the number of rungs
	edges    int
	capacity float64
	twinned  bool
}

// Cut fixes all variables of a network of submodular binary tables, and those that roof
// duality can of a Boolean one, unless that is fewer than one in so many. It takes about
// so many bytes at most, tells pace of its effort, and returns how many it fixed.
func (r *Reduction) Cut(oneIn int, bytes int64, pace func(effort int) bool) int {
	n := r.Network
	l := &ladders{top: n.Top - n.Constant}
	if len(n.Factors) == 0 || slices.Contains(r.frozen, true) || !l.measure(n) || int64(l.edges) > min(bytes/bytesPerEdge, 1<<28) {
		return 0
	}
	l.build(n)
	const effortPerStep = 8
	left := int64(l.edges) * stepsPerEdge
	if !l.Cut(func(steps int) bool { left -= int64(steps); return left > 0 && pace(effortPerStep*steps) }) {
		return 0
	}
	values, fixed := make([]int, len(n.Unary)), 0
	for x := range values {
		if values[x] = l.value(x); values[x] != None {
			fixed++
		}
	}
	if fixed == 0 || fixed < len(values)/oneIn {
		return 0
	}
	r.Restrict(func(x, a int) bool { return values[x] == None || values[x] == a })
	return fixed
}

// products calls visit with the nonzero cost of each product of two rungs in a table,
// while that returns true.
func (l *ladders) products(costs []wcsp.Cost, columns int, visit func(a, b int, cost wcsp.Cost) bool) bool {
	for a := 1; a < len(costs)/columns; a++ {
		above, row := costs[(a-1)*columns:], costs[a*columns:]
		for b := 1; b < columns; b++ {
			if cost := l.rise(row[b-1], row[b]) - l.rise(above[b-1], above[b]); cost != 0 && !visit(a, b, cost) {
				return false
			}
		}
	}
	return true
}

func (l *ladders) rise(from, to wcsp.Cost) wcsp.Cost { return min(to, l.top) - min(from, l.top) }

// measure counts the rungs and the edges, and reports whether the network suits a cut.
func (l *ladders) measure(n *network.Network) bool {
	boolean := n.IsBoolean(2)
	count := func(_, _ int, cost wcsp.Cost) bool {
		l.edges, l.capacity, l.twinned = l.edges+1, l.capacity+2*float64(max(cost, -cost)), l.twinned || cost > 0
		return boolean || cost < 0
	}
	for _, f := range n.Factors {
		if len(f.Scope) > 2 || f.Dense() == nil || !l.products(f.Dense(), len(n.Unary[f.Scope[1]]), count) {
			return false
		}
		l.capacity += float64(len(n.Unary[f.Scope[0]])+len(n.Unary[f.Scope[1]])) * float64(min(slices.Max(f.Dense()), l.top))
	}
	l.first = make([]int, len(n.Unary)+1)
	for x, costs := range n.Unary {
		l.first[x+1], l.edges = l.first[x]+len(costs)-1, l.edges+len(costs)-1
		l.capacity += float64(len(costs)) * float64(min(slices.Max(costs), l.top))
	}
	return l.capacity < float64(mostCapacity)
}

func (l *ladders) rung(x, a int) int { return l.first[x] + a - 1 }
func (l *ladders) twin(rung int) int { return rung + l.first[len(l.first)-1] }

func (l *ladders) build(n *network.Network) {
	copies := 1
	if l.twinned {
		copies = 2
	}
	l.Graph = mincut.New(copies*l.first[len(n.Unary)], copies*l.edges)
	for x, costs := range n.Unary {
		l.addRises(x, costs, 1)
		for a := 2; a < len(costs); a++ {
			l.Join(l.rung(x, a), l.rung(x, a-1), mostCapacity)
		}
	}
	for _, f := range n.Factors {
		x, y, columns := f.Scope[0], f.Scope[1], len(n.Unary[f.Scope[1]])
		l.addRises(x, f.Dense(), columns)
		l.addRises(y, f.Dense(), 1)
		l.products(f.Dense(), columns, func(a, b int, cost wcsp.Cost) bool {
			l.addProduct(l.rung(x, a), l.rung(y, b), cost)
			return true
		})
	}
}

// addRises adds the costs of the values of x, which lie a stride apart.
func (l *ladders) addRises(x int, costs []wcsp.Cost, stride int) {
	for a := 1; l.rung(x, a) < l.first[x+1]; a++ {
		l.addRung(l.rung(x, a), l.rise(costs[(a-1)*stride], costs[a*stride]))
	}
}

func (l *ladders) addRung(v int, cost wcsp.Cost) {
	if l.Supply(v, -cost); l.twinned {
		l.Supply(l.twin(v), cost)
	}
}

func (l *ladders) addProduct(v, w int, cost wcsp.Cost) {
	if cost > 0 {
		l.Join(v, l.twin(w), cost)
		l.Join(w, l.twin(v), cost)
		return
	}
	l.addRung(v, cost)
	if l.Join(v, w, -cost); l.twinned {
		l.Join(l.twin(w), l.twin(v), -cost)
	}
}

// value returns what the cut gives x, or None.
func (l *ladders) value(x int) (a int) {
	if v := l.first[x]; l.twinned && l.WithSource(v) == l.WithSource(l.twin(v)) {
		return None
	}
	for l.first[x]+a < l.first[x+1] && l.WithSource(l.first[x]+a) {
		a++
	}
	return a
}
