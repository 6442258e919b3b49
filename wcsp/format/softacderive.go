package format

import (
	"slices"
	"strconv"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/ownership"
	"github.com/softac-go/softac/internal/constraint/rulebook"
	"github.com/softac-go/softac/wcsp"
)

// derivedBy returns the variables that a term could derive from its others.
func derivedBy(term wcsp.Term) []int {
	if term.Name != "" {
		return nil
	}
	switch f := term.Function.(type) {
	case *constraint.Definition:
		return term.Scope[:1]
	case constraint.Filler:
		return term.Scope[f.Inputs():]
	case *wcsp.Table:
		if _, sparse := f.Default(); !sparse && len(term.Scope) == 2 {
			return term.Scope[1:]
		}
	}
	return nil
}

// derive makes the variables that a term defines derived ones.
func (b *builder) derive(term wcsp.Term) {
	book, derived := rulebook.Of(b.problem), derivedBy(term)
	latest := -1 // of the variables that must come before those
	if n := len(book.Recipes); n > 0 {
		latest = book.Recipes[n-1].Scope[0]
	}
	inputs := term.Scope[:len(term.Scope)-len(derived)]
	definition, _ := term.Function.(*constraint.Definition)
	if definition != nil && derived != nil {
		inputs = term.Scope[1:]
	}
	order := slices.Concat([]int{slices.Max(append([]int{latest}, inputs...))}, derived)
	if len(derived) == 0 || !slices.IsSorted(order) || len(slices.Compact(order)) <= len(derived) || definition != nil && !definition.IsExplicit() {
		b.Failf("the term cannot derive a variable: it must have no name, and define later variables than its others and than those derived so far")
		return
	}
	switch f := term.Function.(type) {
	case *constraint.Definition:
		book.Recipes = append(book.Recipes, rulebook.Recipe{Scope: term.Scope, Result: f.Result})
	case constraint.Filler:
		book.AddFiller(f, term.Scope)
	case *wcsp.Table:
		width := f.Sizes()[1]
		book.Recipes = append(book.Recipes, rulebook.Recipe{Scope: []int{term.Scope[1], term.Scope[0]}, Result: func(values []int) int64 {
			row := f.Costs()[values[1]*width:][:width]
			return int64(slices.Index(row, slices.Min(row)))
		}})
	}
}

// own has a term with no name forbid an index only while one of some rules stands.
func (b *builder) own(term wcsp.Term, rules []string) {
	if term.Name != "" || len(term.Scope) == 0 {
		b.Failf("only a term with variables and no name can be for a rule")
		return
	}
	var lapsed constraint.Function
	if f, ok := term.Function.(*constraint.Definition); ok {
		nearest, err := constraint.NewDefinition(f.Sizes(), constraint.Operation{Op: constraint.Nearest}, f.Offset, f.Args)
		b.Fail(err)
		lapsed = nearest
	}
	ledger := ownership.Of(b.problem)
	need := ledger.Add("read at "+strconv.FormatInt(b.Offset(), 10), term.Scope, term.Function, lapsed)
	for _, rule := range rules {
		ledger.Use(rule, need)
	}
}
