package plan

import (
	"slices"

	"github.com/softac-go/softac/internal/constraint"
)

// A Difference is what sets one plan apart from an earlier one.
type Difference struct {
	Moves []Move
	// Added has the violations that only the later plan has, and Removed those that only the earlier
	// one has. One whose amount or cost has changed is in both.
	Added, Removed Violations
}

// A Move is a variable whose value has changed, by their names. From is empty if only the later
// plan has the variable, and To if only the earlier one has.
type Move struct{ Variable, From, To string }

// Diff compares two plans, whose problems may differ. It matches variables by name, and those of
// one name in order. It leaves out derived ones. It matches violations by rule and subjects, or by
// their variables if they have no subjects.
func Diff(before, after *Plan) Difference {
	var d Difference
	earlier := map[string][]int{}
	for x := range before.own {
		name := before.problem.VariableName(x)
		earlier[name] = append(earlier[name], x)
	}
	for x := range after.own {
		move := Move{Variable: after.problem.VariableName(x), To: after.valueName(x)}
		matches := earlier[move.Variable]
		if len(matches) > 0 {
			move.From, earlier[move.Variable] = before.valueName(matches[0]), matches[1:]
		}
		if move.From != move.To || len(matches) == 0 {
			d.Moves = append(d.Moves, move)
		}
	}
	for x := range before.own {
		if name := before.problem.VariableName(x); slices.Contains(earlier[name], x) {
			d.Moves = append(d.Moves, Move{Variable: name, From: before.valueName(x)})
		}
	}
	old, current := before.keyed(), after.keyed()
	d.Added, d.Removed = without(current, old), without(old, current)
	return d
}

// own yields the variables that are not derived.
func (pl *Plan) own(yield func(x int) bool) {
	for x, inputs := range pl.inputs {
		if inputs == nil && !yield(x) {
			return
		}
	}
}

// A keyed is a violation, with what identifies it in any plan.
type keyed struct {
	Violation
	key string
}

func (pl *Plan) keyed() (all []keyed) {
	for _, v := range pl.Violations() {
		key := constraint.Record{}.Text(v.Rule).Numbers(v.Amount, v.Cost, int64(len(v.Subjects)))
		for _, s := range v.Subjects {
			key = key.Text(s.Kind).Text(s.Name)
		}
		for i := 0; i < len(v.Vars) && len(v.Subjects) == 0; i++ {
			key = key.Text(pl.problem.VariableName(v.Vars[i]))
		}
		all = append(all, keyed{v, string(key)})
	}
	return all
}

// without returns some violations, less one for each of the others that has the same key.
func without(some, others []keyed) (rest Violations) {
	counts := map[string]int{}
	for _, v := range others {
		counts[v.key]++
	}
	for _, v := range some {
		if counts[v.key]--; counts[v.key] < 0 {
			rest = append(rest, v.Violation)
		}
	}
	return rest
}
