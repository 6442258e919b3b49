package plan

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// A Violation is an instance of a rule that costs something under a plan, or is broken. The
// caller must not modify its slices.
type Violation struct {
	Rule     string // empty for a term that has no name
	Level    int
	Subjects []wcsp.Subject // each as the plan chooses it
	// Amount is the number of units that the rule's weight is charged for, or would be if a hard
	// rule were made soft: see [wcsp.Problem.Reweight]. It is the value of the expression for
	// [wcsp.Pay], the fewest values to change for a [wcsp.Sequence] that is broken, and 1 for a table.
	Amount int64
	// Cost is Forbidden, or else what the instance adds to its level.
	Cost wcsp.Cost
	// Vars has the indexes of the variables that the instance depends on, ascending. In place
	// of a derived variable it has those that it follows from.
	Vars []int
}

// String returns the violation as in "most shifts (nurse ann): 2 units, forbidden".
func (v Violation) String() string {
	text := wcsp.Instance{Rule: cmp.Or(v.Rule, "a term with no name"), Subjects: v.Subjects}.String() + ": "
	if v.Amount != 1 && v.Amount != v.Cost {
		text += strconv.FormatInt(v.Amount, 10) + " units, "
	}
	if v.Cost == wcsp.Forbidden {
		return text + "forbidden"
	}
	return text + strconv.FormatInt(v.Cost, 10)
}

// Violations is a list of them.
type Violations []Violation

// Violations returns all of the plan's, in the order in which their instances were added. A
// [wcsp.BinPacking], which a [Score] counts once, has one for each overfull bin. That is about
// a subject of the kind "bin", and its Vars are those of the items in the bin.
func (pl *Plan) Violations() (all Violations) {
	for i := range pl.instances {
		if o := pl.instances[i].outcome; o.broken > 0 || o.cost != 0 {
			all = append(all, pl.byBin(&pl.instances[i], pl.violation(change{int32(i), o}))...)
		}
	}
	return all
}

// Broken returns those that cost Forbidden.
func (vs Violations) Broken() Violations {
	return slices.DeleteFunc(slices.Clone(vs), func(v Violation) bool { return v.Cost != wcsp.Forbidden })
}

// Cost returns the sum of those in a level that are not broken.
func (vs Violations) Cost(level int) (sum wcsp.Cost) {
	for _, v := range vs {
		sum += wcsp.If(v.Level == level && v.Cost != wcsp.Forbidden, v.Cost)
	}
	return sum
}

// A Group is the violations of one rule, or those about one subject.
type Group struct {
	Name string
	Violations
}

// ByRule returns a group for each rule, in the order in which they first occur.
func (vs Violations) ByRule() []Group {
	return vs.grouped(func(v Violation) []string { return []string{v.Rule} })
}

// BySubject returns a group for each subject of a kind, in the order in which they first occur.
// A violation with several such subjects is in the group of each, and one with none is left out.
func (vs Violations) BySubject(kind string) []Group {
	return vs.grouped(func(v Violation) (names []string) {
		for _, s := range v.Subjects {
			if s.Kind == kind && !slices.Contains(names, s.Name) {
				names = append(names, s.Name)
			}
		}
		return names
	})
}

func (vs Violations) grouped(namesOf func(Violation) []string) (groups []Group) {
	var places constraint.Numbering[string]
	for _, v := range vs {
		for _, name := range namesOf(v) {
			i := places.Of(name)
			if i == len(groups) {
				groups = append(groups, Group{Name: name})
			}
			groups[i].Violations = append(groups[i].Violations, v)
		}
	}
	return groups
}

// violation describes an instance under the evaluator's present values, at which it has the outcome.
func (pl *Plan) violation(c change) Violation {
	in := &pl.instances[c.instance]
	v := Violation{Rule: in.Rule, Level: int(in.level), Cost: pl.sign * c.cost, Vars: pl.varsOf(in)}
	for _, s := range in.Subjects {
		v.Subjects = append(v.Subjects, s.In(pl.state.Values))
	}
	if c.broken > 0 {
		v.Cost = wcsp.Forbidden
	} else if in.Weight != 0 {
		v.Amount = v.Cost / in.Weight
		return v
	}
	for _, term := range in.Terms {
		v.Amount = constraint.Plus(v.Amount, pl.amount(term, c.broken > 0))
	}
	return v
}

// varsOf returns Violation.Vars.
func (pl *Plan) varsOf(in *instance) []int {
	if in.vars != nil {
		return in.vars
	}
	var todo []int
	for _, term := range in.Terms {
		todo = append(todo, pl.model.Constraints[term].Scope...)
	}
	in.vars = pl.sourcesOf(todo)
	return in.vars
}

// sourcesOf returns some variables in order, with those that it follows from in place of a derived
// one. It uses up the slice.
func (pl *Plan) sourcesOf(todo []int) []int {
	vars, expanded := []int{}, map[*int]bool{} // the variables of a group have one slice of inputs
	for len(todo) > 0 {
		x := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if inputs := pl.inputs[x]; inputs == nil {
			vars = append(vars, x)
		} else if len(inputs) > 0 && !expanded[&inputs[0]] {
			expanded[&inputs[0]], todo = true, append(todo, inputs...)
		}
	}
	slices.Sort(vars)
	return slices.Clip(slices.Compact(vars))
}
