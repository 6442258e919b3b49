// Package cdcltest holds a solver to brute force: each reason, each learnt clause, each core
// and each solution.
package cdcltest

import (
	"math"
	"math/rand/v2"
	"slices"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/solver/learning/cdcl"
)

// A Point gives each variable a value, by its index.
type Point []int64

// Value returns that of v.
func (p Point) Value(v cdcl.Var) int64 {
	if v.Negative() {
		return -p[v.Index()]
	}
	return p[v.Index()]
}

// Holds reports whether a literal does.
func (p Point) Holds(l cdcl.Lit) bool { return p.Value(l.Var) >= int64(l.Bound) }

// All reports whether all the literals hold.
func (p Point) All(literals []cdcl.Lit) bool {
	for _, l := range literals {
		if !p.Holds(l) {
			return false
		}
	}
	return true
}

// Count returns how many of the literals hold.
func (p Point) Count(literals []cdcl.Lit) (count int) {
	for _, l := range literals {
		if p.Holds(l) {
			count++
		}
	}
	return count
}

// Total returns that of some terms.
func (p Point) Total(terms []cdcl.Term) (total int64) {
	for _, t := range terms {
		total += t.Factor * p.Value(t.Var)
	}
	return total
}

// PointOf returns the lower bounds of a solver's variables.
func PointOf(s *cdcl.Solver) Point {
	p := make(Point, s.Variables())
	for i := range p {
		p[i] = s.Lower(cdcl.Var(2 * i))
	}
	return p
}

// A Bench is a solver, and the list of its solutions. It fails the test at an inference that cuts one off.
type Bench struct {
	*cdcl.Solver
	*rand.Rand
	Points []Point
	Vars   []cdcl.Var

	t      *rapid.T
	uppers []int64 // by index
}

// Empty returns a bench without variables.
func Empty(t *rapid.T) *Bench {
	b := &Bench{Rand: rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), Points: []Point{{0}}, t: t, uppers: []int64{0}}
	b.Solver = cdcl.New(0, func(int) bool { return true })
	b.Audit = func(nogood []cdcl.Lit) {
		for _, p := range b.Points {
			if p.All(nogood) {
				t.Fatalf("%v cuts off the solution %v", nogood, p)
			}
		}
	}
	return b
}

// New returns a bench whose variables have at least so many assignments.
func New(t *rapid.T, assignments int) *Bench {
	b := Empty(t)
	for len(b.Points) < assignments {
		upper := []int32{1, 1, 1, 1, 2, 4, 9, 70}[b.IntN(8)]
		if len(b.Points)*int(upper) < 2*assignments {
			b.Var(upper)
		}
	}
	return b
}

// Var adds a variable of any style.
func (b *Bench) Var(upper int32) cdcl.Var {
	v := b.NewVar(upper, max(cdcl.Style(b.IntN(8)), 3)-3)
	var points []Point
	for _, p := range b.Points {
		for a := range int64(upper) + 1 {
			points = append(points, append(slices.Clip(p), a))
		}
	}
	b.Points, b.Vars, b.uppers = points, append(b.Vars, v), append(b.uppers, int64(upper))
	b.Prefer(v, b.Int64N(int64(upper)+1))
	return v
}

// Keep drops the points that break a constraint. Call it before adding that to the solver.
func (b *Bench) Keep(holds func(Point) bool) {
	b.Points = slices.DeleteFunc(b.Points, func(p Point) bool { return !holds(p) })
}

// Point returns the solver's lower bounds.
func (b *Bench) Point() Point { return PointOf(b.Solver) }

func (b *Bench) signed() cdcl.Var { return b.Vars[b.IntN(len(b.Vars))] ^ cdcl.Var(b.IntN(2)) }

// Literal draws one that the ranges of the variables do not settle.
func (b *Bench) Literal() cdcl.Lit {
	v := b.signed()
	l := cdcl.Lit{Var: v &^ 1, Bound: int32(1 + b.Int64N(b.uppers[v.Index()]))}
	if v.Negative() {
		return l.Not()
	}
	return l
}

// Literals draws so many.
func (b *Bench) Literals(count int) []cdcl.Lit {
	literals := make([]cdcl.Lit, count)
	for i := range literals {
		literals[i] = b.Literal()
	}
	return literals
}

// Guard draws a literal, or more often True.
func (b *Bench) Guard() cdcl.Lit { return append(b.Literals(b.IntN(3)/2), cdcl.True())[0] }

// Terms draws so many, in which a variable may repeat.
func (b *Bench) Terms(count int) []cdcl.Term {
	terms, most := make([]cdcl.Term, count), []int64{1, 1, 5, 1 << 50}[b.IntN(4)]
	for i := range terms {
		terms[i] = cdcl.Term{Var: b.signed(), Factor: 1 + b.Int64N(most)}
	}
	return terms
}

// AddAny adds a constraint of a kind that is built in. One of the points is likely to satisfy it.
func (b *Bench) AddAny() {
	if len(b.Points) == 0 {
		return
	}
	switch near := b.Points[b.IntN(len(b.Points))]; b.IntN(6) {
	case 0, 1:
		clause := b.Literals(2 + b.IntN(4))
		b.Keep(func(p Point) bool { return p.Count(clause) > 0 })
		b.AddClause(clause...)
	case 2:
		group := b.Literals(2 + b.IntN(4))
		for i, l := range group[1:] {
			if near.Holds(l) {
				group[1+i] = l.Not()
			}
		}
		b.Keep(func(p Point) bool { return p.Count(group) <= 1 })
		b.AddAtMostOne(group)
	case 3:
		start, end, condition := b.signed(), b.signed(), b.Guard()
		gap := near.Value(end) - near.Value(start) + 1 - b.Int64N(4)
		b.Keep(func(p Point) bool { return !p.Holds(condition) || p.Value(start)+gap <= p.Value(end) })
		b.AddDifference(start, gap, end, condition)
	default:
		terms, conditions := b.Terms(1+b.IntN(7)), b.Literals(b.IntN(3))
		limit := near.Total(terms) + b.Int64N(3)
		b.Keep(func(p Point) bool { return !p.All(conditions) || p.Total(terms) <= limit })
		b.AddSum(terms, limit, conditions...)
	}
}

// Check searches under many assumptions, and then forbids solution after solution.
func (b *Bench) Check() {
	var assumptions []cdcl.Lit
	for range 12 {
		assumptions = append(assumptions[:b.IntN(len(assumptions)+1)], b.Literals(b.IntN(4))...)
		b.Guided = b.IntN(2) == 0
		b.search(assumptions)
	}
	for i := 0; i < 40 && b.search(nil); i++ {
		var clause []cdcl.Lit
		for _, l := range b.Literals(3 + len(b.Vars)/2) {
			if b.IsTrue(l) {
				l = l.Not()
			}
			clause = append(clause, l)
		}
		b.Keep(func(p Point) bool { return p.Count(clause) > 0 })
		b.AddClause(clause...)
	}
}

func (b *Bench) search(assumptions []cdcl.Lit) (solved bool) {
	switch b.Solve(assumptions, math.MaxInt64) {
	case cdcl.Solved:
		found := b.Point()
		open := slices.ContainsFunc(b.Vars, func(v cdcl.Var) bool { return !b.Fixed(v) })
		if open || !found.All(assumptions) || !slices.ContainsFunc(b.Points, func(p Point) bool { return slices.Equal(p, found) }) {
			b.t.Fatalf("%v is no solution under %v", found, assumptions)
		}
		return true
	case cdcl.Failed:
		if slices.ContainsFunc(b.Core(), func(l cdcl.Lit) bool { return !slices.Contains(assumptions, l) }) {
			b.t.Fatalf("the core %v is not among %v", b.Core(), assumptions)
		}
		b.Audit(b.Core())
	default:
		b.t.Fatal("the search gave up")
	}
	return false
}

// OneOf adds a Boolean for each of so many values, of which one holds.
func (b *Bench) OneOf(size int) []cdcl.Lit {
	literals := make([]cdcl.Lit, size)
	for a := range literals {
		literals[a] = cdcl.Lit{Var: b.Var(1), Bound: 1}
		b.Keep(func(p Point) bool { return p.Count(literals[:a+1]) <= 1 })
	}
	b.Keep(func(p Point) bool { return p.Count(literals) == 1 })
	b.AddAtMostOne(literals)
	b.AddClause(literals...)
	return literals
}
