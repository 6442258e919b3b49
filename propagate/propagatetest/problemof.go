package propagatetest

import (
	"context"
	"fmt"
	"math"
	"slices"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/network/generic"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// A problemOf is a small problem over a semiring, of either kind.
type problemOf[V any] struct {
	network  *generic.Network[V]
	outcomes []outcomeOf[V] // its solutions
	front    func(context.Context, *search.OptionsOf[V]) (search.Front[V], error)
	source   string
}

// GoString returns the statements that build the problem.
func (p problemOf[V]) GoString() string { return p.source }

func problemsOf[V any](s semiring.CSemiring[V], values *rapid.Generator[V]) *rapid.Generator[problemOf[V]] {
	return rapid.Custom(func(t *rapid.T) problemOf[V] { return drawProblemOf(t, s, values) })
}

type outcomeOf[V any] struct {
	assignment []int
	value      V
}

// drawProblemOf draws tables, or one time in four a weighted problem whose costs are mapped.
func drawProblemOf[V any](t *rapid.T, s semiring.CSemiring[V], values *rapid.Generator[V]) (p problemOf[V]) {
	mapped := rapid.IntRange(0, 3).Draw(t, "kind") == 3
	shape := wcsptest.Problems(wcsptest.Shape{Variables: 5, Values: 3, Arity: 3, Terms: 9, Cost: 3, Named: mapped}).Draw(t, "shape")
	evaluate := p.drawTables
	if mapped {
		evaluate = p.drawMapped
	}
	valueOf := evaluate(t, s, values, shape)
	for assignment := range wcsptest.Assignments(shape) {
		value, err := valueOf(assignment)
		if err != nil {
			t.Fatal(err)
		}
		if !s.Equal(value, s.Zero()) {
			p.outcomes = append(p.outcomes, outcomeOf[V]{slices.Clone(assignment), value})
		}
	}
	return p
}

// drawTables puts a table on each scope of a problem, and returns their evaluation.
func (p *problemOf[V]) drawTables(t *rapid.T, s semiring.CSemiring[V], values *rapid.Generator[V], shape *wcsp.Problem) func([]int) (V, error) {
	tables := semiring.New(s)
	p.source = "p := semiring.New(s)"
	for x := range shape.NumVariables() {
		tables.AddVariable("", shape.Size(x))
		p.source += fmt.Sprintf("\np.AddVariable(\"\", %d)", shape.Size(x))
	}
	entries := rapid.OneOf(rapid.Just(s.One()), values, values)
	for _, term := range shape.Terms() {
		count, _ := tuple.Count(term.Function.Sizes(), math.MaxInt)
		table := rapid.SliceOfN(entries, count, count).Draw(t, "table")
		tables.Add("", table, term.Scope...)
		p.source += fmt.Sprintf("\np.Add(\"\", %#v, %#v...)", table, term.Scope)
	}
	if err := tables.Err(); err != nil {
		t.Fatal(err)
	}
	p.network = generic.FromTables(tables, s, nil)
	p.front = func(ctx context.Context, o *search.OptionsOf[V]) (search.Front[V], error) {
		return search.SolveFront(ctx, tables, o)
	}
	return tables.Evaluate
}

// drawMapped maps the cost of each term of a problem to a ladder of ever worse valuations, and
// returns their evaluation. Only the smallest terms become tables, so that others propagate beside them.
func (p *problemOf[V]) drawMapped(t *rapid.T, s semiring.CSemiring[V], values *rapid.Generator[V], shape *wcsp.Problem) func([]int) (V, error) {
	const fewTuples = 9
	ladder := []V{s.One()}
	for i, step := range rapid.SliceOfN(values, 1, 4).Draw(t, "steps") {
		ladder = append(ladder, s.Times(ladder[i], step))
	}
	v := wcsp.NewValued(shape, s, wcsp.PerInstance(), func(_ wcsp.Account, cost wcsp.Cost) V {
		return ladder[max(0, min(model.Sign(shape)*cost, wcsp.Cost(len(ladder)-1)))]
	})
	p.source = fmt.Sprintf("%#v\n// Per instance, a cost of 0 or better is worth the first of these, and so on up to the last: %v", shape, ladder)
	stated, _ := model.Stated(context.Background(), shape)
	if err := v.Err(); err != nil {
		t.Fatal(err)
	}
	p.network = generic.Lower(generic.NewModel(v, stated, nil), fewTuples, math.MaxInt, nil)
	p.front = func(ctx context.Context, o *search.OptionsOf[V]) (search.Front[V], error) {
		return search.SolveValuedFront(ctx, v, o)
	}
	return v.Evaluate
}
