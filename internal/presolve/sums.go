package presolve

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// inlineSums removes the helper variables of sums. A helper equals a linear form, by a hard
// equation, and is in at most one other constraint: a sum, or a cost in proportion to it.
// The form takes its place there, so no constraint grows by more than another has lost.
func (s *state) inlineSums() (count int) {
	replacements := map[int][]model.Constraint{}
	for i, c := range s.all {
		if _, taken := replacements[i]; taken || !s.mayHaveHelper(c) {
			continue
		}
		s.work(50 * c.Size())
		if zero, ok := equation(c); ok && s.inline(i, zero, replacements) {
			count++
		}
	}
	s.replace(replacements)
	return count
}

func (s *state) mayHaveHelper(c *model.Constraint) bool {
	return (c.Kind == model.Sum && c.IsHard() || c.Kind == model.Definition) &&
		slices.ContainsFunc(c.Scope, func(x int) bool { return s.sizes[x] > 2 && len(s.uses(x)) <= 2 })
}

// equation returns a form on the model's variables, if the constraint says just that it is 0.
func equation(c *model.Constraint) (zero constraint.Form, ok bool) {
	if f := c.Definition(); f != nil && f.Operation.Op == constraint.Copy {
		zero = f.Args[0].Minus(constraint.Index(0, f.Offset))
	} else if f := c.Sum(); f != nil && f.Demand != constraint.Outside && f.Weight == model.Forbidden && f.Span.Low == f.Span.High {
		zero = f.Form.Minus(constraint.Form{Constant: f.Span.Low})
	} else {
		return zero, false
	}
	return c.OnScope(zero), true
}

// helperIn returns the widest part of an equation whose variable could be a helper.
func (s *state) helperIn(zero constraint.Form) (helper constraint.Part, found bool) {
	for _, part := range zero.Parts {
		isPlain := (part.Factor == 1 || part.Factor == -1) && len(part.Entries) == 0
		if isPlain && len(s.uses(part.Var)) <= 2 && (!found || s.sizes[part.Var] >= s.sizes[helper.Var]) {
			helper, found = part, true
		}
	}
	return helper, found
}

// inline solves equation i, which makes a form zero, for its helper, and records what
// becomes of the helper's constraints. It reports whether it could.
func (s *state) inline(i int, zero constraint.Form, replacements map[int][]model.Constraint) bool {
	part, found := s.helperIn(zero)
	if !found {
		return false
	}
	y := part.Var
	others := slices.DeleteFunc(slices.Clone(s.uses(y)), func(other int32) bool { return int(other) == i })
	if len(others) > 0 {
		if _, taken := replacements[int(others[0])]; taken {
			return false
		}
	}
	value := constraint.Combine(constraint.Addend{Form: zero, Times: -part.Factor}, constraint.Addend{Form: constraint.Index(y, 0), Times: 1})
	domain := constraint.Span{High: int64(s.sizes[y] - 1)}
	bounds, ok := s.bounded(value, domain, constraint.Inside, model.Forbidden, s.constraints[i].Term)
	if !ok || len(others) > 0 && len(bounds) > 0 { // the helper's own range says something
		return false
	}
	if len(others) > 0 {
		rewritten, ok := s.inlined(&s.constraints[others[0]], y, value)
		if !ok {
			return false
		}
		replacements[int(others[0])] = rewritten
	}
	replacements[i] = bounds
	s.derive(y, func(assignment []int) int { return int(max(0, min(value.At(assignment), domain.High))) })
	return true
}

// inlined returns what becomes of a constraint when a form takes the place of y.
func (s *state) inlined(c *model.Constraint, y int, value constraint.Form) ([]model.Constraint, bool) {
	s.watch.Count(8 * c.Size())
	if slope, ok := slopeOf(c); ok {
		return s.spread(c, slope, value)
	}
	f := c.Sum()
	if f == nil {
		return nil, false
	}
	form := c.OnScope(f.Form)
	j := slices.IndexFunc(form.Parts, func(p constraint.Part) bool { return p.Var == y })
	if j < 0 || len(form.Parts[j].Entries) > 0 {
		return nil, false
	}
	factor := form.Parts[j].Factor
	if math.Abs(float64(factor))*value.Magnitude(s.size) > constraint.MaxMagnitude {
		return nil, false
	}
	form = constraint.Combine(constraint.Addend{Form: form, Times: 1}, constraint.Addend{Form: value.Minus(constraint.Index(y, 0)), Times: factor})
	rewritten, ok := s.bounded(form, f.Span, f.Demand, f.Weight, c.Term)
	least, most := f.Range()
	for _, g := range rewritten {
		low, high := g.Function.Range()
		ok = ok && least <= low && high <= most
	}
	return rewritten, ok
}

// slopeOf returns what each step from one value to the next adds to the cost of a
// constraint on one variable, if that is always the same.
func slopeOf(c *model.Constraint) (slope model.Cost, ok bool) {
	if len(c.Scope) != 1 {
		return 0, false
	}
	last := c.Function.Sizes()[0] - 1
	if t := c.Table(); t != nil && model.IsFull(t) && !slices.Contains(t.Costs(), model.Forbidden) {
		return constraint.SlopeOf(t.Costs())
	}
	f := c.Sum()
	if f == nil || f.Demand != constraint.Near || f.Weight == model.Forbidden || len(f.Form.Parts) != 1 || len(f.Form.Parts[0].Entries) > 0 {
		return 0, false
	}
	all := f.Form.Span(func(int) int { return last + 1 })
	return f.Cost([]int{1}) - f.Cost([]int{0}), last > 0 && (all.Low >= f.Span.High || all.High <= f.Span.Low)
}

// spread turns a cost in proportion to a form into one for each of its variables, and a constant.
func (s *state) spread(c *model.Constraint, slope model.Cost, value constraint.Form) (list []model.Constraint, ok bool) {
	cheapest := value.Constant // the form's number when each part costs least
	for _, part := range value.Parts {
		s.watch.Count(100 + 4*len(part.Entries))
		own := constraint.Form{Parts: []constraint.Part{part}}
		span := own.Span(s.size)
		best := span.Low
		if slope < 0 {
			best = span.High
		}
		cheapest += best
		costs, ok := s.bounded(own, constraint.Span{Low: best, High: best}, constraint.Near, max(slope, -slope), c.Term)
		if !ok {
			return nil, false
		}
		list = append(list, costs...)
	}
	constant := wcsp.Dense(nil, []model.Cost{c.Function.Cost([]int{0}) + slope*cheapest})
	return model.AppendSimplest(list, model.NewConstraint(constant, nil, c.Term)), true
}

// bounded returns a demand on a form of the model's variables, or no constraint if it
// always holds. It reports false if the numbers are too large.
func (s *state) bounded(form constraint.Form, span constraint.Span, demand constraint.Demand, weight model.Cost, term int32) ([]model.Constraint, bool) {
	piece, ok := constraint.BoundedPiece(s.sizes, form, span, demand, weight)
	if !ok {
		return nil, false
	}
	return model.AppendSimplest(nil, model.NewConstraint(piece[0].Function, piece[0].Positions, term)), true
}

func (s *state) size(x int) int { return s.sizes[x] }
