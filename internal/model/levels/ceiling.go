package levels

import (
	"math"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// limit adds hard terms under which some constraints together cost at most so much. The
// problem has their hard parts already.
func limit(p *wcsp.Problem, constraints []model.Constraint, most Cost) {
	var soft []model.Constraint
	slack := most
	for _, c := range constraints {
		if slack -= c.Floor(); c.IsHard() {
			most -= c.Floor()
		} else {
			soft = append(soft, c)
		}
	}
	if slack > 0 {
		addCeiling(p, soft, most)
		return
	}
	harden := model.Reweigher(func(Cost) Cost { return wcsp.Forbidden })
	for _, c := range soft {
		if c.Floor() == 0 && c.InnerKind() != model.Automaton { // whose cost may be that of its worst run
			p.Add("", harden(c.Function), c.Scope...)
		} else {
			addCeiling(p, []model.Constraint{c}, c.Floor())
		}
	}
}

// addCeiling adds one term: a sum if each constraint is a table on one variable, and otherwise a ceiling.
func addCeiling(p *wcsp.Problem, constraints []model.Constraint, most Cost) {
	f := &ceiling{most: most}
	var scope constraint.Numbering[int]
	var addends []constraint.Addend
	for _, c := range constraints {
		positions := make([]int, len(c.Scope))
		for k, x := range c.Scope {
			if positions[k] = scope.Of(x); positions[k] == len(f.sizes) {
				f.sizes = append(f.sizes, p.Size(x))
			}
		}
		if c.Scope = positions; len(positions) == 1 && c.Table() != nil && model.IsFull(c.Table()) {
			addends = append(addends, constraint.Addend{Form: finiteCosts(&c), Times: 1})
		}
		f.pieces = append(f.pieces, c)
	}
	if len(addends) == len(constraints) {
		within := constraint.Span{Low: math.MinInt64, High: most}
		if sum, err := constraint.NewBounded(f.sizes, constraint.Combine(addends...), within, constraint.Near, wcsp.Forbidden); err == nil {
			p.Add("", sum, scope.Values...)
			return
		}
	}
	p.Add("", f, scope.Values...)
}

// finiteCosts returns a full table on one variable as a form, with its least cost for a value that it forbids.
func finiteCosts(c *model.Constraint) constraint.Form {
	costs := make([]Cost, len(c.Costs()))
	for a, cost := range c.Costs() {
		if costs[a] = cost; cost == wcsp.Forbidden {
			costs[a] = c.Floor()
		}
	}
	return constraint.Listing(c.Scope[0], costs)
}

// A ceiling is a hard function, which forbids some pieces to cost more than so much together.
type ceiling struct {
	sizes  []int
	pieces []model.Constraint // whose scopes are positions
	most   Cost
}

func (f *ceiling) Sizes() []int              { return f.sizes }
func (f *ceiling) Range() (least, most Cost) { return 0, 0 }

func (f *ceiling) Cost(values []int) Cost {
	pieces := model.Model{Constraints: f.pieces}
	return wcsp.If(pieces.Total(values) > f.most, wcsp.Forbidden)
}

// Bound implements wcsp.Bounder, from the pieces that are decided and the floors of the others.
func (f *ceiling) Bound(values [][]int) (least, most Cost) {
	var total Cost
	var decided []int
	for i := range f.pieces {
		c := &f.pieces[i]
		decided = decided[:0]
		for _, k := range c.Scope {
			if len(values[k]) == 1 {
				decided = append(decided, values[k][0])
			}
		}
		if len(decided) == len(c.Scope) {
			total = wcsp.Total(total, c.Function.Cost(decided))
		} else {
			total = wcsp.Total(total, c.Floor())
		}
	}
	return wcsp.If(total > f.most, wcsp.Forbidden), 0
}

// Tracker implements wcsp.Trackable. It grades a tuple by how much too much the pieces cost.
func (f *ceiling) Tracker() wcsp.Tracker {
	t := &ceilingTracker{most: f.most, uses: make([][]use, len(f.sizes))}
	for _, c := range f.pieces {
		piece := &trackedPiece{Tracker: constraint.Track(c.Function)}
		t.update(piece)
		for own, k := range c.Scope {
			t.uses[k] = append(t.uses[k], use{piece, own})
		}
	}
	return t
}

type ceilingTracker struct {
	most, cost, violation Cost
	uses                  [][]use // by position
}

type use struct {
	piece    *trackedPiece
	position int // in the piece
}

type trackedPiece struct {
	wcsp.Tracker
	cost, violation Cost
}

func (t *ceilingTracker) Set(k, a int) {
	for _, u := range t.uses[k] {
		u.piece.Set(u.position, a)
		t.update(u.piece)
	}
}

func (t *ceilingTracker) update(piece *trackedPiece) {
	cost, violation := piece.Value()
	violation = min(violation, 1)
	t.cost, t.violation = t.cost+cost-piece.cost, t.violation+violation-piece.violation
	piece.cost, piece.violation = cost, violation
}

func (t *ceilingTracker) Value() (cost Cost, violation int64) {
	return 0, t.violation + max(0, t.cost-t.most)
}
