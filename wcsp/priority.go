package wcsp

import (
	"fmt"
	"maps"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
)

const mostLevels = 64

// A ranking puts terms in levels. The problem's terms are the stated ones, each
// times the factor of its level.
type ranking struct {
	levels map[string]int // nil if there are no priorities
	names  []int          // by level, up to the highest: how many of levels are in it
	widths []Cost         // likewise: what MaxTotal counts of its stated terms
}

func (r ranking) clone() ranking {
	return ranking{maps.Clone(r.levels), slices.Clone(r.names), slices.Clone(r.widths)}
}

// SetPriority puts the terms with the given names in a level from 0 to 63. Each name
// must be that of a term already added; later terms with that name join the level too.
// All other terms are in level 0. The highest level is optimised first, and each lower
// one only among the solutions that are best in those above.
//
// To that end the costs of each level are multiplied by more than all lower levels
// together can vary. [Problem.Terms], [Problem.Evaluate] and a search's cost and bound
// show the multiplied costs, which must fit [MaxTotal]. [Problem.Levels] and
// [Problem.Breakdown] give the plain ones.
func (p *Problem) SetPriority(level int, names ...string) {
	if level < 0 || level >= mostLevels {
		p.fail(fmt.Errorf("the priority %d is not from 0 to %d", level, mostLevels-1))
	}
	for _, name := range names {
		r := p.rule(name)
		if r == nil {
			return
		}
		if p.ranking.levels == nil {
			p.ranking = ranking{map[string]int{}, []int{0}, []Cost{p.total}}
		}
		p.ranking.move(name, r.width, level)
	}
	if len(names) > 0 {
		p.checkLevels(names[len(names)-1])
	}
}

// move puts a rule of some width in a level.
func (r *ranking) move(name string, width Cost, level int) {
	for len(r.names) <= level {
		r.names, r.widths = append(r.names, 0), append(r.widths, 0)
	}
	old, named := r.levels[name]
	if named {
		r.names[old]--
	}
	r.levels[name] = level
	r.names[level]++
	r.widths[old] -= width
	r.widths[level] += width
	for top := len(r.names) - 1; r.names[top] == 0; top-- {
		r.names, r.widths = r.names[:top], r.widths[:top]
	}
}

// Levels returns the cost of each level under an assignment, indexed by level, up to
// the highest that [Problem.SetPriority] has named. It is nil if there are no priorities.
func (p *Problem) Levels(assignment []int) ([]Cost, error) {
	if p.Err() == nil && p.ranking.levels == nil {
		return nil, nil
	}
	if _, err := p.Evaluate(assignment); err != nil {
		return nil, err
	}
	costs := make([]Cost, len(p.ranking.widths))
	for _, t := range p.stated() {
		level := p.ranking.levels[t.Name]
		costs[level] = arith.Add(costs[level], t.Function.Cost(tuple.Gather(nil, assignment, t.Scope)))
	}
	return costs, nil
}

// widen adds to the width of the level that a name is in, if there are priorities.
func (p *Problem) widen(name string, by Cost) {
	if p.ranking.levels != nil && by != 0 {
		p.ranking.widths[p.ranking.levels[name]] += by
		p.checkLevels(name)
	}
}

// checkLevels records a mistake in the named term if the levels do not fit in one cost.
func (p *Problem) checkLevels(name string) {
	if p.err == nil && p.ranking.factors() == nil {
		p.failTerm(name, fmt.Errorf("%w: the levels of priority range over %v, whose product passes %d", ErrOverflow, p.ranking.widths, MaxTotal))
	}
}

// factors returns the factor of each level. It returns nil if there are no priorities, or
// if they do not fit.
func (r *ranking) factors() []Cost {
	if factors := factorsOf(r.widths, 10); factors != nil { // so that the levels can be read off a cost
		return factors
	}
	return factorsOf(r.widths, 1)
}

// factorsOf returns a factor for each level that is more than the lower ones can vary
// by, and a power of the base if that is not 1. It returns nil if they do not fit.
func factorsOf(widths []Cost, base Cost) (factors []Cost) {
	total, factor := Cost(0), Cost(1)
	for _, width := range widths {
		for factor <= total {
			factor = max(factor*base, If(base == 1, total+1))
		}
		if width > (MaxTotal-total)/factor {
			return nil
		}
		factors, total = append(factors, factor), total+width*factor
	}
	return factors
}
