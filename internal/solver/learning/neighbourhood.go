package learning

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
)

const (
	// mostDropped is the most assumptions that it gives up when it finds no better solution.
	mostDropped = 8
	growth      = 1.15
)

// neighbourhoods frees some variables, assumes that the others keep their best values, and
// searches for a better solution. Tasks keep their order instead of their times.
type neighbourhoods struct {
	o        *optimiser
	shapes   []shape
	terms    [][]int32 // by variable, made when first needed
	timed    []int     // the variables that are the starts of tasks
	searched int

	free        []int
	isFree      []bool
	assumptions []cdcl.Lit
}

// A shape is a way to choose the variables to free.
type shape struct {
	choose       func(size int)
	size         float64 // which grows while its searches end, and shrinks while they do not
	tries, gains float64
}

func (n *neighbourhoods) init(o *optimiser) {
	n.o = o
	for _, choose := range []func(int){n.scattered, n.aroundCost, n.connected, n.wholeTerms, n.crossed} {
		n.shapes = append(n.shapes, shape{choose: choose, size: float64(len(o.values))/8 + 2})
	}
	n.timed = slices.Clone(o.model.Timed)
	if len(o.model.Orders)+len(o.model.Resources) > 0 && len(n.timed) > 0 {
		n.shapes = append(n.shapes, shape{choose: n.window, size: float64(len(n.timed))/8 + 2})
	}
}

func (n *neighbourhoods) work(until int64) bool {
	o := n.o
	if !o.host.Solved() || len(o.values) < 2 {
		return false
	}
	if n.terms == nil {
		n.terms, n.isFree = make([][]int32, len(o.values)), make([]bool, len(o.values))
		for i, term := range o.problem.Terms() {
			for _, x := range term.Scope {
				n.terms[x] = append(n.terms[x], int32(i))
			}
		}
		o.Spend(2 * o.evaluation)
	}
	for o.Effort < until && o.alive() {
		o.follow(true)
		o.Guided = true
		o.hope()
		o.descent.enforce()
		n.visit(n.pick())
	}
	return true
}

// pick draws a shape, the likelier the more often it has gained of late.
func (n *neighbourhoods) pick() *shape {
	var picked *shape
	total := 0.0
	for i := range n.shapes {
		weight := (n.shapes[i].gains + 0.5) / (n.shapes[i].tries + 1)
		if total += weight; n.o.random.Float64()*total <= weight {
			picked = &n.shapes[i]
		}
	}
	return picked
}

// visit searches one neighbourhood.
func (n *neighbourhoods) visit(s *shape) {
	o := n.o
	n.searched++
	n.free = n.free[:0]
	clear(n.isFree)
	s.choose(min(int(s.size), len(o.values)))
	n.assume()
	until, dropped := o.Effort+o.visitEffort(), 0
	outcome := o.search(n.assumptions, until)
	for ; outcome == cdcl.Failed && dropped < mostDropped && o.alive(); dropped++ {
		i := slices.Index(n.assumptions, o.Core()[0])
		n.assumptions = slices.Delete(n.assumptions, i, i+1)
		outcome = o.search(n.assumptions, until)
	}
	s.tries, s.gains = 0.97*s.tries+1, 0.97*s.gains
	switch {
	case outcome == cdcl.Solved:
		s.gains++
	case outcome == cdcl.Failed:
		s.size = min(s.size*growth, float64(len(o.values)))
	case dropped == 0:
		s.size = max(s.size/growth, 2)
	}
}

// assume lists the assumptions that hold the variables which are not free.
func (n *neighbourhoods) assume() {
	o := n.o
	n.assumptions = n.assumptions[:0]
	// Tasks with no order to keep stay where they are if they are before all the free ones.
	earliest := math.MaxInt
	for _, x := range n.timed {
		if n.isFree[x] {
			earliest = min(earliest, o.centre.values[x])
		}
	}
	first := o.random.IntN(len(o.values))
	for k := range o.values {
		x := (first + k) % len(o.values)
		v, a := o.model.Integer(x), o.centre.values[x]
		if style := o.StyleOf(v); !n.isFree[x] && (v == cdcl.Zero || style == cdcl.Active || style == cdcl.Early && a < earliest) {
			n.assumptions = o.appendValue(n.assumptions, x, a)
		}
	}
	for _, order := range o.model.Orders {
		if !n.isFree[order.Before] && !n.isFree[order.After] && o.Target(order.Lit.Var) >= int64(order.Lit.Bound) {
			n.assumptions = append(n.assumptions, order.Lit)
		}
	}
	n.assumptions = slices.DeleteFunc(n.assumptions, o.IsFalse)
	o.Effort += 10 * int64(len(o.model.Orders)+len(o.values))
}

func (n *neighbourhoods) release(x int) {
	if n.o.Effort += 15; !n.isFree[x] {
		n.isFree[x], n.free = true, append(n.free, x)
	}
}

// scattered frees any variables.
func (n *neighbourhoods) scattered(size int) {
	for range size {
		n.release(n.o.random.IntN(len(n.isFree)))
	}
}

// connected frees the variables near those that are free already, or else near any one.
func (n *neighbourhoods) connected(size int) {
	random, terms := n.o.random, n.o.problem.Terms()
	for tries := 8 * size; len(n.free) < size && tries > 0; tries-- {
		if len(n.free) == 0 || tries%(2*size) == 0 && tries < 8*size {
			n.scattered(1)
		}
		if own := n.terms[n.free[random.IntN(len(n.free))]]; len(own) > 0 {
			scope := terms[own[random.IntN(len(own))]].Scope
			for range min(len(scope), 4) {
				n.release(scope[random.IntN(len(scope))])
			}
		}
		n.o.Effort += 150
	}
}

// aroundCost frees the variables near a term that costs more than it might.
func (n *neighbourhoods) aroundCost(size int) {
	o, sign := n.o, network.Sign(n.o.problem)
	var values []int
	for tries := min(len(o.problem.Terms()), 1000); tries > 0 && len(n.free) == 0; tries-- {
		term := o.problem.Terms()[o.random.IntN(len(o.problem.Terms()))]
		least, most := term.Function.Range()
		if o.Effort += 30; least == most {
			continue
		}
		values = tuple.Gather(values[:0], o.centre.values, term.Scope)
		if o.Spend(40 * len(values)); arith.Scale(term.Function.Cost(values), sign) > min(sign*least, sign*most) {
			n.releaseSome(term.Scope, size/2+1)
		}
	}
	n.connected(size)
}

// releaseSome frees up to so many of some variables that lie together.
func (n *neighbourhoods) releaseSome(scope []int, count int) {
	count = min(count, len(scope))
	for _, x := range scope[n.o.random.IntN(len(scope)-count+1):][:count] {
		n.release(x)
	}
}

// wholeTerms frees all the variables of a few terms with one number of variables, such as some
// people's weeks, or some days' shifts.
func (n *neighbourhoods) wholeTerms(size int) {
	random, terms := n.o.random, n.o.problem.Terms()
	arity := 0
	for tries := 16 * size; len(n.free) < size && tries > 0; tries-- {
		if own := n.terms[random.IntN(len(n.terms))]; len(own) > 0 {
			scope := terms[own[random.IntN(len(own))]].Scope
			if arity < 2 {
				arity = len(scope)
			}
			if len(scope) == arity {
				n.releaseSome(scope, size-len(n.free))
			}
		}
		n.o.Effort += 80
	}
	n.connected(size)
}

// crossed frees the variables in which another good solution differs, and those near them.
func (n *neighbourhoods) crossed(size int) {
	if pool := n.o.host.Pool(); len(pool) > 1 {
		other, first := pool[1+n.o.random.IntN(len(pool)-1)], n.o.random.IntN(len(n.isFree))
		for k := 0; k < len(other) && len(n.free) < size; k++ {
			if x := (first + k) % len(other); other[x] != n.o.centre.values[x] {
				n.release(x)
			}
		}
	}
	n.connected(size)
}

// window frees the tasks of a stretch of time, and the other variables of the small terms on them.
func (n *neighbourhoods) window(size int) {
	const smallTerm = 4
	o, times := n.o, n.o.centre.values
	slices.SortFunc(n.timed, func(x, y int) int { return cmp.Or(cmp.Compare(times[x], times[y]), x-y) })
	o.Effort += 50 * int64(len(n.timed))
	n.releaseSome(n.timed, size)
	for _, x := range n.free {
		for _, i := range n.terms[x] {
			scope := o.problem.Terms()[i].Scope
			if len(scope) > smallTerm {
				continue
			}
			for _, y := range scope {
				if v := o.model.Integer(y); v == cdcl.Zero || o.StyleOf(v) == cdcl.Active {
					n.release(y)
				}
			}
		}
	}
}
