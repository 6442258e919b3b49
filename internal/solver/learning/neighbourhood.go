package learning

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/solver/learning/cdcl"
	"github.com/softac-go/softac/internal/solver/lns"
)

// mostDropped is the most assumptions that it gives up when it finds no better solution.
const mostDropped = 8

// neighbourhoods is the method of a large neighbourhood search that assumes the best values of
// the variables that are not free. Tasks keep their order instead of their times.
type neighbourhoods struct {
	o           *optimiser
	search      *lns.Search // nil until it is needed
	earlier     []int       // the sizes of its arms, in the search that this one resumes
	searched    int
	assumptions []cdcl.Lit
}

func (n *neighbourhoods) work(until int64) bool {
	o := n.o
	if !o.host.Solved() || len(o.values) < 2 || n.search == nil && !n.start() {
		return false
	}
	for o.Effort < until && o.alive() {
		o.follow(true)
		o.Guided = true
		o.hope()
		o.descent.enforce()
		n.search.Visit(o.centre.values)
	}
	return true
}

// start makes the search, and reports whether it could.
func (n *neighbourhoods) start() bool {
	o := n.o
	n.search = lns.NewSearch(o.source, o.host, o.random)
	if n.search == nil {
		return false
	}
	n.search.Add(n.visit, n.search.Decisions()/8+2, lns.Scattered, lns.AroundCost, lns.Connected, lns.WholeScopes, lns.Differing)
	if timed := o.model.Timed; len(o.model.Orders)+len(o.model.Resources) > 0 && len(timed) > 0 {
		n.search.Add(n.visit, len(timed)/8+2, lns.Window(timed))
	}
	n.search.Resize(n.earlier)
	return true
}

func (n *neighbourhoods) sizes() []int {
	if n.search == nil {
		return n.earlier
	}
	return n.search.Sizes()
}

// visit searches one neighbourhood.
func (n *neighbourhoods) visit() lns.Outcome {
	o, start := n.o, n.o.Effort
	n.searched++
	o.Effort += int64(n.search.Effort)
	n.search.Effort = 0
	n.assume()
	until, dropped := o.Effort+o.visitEffort(), 0
	result := o.search(n.assumptions, until)
	for ; result == cdcl.Failed && dropped < mostDropped && o.alive(); dropped++ {
		i := slices.Index(n.assumptions, o.Core()[0])
		n.assumptions = slices.Delete(n.assumptions, i, i+1)
		result = o.search(n.assumptions, until)
	}
	outcome := lns.Outcome{Improved: result == cdcl.Solved, Effort: o.Effort - start}
	if result == cdcl.Failed {
		outcome.Size = lns.TooSmall
	} else if !outcome.Improved && dropped == 0 {
		outcome.Size = lns.TooLarge
	}
	return outcome
}

// assume lists the assumptions that hold the variables which are not free.
func (n *neighbourhoods) assume() {
	o, isFree := n.o, n.search.IsFree
	n.assumptions = n.assumptions[:0]
	// Tasks with no order to keep stay where they are if they are before all the free ones.
	earliest := math.MaxInt
	for _, x := range o.model.Timed {
		if isFree[x] {
			earliest = min(earliest, o.centre.values[x])
		}
	}
	first := o.random.IntN(len(o.values))
	for k := range o.values {
		x := (first + k) % len(o.values)
		v, a := o.model.Integer(x), o.centre.values[x]
		if style := o.StyleOf(v); !isFree[x] && (v == cdcl.Zero || style == cdcl.Active || style == cdcl.Early && a < earliest) {
			n.assumptions = o.appendValue(n.assumptions, x, a)
		}
	}
	for _, order := range o.model.Orders {
		if !isFree[order.Before] && !isFree[order.After] && o.Target(order.Lit.Var) >= int64(order.Lit.Bound) {
			n.assumptions = append(n.assumptions, order.Lit)
		}
	}
	n.assumptions = slices.DeleteFunc(n.assumptions, o.IsFalse)
	o.Effort += 10 * int64(len(o.model.Orders)+len(o.values))
}
