package programs

import (
	"iter"
	"strconv"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/wcsp"
)

// Ruled draws a problem of a few rules, with subjects and perhaps priorities. Some rules have
// been dropped or reweighted. With overflow, it has priorities that do not fit in one cost.
func (g *Program) Ruled(overflow bool) *wcsp.Problem {
	p, names := g.Base.Clone(), []string{"a", "b", "c", "d"}
	// keep makes a change to a clone, and keeps that unless it is a mistake.
	keep := func(change func(q *wcsp.Problem)) {
		q := p.Clone()
		if change(q); q.Err() == nil {
			p = q
		}
	}
	for range 2 + g.IntN(6) {
		name, call := Pick(g, names...), g.Call()
		if g.IntN(12) == 0 {
			name = ""
		}
		keep(func(q *wcsp.Problem) { g.about(q, g.IntN(3), func() { call(q, &name) }) })
	}
	ranked := overflow || g.IntN(2) == 0
	for _, name := range names {
		switch g.IntN(8) {
		case 0:
			keep(func(q *wcsp.Problem) { q.Drop(name) })
		case 1, 2:
			keep(func(q *wcsp.Problem) { q.Reweight(name, Pick(g, 1, wcsp.Forbidden), 2) })
		}
		if ranked {
			p.Declare(Pick(g, 0, 1, 2, 3, 3), name)
		}
	}
	for level := 0; overflow && level < 2; level++ {
		name, v, dear := "large "+strconv.Itoa(level), Pick(g, g.vars...), g.IntN(3)
		p.Declare(level, name)
		wcsp.Unary(p, name, v, func(n int) wcsp.Cost { return wcsp.If(n == dear, 1<<40) })
	}
	return p
}

// about calls add under some subjects.
func (g *Program) about(p *wcsp.Problem, subjects int, add func()) {
	if subjects == 0 {
		add()
		return
	}
	subject := Pick(g, wcsp.Subject{Kind: "day", Name: strconv.Itoa(g.IntN(2))}, wcsp.Subject{Name: "a \"b\"\n"}, Pick(g, g.vars...).Subject("day"))
	wcsp.About(p, subject, func() { g.about(p, subjects-1, add) })
}

// Assignments yields each assignment of the variables of Base, completed for a problem that was built on it.
func (g *Program) Assignments(p *wcsp.Problem) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		sizes := []int{3, 3, 3, g.Base.Size(3)}
		for own, more := make([]int, len(sizes)), true; more && yield(p.Complete(own)); {
			more = tuple.Next(sizes, own)
		}
	}
}

// Routed draws a problem on the routes of two vehicles, with rules on what is derived from those.
// It does not build on Base.
func (g *Program) Routed() *wcsp.Problem {
	const stops = 4
	p := wcsp.New()
	var x, y []float64
	var visits []wcsp.Stop
	for i := range stops {
		x, y, visits = append(x, 9*g.Float64()), append(y, 9*g.Float64()), append(visits, wcsp.Stop{Place: i, Optional: g.IntN(2) == 0})
	}
	routes, travel := wcsp.NewRoutes(p, "van", visits, []wcsp.Vehicle{{}, {End: 1}}), wcsp.Euclidean(x, y)
	wcsp.PayTravel(p, "travel", 2, routes, travel)
	time := wcsp.Accumulate(p, "time", routes, wcsp.Quantity{Travel: travel, Amounts: []int{1, 2, 3, 4}})
	wcsp.Within(p, "due", time.At(g.IntN(stops)), 0, 9, 0, Pick(g, 3, wcsp.Forbidden))
	wcsp.Pay(p, "last back", 1, wcsp.Max(time.End(0), time.End(1)))
	wcsp.Require(p, "first van", 5, routes.Vehicle(0).OneOf(0))
	return p
}
