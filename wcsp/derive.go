package wcsp

import (
	"fmt"
	"maps"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/ownership"
	"github.com/softac-go/softac/internal/constraint/rulebook"
)

// Unassigned stands for no value in a partial assignment, such as one given to [Stay],
// to [Problem.Complete] or as a search's Start.
const Unassigned = -1

// A derivation is what a problem remembers of its derived variables: those that a
// hard term with no name makes a function of earlier ones.
type derivation struct {
	forms     map[formKey]lowered // of the operations that have been used, and of some sums
	literals  map[*node]literal   // of the conditions that guard terms or tasks
	variables map[string]result   // by the encoding of an operation and its arguments
}

// A result is the variable that an operation defines.
type result struct {
	x    int
	need ownership.Need
}

func (d derivation) clone() derivation {
	return derivation{maps.Clone(d.forms), maps.Clone(d.literals), maps.Clone(d.variables)}
}

// remember puts a value in a map that may be nil.
func remember[K comparable, V lowered | literal | result](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}

// Map adds a derived variable, whose value is always f of v's value: the day of a slot,
// say. The name may be empty. Map calls f once for each value, and does not keep it.
func Map[T, U comparable](p *Problem, name string, v Var[T], f func(value T) U) Var[U] {
	// A table with a cost for each pair is quickest to read, and takes little room up to mostDense images.
	const mostCells, mostDense = 1 << 16, 64
	if _, owned := scopeOf(p, name, v); !p.accepts(name, f != nil, owned) {
		return Var[U]{}
	}
	var images constraint.Numbering[U]
	image := symbolsOf([]Var[T]{v}, func(value T) int { return images.Of(f(value)) })[0]
	y, l := NewVar(p, name, images.Values...), p.forVariable(name)
	if len(image) > mostCells/len(images.Values) {
		l.define(y.index, 0, constraint.Operation{}, l.table(v.index, func(a int) int64 { return int64(image[a]) }))
		return y
	}
	scope := []int{v.index, y.index}
	if len(images.Values) <= mostDense {
		p.add("", p.table(name, scope, func(t []int) Cost { return If(image[t[0]] != t[1], Forbidden) }), scope)
	} else {
		pairs := make([]int, 0, 2*len(image))
		for a, b := range image {
			pairs = append(pairs, a, b)
		}
		p.add("", Sparse(p.sizes(scope), Forbidden, pairs, make([]Cost, len(image))), scope)
	}
	p.book().Recipes = append(p.book().Recipes, rulebook.Recipe{Scope: []int{y.index, v.index}, Result: func(t []int) int64 { return int64(image[t[1]]) }})
	return y
}

// shared returns a variable whose index plus an offset is the result of an operation.
// Equal operations have one.
func (l lowering) shared(o constraint.Operation, args ...constraint.Form) (x int, offset int64) {
	key := make(constraint.Record, 0, 256).Operation(o, args)
	r, known := l.derivation.variables[string(key)]
	if !known {
		r.x = l.derived("", o, args...).index
		if o.Op == constraint.Element && l.err == nil && l.canMiss(args[0], len(args)-1) {
			r.need = l.check(args[0], len(args)-1, l.nearest())
		}
		remember(&l.derivation.variables, string(key), r)
	} else if r.x < l.recent.since {
		l.recent.steps += mostRepeated // it has come back after it was forgotten, so remember it for good
	}
	l.use(r.need)
	return r.x, int64(l.variables[r.x].domain.(*domain[int]).low)
}

// nearest returns the last term, which defines an Element, as one that takes any index. It
// gives the variable the value that Complete does.
func (l lowering) nearest() constraint.Function {
	element := l.terms[len(l.terms)-1].Function.(*constraint.Definition)
	f, err := constraint.NewDefinition(element.Sizes(), constraint.Operation{Op: constraint.Nearest}, element.Offset, element.Args)
	l.ok(err)
	return f
}

// derived adds a variable for the result of an operation.
func (l lowering) derived(name string, o constraint.Operation, args ...constraint.Form) Var[int] {
	span, err := o.Span(args, l.Size)
	if wide := checkRange(span); err == nil && wide != nil {
		err = fmt.Errorf("an expression needs a variable of its own, but %w; narrow its variables, or call its method Limit", wide)
	}
	if !l.ok(err) {
		return l.newRange(name, constraint.Span{High: 1})
	}
	v := l.newRange(name, span)
	l.define(v.index, span.Low, o, args...)
	return v
}

// define makes a new variable's index, plus an offset, the result of an operation.
func (l lowering) define(x int, offset int64, o constraint.Operation, args ...constraint.Form) {
	scope, placed := constraint.Place([]int{x}, args...)
	if f, err := constraint.NewDefinition(l.sizes(scope), o, offset, placed); l.ok(err) {
		l.add("", f, scope)
		l.book().Recipes = append(l.book().Recipes, rulebook.Recipe{Scope: scope, Result: f.Result})
	}
}

// Complete fills in the derived variables of an assignment: those that [Map] and
// expressions have added to p. So you need only choose values for your own variables
// before you call [Problem.Evaluate].
//
// It returns a copy with an entry for every variable. Entries that partial lacks are
// [Unassigned], and so is a derived variable that depends on one that is Unassigned.
func (p *Problem) Complete(partial []int) []int {
	assignment := append(slices.Clone(partial), slices.Repeat([]int{Unassigned}, max(0, len(p.variables)-len(partial)))...)
	var values []int
	var group *rulebook.Group // of the last recipe
	known := false            // whether its inputs have values
	for _, r := range p.book().Recipes {
		x, isNew := r.Scope[0], r.Group == nil || r.Group != group
		if isNew {
			group, known = r.Group, !slices.ContainsFunc(r.Inputs(), func(y int) bool { return assignment[y] < 0 || assignment[y] >= p.Size(y) })
		}
		switch {
		case !known:
			assignment[x] = Unassigned
		case group == nil:
			values = tuple.Gather(append(values[:0], 0), assignment, r.Inputs())
			assignment[x] = int(max(0, min(r.Result(values), int64(p.Size(x)-1))))
		case isNew:
			group.Fill(assignment)
		}
	}
	return assignment
}
