package wcsp

import (
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
)

const staleName = "(stale derived variables: call Problem.Complete, or edit with package search/plan)"

// A Charge is the sum of the terms that share a name, under an assignment.
type Charge struct {
	Name string // empty for the terms that have none
	Cost Cost   // Forbidden if one of the terms is
}

// Breakdown says where the cost of an assignment comes from. It returns a
// charge for each name whose terms do not sum to 0, in the order in which the
// names were first used. The assignment need not be a solution, and neither the
// cutoff nor priorities play a part. The caller owns the slice.
//
// Derived variables are taken as they stand. If an edit by hand has left them stale, the
// terms with no name are Forbidden, and their charge has a Name that says so. Package
// search/plan keeps derived variables up to date, and lists costs by instance and subject.
func (p *Problem) Breakdown(assignment []int) ([]Charge, error) {
	if _, err := p.Evaluate(assignment); err != nil {
		return nil, err
	}
	var charges []Charge
	var values []int
	places := map[string]int{}
	for _, term := range p.StatedTerms() {
		i, seen := places[term.Name]
		if !seen {
			i = len(charges)
			places[term.Name], charges = i, append(charges, Charge{Name: term.Name})
		}
		values = tuple.Gather(values[:0], assignment, term.Scope)
		charges[i].Cost = arith.Add(charges[i].Cost, term.Function.Cost(values))
	}
	if i, ok := places[""]; ok && charges[i].Cost == Forbidden && !slices.Equal(assignment, p.Complete(assignment)) {
		charges[i].Name = staleName
	}
	return slices.DeleteFunc(charges, func(c Charge) bool { return c.Cost == 0 }), nil
}
