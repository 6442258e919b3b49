package format

import (
	"fmt"
	"slices"

	"github.com/softac-go/softac/wcsp"
)

// Many files write "forbidden" as a huge cost, and a few of those pass what a
// problem can sum. A solution that avoids them proves that they are in no
// optimum, and then they may be read as Forbidden.

// modest is a cost of which millions fit in a problem.
const modest = 1 << 34

// A backlog holds the terms from the first with a huge cost on, until all are known.
type backlog struct {
	terms []wcsp.Term
	lines []int
}

func (l *backlog) hold(term wcsp.Term, line int) {
	l.terms, l.lines = append(l.terms, term), append(l.lines, line)
}

// finish adds the terms that were held back.
func (b *builder) finish() {
	if !b.OK() || b.held.terms == nil {
		return
	}
	added := len(b.problem.Terms())
	terms := slices.Concat(b.problem.Terms(), b.held.terms)
	if !fits(b.problem, terms) {
		forbidHopeless(b.problem, terms)
		b.forbidHuge(terms)
	}
	for i, term := range terms[added:] {
		if b.problem.Add(term.Name, term.Function, term.Scope...); b.problem.Err() != nil {
			b.Revisit(b.held.lines[i])
			b.Fail(fmt.Errorf("%w: they span more than %d units of the last decimal place, and no solution was found that rules the largest out; scale them down, or make them hard",
				wcsp.ErrOverflow, wcsp.MaxTotal))
			return
		}
	}
}

// fits reports whether a problem can hold the terms.
func fits(p *wcsp.Problem, terms []wcsp.Term) bool {
	best, worst := reach(p, terms)
	return worst-best <= wcsp.MaxTotal
}

// forbidHuge forbids, until the terms fit, the costs that are worse than a whole solution.
func (b *builder) forbidHuge(terms []wcsp.Term) {
	p, shrink := b.problem, 2*int64(len(terms))
	limit := wcsp.Forbidden
	for tolerated := wcsp.MaxTotal / shrink; tolerated > 0 && !fits(p, terms); tolerated /= shrink {
		best, _ := reach(p, terms)
		if best < -wcsp.MaxTotal {
			return
		}
		cost, found := findWitness(b, terms, tolerated)
		if !found {
			return
		}
		limit = min(limit, max(cost-best, tolerated)+1) // ordinary costs stay, for questions past the optimum
		forbidFrom(p, terms, limit)
	}
	if limit != wcsp.Forbidden && fits(p, terms) {
		b.Warnf(b.held.lines[0], "the costs are too large to sum, so those from %s on are read as forbidden: a solution shows that no optimum has one",
			p.FormatCost(direction(p)*limit))
	}
}
