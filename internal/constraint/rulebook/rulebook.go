// Package rulebook holds what a problem knows of its rules beside their terms: their
// levels, how derived variables are computed, and which terms make one instance. It lets
// the other packages of this module read those, with no exported name in package wcsp.
package rulebook

import (
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
)

// A Book belongs to one problem. The zero value is empty.
type Book struct {
	Ranking
	// Recipes are those of the derived variables, in their order.
	Recipes []Recipe
	// Ranges are the variables whose values are a range of integers, in order.
	Ranges []int
	// Call is the building call that is adding terms.
	Call Call
}

// A Recipe computes the first variable of its scope from the others, which are earlier ones.
// Result is given a value for each position, and ignores the first.
type Recipe struct {
	Scope  []int
	Result func(values []int) int64
	// Group, if not nil, computes the variable instead. The scope is then that variable alone.
	Group *Group
}

// A Group computes many variables at once, each of which depends on all the inputs. Their recipes lie together.
type Group struct {
	Inputs, Outputs []int
	// Fill sets the outputs in an assignment that has a value for each input.
	Fill func(assignment []int)
}

// Inputs returns the variables that the recipe reads. The caller must not modify the slice.
func (r *Recipe) Inputs() []int {
	if r.Group != nil {
		return r.Group.Inputs
	}
	return r.Scope[1:]
}

// AddFiller adds the recipes of the variables that a term fills in. It keeps the scope.
func (b *Book) AddFiller(f constraint.Filler, scope []int) {
	inputs := f.Inputs()
	group := &Group{Inputs: scope[:inputs:inputs], Outputs: scope[inputs:], Fill: func(assignment []int) {
		values := tuple.Gather(nil, assignment, scope)
		f.Fill(values)
		for k := inputs; k < len(scope); k++ {
			assignment[scope[k]] = values[k]
		}
	}}
	for k := inputs; k < len(scope); k++ {
		b.Recipes = append(b.Recipes, Recipe{Scope: scope[k : k+1 : k+1], Group: group})
	}
}

// A Call says how the next named term joins an instance. With the zero Call, it is one by itself.
type Call struct {
	Gathers bool  // whether all the call's terms are one instance
	Begun   bool  // whether that instance has a term yet
	Weight  int64 // as wcsp.Instance has it
}

// A Holder is embedded in wcsp.Problem, so that [Of] can reach the problem's book.
type Holder struct{ kept Book }

func (h *Holder) heldBook() *Book { return &h.kept }

// Of returns the book of a *wcsp.Problem. Only the code that builds the problem may change it.
func Of(problem interface{ heldBook() *Book }) *Book { return problem.heldBook() }

// Clone returns a copy that can be changed apart from b.
func (b *Book) Clone() Book {
	return Book{Ranking: b.clone(), Recipes: slices.Clip(b.Recipes), Ranges: slices.Clip(b.Ranges)}
}

// Inputs returns, for each of n variables, those that it is computed from. They are nil for
// a variable that is not derived, and must not be modified.
func (b *Book) Inputs(n int) [][]int {
	inputs := make([][]int, n)
	for _, r := range b.Recipes {
		inputs[r.Scope[0]] = r.Inputs()
	}
	return inputs
}
