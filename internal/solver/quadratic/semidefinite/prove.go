package semidefinite

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/solver/quadratic/spin"
)

// For any integer matrix L with a row for each vertex, the sum of the rows times their
// spins has a square of at least 0. Take half of that from the energy, along with the
// triangles times their multipliers. What is left is at least its constant, less the
// magnitudes of its weights. Those are nearly 0 if L is a Cholesky factor of the weights
// with a diagonal added, and the bound is better the smaller that diagonal is.

const (
	// mostSum limits the multipliers and the diagonal, so that no sum overflows.
	mostSum = 16 * spin.MostWeight
	// noBound is below every energy.
	noBound = -4 * spin.MostWeight
)

// A prover is the scratch space of a proof. Its matrices use their lower halves.
type prover struct {
	constant int64
	residual []int64 // the weights, less the triangles
	diagonal []float64
	factor   []float64
	rounded  []int64
}

// prove returns what Tighten does.
func (r *Relaxation) prove(target int64, closely bool) (bound int64, guess float64, ok bool) {
	guess, bound = r.subtractTriangles(), noBound
	if guess <= float64(target) && !closely {
		return bound, guess, true
	}
	if !r.polish() {
		return bound, guess, false
	}
	n, polished := float64(r.graph.Vertices), r.subtractTriangles()
	attempt := func(loss float64) bool {
		factored := r.factorize(loss)
		if factored {
			bound = max(bound, r.certify())
		}
		return factored
	}
	effort := r.graph.Vertices * r.graph.Vertices * (r.graph.Vertices/6 + 8)
	if spare := polished - float64(target); spare > 0 && attempt(0.95*spare) || !closely {
		return bound, guess, r.spend(effort)
	}
	for loss := r.unit * n / 4096; !attempt(loss) && loss < mostSum; loss *= 2 {
		if !r.spend(effort / 4) {
			return bound, guess, false
		}
	}
	return bound, guess, r.spend(effort)
}

// subtractTriangles sets the residual weights, and the diagonal that balances the
// present vectors under them. It returns the bound if that were to factorize.
func (r *Relaxation) subtractTriangles() float64 {
	n := r.graph.Vertices
	r.residual, r.diagonal = slices.Grow(r.residual[:0], n*n)[:n*n], slices.Grow(r.diagonal[:0], n)[:n]
	clear(r.residual)
	clear(r.diagonal)
	r.constant = r.graph.Constant
	for _, e := range r.graph.Edges {
		r.residual[int(e.B)*n+int(e.A)] = e.Weight
	}
	room := float64(mostSum)
	for _, t := range r.triangles {
		if size := float64(t.weight) * r.unit; size > 0 && size < room {
			a, b, c, weight := int(t.a), int(t.b), int(t.c), int64(size)
			room, r.constant = room-size, r.constant-weight
			r.residual[b*n+a] -= weight * int64(t.ab)
			r.residual[c*n+a] -= weight * int64(t.ac)
			r.residual[c*n+b] -= weight * int64(t.ab*t.ac)
		}
	}
	guess := float64(r.constant)
	for b := range n {
		for a, weight := range r.residual[b*n:][:b] {
			energy := float64(weight) * float64(r.products[a*len(r.vectors)+b])
			guess, r.diagonal[a], r.diagonal[b] = guess+energy, r.diagonal[a]-energy, r.diagonal[b]-energy
		}
	}
	return guess
}

// factorize reports whether the residual weights have a Cholesky factor once the diagonal
// is raised by twice a loss in all, which takes that loss off the bound. Half of the rise
// goes to the entries by their size.
func (p *prover) factorize(loss float64) bool {
	n, sum := len(p.diagonal), 1.0
	for _, d := range p.diagonal {
		sum += math.Abs(d)
	}
	p.factor = slices.Grow(p.factor[:0], n*n)[:n*n]
	trace := 0.0
	for b := range n {
		row, rest := p.factor[b*n:][:b+1], p.diagonal[b]+loss*(1/float64(n)+math.Abs(p.diagonal[b])/sum)
		trace += rest
		for a, weight := range p.residual[b*n:][:b] {
			above := p.factor[a*n:][:a+1]
			row[a] = (float64(weight) - dot(row[:a], above)) / above[a]
			rest -= row[a] * row[a]
		}
		if !(rest > 0 && trace < mostSum) { // so also if either is not a number
			return false
		}
		row[b] = math.Sqrt(rest)
	}
	return true
}

// certify returns the bound that the factor gives, rounded to integers. It counts in
// the finest fraction of a unit at which each row's square and each weight fit 61 bits.
func (p *prover) certify() int64 {
	n, largest := len(p.diagonal), 1.0
	for b := range n {
		row := p.factor[b*n:][:b+1]
		largest = max(largest, dot(row, row))
		for _, weight := range p.residual[b*n:][:b] {
			largest = max(largest, math.Abs(float64(weight)))
		}
	}
	shift := max(0, 60-math.Ilogb(largest)) / 2 * 2
	scale := math.Ldexp(1, shift/2)
	p.rounded = slices.Grow(p.rounded[:0], n*n)[:n*n]
	bound := p.constant
	for b := range n {
		row := p.rounded[b*n:][:b+1]
		for a := range row {
			row[a] = int64(math.RoundToEven(scale * p.factor[b*n+a]))
		}
		bound -= dot(row, row)>>(shift+1) + 1
		for a, weight := range p.residual[b*n:][:b] {
			left := weight<<shift - dot(row[:a+1], p.rounded[a*n:])
			if bound -= max(left, -left)>>shift + 1; bound < noBound {
				return noBound
			}
		}
	}
	return bound
}

// dot returns the inner product of a with the start of b.
func dot[T int64 | float64](a, b []T) T {
	b = b[:len(a)]
	var even, odd T
	for k := 1; k < len(a); k += 2 {
		even, odd = even+a[k-1]*b[k-1], odd+a[k]*b[k]
	}
	if last := len(a) - 1; last%2 == 0 {
		even += a[last] * b[last]
	}
	return even + odd
}
