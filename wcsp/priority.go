package wcsp

import (
	"fmt"
	"maps"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
)

const mostLevels = 64

// A ranking puts terms in levels. The problem's terms are the stated ones, each
// times the factor of its level.
type ranking struct {
	levels  map[string]int // nil if there are no priorities
	stated  []Term
	widths  []Cost // by level: what MaxTotal counts of its stated terms
	factors []Cost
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
	terms, levels := p.stated(), map[string]int{}
	maps.Copy(levels, p.ranking.levels)
	for _, name := range names {
		levels[name] = level
		p.knows(name)
	}
	if p.err == nil && len(levels) > 0 {
		p.ranking.levels = levels
		p.replace(terms)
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
	for _, t := range p.ranking.stated {
		level := p.ranking.levels[t.Name]
		costs[level] = arith.Add(costs[level], t.Function.Cost(tuple.Gather(nil, assignment, t.Scope)))
	}
	return costs, nil
}

// stated returns the terms before their priorities weigh them.
func (p *Problem) stated() []Term {
	if p.ranking.levels == nil {
		return p.terms
	}
	return p.ranking.stated
}

// replace makes the given terms the problem's only ones, and applies the priorities to
// them.
func (p *Problem) replace(terms []Term) {
	p.total = 0
	for _, t := range terms {
		if err := p.charge(t.Function); err != nil {
			p.failTerm(t.Name, err)
		}
	}
	if p.terms = terms; p.ranking.levels != nil && p.err == nil {
		count := 1 + slices.Max(slices.Collect(maps.Values(p.ranking.levels)))
		p.terms, p.ranking = nil, ranking{levels: p.ranking.levels, widths: make([]Cost, count)}
		p.rank(terms...)
	}
}

// rank adds terms, each times the factor of its level. If they change the factors, it
// multiplies all terms afresh.
func (p *Problem) rank(terms ...Term) {
	r := &p.ranking
	r.stated, r.widths = append(r.stated, terms...), slices.Clone(r.widths)
	for _, t := range terms {
		least, most := t.Function.Range()
		r.widths[r.levels[t.Name]] += max(most, 0) - min(least, 0)
	}
	factors := factorsOf(r.widths, 10) // so that the levels can be read off a cost
	if factors == nil {
		factors = factorsOf(r.widths, 1)
	}
	if factors == nil {
		p.failTerm(terms[len(terms)-1].Name, fmt.Errorf("%w: the levels of priority range over %v, whose product passes %d", ErrOverflow, r.widths, MaxTotal))
		return
	}
	if !slices.Equal(factors, r.factors) {
		p.terms, terms, r.factors = nil, r.stated, factors
	}
	changed := make([]map[*Table]*Table, len(factors))
	for _, t := range terms {
		if level := r.levels[t.Name]; factors[level] > 1 {
			if changed[level] == nil {
				changed[level] = map[*Table]*Table{}
			}
			t.Function = reweigh(t.Function, func(c Cost) Cost { return constraint.Penalty(c, factors[level]) }, changed[level])
		}
		p.terms = append(p.terms, t)
	}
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
