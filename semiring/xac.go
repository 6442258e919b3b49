package semiring

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
)

const defaultIterations = 100

// XACOptions tune [Problem.XAC]. The zero value works.
type XACOptions[V any] struct {
	// Iterations is the most sweeps over the variables; 100 if it is 0.
	Iterations int

	// Damp, if not nil, returns the value to keep when an entry of a message
	// moves from old to next. An average of the two calms messages that would
	// swing for ever round a cycle. It is not called on a forest, nor when
	// either value is Zero.
	Damp func(old, next V) V
}

// An XACResult holds the marginals that message passing arrived at.
type XACResult[V any] struct {
	// Marginals has a value for each value of each variable. Unless they are
	// Exact they are estimates, to be compared within one variable only; over a
	// [Divider], each variable's are divided by their sum.
	Marginals [][]V

	Exact      bool // the problem is a forest, and these are its [Problem.Marginals]
	Converged  bool // a further sweep would change nothing
	Iterations int  // the sweeps made
}

// XAC computes marginals by passing messages between variables and constraints,
// which is belief propagation in [SumProduct] and arc consistency in [Classical].
// A sweep reads each constraint once for each of its variables: O(ed²) for e
// binary constraints on domains of d values. Sweeps go back and forth, so two
// give the exact answer on a forest; with cycles they may never converge.
//
// A cycle is an error in a semiring that is neither a [Divider] nor a
// [CSemiring], where messages would grow without limit. opts may be nil.
// The caller owns the result.
func (p *Problem[V]) XAC(ctx context.Context, opts *XACOptions[V]) (XACResult[V], error) {
	run, err := p.newXAC(*cmp.Or(opts, &XACOptions[V]{}))
	if err != nil {
		return XACResult[V]{}, err
	}
	var result XACResult[V]
	order := slices.Concat(run.parts...)
	for result.Iterations < run.Iterations && !result.Converged {
		slices.Reverse(order)
		changed := false
		for _, x := range order {
			if err := ctx.Err(); err != nil {
				return XACResult[V]{}, err
			}
			changed = run.visit(x) || changed
		}
		result.Iterations++
		result.Exact = run.forest && result.Iterations == 2
		result.Converged = result.Exact || !run.forest && !changed
	}
	result.Marginals = run.marginals(result.Exact)
	return result, nil
}

// xac is one run of message passing.
type xac[V any] struct {
	XACOptions[V]
	*factorGraph[V]
	p       *Problem[V]
	s       Semiring[V]
	divider Divider[V] // nil if s is not one
	parts   [][]int
	forest  bool
}

func (p *Problem[V]) newXAC(opts XACOptions[V]) (*xac[V], error) {
	if err := p.Err(); err != nil {
		return nil, err
	}
	if opts.Iterations < 0 {
		return nil, fmt.Errorf("semiring: the xAC option Iterations is %d, want 0 or more", opts.Iterations)
	}
	opts.Iterations = cmp.Or(opts.Iterations, defaultIterations)
	r := &xac[V]{XACOptions: opts, factorGraph: p.factorGraph(), p: p, s: p.s}
	r.parts, r.forest = r.components()
	r.divider, _ = p.s.(Divider[V])
	if _, bounded := p.s.(CSemiring[V]); !r.forest && !bounded && r.divider == nil {
		return nil, errors.New("semiring: the problem has a cycle and the semiring cannot divide, so messages would grow without limit; use Marginals, or a Divider such as SumProduct")
	}
	return r, nil
}

// visit renews the messages into x and then those out of it, and reports
// whether any changed.
func (r *xac[V]) visit(x int) (changed bool) {
	incoming := make([]message[V], len(r.links[x]))
	for i, l := range r.links[x] {
		next := r.fromFactor(l)
		if r.Damp != nil && !r.forest {
			r.damp(l.toVariable, &next)
		}
		changed = changed || !slices.EqualFunc(l.toVariable.values, next.values, r.s.Equal)
		l.toVariable, incoming[i] = next, next
	}
	for i, others := range allButOne(incoming, r.p.blankMessage(x), r.times) {
		r.links[x][i].toFactor = others
	}
	return changed
}

// fromFactor returns the factor times the messages from its other variables,
// projected onto the link's.
func (r *xac[V]) fromFactor(to *link[V]) message[V] {
	f := to.factor
	m := message[V]{r.p.filled([]int{to.x}, r.s.Zero()).Values, r.s.One()}
	sizes, t, target := r.p.sizesOf(f.Scope), make([]int, len(f.Scope)), slices.Index(f.links, to)
	for _, v := range f.Values {
		for k, from := range f.links {
			if k != target {
				v = r.s.Times(v, from.toFactor.values[t[k]])
			}
		}
		m.values[t[target]] = r.s.Plus(m.values[t[target]], v)
		tuple.Next(sizes, t)
	}
	for _, from := range f.links {
		if from != to {
			m.scale = r.s.Times(m.scale, from.toFactor.scale)
		}
	}
	r.normalize(&m)
	return m
}

func (r *xac[V]) damp(old message[V], next *message[V]) {
	for a, v := range next.values {
		if zero := r.s.Zero(); !r.s.Equal(v, zero) && !r.s.Equal(old.values[a], zero) {
			next.values[a] = r.Damp(old.values[a], v)
		}
	}
}

// times returns the product of two messages, normalised so that a long product
// stays in range.
func (r *xac[V]) times(m, n message[V]) message[V] {
	product := message[V]{make([]V, len(m.values)), r.s.Times(m.scale, n.scale)}
	for a := range m.values {
		product.values[a] = r.s.Times(m.values[a], n.values[a])
	}
	r.normalize(&product)
	return product
}

// normalize moves the sum of m's values into its scale, if the semiring can
// divide. Round a cycle a scale would count each constraint again and again,
// so it is kept only on a forest.
func (r *xac[V]) normalize(m *message[V]) {
	if r.divider == nil {
		return
	}
	sum := r.sum(m.values)
	for a, v := range m.values {
		m.values[a] = r.divider.Divide(v, sum)
	}
	if r.forest {
		m.scale = r.s.Times(m.scale, sum)
	}
}

func (r *xac[V]) sum(values []V) V {
	sum := r.s.Zero()
	for _, v := range values {
		sum = r.s.Plus(sum, v)
	}
	return sum
}

// marginals returns the product of the messages into each variable. Exact ones
// get back their scale, and the totals of the other trees.
func (r *xac[V]) marginals(exact bool) [][]V {
	marginals, scales := make([][]V, len(r.links)), make([]V, len(r.links))
	for x, links := range r.links {
		belief := r.p.blankMessage(x)
		r.normalize(&belief)
		for _, l := range links {
			belief = r.times(belief, l.toVariable)
		}
		marginals[x], scales[x] = belief.values, belief.scale
	}
	if !exact {
		return marginals
	}
	totals := make([]V, len(r.parts))
	for i, part := range r.parts {
		totals[i] = r.s.Times(scales[part[0]], r.sum(marginals[part[0]]))
	}
	for i, others := range allButOne(totals, r.s.One(), r.s.Times) {
		for _, x := range r.parts[i] {
			scale := r.s.Times(r.s.Times(others, r.constant), scales[x])
			for a, v := range marginals[x] {
				marginals[x][a] = r.s.Times(v, scale)
			}
		}
	}
	return marginals
}

// allButOne returns, for each item, the product of all the others.
func allButOne[T any](items []T, one T, times func(T, T) T) []T {
	products := make([]T, len(items))
	before, after := one, one
	for i, item := range items {
		products[i], before = before, times(before, item)
	}
	for i, item := range slices.Backward(items) {
		products[i], after = times(products[i], after), times(after, item)
	}
	return products
}
