package format

import (
	"iter"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// maxTabulated is the most tuples of a function that a writer turns into a table.
const maxTabulated = 1 << 20

// writableTerms returns p's terms, with a table in place of each function that
// has no keyword.
func writableTerms(p *wcsp.Problem) ([]wcsp.Term, error) {
	var terms []wcsp.Term
	for term := range termsByBin(p) {
		if clause, ok := term.Function.(*constraint.Clause); ok {
			term.Function = writableClause(clause)
		}
		if bounded, ok := term.Function.(*constraint.Bounded); ok {
			if pieces := bounded.Decompose(); len(pieces) == 1 { // a Linear on the same scope
				term.Function = pieces[0].Function
			}
		}
		if sum, ok := term.Function.(*constraint.Linear); ok && worthSplitting(sum) {
			below, _ := constraint.NewLinear(sum.Coefficients, noLower, sum.Upper, sum.Weight) // as sum was made
			term.Function, _ = constraint.NewLinear(sum.Coefficients, sum.Lower, noUpper, sum.Weight)
			terms = append(terms, wcsp.Term{Name: term.Name, Scope: term.Scope, Function: below})
		}
		terms = append(terms, term)
	}
	var made tables
	for i, term := range terms {
		_, isTable := term.Function.(*wcsp.Table)
		if _, hasKeyword := callOf(p, term); isTable || hasKeyword {
			continue
		}
		table, err := made.tabulate(i, term, "has no keyword in the format, and")
		if err != nil {
			return nil, err
		}
		terms[i].Function = table
	}
	for i, term := range terms {
		terms[i] = folded(term)
	}
	return terms, nil
}

// tabulate returns the function of term i as a table. Why that is needed goes in the error if it is too large.
func (made *tables) tabulate(i int, term wcsp.Term, why string) (*wcsp.Table, error) {
	sizes := term.Function.Sizes()
	if _, ok := tuple.Count(sizes, maxTabulated); !ok {
		return nil, unwritable("term %d (%q) %s more than %d tuples to list", i, term.Name, why, maxTabulated)
	}
	made.startTable()
	for values, more := make([]int, len(sizes)), true; more; more = tuple.Next(sizes, values) {
		made.costs = append(made.costs, term.Function.Cost(values))
	}
	table := made.dense(sizes, made.costs)
	least, most := term.Function.Range()
	if slices.ContainsFunc(table.Costs(), func(c wcsp.Cost) bool { return c != wcsp.Forbidden && (c < least || c > most) }) {
		return nil, unwritable("term %d (%q) has a cost outside its range of %d to %d", i, term.Name, least, most)
	}
	return table, nil
}

// termsByBin yields p's terms, with a sum for each bin in place of loads, which no format has.
func termsByBin(p *wcsp.Problem) iter.Seq[wcsp.Term] {
	return func(yield func(wcsp.Term) bool) {
		for _, term := range p.Terms() {
			for term.Scope, term.Function = range constraint.ByBin(term.Function, term.Scope) {
				if !yield(term) {
					return
				}
			}
		}
	}
}

// folded rewrites a table whose scope repeats a variable, which toulbar2 would refuse or
// misread, as one on each variable once.
func folded(term wcsp.Term) wcsp.Term {
	table, isTable := term.Function.(*wcsp.Table)
	if !isTable || len(slices.Compact(slices.Sorted(slices.Values(term.Scope)))) == len(term.Scope) {
		return term
	}
	first := map[int]int{} // by variable: its first position
	var kept, tuples []int
	for k, x := range term.Scope {
		if _, seen := first[x]; !seen {
			first[x], kept = k, append(kept, k)
		}
	}
	var costs []wcsp.Cost
	for values, cost := range table.Tuples() {
		agrees := true
		for k, x := range term.Scope {
			agrees = agrees && values[k] == values[first[x]]
		}
		if agrees {
			tuples, costs = tuple.Gather(tuples, values, kept), append(costs, cost)
		}
	}
	fallback, _ := table.Default()
	return wcsp.Term{Name: term.Name, Scope: tuple.Gather(nil, term.Scope, kept), Function: wcsp.Sparse(tuple.Gather(nil, table.Sizes(), kept), fallback, tuples, costs)}
}

// worthSplitting reports whether to write a hard sum with two bounds as two knapsacks.
func worthSplitting(f *constraint.Linear) bool {
	limit := maxTabulated
	if !slices.ContainsFunc(f.Sizes(), func(size int) bool { return size > 2 }) {
		limit = 1 << 10
	}
	_, small := tuple.Count(f.Sizes(), limit)
	return !small && f.Weight == wcsp.Forbidden && f.Lower != noLower && f.Upper != noUpper
}

// writableClause returns a clause as the table of the one tuple that falsifies
// it, or else as a sum.
func writableClause(f *constraint.Clause) wcsp.Function {
	if falsifier, unique := f.Falsifier(); unique {
		return wcsp.Sparse(f.Sizes(), 0, falsifier, []wcsp.Cost{f.Weight})
	}
	return f.Sum()
}
