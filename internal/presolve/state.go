package presolve

import (
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/model"
)

// A state is the model as the passes have left it. Its variables keep their numbers until the end.
type state struct {
	first       *model.Model
	sizes       []int
	constraints []model.Constraint // replaced, never modified
	constant    model.Cost
	infeasible  bool
	changed     bool
	postsolve
	// held marks the variables that were to be removed, but that some constraint could not do without.
	held  []bool
	index *model.Uses // of the constraints; nil if it is out of date

	rows [][]int32 // by variable: scratch for a grid

	watch  *halt.Watch
	effort int // not yet reported
}

func newState(m *model.Model) *state {
	n := len(m.Sizes)
	return &state{
		first: m, sizes: m.Sizes, constraints: m.Constraints, constant: m.Constant,
		postsolve: postsolve{fates: make([]Fate, n), values: make([]int, n)}, held: make([]bool, n),
	}
}

// work counts some effort. It does not return if the presolve is abandoned.
func (s *state) work(effort int) {
	s.effort += effort
	s.watch.Count(1 + effort/4)
}

// all yields the constraints, and counts the effort of that.
func (s *state) all(yield func(i int, c *model.Constraint) bool) {
	for i := range s.constraints {
		c := &s.constraints[i]
		s.work(10 + 2*len(c.Scope))
		if !yield(i, c) {
			return
		}
	}
}

// uses returns the constraints on a variable.
func (s *state) uses(x int) []int32 {
	if s.index == nil {
		s.index = model.NewUses(len(s.sizes), s.constraints, s.watch)
		s.work(40 * len(s.constraints))
	}
	return s.index.Of(x)
}

// rewrite has replace append what becomes of each constraint that is chosen, and keeps the others.
func (s *state) rewrite(chosen func(i int) bool, replace func(list []model.Constraint, i int) []model.Constraint) {
	var list []model.Constraint
	for i, c := range s.all {
		switch {
		case chosen(i):
			if list == nil {
				list = halt.Grow(s.watch, s.constraints[:i:i], len(s.constraints)-i)
			}
			list = replace(list, i)
			s.work(300 + 60*len(c.Scope))
			s.watch.Count(4 * c.Size())
		case list != nil:
			list = append(list, *c)
		}
	}
	if list != nil {
		s.constraints, s.index, s.changed = list, nil, true
	}
}

// replace rewrites the constraints that have an entry in a map.
func (s *state) replace(replacements map[int][]model.Constraint) {
	if len(replacements) == 0 {
		return
	}
	chosen := make([]bool, len(s.constraints))
	for i := range replacements {
		chosen[i] = true
	}
	s.rewrite(func(i int) bool { return chosen[i] }, func(list []model.Constraint, i int) []model.Constraint {
		return append(list, replacements[i]...)
	})
}

// derive removes a variable that no constraint is left on.
func (s *state) derive(x int, value func(assignment []int) int) {
	s.fates[x] = Derived
	s.stack = append(s.stack, derivation{x, value})
}

// identity returns a slot for each variable that leaves it as it is.
func (s *state) identity() []tuple.Slot {
	slots := make([]tuple.Slot, len(s.sizes))
	for x := range slots {
		slots[x].Var = x
	}
	return slots
}

// substitute puts each variable's slot in its place, and returns how many variables that
// removed. One that is held stays, with a constraint that ties it to its slot.
func (s *state) substitute(slots []tuple.Slot) (removed int) {
	stays := make([]bool, len(slots))
	substitution := model.Substitution{
		Slot: func(x int) tuple.Slot { return slots[x] },
		Hold: func(x int) int {
			stays[x] = true
			return x
		},
		Watch: s.watch,
	}
	isReplaced := func(x int) bool { return slots[x].Var != x }
	s.rewrite(
		func(i int) bool { return slices.ContainsFunc(s.constraints[i].Scope, isReplaced) },
		func(list []model.Constraint, i int) []model.Constraint {
			return substitution.Append(list, s.constraints[i])
		},
	)
	for x, slot := range slots {
		s.watch.Count(4 + len(slot.Map))
		switch {
		case !isReplaced(x):
			continue
		case stays[x]:
			s.held[x] = true
			s.tie(x, slot)
			continue
		case slot.Var == tuple.Fixed:
			s.fates[x], s.values[x] = Fixed, slot.Map[0]
		default:
			s.derive(x, slot.In)
		}
		removed++
	}
	return removed
}

// result numbers the variables that are left from 0.
func (s *state) result() *Result {
	if s.infeasible || s.constant == model.Forbidden {
		return s.refutation()
	}
	if !slices.ContainsFunc(s.fates, func(f Fate) bool { return f != Kept }) {
		if !s.changed {
			return None(s.first)
		}
		return None(&model.Model{Sizes: s.sizes, Constraints: s.constraints, Constant: s.constant, Top: s.first.Top})
	}
	r := &Result{Model: &model.Model{Constant: s.constant, Top: s.first.Top}, postsolve: s.postsolve}
	numbers := make([]int, len(s.sizes))
	for x, fate := range s.fates {
		s.watch.Count(1)
		if fate == Kept {
			numbers[x] = len(r.sources)
			r.sources, r.Model.Sizes = append(r.sources, x), append(r.Model.Sizes, s.sizes[x])
		}
	}
	positions := 0
	for i := range s.constraints {
		positions += len(s.constraints[i].Scope)
	}
	r.Model.Constraints = make([]model.Constraint, len(s.constraints))
	scopes := make([]int, 0, positions)
	for i, c := range s.all {
		first := len(scopes)
		scopes = tuple.Gather(scopes, numbers, c.Scope)
		r.Model.Constraints[i] = *c
		r.Model.Constraints[i].Scope = slices.Clip(scopes[first:])
	}
	return r
}

// refutation returns a model with no variable and no solution.
func (s *state) refutation() *Result {
	fixed := postsolve{fates: slices.Repeat([]Fate{Fixed}, len(s.sizes)), values: s.values}
	return &Result{Model: &model.Model{Constant: model.Forbidden, Top: s.first.Top}, postsolve: fixed}
}
