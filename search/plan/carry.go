package plan

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/softac-go/softac/internal/constraint/rulebook"
	"github.com/softac-go/softac/wcsp"
)

// Pin returns the assumptions under which some variables, given by index, keep their values in
// the plan. Give them as the Assume of a search of the plan's problem, or of a clone. Presolve
// then removes those variables, so no solver spends anything on them, and [Closest] keeps them too.
// It panics if an index is out of range.
func (pl *Plan) Pin(vars ...int) []wcsp.Literal {
	pins := make([]wcsp.Literal, len(vars))
	for i, x := range vars {
		pins[i] = wcsp.Literal{Var: x, Value: pl.state.Committed[x]}
	}
	return pins
}

// Carry returns the plan as an assignment of another problem, such as next week's, for
// [wcsp.Stay] and a search's Start. Variables and values go by name. A variable of q is
// [wcsp.Unassigned] if the plan has none of its name, or has a value that it lacks.
//
// It is an error if two variables that are not derived have one name, in either problem.
func (pl *Plan) Carry(q *wcsp.Problem) ([]int, error) {
	if err := q.Err(); err != nil {
		return nil, err
	}
	from, err := byName(pl.problem)
	if err != nil {
		return nil, err
	}
	to, err := byName(q)
	if err != nil {
		return nil, err
	}
	carried := slices.Repeat([]int{wcsp.Unassigned}, q.NumVariables())
	for name, y := range to {
		if x, ok := from[name]; ok {
			carried[y] = valueNamed(q, y, pl.valueName(x), pl.state.Committed[x])
		}
	}
	return q.Complete(carried), nil
}

func (pl *Plan) valueName(x int) string { return pl.problem.ValueName(x, pl.state.Committed[x]) }

// byName returns the variables of p that are not derived.
func byName(p *wcsp.Problem) (map[string]int, error) {
	variables := make(map[string]int, p.NumVariables())
	for x, inputs := range rulebook.Of(p).Inputs(p.NumVariables()) {
		if inputs != nil {
			continue
		}
		name := p.VariableName(x)
		if _, taken := variables[name]; taken {
			return nil, fmt.Errorf("plan: two variables have the name %q", name)
		}
		variables[name] = x
	}
	return variables, nil
}

// valueNamed returns the index of a value of x, or Unassigned. It tries a likely one first.
func valueNamed(p *wcsp.Problem, x int, name string, likely int) int {
	is := func(a int64) bool { return 0 <= a && a < int64(p.Size(x)) && p.ValueName(x, int(a)) == name }
	if is(int64(likely)) {
		return likely
	}
	low, lowErr := strconv.ParseInt(p.ValueName(x, 0), 10, 64)
	if n, err := strconv.ParseInt(name, 10, 64); err == nil && lowErr == nil && is(n-low) {
		return int(n - low)
	}
	_, isRange := slices.BinarySearch(rulebook.Of(p).Ranges, x)
	for a := 0; a < p.Size(x) && (!isRange || lowErr != nil); a++ {
		if is(int64(a)) {
			return a
		}
	}
	return wcsp.Unassigned
}
