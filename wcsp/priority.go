package wcsp

import (
	"errors"
	"fmt"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
)

const mostLevels = 64

// Declare names some rules before they have any instances, and puts them in a level, as
// [Problem.SetPriority] does. So a rule whose instances come from data may have none, and
// [Problem.Drop], [Problem.Reweight] and SetPriority still know it.
func (p *Problem) Declare(level int, names ...string) {
	for _, name := range names {
		if name == "" {
			p.fail(errors.New("a rule that is declared needs a name"))
			return
		}
		if _, known := p.book().Levels[name]; !known {
			p.book().Move(name, 0, 0, p.total)
		}
	}
	p.SetPriority(level, names...)
}

// SetPriority puts the terms with the given names in a level from 0 to 63. Each name
// must be that of a term already added, or one that [Problem.Declare] was given; later
// terms with that name join the level too.
// All other terms are in level 0. The highest level is optimised first, and each lower
// one only among the solutions that are best in those above.
//
// To that end the costs of each level are multiplied by more than all lower levels
// together can vary. [Problem.Terms], [Problem.Evaluate], the cutoff and a search's cost and
// bound speak of the multiplied costs. Where those would pass [MaxTotal], they speak of the
// top level alone, and a search takes the levels one by one. Either way [Problem.Levels] and
// [Problem.Breakdown] give the plain costs, and an optimal solution is so in every level.
func (p *Problem) SetPriority(level int, names ...string) {
	if level < 0 || level >= mostLevels {
		p.fail(fmt.Errorf("the priority %d is not from 0 to %d", level, mostLevels-1))
	}
	for _, name := range names {
		r := p.rule(name)
		if r == nil {
			return
		}
		p.book().Move(name, level, r.width, p.total)
	}
}

// Levels returns the cost of each level under an assignment, indexed by level, up to
// the highest that [Problem.SetPriority] has named. It is nil if there are no priorities.
func (p *Problem) Levels(assignment []int) ([]Cost, error) {
	if p.Err() == nil && p.book().Levels == nil {
		return nil, nil
	}
	if _, err := p.Evaluate(assignment); err != nil {
		return nil, err
	}
	costs := make([]Cost, len(p.book().Widths))
	var values []int
	for _, t := range p.StatedTerms() {
		level := p.book().Levels[t.Name]
		values = tuple.Gather(values[:0], assignment, t.Scope)
		costs[level] = arith.Add(costs[level], t.Function.Cost(values))
	}
	return costs, nil
}

// widen adds to the width of the level that a name is in, if there are priorities.
func (p *Problem) widen(name string, by Cost) {
	if p.book().Levels != nil && by != 0 {
		p.book().Widths[p.book().Levels[name]] += by
	}
}
