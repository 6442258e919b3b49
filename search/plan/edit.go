package plan

import (
	"fmt"
	"slices"

	"github.com/softac-go/softac/wcsp"
)

// mostRanked is the most values of a variable that Rank takes.
const mostRanked = 1 << 20

// Try returns the score that the plan would have after some edits, and leaves it as it is. An edit
// is a literal v.Is(a) on a variable that is not derived. A swap is two.
func (pl *Plan) Try(edits ...wcsp.Literal) (Score, error) {
	if err := pl.check(edits); err != nil {
		return Score{Cost: wcsp.Forbidden}, err
	}
	defer pl.state.Undo()
	return pl.scoreOf(pl.attempt(edits...)), nil
}

// Apply makes some edits, as [Plan.Try] takes them, and returns the new score. After an error it has made none.
func (pl *Plan) Apply(edits ...wcsp.Literal) (Score, error) {
	if err := pl.check(edits); err != nil {
		return Score{Cost: wcsp.Forbidden}, err
	}
	back := make([]wcsp.Literal, len(edits))
	for i, edit := range edits {
		back[i] = wcsp.Literal{Var: edit.Var, Value: pl.state.Committed[edit.Var]}
	}
	pl.history = append(pl.history, back)
	pl.commit(edits)
	return pl.Score(), nil
}

// Undo takes back the last call of [Plan.Apply] that still stands, and reports whether there was one.
func (pl *Plan) Undo() bool {
	last := len(pl.history) - 1
	if last < 0 {
		return false
	}
	pl.commit(pl.history[last])
	pl.history = pl.history[:last]
	return true
}

// A Choice is one value for a variable, with the rest of the plan as it is.
type Choice struct {
	Edit  wcsp.Literal
	Score Score
	// Breaks has the instances that would be worse off than under some other value of the variable.
	Breaks Violations
}

// Rank returns a choice for each value of variable x, the present one included, best first. Those
// that tie are in the order of their values. It takes two trials for each value.
func (pl *Plan) Rank(x int) ([]Choice, error) {
	if err := pl.check([]wcsp.Literal{{Var: x}}); err != nil {
		return nil, err
	}
	if size := pl.problem.Size(x); size > mostRanked {
		return nil, fmt.Errorf("plan: variable %q has %d values, and Rank takes %d", pl.problem.VariableName(x), size, mostRanked)
	}
	choices := make([]Choice, pl.problem.Size(x))
	best := map[int32]outcome{} // of the instances that some value improves
	var improvable []int32
	for a := range choices {
		choices[a].Edit = wcsp.Literal{Var: x, Value: a}
		for _, c := range pl.attempt(choices[a].Edit) {
			if least, known := best[c.instance]; !known && pl.instances[c.instance].worseThan(c.outcome) {
				best[c.instance], improvable = c.outcome, append(improvable, c.instance)
			} else if known && least.worseThan(c.outcome) {
				best[c.instance] = c.outcome
			}
		}
		pl.state.Undo()
	}
	for a := range choices {
		changes := pl.attempt(choices[a].Edit)
		choices[a].Score = pl.scoreOf(changes)
		for _, i := range improvable {
			changes = append(changes, change{i, pl.instances[i].outcome})
		}
		slices.SortStableFunc(changes, func(c, d change) int { return int(c.instance - d.instance) })
		for _, c := range slices.CompactFunc(changes, func(c, d change) bool { return c.instance == d.instance }) {
			least, known := best[c.instance]
			if !known {
				least = pl.instances[c.instance].outcome
			}
			if c.worseThan(least) {
				choices[a].Breaks = append(choices[a].Breaks, pl.violation(c))
			}
		}
		pl.state.Undo()
	}
	slices.SortStableFunc(choices, func(c, d Choice) int { return c.Score.Compare(d.Score) })
	return choices, nil
}

func (pl *Plan) check(edits []wcsp.Literal) error {
	p := pl.problem
	for _, edit := range edits {
		switch x := edit.Var; {
		case x < 0 || x >= p.NumVariables():
			return fmt.Errorf("plan: variable %d is not among the problem's %d", x, p.NumVariables())
		case edit.Value < 0 || edit.Value >= p.Size(x):
			return fmt.Errorf("plan: an edit names a value that variable %q does not have", p.VariableName(x))
		case edit.Not:
			return fmt.Errorf("plan: the edit %s gives no value; use Is", p.FormatLiteral(edit))
		case pl.inputs[x] != nil:
			return fmt.Errorf("plan: variable %q is derived; edit those that it follows from", p.VariableName(x))
		}
	}
	return nil
}

// attempt starts a trial of some edits, which the caller must commit or undo. It returns the
// instances whose terms change, in a slice that holds until the next call.
func (pl *Plan) attempt(edits ...wcsp.Literal) []change {
	for _, edit := range edits {
		pl.state.Set(edit.Var, edit.Value)
	}
	pl.settle()
	pl.trial = pl.trial[:0]
	for _, term := range pl.Changes() {
		i := pl.instanceOf[term.Constraint]
		in := &pl.instances[i]
		if in.place == 0 {
			pl.trial = append(pl.trial, change{i, in.outcome})
			in.place = int32(len(pl.trial))
		}
		c := &pl.trial[in.place-1]
		c.add(pl.Outcomes[term.Constraint], -1)
		c.add(term.Outcome, 1)
	}
	for _, c := range pl.trial {
		pl.instances[c.instance].place = 0
	}
	return pl.trial
}

func (pl *Plan) commit(edits []wcsp.Literal) {
	for _, c := range pl.attempt(edits...) {
		in := &pl.instances[c.instance]
		pl.broken += in.count(pl.levels, in.level, -1) + c.count(pl.levels, in.level, 1)
		in.outcome = c.outcome
	}
	pl.Commit()
}
