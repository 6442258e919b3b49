// Package origin records how a problem differs from the model that it was read from.
//
// A model may have integers with no bounds, of which the problem has only a window, and
// costs with more digits than the problem keeps. What a search proves of the problem then
// need not hold for the model. A reader leaves a [Record] in the problem, and whoever
// reports a result asks a [Judge] how much of it stands.
package origin

import "github.com/softac-go/softac/internal/constraint"

// A Record is what a reader knows of the model behind a problem. The zero value says that
// the two are the same. Its functions are safe for concurrent use.
type Record struct {
	// Cut is nil if there are no windows. It returns a window outside which the model may
	// have a solution that beats a cost. The cost may be Forbidden. If attained is true, a
	// solution of the problem has that cost.
	Cut func(cost int64, attained bool) (w Window, cut bool)
	// Rounding is how far the cost of an assignment may be from that in the model.
	Rounding int64
	// Altered, if not empty, says why the problem's solutions may not be the model's at all.
	Altered string

	// Labels names the values of some variables, by the variable's index.
	Labels map[int]func(a int) string
	// Omitted has the model's variables that the problem does without.
	Omitted []Omitted

	// Former is nil unless earlier releases read the model with other costs.
	Former *Former

	// The problem as it was read.
	functions []constraint.Function
	maximize  bool
}

// A Former is a problem as earlier releases read it. Its variables are those of today's.
type Former struct {
	Terms  []Term
	Cutoff int64
	// Read is how many terms of today's problem they stand for. Any others were added later.
	Read int
}

// A Term is a function on some variables.
type Term struct {
	Scope    []int
	Function constraint.Function
}

// An Omitted is a variable of the model whose value follows from an assignment of the problem.
type Omitted struct {
	Name  string
	Value func(assignment []int) string
}

// A Holder is embedded in wcsp.Problem. It lets this package reach the problem's record, and
// adds no exported name to that one.
type Holder struct{ recorded Record }

func (h *Holder) record() *Record { return &h.recorded }

// Of returns the record of a *wcsp.Problem.
func Of(p interface{ record() *Record }) Record { return *p.record() }

// term and problem describe wcsp.Term and *wcsp.Problem, whose package imports this one.
type (
	term[F constraint.Function] = struct {
		Name     string
		Scope    []int
		Function F
	}
	problem[T ~term[F], F constraint.Function] interface {
		record() *Record
		Terms() []T
		Maximizes() bool
		Cutoff() int64
	}
)

// Set gives a problem its record, once it has all its terms.
func Set[T ~term[F], F constraint.Function](p problem[T, F], r Record) {
	if r.Cut != nil || r.Rounding > 0 {
		r.maximize = p.Maximizes()
		for _, t := range p.Terms() {
			r.functions = append(r.functions, term[F](t).Function)
		}
	}
	if r.Former != nil {
		r.Former.Read = len(p.Terms())
	}
	*p.record() = r
}

// changes reports whether the terms that were read have changed, and whether anything has.
func changes[T ~term[F], F constraint.Function](p problem[T, F]) (revised, changed bool) {
	r, terms := p.record(), p.Terms()
	for i, f := range r.functions {
		if i >= len(terms) || constraint.Function(term[F](terms[i]).Function) != f {
			return true, true
		}
	}
	return false, len(terms) != len(r.functions) || p.Maximizes() != r.maximize
}
