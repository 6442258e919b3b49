// Package levels takes a problem with priorities apart into its levels.
//
// Where the levels, multiplied, do not fit in one cost, they are solved in stages. A stage
// minimises one level. It keeps the hard constraints of all, and puts a ceiling on the cost of
// each higher level. Costs here are those of a model: negated if the problem maximises.
package levels

import (
	"cmp"
	"context"

	"github.com/softac-go/softac/internal/constraint/rulebook"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// Cost is that of package wcsp.
type Cost = wcsp.Cost

// Compare orders the costs of two assignments, each indexed by level: the highest level in
// which they differ decides.
func Compare(a, b []Cost) int {
	for level := len(a) - 1; level >= 0; level-- {
		if a[level] != b[level] {
			return cmp.Compare(a[level], b[level])
		}
	}
	return 0
}

// A Ladder is the constraints of a problem, level by level.
type Ladder struct {
	sizes  []int
	levels [][]model.Constraint
}

// NewLadder returns that of a well-formed problem with priorities. It fails only if the context ends.
func NewLadder(ctx context.Context, p *wcsp.Problem) (*Ladder, error) {
	m, err := model.Stated(ctx, p)
	if err != nil {
		return nil, err
	}
	book := rulebook.Of(p)
	l := &Ladder{m.Sizes, make([][]model.Constraint, len(book.Widths))}
	for i, term := range p.StatedTerms() {
		level := book.Levels[term.Name]
		l.levels[level] = append(l.levels[level], m.Constraints[i])
	}
	return l, nil
}

// Stage returns the problem of minimising one level, while no higher one costs more than its
// ceiling. Some assignment must keep to the ceilings.
func (l *Ladder) Stage(level int, ceilings []Cost) *wcsp.Problem {
	p := wcsp.New()
	for _, size := range l.sizes {
		wcsp.NewInt(p, "", 0, size-1)
	}
	hardPart := model.Reweigher(func(weight Cost) Cost { return wcsp.If(weight == wcsp.Forbidden, weight) })
	for i, constraints := range l.levels {
		for _, c := range constraints {
			if i == level {
				p.Add("", c.Function, c.Scope...)
			} else if mayForbid(&c) {
				p.Add("", hardPart(c.Function), c.Scope...)
			}
		}
		if i > level {
			limit(p, constraints, ceilings[i])
		}
	}
	return p
}

// mayForbid reports false for the commonest constraints that forbid no tuple.
func mayForbid(c *model.Constraint) bool {
	switch c.Kind {
	case model.Clause:
		return c.Clause().Weight == wcsp.Forbidden
	case model.Sum:
		return c.IsHard()
	}
	return true
}
