// Package encode restates a model for a cdcl.Solver.
//
// A variable gets a Boolean for each value that some constraint names, and an integer if
// some constraint uses its order. The costs become a sum of Booleans and integers.
package encode

import (
	"math"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
	"github.com/softac-go/softac/internal/solver/learning/global"
	"github.com/softac-go/softac/wcsp"
)

// Options say how to encode a problem.
type Options struct {
	// Room is about the most literals to spend on tables and diagrams. Past it, they are evaluated.
	Room int
	// HardOnly leaves out all finite costs.
	HardOnly bool
	// Integers gives each of the problem's variables an integer, so that no two values are taken for one.
	Integers bool
	// Guard, if not nil, returns a literal for a constraint. While that is false the constraint has its best cost.
	Guard func(constraint int) cdcl.Lit
}

// A Model is a problem as its solver has it.
type Model struct {
	// The cost of a solution is the least that Offset plus the total of Costs can be.
	Costs  []cdcl.Term
	Offset int64
	// Relaxed says that something was too large to keep. A solution may then cost more, or be forbidden.
	Relaxed bool
	// Orders say which of two tasks comes first.
	Orders []Order
	// Resources are the cumulative ones.
	Resources []Resource
	// Timed are the problem's variables that the search gives their least values last, as it does the starts of tasks.
	Timed []int
	// Opaque says that some costs are those of a function that is only evaluated.
	Opaque bool

	s         *cdcl.Solver
	variables []variable // those of the problem, and then those that its terms made
	own       int        // the number of the problem's
}

// An Order is a literal that puts one variable before another.
type Order struct {
	Lit           cdcl.Lit
	Before, After int
}

// A Resource is some tasks and a capacity.
type Resource struct {
	Tasks    []global.Task
	Capacity int64
}

// An encoder is the constraint.Model that builds a Model.
type encoder struct {
	*Model
	Options
	guard     cdcl.Lit
	constant  int64   // of the term at hand
	magnitude float64 // of the costs so far
	charges   []constraint.Amount
	unions    map[string]cdcl.Lit
	apart     []pair
	literals  []cdcl.Lit
}

// Encode adds a model to a solver. The result is of no use if the solver has stopped.
func Encode(s *cdcl.Solver, m *model.Model, options Options) *Model {
	e := newEncoder(s, options)
	stopped := func() bool {
		s.Report()
		return s.Stopped()
	}
	halt.Run(stopped, func(watch *halt.Watch) {
		s.Watch = watch
		e.encode(m)
	})
	return e.Model
}

func (e *encoder) encode(m *model.Model) {
	e.reserve(m)
	for _, size := range m.Sizes {
		e.NewVar(size)
	}
	e.own = len(e.variables)
	e.Offset = m.Constant
	for i := range m.Constraints {
		c := &m.Constraints[i]
		if !e.s.Spend(250 + 50*len(c.Scope)) {
			return
		}
		if e.Guard != nil {
			e.guard = e.Guard(i)
		}
		e.post(c)
	}
	e.finish()
}

func newEncoder(s *cdcl.Solver, options Options) *encoder {
	return &encoder{Model: &Model{s: s}, Options: options, guard: cdcl.True(), unions: map[string]cdcl.Lit{}}
}

// reserve makes the room that the problem takes if its terms are clauses.
func (e *encoder) reserve(m *model.Model) {
	variables, literals := len(m.Sizes), 0
	for i := range m.Constraints {
		c := &m.Constraints[i]
		if len(c.Scope) > 1 && !c.IsHard() {
			variables++
		}
		if len(c.Scope) > 2 {
			literals += len(c.Scope) + 3
		}
	}
	e.variables = make([]variable, 0, len(m.Sizes))
	e.s.Reserve(variables+variables/8, literals)
}

func (e *encoder) post(c *model.Constraint) {
	e.constant = 0
	constraint.Prepare(c.Function, e.s.Watch)
	if isCosts := len(c.Scope) == 1 && (c.Kind == model.Table || c.Kind == model.Opaque); isCosts || !c.Post(e) {
		e.table(c)
	}
	if best := c.Floor(); e.constant > best {
		e.Offset += best
		e.charge(e.constant-best, e.guard)
	} else {
		e.Offset += e.constant
		e.charge(best-e.constant, e.guard.Not())
	}
	e.guard = cdcl.True()
}

// finish adds what had to wait until all terms were known.
func (e *encoder) finish() {
	e.chargeValues()
	e.findMachines()
	for x := range e.variables {
		if !e.s.Spend(20) {
			return
		}
		e.complete(x)
	}
	e.Costs = cdcl.Merged(e.Costs)
	for _, t := range e.Costs {
		e.s.Prefer(t.Var, e.s.Lower(t.Var))
		// To decide a lone cost would be to creep up from its bound, and never find a solution.
		if len(e.Costs) == 1 || e.s.StyleOf(t.Var) == cdcl.Last {
			e.s.Restyle(t.Var, cdcl.Final)
		}
	}
	for x, v := range e.variables[:e.own] {
		if style := e.s.StyleOf(v.integer); v.integer != cdcl.Zero && (style == cdcl.Early || style == cdcl.Last) {
			e.Timed = append(e.Timed, x)
		}
	}
}

// Constant implements constraint.Model.
func (e *encoder) Constant(cost int64) { e.constant += cost }

// Clause implements constraint.Model.
func (e *encoder) Clause(weight int64, conditions ...constraint.Condition) {
	if weight != wcsp.Forbidden && e.HardOnly {
		return
	}
	if c := conditions; weight != wcsp.Forbidden && len(c) == 1 && e.guard == cdcl.True() && e.excludesOneOfMany(c[0]) {
		e.charges = append(e.charges, constraint.Amount{Var: c[0].Var, Value: c[0].Value, Amount: weight})
		return
	}
	literals := e.literals[:0]
	for _, c := range conditions {
		if l := e.holds(c); e.s.IsTrue(l) {
			return
		} else if !e.s.IsFalse(l) {
			literals = append(literals, l)
		}
	}
	if weight != wcsp.Forbidden {
		if len(literals) <= 1 && e.guard == cdcl.True() {
			e.charge(weight, append(literals, cdcl.False())[0].Not())
			return
		}
		broken := e.s.NewBool()
		e.charge(weight, broken)
		for _, l := range literals {
			e.s.AddClause(broken.Not(), l.Not())
		}
		literals = append(literals, broken)
	}
	literals = append(literals, e.guard.Not())
	e.s.AddClause(literals...)
	e.literals = literals
}

// require adds a clause under the guard.
func (e *encoder) require(literals ...cdcl.Lit) {
	e.literals = append(append(e.literals[:0], literals...), e.guard.Not())
	e.Room -= len(e.literals)
	e.s.AddClause(e.literals...)
	e.s.Spend(0)
}

// charge adds a cost for when a literal holds.
func (e *encoder) charge(weight int64, l cdcl.Lit) {
	switch {
	case weight == 0 || e.HardOnly || e.s.IsFalse(l):
	case e.s.IsTrue(l):
		if e.affords(weight, 1) {
			e.Offset += weight
		}
	default:
		e.chargeEach(weight, e.boolean(l).Var)
	}
}

// chargeEach adds a cost for each unit by which v is above its present lower bound.
func (e *encoder) chargeEach(weight int64, v cdcl.Var) {
	if lower, upper := e.s.Range(v); e.affords(weight, max(-lower, 0)+max(upper, 0)) {
		e.Costs, e.Offset = append(e.Costs, cdcl.Term{Var: v, Factor: weight}), e.Offset-weight*lower
	}
}

// affords reports whether the objective has room for so many times a weight. If not, the model is relaxed.
func (e *encoder) affords(weight, times int64) bool {
	total := e.magnitude + float64(weight)*float64(times)
	if total > cdcl.MostSpan/4 {
		e.Relaxed = true
		return false
	}
	e.magnitude = total
	return true
}

// meter returns a new number from 0 to at least most, each unit of which costs the weight.
func (e *encoder) meter(weight, most int64) global.Meter {
	m := global.Meter{Unit: most/math.MaxInt32 + 1}
	if most > 0 {
		m.High = e.s.NewVar(int32(most/m.Unit), cdcl.Final)
		e.chargeEach(weight*m.Unit, m.High)
	}
	if m.Unit > 1 {
		m.Low = e.s.NewVar(int32(m.Unit-1), cdcl.Final)
		e.chargeEach(weight, m.Low)
	}
	return m
}

// boolean returns a literal on a Boolean that holds just when an unsettled literal does.
func (e *encoder) boolean(l cdcl.Lit) cdcl.Lit {
	if lower, upper := e.s.Range(l.Var); upper == lower+1 && lower*upper == 0 {
		return l
	}
	b := e.s.NewBool()
	e.s.AddClause(l.Not(), b)
	e.s.AddClause(l, b.Not())
	return b
}

// conditions returns the literals of some conditions, and the guard.
func (e *encoder) conditions(conditions []constraint.Condition) []cdcl.Lit {
	var literals []cdcl.Lit
	for _, c := range conditions {
		literals = append(literals, e.holds(c))
	}
	if e.guard != cdcl.True() {
		literals = append(literals, e.guard)
	}
	return literals
}
