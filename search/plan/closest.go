package plan

import (
	"context"
	"errors"
	"strconv"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/rulebook"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// A Compromise is the outcome of [Closest].
type Compromise struct {
	// Plan is the closest found. It is no solution, unless its score has nothing broken. It is nil
	// if none was found that keeps to the assumptions and the terms with no name.
	Plan *Plan
	// Amount is the sum of the amounts of the plan's broken instances. It is proved that no plan
	// has less than Bound, so if that is positive, the problem has no solution. Either may be
	// Forbidden: Amount if there is no plan, and Bound if there can be none.
	Amount, Bound int64
	Reason        search.Reason
	Stats         search.Stats
}

// Closest finds the plan that breaks the hard rules of p least, for when a search has found no
// solution. That is the one whose broken instances have the least total [Violation] Amount, and
// among those, the best by the other costs. Terms with no name and assumptions are never broken,
// and the problem's cutoff plays no part.
//
// It searches as [search.Solve] does, so give it a limit. opts may be nil. Gap, Cutoff, Resume and
// the hooks that speak of solutions or bounds are errors.
func Closest(ctx context.Context, p *wcsp.Problem, opts *search.Options) (Compromise, error) {
	none := Compromise{Amount: wcsp.Forbidden}
	var o search.Options
	if opts != nil {
		o = *opts
	}
	if h := o.Hooks; o.Gap != 0 || o.Cutoff != nil || o.Resume != nil || h.Solution != nil || h.Bound != nil || h.Progress != nil || h.Checkpoint != nil {
		return none, errors.New("plan: the options Gap, Cutoff and Resume, and the hooks Solution, Bound, Progress and Checkpoint, have no meaning for Closest")
	}
	if err := p.Err(); err != nil {
		return none, err
	}
	if o.Start != nil {
		o.Start = p.Complete(o.Start)
	}
	relaxed, top := relax(p)
	res, err := search.Solve(ctx, relaxed, &o)
	if err != nil {
		return none, err
	}
	res.Stats.Gains = nil // whose costs are those of the relaxed problem
	c := Compromise{Amount: wcsp.Forbidden, Bound: wcsp.If(res.Status == search.Infeasible, wcsp.Forbidden), Reason: res.Reason, Stats: res.Stats}
	if res.Assignment != nil {
		c.Amount, c.Bound = res.Levels[top], res.LevelBounds[top]
		c.Plan, err = New(p, res.Assignment)
	}
	return c, err
}

// relax returns the problem that minimises, in a level above all others, the units by which
// p's hard rules are broken.
func relax(p *wcsp.Problem) (relaxed *wcsp.Problem, top int) {
	const highest = 63
	relaxed, book := wcsp.New(), rulebook.Of(p)
	for x := range p.NumVariables() {
		wcsp.NewInt(relaxed, p.VariableName(x), 0, p.Size(x)-1)
	}
	top = min(max(1, len(book.Widths)), highest)
	merged := max(0, len(book.Widths)-top) // with no level to spare, the lowest two become one
	for level := range top + 1 {
		relaxed.Declare(level, strconv.Itoa(level))
	}
	m, _ := model.Stated(context.Background(), p) // only a context fails it
	parts := map[*wcsp.Table][2]wcsp.Function{}
	for i, term := range p.StatedTerms() {
		c := &m.Constraints[i]
		if term.Name == "" {
			relaxed.Add("", c.Function, c.Scope...)
			continue
		}
		pair, known := parts[c.Table()]
		if !known {
			pair = [2]wcsp.Function{softPart(c.Function), hardUnits(c.Function)}
		}
		if c.Table() != nil {
			parts[c.Table()] = pair
		}
		for k, level := range [2]int{max(0, book.Levels[term.Name]-merged), top} {
			if part := model.NewConstraint(pair[k], c.Scope, model.NoTerm); !isZero(&part) {
				relaxed.Add(strconv.Itoa(level), pair[k], c.Scope...)
			}
		}
	}
	return relaxed, top
}

// isZero reports whether a part of a term is known to cost nothing.
func isZero(c *model.Constraint) bool {
	least, most := c.Function.Range()
	return least == 0 && most == 0 && (c.Table() != nil || constraint.AlwaysHolds(c.Function))
}
