package semirings

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// Order returns the structure, which must be a c-semiring.
func (s Structure[V]) Order() semiring.CSemiring[V] { return s.Semiring.(semiring.CSemiring[V]) }

// Adding is a structure that the library does not know: it merely adds integers, and cannot subtract.
func Adding() Structure[int64] {
	return of(semiring.FromValuation(adding{}), 0, 1, 2, 3, 5, math.MaxInt64)
}

type adding struct{}

func (adding) Best() int64              { return 0 }
func (adding) Worst() int64             { return math.MaxInt64 }
func (adding) Combine(a, b int64) int64 { return wcsp.Total(a, b) }
func (adding) Compare(a, b int64) int   { return cmp.Compare(a, b) }

// Grades is another, which is idempotent: the latest letter counts.
func Grades() Structure[string] {
	return of(semiring.FromValuation(grades{}), "a", "b", "c", "d", "e", "z")
}

type grades struct{}

func (grades) Best() string                  { return "a" }
func (grades) Worst() string                 { return "z" }
func (grades) Combine(a, b string) string    { return max(a, b) }
func (grades) Compare(a, b string) int       { return cmp.Compare(a, b) }
func (grades) Difference(a, _ string) string { return a }

// Divisors is another, which is partially ordered: a number is better than its multiples, and
// two combine to their least common multiple.
func Divisors() Structure[int] { return of[int](divisors{}, 1, 2, 3, 4, 5, 6, 8, 9, 7) }

type divisors struct{}

func (divisors) Zero() int            { return 8 * 9 * 5 * 7 * 11 }
func (divisors) One() int             { return 1 }
func (divisors) Equal(a, b int) bool  { return a == b }
func (divisors) Better(a, b int) bool { return a != b && b%a == 0 }
func (d divisors) Times(a, b int) int { return a / d.Plus(a, b) * b }
func (divisors) Plus(a, b int) int    { return int(arith.GCD(int64(a), int64(b))) }

// Valued draws a way to value a problem: rules and subjects for its terms, a grouping, and for each
// of two halves of the accounts a ladder of ever worse valuations.
func (s Structure[V]) Valued(t *rapid.T, p *wcsp.Problem) *wcsp.Valued[V] {
	groupings := []wcsp.Grouping{wcsp.PerInstance(), wcsp.PerRule()}
	if len(p.Terms()) > 0 && rapid.IntRange(0, 3).Draw(t, "restated") > 0 {
		p, groupings = withSubjects(t, p), append(groupings, wcsp.PerSubject("who"), wcsp.PerSubject("who"))
	}
	var ladders [2][]V
	steps := s.Values.Filter(func(v V) bool { return !s.Equal(v, s.Zero()) })
	for i := range ladders {
		ladders[i] = []V{s.One()}
		for k, step := range rapid.SliceOfN(steps, 9, 9).Draw(t, "steps") {
			ladders[i] = append(ladders[i], s.Times(ladders[i][k], step))
		}
	}
	if rapid.IntRange(0, 3).Draw(t, "capped") == 3 {
		ladders[0][rapid.IntRange(4, 9).Draw(t, "cap")] = s.Zero()
		ladders[0] = ladders[0][:1+slices.IndexFunc(ladders[0], func(v V) bool { return s.Equal(v, s.Zero()) })]
	}
	return wcsp.NewValued(p, s.Order(), rapid.SampledFrom(groupings).Draw(t, "grouping"), func(a wcsp.Account, cost wcsp.Cost) V {
		if p.Maximizes() {
			cost = -cost
		}
		rung := max(-1, min(cost, 4)) + 1 + int64(bits.Len64(uint64(max(cost, 0))/5))
		ladder := ladders[len(a.Rule)%2]
		return ladder[min(rung, int64(len(ladder)-1))]
	})
}

// withSubjects returns a problem with the same terms, under three rules. The first term and most
// others are about one or two subjects, which a variable may choose.
func withSubjects(t *rapid.T, p *wcsp.Problem) *wcsp.Problem {
	q := wcsp.New()
	q.SetMaximize(p.Maximizes())
	subjects := []wcsp.Subject{{Kind: "who", Name: "0"}, {Kind: "who", Name: "1"}, {Kind: "who", Name: "2"}, {Kind: "when", Name: "0"}}
	for x := range p.NumVariables() {
		values := make([]int, p.Size(x))
		for a := range values {
			values[a] = a
		}
		if v := wcsp.NewVar(q, fmt.Sprint("x", x), values...); x < 2 && len(values) < 8 {
			subjects = append(subjects, v.Subject("who"))
		}
	}
	for i, term := range p.StatedTerms() {
		about := rapid.SliceOfN(rapid.SampledFrom(subjects), 0, 2).Draw(t, "subjects")
		if i == 0 {
			about = append(about, subjects[0])
		}
		add := func() { q.Add("rrr"[i%3:], term.Function, term.Scope...) }
		for _, subject := range about {
			inner := add
			add = func() { wcsp.About(q, subject, inner) }
		}
		add()
	}
	return q
}

// Front returns by brute force the valuations of a problem's solutions that no other is as good as,
// by some order, and nor is any of some cutoffs.
func Front[V any](v *wcsp.Valued[V], asGood func(a, b V) bool, allowed func([]int) bool, cutoffs ...V) (front []V) {
	p := v.Problem().Clone()
	p.SetCutoff(wcsp.Forbidden)
	cutoffs = append(cutoffs, v.Semiring().Zero())
	for assignment, cost := range wcsptest.Assignments(p) {
		if cost == wcsp.Forbidden || !allowed(assignment) {
			continue
		}
		value, err := v.Evaluate(assignment)
		if err != nil {
			panic(err)
		}
		if covers := func(w V) bool { return asGood(w, value) }; !slices.ContainsFunc(cutoffs, covers) && !slices.ContainsFunc(front, covers) {
			front = append(slices.DeleteFunc(front, func(w V) bool { return asGood(value, w) }), value)
		}
	}
	return front
}
