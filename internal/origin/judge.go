package origin

import (
	"math"

	"github.com/softac-go/softac/internal/constraint"
)

const (
	forbidden = constraint.Forbidden
	// NoBound is past every cost that a problem can have.
	NoBound = 1<<58 + 1
)

// A Judge says what the results of one search prove of the model. Its costs are in the
// problem's own direction. It is not safe for concurrent use.
type Judge struct {
	Record
	sign             int64 // makes the smaller cost the better
	cutoff           int64 // times the sign
	revised, changed bool

	// The last answer of Cut.
	asked  int64
	window Window
	cut    bool
}

// NewJudge returns the judge of a search under a cutoff, which may be nil. It returns nil if
// the problem is its model.
func NewJudge[T ~term[F], F constraint.Function](p problem[T, F], cutoff *int64) *Judge {
	r := p.record()
	if r.Cut == nil && r.Rounding == 0 && r.Altered == "" {
		return nil
	}
	j := &Judge{Record: *r, sign: 1, asked: math.MinInt64, cut: r.Cut != nil}
	if p.Maximizes() {
		j.sign = -1
	}
	j.cutoff = j.turned(p.Cutoff())
	if cutoff != nil {
		j.cutoff = min(j.cutoff, j.turned(*cutoff))
	}
	j.revised, j.changed = changes(p)
	return j
}

// turned converts between the problem's direction and that of minimising.
func (j *Judge) turned(cost int64) int64 {
	if cost == forbidden {
		return cost
	}
	return j.sign * max(-NoBound, min(cost, NoBound))
}

// Best takes the cost of the best solution found and a bound on the problem, either of which
// may be Forbidden. It returns a bound on the model, and why, if that is a weaker one. Where
// there is none, the bound is NoBound in magnitude.
func (j *Judge) Best(cost, bound int64) (proved int64, caveat string) {
	if j.Altered != "" {
		return -j.sign * NoBound, j.Altered
	}
	if j.Cut != nil && j.changed {
		return -j.sign * NoBound, "the problem has changed since it was read, and has only a part of the range of some variables, so the search proves nothing"
	}
	toBeat := min(j.turned(cost), j.cutoff)
	if j.cut && toBeat != j.asked { // what hides nothing at one cost hides nothing at a better one
		j.asked = toBeat
		j.window, j.cut = j.Cut(j.turned(toBeat), cost != forbidden)
	}
	if j.cut {
		return -j.sign * NoBound, j.window.caveat()
	}
	return j.unrounded(bound)
}

// Several is Best for a question about more solutions than a best one. If ranked is false,
// the answer does not rest on their costs.
func (j *Judge) Several(bound int64, ranked bool) (proved int64, caveat string) {
	switch {
	case j.Altered != "":
		return -j.sign * NoBound, j.Altered
	case j.Cut != nil:
		return -j.sign * NoBound, "only a part of the range of some variables was searched, so the answer is not proved: give every variable narrow bounds"
	case !ranked && j.cutoff == forbidden:
		return bound, ""
	}
	return j.unrounded(bound)
}

func (j *Judge) unrounded(bound int64) (proved int64, caveat string) {
	least := min(j.turned(bound), j.cutoff)
	switch {
	case j.Rounding == 0 || least == forbidden:
		return bound, ""
	case j.revised:
		return -j.sign * NoBound, "the costs were rounded when they were read, and have changed since, so the search proves nothing"
	}
	return j.turned(least - j.Rounding), "the costs were rounded when they were read, so a solution may be better by as much as the bound allows"
}
