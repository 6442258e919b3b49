// Package triples bounds a network by moving costs between its values, its pairs of
// variables, and triples of variables that it chooses (Sontag et al. 2008). A cycle
// whose tables cannot all be at their least gets triples that span it, and then raises
// the bound, which no move between a table and a value can.
//
// It works on a copy of the costs. Whatever the moves, each assignment costs at least
// the sum of its entries, so the least entries of the remaining values are a bound at
// any node of a search, and no move need be undone.
package triples

import (
	"iter"
	"math"
	"math/bits"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/wcsp"
)

// A State is what this package needs of a propagate.State.
type State interface {
	NumVariables() int
	NumFunctions() int
	Size(x int) int
	Has(x, a int) bool
	Values(x int) iter.Seq[int]
	Scope(f int) []int
	Unary(x, a int) wcsp.Cost
	Cost(f int, tuple ...int) wcsp.Cost
	Bound() wcsp.Cost
	Top() wcsp.Cost
	Remove(x, a int) bool
}

const (
	// Costs are scaled so that the top has topBits. If the moves take one past mostCost
	// the relaxation stops, since sums might overflow.
	topBits, mostCost = 34, 1 << 38
	// No pair or triple has more tuples than mostTuples, and all together mostEntries.
	mostTuples, mostEntries = 1 << 15, 1 << 23
	// mostVariables keeps the sum of all least costs in range.
	mostVariables = 1 << 20
)

// A pair is the costs of two variables, of which x is the lesser.
type pair struct {
	x, y  int
	costs []int64
	least int64 // as of the last pass
}

// A triple costs its table, if it has one, plus what it has taken from its pairs.
type triple struct {
	x, y, z int
	table   []int64
	pairs   [3]*pair // xy, xz and yz
	taken   [3][]int64
}

// A Relaxation is the copy. It leaves out the functions of more than three variables.
type Relaxation struct {
	state State
	pace  func(effort int) bool
	base  wcsp.Cost // the state's bound at first
	shift int       // a cost here is one of the state's times 2 to this power
	top   int64     // the state's at first, which stands for all that is forbidden

	unary     [][]int64
	pairs     []*pair
	incidence [][]*pair
	pairOf    map[[2]int]*pair
	triples   []*triple
	known     map[[3]int]bool
	entries   int
	cursor    int // the pair at which the search for triangles stands

	live    [][]int   // by variable: its remaining values
	floors  [][]int64 // by variable and value: what it adds to the bound
	least   [3][]int64
	stopped bool
}

// New returns the relaxation of a state as it is now, which serves for any of its
// remaining values. It tells pace of its effort, and stops for good if that returns false.
func New(s State, pace func(effort int) bool) *Relaxation {
	n, gap := s.NumVariables(), max(s.Top()-s.Bound(), 1)
	r := &Relaxation{
		state: s, pace: pace, base: s.Bound(), shift: topBits - bits.Len64(uint64(gap)), stopped: n > mostVariables,
		unary: make([][]int64, n), incidence: make([][]*pair, n), live: make([][]int, n), floors: make([][]int64, n),
		pairOf: map[[2]int]*pair{}, known: map[[3]int]bool{},
	}
	r.top = scaled(gap, r.shift)
	r.readValues()
	for x, values := range r.live {
		r.unary[x], r.floors[x] = make([]int64, s.Size(x)), make([]int64, s.Size(x))
		for _, a := range values {
			r.unary[x][a] = scaled(min(s.Unary(x, a), gap), r.shift)
		}
	}
	for f := 0; f < s.NumFunctions() && !r.stopped; f++ {
		if scope := s.Scope(f); len(scope) <= 3 && slices.IsSorted(scope) && r.hasRoom(scope...) {
			r.copyFunction(f, gap)
		}
	}
	return r
}

// scaled returns a cost times a power of 2, rounded down.
func scaled(c int64, shift int) int64 {
	if shift < 0 {
		return c >> -shift
	}
	return c << shift
}

func (r *Relaxation) spend(effort int) bool {
	r.stopped = r.stopped || !r.pace(effort)
	return !r.stopped
}

func (r *Relaxation) readValues() {
	for x := range r.live {
		r.live[x] = r.live[x][:0]
		for a := range r.state.Size(x) {
			if r.state.Has(x, a) {
				r.live[x] = append(r.live[x], a)
			}
		}
	}
}

func (r *Relaxation) hasRoom(scope ...int) bool {
	tuples := 1.0
	for _, x := range scope {
		tuples *= float64(len(r.unary[x]))
	}
	return tuples <= mostTuples && r.entries < mostEntries
}

func (r *Relaxation) copyFunction(f int, gap wcsp.Cost) {
	scope := r.state.Scope(f)
	var costs []int64
	if len(scope) == 2 {
		costs = r.pair(scope[0], scope[1]).costs
	} else if t := r.addTriple([3]int(scope)); t != nil {
		t.table = make([]int64, len(t.taken[0])*len(r.unary[t.z]))
		costs, r.entries = t.table, r.entries+len(t.table)
	}
	sizes, values := make([]int, len(scope)), make([]int, len(scope))
	for k, x := range scope {
		sizes[k] = len(r.unary[x])
	}
	for i := range costs {
		remains := true
		for k, x := range scope {
			remains = remains && r.state.Has(x, values[k])
		}
		if remains {
			costs[i] = min(costs[i]+scaled(min(r.state.Cost(f, values...), gap), r.shift), r.top)
		}
		tuple.Next(sizes, values)
	}
	r.spend(200 + 15*len(costs))
}

// pair returns that of two variables, which is new and costs nothing if they had none.
func (r *Relaxation) pair(x, y int) *pair {
	p := r.pairOf[[2]int{x, y}]
	if p == nil {
		p = &pair{x: x, y: y, costs: make([]int64, len(r.unary[x])*len(r.unary[y]))}
		r.pairs, r.pairOf[[2]int{x, y}], r.entries = append(r.pairs, p), p, r.entries+len(p.costs)+16
		r.incidence[x], r.incidence[y] = append(r.incidence[x], p), append(r.incidence[y], p)
	}
	return p
}

// addTriple adds one that costs nothing over ascending variables, or returns nil if it
// is there already or has no room.
func (r *Relaxation) addTriple(scope [3]int) *triple {
	if r.known[scope] || !r.hasRoom(scope[:]...) {
		return nil
	}
	x, y, z := scope[0], scope[1], scope[2]
	t := &triple{x: x, y: y, z: z, pairs: [3]*pair{r.pair(x, y), r.pair(x, z), r.pair(y, z)}}
	for k, p := range t.pairs {
		t.taken[k], r.entries = make([]int64, len(p.costs)), r.entries+len(p.costs)+16
	}
	r.triples, r.known[scope] = append(r.triples, t), true
	return t
}

// Triples returns how many there are.
func (r *Relaxation) Triples() int { return len(r.triples) }

// Pass moves costs once through each variable and each triple, over the state's
// remaining values, and returns the bound in the state's units. It reports false, and no
// bound, once it has stopped.
func (r *Relaxation) Pass() (bound wcsp.Cost, ok bool) {
	r.readValues()
	for x := 0; x < len(r.unary) && !r.stopped; x++ {
		r.balance(x)
	}
	for i := 0; i < len(r.triples) && !r.stopped; i++ {
		r.share(r.triples[i])
	}
	if r.stopped {
		return 0, false
	}
	return r.inState(r.measure()), true
}

// inState returns the least total of the state that a bound here allows.
func (r *Relaxation) inState(c int64) wcsp.Cost {
	return r.base - scaled(-max(0, min(c, r.top)), -r.shift)
}

// measure returns the sum of the least costs, given that no triple has a negative one,
// and works out the floors.
func (r *Relaxation) measure() (bound int64) {
	for x, values := range r.live {
		least := leastOf(r.unary[x], values)
		for _, a := range values {
			r.floors[x][a] = r.unary[x][a] - least
		}
		bound += least
	}
	for _, p := range r.pairs {
		for _, x := range [2]int{p.x, p.y} {
			rows := r.leastWith(p, x)
			p.least = leastOf(rows, r.live[x])
			for _, a := range r.live[x] {
				r.floors[x][a] += rows[a] - p.least
			}
		}
		bound += p.least
	}
	for x, values := range r.live {
		for _, a := range values {
			r.floors[x][a] += bound
		}
	}
	r.spend(r.entries)
	return bound
}

func leastOf(costs []int64, values []int) int64 {
	least := int64(math.MaxInt64)
	for _, a := range values {
		least = min(least, costs[a])
	}
	return least
}

// Prune removes from the state the values with which the last pass reaches its top. It
// returns false if a variable has none left.
func (r *Relaxation) Prune() bool {
	for x, values := range r.live {
		for _, a := range values {
			if r.inState(r.floors[x][a]) >= r.state.Top() && !r.state.Remove(x, a) {
				return false
			}
		}
	}
	return true
}

// BestValue returns the remaining value of x that the last pass liked best.
func (r *Relaxation) BestValue(x int) int {
	best := -1
	for a := range r.state.Values(x) {
		if best < 0 || r.floors[x][a] < r.floors[x][best] {
			best = a
		}
	}
	return best
}
