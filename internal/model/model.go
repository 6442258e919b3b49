// Package model is the one form of a problem that presolve and the solvers read.
//
// A model always minimises. Each of its constraints has been classified once, as one of
// a few kinds, and remembers the term that it came from. A solver takes up the kinds that
// it has a method for, and has the others expand themselves ([Constraint.Post]).
//
// A model shares its functions and scopes with the problem, so its size is that of what
// the user said. It never changes, and is safe for concurrent use.
package model

import (
	"context"
	"sync"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/wcsp"
)

// Cost is that of package wcsp.
type Cost = wcsp.Cost

// Forbidden is the infinite cost.
const Forbidden = wcsp.Forbidden

// A Model is a sum of constraints to minimise. Variable x has the values 0 to Sizes[x]-1.
type Model struct {
	Sizes       []int
	Constraints []Constraint
	// Constant is added to every assignment. Presolve makes it Forbidden if there is no solution.
	Constant Cost
	// Top is what a solution must cost less than. It may be Forbidden.
	Top Cost

	uses        lazy[Uses]
	features    lazy[Features]
	definitions lazy[Definitions]
}

// lazy is a value that is worked out when it is first wanted.
type lazy[T any] struct {
	mu    sync.Mutex
	value *T
}

// get leaves the value to a later call if compute is abandoned.
func (l *lazy[T]) get(compute func() *T) *T {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.value == nil {
		l.value = compute()
	}
	return l.value
}

// New returns the model of a well-formed problem, with no presolve: it has the same
// variables, and a constraint for each term, in order. It fails only if the context ends.
func New(ctx context.Context, p *wcsp.Problem) (*Model, error) {
	return build(ctx, p, p.Terms(), Top(p))
}

// Stated is New with the costs as they were stated: priorities do not multiply them, and there is no cutoff.
func Stated(ctx context.Context, p *wcsp.Problem) (*Model, error) {
	return build(ctx, p, p.StatedTerms(), Forbidden)
}

func build(ctx context.Context, p *wcsp.Problem, terms []wcsp.Term, top Cost) (*Model, error) {
	m := &Model{Sizes: make([]int, p.NumVariables()), Constraints: make([]Constraint, len(terms)), Top: top}
	for x := range m.Sizes {
		m.Sizes[x] = p.Size(x)
	}
	r := reader{negate: p.Maximizes()}
	for i, term := range terms {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		m.Constraints[i] = r.read(term.Function)
		m.Constraints[i].Scope, m.Constraints[i].Term = term.Scope, int32(i)
	}
	return m, nil
}

// Sign returns what p's costs are multiplied by in its model.
func Sign(p *wcsp.Problem) Cost {
	if p.Maximizes() {
		return -1
	}
	return 1
}

// Top returns p's own cutoff in the costs of its model, or Forbidden if it has none.
func Top(p *wcsp.Problem) Cost {
	if p.Cutoff() == Forbidden {
		return Forbidden
	}
	return Sign(p) * Clamp(p.Cutoff())
}

// Clamp moves a cost that no assignment can reach to the nearest such, so that
// it is safe to negate and to add to.
func Clamp(c Cost) Cost { return max(-wcsp.MaxTotal-1, min(c, wcsp.MaxTotal+1)) }

// Floor is [Model.Floor] of p's model, which it does not build.
func Floor(p *wcsp.Problem) Cost {
	var floor Cost
	for _, term := range p.Terms() {
		least, most := term.Function.Range()
		floor += min(Sign(p)*least, Sign(p)*most)
	}
	return floor
}

// Floor returns a cost that no assignment is below, from the ranges of the constraints alone.
func (m *Model) Floor() Cost {
	floor := m.Constant
	for i := range m.Constraints {
		floor = arith.Add(floor, m.Constraints[i].Floor())
	}
	return floor
}

// Total returns the sum of the constant and the constraints under an assignment.
func (m *Model) Total(assignment []int) Cost {
	total := m.Constant
	var values []int
	for i := 0; i < len(m.Constraints) && total != Forbidden; i++ {
		c := &m.Constraints[i]
		values = tuple.Gather(values[:0], assignment, c.Scope)
		total = arith.Add(total, c.Function.Cost(values))
	}
	return total
}

// Cost returns the total of an assignment, or Forbidden if that is not below Top.
func (m *Model) Cost(assignment []int) Cost {
	if total := m.Total(assignment); total < m.Top {
		return total
	}
	return Forbidden
}

// Uses returns which constraints each variable is in.
//
// This and the two methods below work their result out once, for all callers. The watch may be nil.
// It must not give other solvers their turns, since those may be waiting for the same result.
func (m *Model) Uses(watch *halt.Watch) *Uses {
	return m.uses.get(func() *Uses { return NewUses(len(m.Sizes), m.Constraints, watch) })
}

// Features returns the sizes and kinds of what the model has.
func (m *Model) Features(watch *halt.Watch) *Features {
	return m.features.get(func() *Features { return m.survey(watch) })
}

// Definitions returns which variables follow from others.
func (m *Model) Definitions(watch *halt.Watch) *Definitions {
	return m.definitions.get(func() *Definitions { return m.define(watch) })
}
