package plan

import (
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint/rulebook"
	"github.com/softac-go/softac/internal/delta"
	"github.com/softac-go/softac/internal/model"
)

// An evaluator is local search's, on a model that has not been presolved. Its derived variables
// are exactly the problem's. A variable that only the user's own constraints define is theirs to edit.
type evaluator struct {
	*delta.Itemizer
	state *delta.State
	model *model.Model

	// The recipes that the state has no method for, in order, with one for each group.
	recipes []rulebook.Recipe
	readers map[int][]int // by variable: those of them that it is an input of
	scratch []int         // an assignment, for groups to fill
}

// newEvaluator returns that of a complete assignment.
func newEvaluator(m *model.Model, recipes []rulebook.Recipe, assignment []int) *evaluator {
	e := &evaluator{model: m, state: delta.New(m, derivationsOf(m, recipes), nil, nil), readers: map[int][]int{}}
	for _, r := range recipes {
		last := len(e.recipes) - 1
		if e.state.Inputs(r.Scope[0]) != nil || r.Group != nil && last >= 0 && e.recipes[last].Group == r.Group {
			continue
		}
		for _, x := range r.Inputs() {
			e.readers[x] = append(e.readers[x], len(e.recipes))
		}
		e.recipes = append(e.recipes, r)
	}
	for x, a := range assignment {
		if e.state.Inputs(x) == nil {
			e.state.Set(x, a)
		}
	}
	e.state.Settle()
	e.state.Commit()
	e.Itemizer, e.scratch = delta.NewItemizer(e.state, m), slices.Clone(assignment)
	return e
}

// derivationsOf returns those of the model's definitions that say what a recipe does.
func derivationsOf(m *model.Model, recipes []rulebook.Recipe) (derivations []model.Derivation) {
	if len(recipes) == 0 {
		return nil
	}
	definitions := m.Definitions(nil)
	for _, r := range recipes {
		d := definitions.Of(r.Scope[0])
		if d != nil && slices.Equal(d.Inputs, r.Inputs()) && (d.Formula != nil || d.Loads != nil || isTableOf(d, r)) {
			derivations = append(derivations, *d)
		}
	}
	return derivations
}

func isTableOf(d *model.Derivation, r rulebook.Recipe) bool {
	if d.Outputs == nil || r.Group != nil || len(d.Inputs) != 1 {
		return false
	}
	for a, output := range d.Outputs {
		if r.Result([]int{0, a}) != int64(output) {
			return false
		}
	}
	return true
}

// settle brings all derived variables in step with the trial.
func (e *evaluator) settle() {
	e.state.Settle()
	var due []int // recipes, in order
	for seen := 0; len(e.recipes) > 0; due = due[1:] {
		for _, x := range e.state.Changed[seen:] {
			for _, i := range e.readers[int(x)] {
				if at, found := slices.BinarySearch(due, i); !found {
					due = slices.Insert(due, at, i)
				}
			}
		}
		if seen = len(e.state.Changed); len(due) == 0 {
			return
		}
		e.follow(e.recipes[due[0]])
		e.state.Settle()
	}
}

// follow sets the variables of a recipe in the trial.
func (e *evaluator) follow(r rulebook.Recipe) {
	s := e.state
	if r.Group == nil {
		x := r.Scope[0]
		s.Set(x, int(max(0, min(r.Result(tuple.Gather(nil, s.Values, r.Scope)), int64(s.Size(x)-1)))))
		return
	}
	for _, x := range r.Group.Inputs {
		e.scratch[x] = s.Values[x]
	}
	r.Group.Fill(e.scratch)
	for _, x := range r.Group.Outputs {
		s.Set(x, e.scratch[x])
	}
}
