package rows

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/model"
)

const (
	// mostValues is the most of a variable in a row.
	mostValues = 1 << 8
	// A constraint is local to a row if its variables are at most mostApart steps of the automaton apart.
	mostApart = 3
	// mostRemembered is the most tuples of earlier values that a diagram keeps for its local constraints.
	mostRemembered = 1 << 9
	// mostStates is the most tuples of states of the automata on one row.
	mostStates = 1 << 20
)

// A draft is a row before it is unfolded.
type draft struct {
	vars     []int
	automata []*automaton
	locals   []*model.Constraint
	// until has, for each position, the last one at which a local constraint reads it.
	until []int
	// remembered has, for each position, the number of tuples of values that are kept past it.
	remembered []int
	states     int
}

// A place is where a variable stands.
type place struct {
	row      int32 // or nowhere
	position int32
	step     int32 // the position in the row's first automaton that it stands at or next to
}

const nowhere = -1

// A layout divides the variables of a model into rows.
type layout struct {
	*model.Model
	watch       *halt.Watch
	definitions *model.Definitions
	outputs     map[int][]int // by variable: those that are derived from it and from few others
	places      []place
	drafts      []*draft
	joined      []bool // by constraint: whether it is part of a diagram
}

// layOut makes a row of each automaton that shares no variable with a longer one, and then a row of
// each narrow decision that is left.
func layOut(m *model.Model, definitions *model.Definitions, watch *halt.Watch) *layout {
	l := &layout{
		Model: m, watch: watch, definitions: definitions, outputs: map[int][]int{},
		places: slices.Repeat([]place{{row: nowhere}}, len(m.Sizes)), joined: make([]bool, len(m.Constraints)),
	}
	for _, d := range l.definitions.List {
		watch.Count(16)
		if len(d.Inputs) <= mostApart+1 {
			for _, x := range d.Inputs {
				l.outputs[x] = append(l.outputs[x], d.Var)
			}
		}
	}
	var automata []int
	for i := range m.Constraints {
		if m.Constraints[i].Kind == model.Automaton {
			automata = append(automata, i)
		}
	}
	slices.SortStableFunc(automata, func(i, j int) int { return len(m.Constraints[j].Scope) - len(m.Constraints[i].Scope) })
	for _, i := range automata {
		l.joined[i] = l.addAutomaton(&m.Constraints[i])
	}
	for _, hard := range []bool{true, false} {
		for i := range m.Constraints {
			c := &m.Constraints[i]
			watch.Count(1 + len(c.Scope))
			if !l.joined[i] && len(c.Scope) > 1 && c.IsHard() == hard {
				l.joined[i] = l.addLocal(c)
			}
		}
	}
	for x := range m.Sizes {
		watch.Count(16)
		if l.isFree(x) && l.definitions.Of(x) == nil {
			l.places[x].row = int32(len(l.drafts))
			l.drafts = append(l.drafts, newDraft([]int{x}))
		}
	}
	return l
}

func newDraft(vars []int) *draft {
	return &draft{vars: vars, until: make([]int, len(vars)), remembered: slices.Repeat([]int{1}, len(vars)), states: 1}
}

// isFree reports whether a variable could be put in a row, and is in none.
func (l *layout) isFree(x int) bool { return l.places[x].row == nowhere && l.Sizes[x] <= mostValues }

// addAutomaton starts a row, or adds to one that has the whole scope in the same order. It reports whether it could.
func (l *layout) addAutomaton(c *model.Constraint) bool {
	l.watch.Count(16 * len(c.Scope))
	if len(c.Scope) < 2 || !c.IsDistinct() {
		return false
	}
	a := newAutomaton(c, l.watch)
	if a == nil {
		return false
	}
	if !slices.ContainsFunc(c.Scope, func(x int) bool { return !l.isFree(x) }) {
		l.addRow(c.Scope)
	}
	d := l.draftOf(c.Scope)
	inOrder := slices.IsSortedFunc(c.Scope, func(x, y int) int { return cmp.Compare(l.places[x].position, l.places[y].position) })
	if d == nil || !inOrder || len(a.ends) > mostStates/d.states {
		return false
	}
	d.automata, d.states = append(d.automata, a), d.states*len(a.ends)
	return true
}

// addRow makes a row of some variables, of those that are derived from a few neighbours among them, and of those
// that they are derived from one to one.
func (l *layout) addRow(scope []int) {
	row, vars := int32(len(l.drafts)), slices.Clone(scope)
	for k, x := range scope {
		l.places[x] = place{row: row, step: int32(k)}
	}
	add := func(y int, step int32) { l.places[y], vars = place{row: row, step: step}, append(vars, y) }
	for i := 0; i < len(vars); i++ {
		x := vars[i]
		l.watch.Count(16 * (1 + len(l.outputs[x])))
		if d := l.definitions.Of(x); d != nil && len(d.Inputs) == 1 && l.isFree(d.Inputs[0]) {
			add(d.Inputs[0], l.places[x].step)
		}
		for _, y := range l.outputs[x] {
			if last, near := l.areNear(l.definitions.Of(y).Inputs); near && l.isFree(y) {
				add(y, last)
			}
		}
	}
	slices.SortStableFunc(vars, func(x, y int) int { return cmp.Compare(l.places[x].step, l.places[y].step) })
	for k, x := range vars {
		l.places[x].position = int32(k)
	}
	l.drafts = append(l.drafts, newDraft(vars))
}

// rowOf returns the row that has all of some variables, or nowhere.
func (l *layout) rowOf(vars []int) int32 {
	row := l.places[vars[0]].row
	if slices.ContainsFunc(vars, func(x int) bool { return l.places[x].row != row }) {
		return nowhere
	}
	return row
}

func (l *layout) draftOf(vars []int) *draft {
	if row := l.rowOf(vars); row != nowhere {
		return l.drafts[row]
	}
	return nil
}

// areNear reports whether some variables stand close together in one row, and returns the last of their steps.
func (l *layout) areNear(vars []int) (last int32, near bool) {
	first := l.places[vars[0]].step
	for _, x := range vars {
		first, last = min(first, l.places[x].step), max(last, l.places[x].step)
	}
	return last, last-first <= mostApart && l.rowOf(vars) != nowhere
}

// addLocal adds a constraint to the row that it is local to, and reports whether there was room for it.
func (l *layout) addLocal(c *model.Constraint) bool {
	if _, near := l.areNear(c.Scope); !near {
		return false
	}
	d, first, last := l.draftOf(c.Scope), len(l.Sizes), l.lastOf(c)
	for _, x := range c.Scope {
		first = min(first, int(l.places[x].position))
	}
	until, remembered := slices.Clone(d.until[first:last]), slices.Clone(d.remembered[first:last])
	for _, x := range c.Scope {
		k := int(l.places[x].position)
		if k == last {
			continue
		}
		for past := max(k, until[k-first]); past < last; past++ {
			remembered[past-first] *= l.Sizes[x]
			if remembered[past-first] > mostRemembered {
				return false
			}
		}
		until[k-first] = max(until[k-first], last)
	}
	copy(d.until[first:], until)
	copy(d.remembered[first:], remembered)
	d.locals = append(d.locals, c)
	return true
}

// lastOf returns the last position that a constraint on one row reads.
func (l *layout) lastOf(c *model.Constraint) (last int) {
	for _, x := range c.Scope {
		last = max(last, int(l.places[x].position))
	}
	return last
}
