package delta

import (
	"github.com/softac-go/softac/internal/base/sparse"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// An Itemizer knows the outcome of each constraint of a State's model. From when it is made, trials
// must be committed through it, and no variable may be Unplaced.
type Itemizer struct {
	// Outcomes has that of each constraint under the committed values. It is there to be read. A
	// constraint that only defines a derived variable always holds.
	Outcomes []Outcome

	state   *State
	model   *model.Model
	unary   [][]int32 // by variable: the constraints that it keeps as a cost for each value
	changes []Change
	places  []int32    // by constraint: 1 + its index in changes, or 0
	seen    sparse.Set // counters
	tuple   [1]int
}

// A Change is the outcome of a constraint in a trial.
type Change struct {
	Constraint int
	Outcome
}

// NewItemizer returns that of a State with no trial, and of the model that it was made from.
func NewItemizer(s *State, m *model.Model) *Itemizer {
	z := &Itemizer{
		Outcomes: make([]Outcome, len(m.Constraints)), state: s, model: m, unary: make([][]int32, len(m.Sizes)),
		places: make([]int32, len(m.Constraints)), seen: sparse.NewSet(len(s.counter)),
	}
	for i := range s.counter {
		if c, of := &s.counter[i], s.about[i].constraint; of != none {
			z.Outcomes[of] = z.Outcomes[of].plus(c.outcome(c.sum), 1)
		}
	}
	var values []int
	for i := range m.Constraints {
		c := &m.Constraints[i]
		if isUnary(c) {
			z.unary[c.Scope[0]] = append(z.unary[c.Scope[0]], int32(i))
		}
		// The function also has the constant that its counters leave out.
		values = tuple.Gather(values[:0], s.Committed, c.Scope)
		if cost := c.Function.Cost(values); cost != wcsp.Forbidden || z.Outcomes[i].Violation == 0 {
			z.Outcomes[i] = outcomeOf(cost)
		}
	}
	for i := range s.tracker {
		z.Outcomes[s.tracker[i].constraint] = s.tracker[i].committed
	}
	return z
}

func (c *counter) outcome(sum int64) Outcome {
	if c.rate > 0 {
		return Outcome{Violation: c.missOf(sum)}
	}
	return Outcome{Cost: c.weight * c.missOf(sum)}
}

func (o Outcome) plus(other Outcome, times int64) Outcome {
	return Outcome{o.Cost + times*other.Cost, o.Violation + times*other.Violation}
}

// Changes returns the constraints whose outcomes the settled trial changes, each once. The slice
// holds until the next call.
func (z *Itemizer) Changes() []Change {
	s := z.state
	z.changes = z.changes[:0]
	z.addCounters()
	for _, x := range s.Changed {
		z.addTables(int(x))
	}
	for _, i := range s.touched {
		*z.outcome(s.tracker[i].constraint) = s.tracker[i].now
	}
	kept := z.changes[:0]
	for _, change := range z.changes {
		z.places[change.Constraint] = 0
		if change.Outcome != z.Outcomes[change.Constraint] {
			kept = append(kept, change)
		}
	}
	s.Work += 4*len(s.saved) + 10*len(z.changes)
	return kept
}

// outcome returns the entry of a constraint among the changes, which it adds if need be.
func (z *Itemizer) outcome(constraint int32) *Outcome {
	if z.places[constraint] == 0 {
		z.changes = append(z.changes, Change{int(constraint), z.Outcomes[constraint]})
		z.places[constraint] = int32(len(z.changes))
	}
	return &z.changes[z.places[constraint]-1].Outcome
}

func (z *Itemizer) addCounters() {
	s := z.state
	for _, saved := range s.saved { // of which the first for each counter has its committed sum
		count := len(z.seen.Members)
		z.seen.Put(int(saved.counter), true)
		c, of := &s.counter[saved.counter], s.about[saved.counter].constraint
		if len(z.seen.Members) > count && of != none && c.miss() != c.missOf(saved.sum) {
			o := z.outcome(of)
			*o = o.plus(c.outcome(c.sum), 1).plus(c.outcome(saved.sum), -1)
		}
	}
	z.seen.Clear()
}

func (z *Itemizer) addTables(x int) {
	s := z.state
	z.tuple[0] = s.Values[x]
	for _, i := range z.unary[x] {
		*z.outcome(i) = outcomeOf(z.model.Constraints[i].Function.Cost(z.tuple[:]))
	}
	for k := range s.Partners(x) {
		r := &s.variables[x].arcs[k]
		if now := r.at(s.Values[x], s.Values[r.other]); now != r.at(s.Committed[x], s.Committed[r.other]) {
			*z.outcome(s.pair[r.pair].constraint) = outcomeOf(now)
		}
	}
	s.Work += 4 * s.Partners(x)
}

// Commit commits the settled trial.
func (z *Itemizer) Commit() {
	for _, change := range z.Changes() {
		z.Outcomes[change.Constraint] = change.Outcome
	}
	z.state.Commit()
}
