package valued

import (
	"slices"
	"sort"

	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/wcsp"
)

// Thresholds turn a problem in which an assignment is as good as its worst constraint
// into hard ones: is there an assignment that is at least this good?
type Thresholds[V any] struct {
	// Levels are the values that an assignment can have, best first, without Zero.
	Levels []V
	source *semiring.Problem[V]
	order  semiring.CSemiring[V]
}

// HasThresholds reports whether the problem is classical, fuzzy or possibilistic.
func HasThresholds[V any](p *semiring.Problem[V]) bool {
	return isOver(p, semiring.Classical()) || isOver(p, semiring.Fuzzy()) || isOver(p, semiring.Possibilistic())
}

// NewThresholds returns those of a problem that has them.
func NewThresholds[V any](p *semiring.Problem[V], order semiring.CSemiring[V]) *Thresholds[V] {
	distinct := func(values []V) []V {
		slices.SortFunc(values, func(a, b V) int { return int(wcsp.If(order.Better(b, a), 1) - wcsp.If(order.Better(a, b), 1)) })
		return slices.CompactFunc(values, order.Equal)
	}
	levels := []V{order.One(), order.Zero()}
	for _, c := range p.Constraints() {
		levels = append(levels, distinct(slices.Clone(c.Values))...)
	}
	levels = distinct(levels)
	return &Thresholds[V]{levels[:len(levels)-1], p, order}
}

func isOver[V, W any](p *semiring.Problem[V], s semiring.CSemiring[W]) bool {
	same, ok := any(p).(*semiring.Problem[W])
	return ok && same.Semiring() == s
}

// Better returns how many levels are better than v.
func (t *Thresholds[V]) Better(v V) int {
	return sort.Search(len(t.Levels), func(i int) bool { return !t.order.Better(t.Levels[i], v) })
}

// Problem returns the one whose solutions are as good as a level.
func (t *Thresholds[V]) Problem(level int) *wcsp.Problem {
	return Converted(t.source, func(_ int, v V) wcsp.Cost { return wcsp.If(t.order.Better(t.Levels[level], v), wcsp.Forbidden) })
}

// Variables returns a weighted problem with the variables of p, and no terms.
func Variables[V any](p *semiring.Problem[V]) *wcsp.Problem {
	q := wcsp.New()
	for x := range p.NumVariables() {
		q.AddVariable(p.VariableName(x), p.Size(x))
	}
	return q
}

// Converted returns p with a cost for each value of each constraint.
func Converted[V any](p *semiring.Problem[V], cost func(constraint int, v V) wcsp.Cost) *wcsp.Problem {
	q := Variables(p)
	for i, c := range p.Constraints() {
		sizes, costs := make([]int, len(c.Scope)), make([]wcsp.Cost, len(c.Values))
		for k, x := range c.Scope {
			sizes[k] = p.Size(x)
		}
		for j, v := range c.Values {
			costs[j] = cost(i, v)
		}
		q.Add(c.Name, wcsp.Dense(sizes, costs), c.Scope...)
	}
	return q
}
