package moves

import (
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/delta"
)

// The values of a decision fall into classes if a projection has the same value for several, as the
// slots of a lecture do by their period. A value's rank is its place within its class. Where the
// values are all pairs of two things, such as periods and rooms, the rank stands for the second.
type classes struct {
	projection int // its index among the decision's
	starts     []int32
	values     []int32 // by class
	ranks      []int32 // by value
}

func (c *classes) of(class int) []int32 { return c.values[c.starts[class]:c.starts[class+1]] }

// findClasses gives each decision those of the projection with the most values, among the ones that something can be in the way of.
func (g *Generator) findClasses(watch *halt.Watch) {
	type key struct {
		outputs         *int32
		projection, len int
	}
	known := map[key]*classes{}
	for _, x := range g.Decisions {
		watch.Count(4)
		best, count := -1, 1
		for i, p := range g.Projections(int(x)) {
			if size := g.Size(p.Var); count < size && size < len(p.Outputs) && (len(g.Claims(p.Var, 0)) > 0 || g.HasHardPairs(p.Var)) {
				best, count = i, size
			}
		}
		if best < 0 {
			continue
		}
		if g.classes == nil {
			g.classes = make([]*classes, len(g.Values))
		}
		outputs := g.Projections(int(x))[best].Outputs
		k := key{&outputs[0], best, count}
		if known[k] == nil {
			watch.Count(4 * len(outputs))
			known[k] = newClasses(best, outputs, count)
		}
		g.classes[x] = known[k]
	}
}

func newClasses(projection int, outputs []int32, count int) *classes {
	c := &classes{projection, make([]int32, count+1), make([]int32, len(outputs)), make([]int32, len(outputs))}
	for a, class := range outputs {
		c.ranks[a] = c.starts[class+1]
		c.starts[class+1]++
	}
	for class := range count {
		c.starts[class+1] += c.starts[class]
	}
	for a, class := range outputs {
		c.values[c.starts[class]+c.ranks[a]] = int32(a)
	}
	return c
}

// classesOf returns those of a decision and their projection, or else nil.
func (g *Generator) classesOf(x int) (*classes, *delta.Projection) {
	if g.classes == nil || g.classes[x] == nil {
		return nil, nil
	}
	return g.classes[x], &g.Projections(x)[g.classes[x].projection]
}

// sameClass starts a chain with another value of the same class, such as another room.
func (g *Generator) sameClass() (x, a int) {
	x = g.First()
	c, p := g.classesOf(x)
	if c == nil {
		return x, -1
	}
	values := c.of(g.Values[p.Var])
	return x, int(values[g.Below(len(values))])
}

// otherClass starts a chain in another class, such as another period.
func (g *Generator) otherClass() (x, a int) {
	x = g.First()
	c, p := g.classesOf(x)
	if c == nil {
		return x, g.AnyValue(x)
	}
	return x, g.enter(x, c, g.AnyValue(p.Var), g.Below(2) == 0)
}

// enter returns a value of a class for x, or -1. It keeps the rank, unless it is to give way, something
// is in its way there, and another value is free.
func (g *Generator) enter(x int, c *classes, class int, giveWay bool) int {
	values := c.of(class)
	if len(values) == 0 {
		return -1
	}
	kept := int(values[min(int(c.ranks[g.Values[x]]), len(values)-1)])
	if !giveWay || g.isFree(x, kept) {
		return kept
	}
	if a := g.anyFree(x, values); a >= 0 {
		return a
	}
	return kept
}

// anyFree returns one of some values of x that nothing is in the way of, or -1.
func (g *Generator) anyFree(x int, values []int32) int {
	const mostTried = 16
	k := g.Below(len(values))
	for range min(len(values), mostTried) {
		if g.isFree(x, int(values[k])) {
			return int(values[k])
		}
		k++
		if k == len(values) {
			k = 0
		}
	}
	return -1
}
