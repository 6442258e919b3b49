package wcsptest

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/wcsp"
)

// A Shape limits the problems that [Problems] draws. A field left at zero
// takes its default, and the defaults suit [Optimum].
type Shape struct {
	Variables int // the most variables; 6 by default
	Values    int // the most values in a domain; 4 by default
	Arity     int // the longest scope; 4 by default
	Terms     int // the most terms; three for each variable by default

	// Cost is the largest magnitude of a finite cost. By default it is as much
	// as [wcsp.MaxTotal] allows. Most problems have one-digit costs in any case.
	Cost wcsp.Cost

	// Named makes about half of the terms named constraints, of every kind:
	// clauses, sums, all-different and so on. Cost then limits their weights.
	Named bool
}

// Problems returns a generator of well-formed problems. Most are feasible,
// connected, and not solved by taking the best tuple of each term.
//
// Among them are dense, sparse, computed and shared functions of every arity
// from 0; forbidden tuples; negative and very large costs; maximisation;
// cutoffs; variables repeated in a scope; equal scopes in different orders;
// one-value domains; and the empty problem. A failing problem shrinks to few
// variables, terms and non-zero costs, and rapid prints it as Go source.
//
// Problems panics if a field of the shape is negative.
func Problems(shape Shape) *rapid.Generator[*wcsp.Problem] {
	if min(shape.Variables, shape.Values, shape.Arity, shape.Terms) < 0 || shape.Cost < 0 {
		panic(fmt.Sprintf("wcsptest: the shape %+v has a negative field", shape))
	}
	shape.Variables = cmp.Or(shape.Variables, 6)
	shape.Values = cmp.Or(shape.Values, 4)
	shape.Arity = cmp.Or(shape.Arity, 4)
	shape.Terms = cmp.Or(shape.Terms, 3*shape.Variables)
	shape.Cost = min(cmp.Or(shape.Cost, wcsp.MaxTotal), wcsp.MaxTotal/wcsp.Cost(shape.Terms))
	return rapid.Custom(shape.draw)
}

// draw makes choices that are each simplest at zero, and the same number of
// them for every term. So rapid can shrink one without upsetting the rest.
func (s Shape) draw(t *rapid.T) *wcsp.Problem {
	p := wcsp.New()
	s.drawVariables(t, p)
	p.SetMaximize(rarely(t, 8))
	style := s.drawStyle(t)

	// A term and the choice to have it are one draw, which rapid can delete whole.
	next := rapid.Custom(func(t *rapid.T) *wcsp.Term {
		if !usually(t, 2*s.Terms) || len(p.Terms()) == s.Terms {
			return nil
		}
		scope := s.drawScope(t, p, len(p.Terms()))
		return &wcsp.Term{Scope: scope, Function: style.drawFunction(t, p, scope)}
	})
	for term := next.Draw(t, "term"); term != nil; term = next.Draw(t, "term") {
		p.Add("", term.Function, term.Scope...)
	}
	drawCutoff(t, p)
	return p
}

func (s Shape) drawVariables(t *rapid.T, p *wcsp.Problem) {
	most := s.Variables
	if few := uniform(t, min(3, most)); !usually(t, 16) {
		most = few
	}
	for range s.Variables {
		wanted, size := usually(t, 8), 2+uniform(t, max(1, s.Values-1))
		if !usually(t, 16) {
			size = 1
		}
		if wanted && p.NumVariables() < most {
			p.AddVariable("", min(size, s.Values))
		}
	}
}

// arities is the distribution of the lengths of scopes; -1 is the longest allowed.
var arities = [...]int{0, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, -1}

// drawScope returns the scope of a term. The terms in the first slots tie each
// variable to an earlier one, so that most problems are connected.
func (s Shape) drawScope(t *rapid.T, p *wcsp.Problem, slot int) []int {
	n := p.NumVariables()
	arity := arities[uniform(t, len(arities))]
	repeats := rarely(t, 16)
	picks := make([]int, s.Arity)
	for k := range picks {
		picks[k] = uniform(t, s.Variables)
	}
	if arity < 0 || s.Named && arity == 2 && picks[0]%3 == 1 { // long scopes, so that some stay too large for tables
		arity = s.Arity - picks[0]%max(1, s.Arity-3)
	}
	var scope []int
	if slot+1 < n && s.Arity >= 2 {
		scope = []int{picks[0] % (slot + 1), slot + 1}
	}
	for k := len(scope); k < min(arity, s.Arity) && n > 0 && (repeats || k < n); k++ {
		x := picks[k] % n
		for !repeats && slices.Contains(scope, x) {
			x = (x + 1) % n
		}
		scope = append(scope, x)
	}
	return scope
}

// drawCutoff sometimes sets a cutoff at or near the cost of some assignment.
func drawCutoff(t *rapid.T, p *wcsp.Problem) {
	wanted, seed, offset := rarely(t, 8), rapid.Uint64().Draw(t, "seed"), uniform(t, 4)
	assignment := make([]int, p.NumVariables())
	for x := range assignment {
		assignment[x] = scatter(seed, x, p.Size(x))
	}
	if cost, _ := p.Evaluate(assignment); wanted && cost != wcsp.Forbidden {
		p.SetCutoff(cost + wcsp.Cost(offset) - 1)
	}
}

// uniform draws from 0 to n-1 about evenly, where rapid's own integers favour
// the ends of their range.
func uniform(t *rapid.T, n int) int {
	span := 1
	for span < n {
		span *= 2
	}
	if span != n {
		span *= 4
	}
	drawn := 0
	for bit := span / 2; bit > 0; bit /= 2 {
		if rapid.Bool().Draw(t, "bit") {
			drawn += bit
		}
	}
	return drawn * n / span
}

// rarely is true one time in n, and usually is false one time in n. Both shrink to false.
func rarely(t *rapid.T, n int) bool  { return uniform(t, n) == n-1 }
func usually(t *rapid.T, n int) bool { return uniform(t, n) != 0 }

// scatter maps i to a number from 0 to n-1 that the seed makes arbitrary.
func scatter(seed uint64, i, n int) int {
	return int(rand.NewPCG(seed, uint64(i)).Uint64() % uint64(n))
}
