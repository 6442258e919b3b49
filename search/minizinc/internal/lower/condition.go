package lower

import (
	"github.com/softac-go/softac/search/minizinc/internal/flat"
	"github.com/softac-go/softac/wcsp"
)

func (b *builder) hard(c wcsp.Condition) { wcsp.Require(b.problem, b.name, wcsp.Forbidden, c) }

// tested returns the sum of a constraint that is a test, its range, and the set in which the
// test has the given outcome.
func (b *builder) tested(c *flat.Constraint, outcome bool) (wcsp.Int, flat.Interval, flat.Domain) {
	f := c.Function.(flat.Test)
	if !outcome {
		f.Set = f.Set.Complement()
	}
	reach, _ := b.Range(&flat.Constraint{Function: flat.Sum{Factors: f.Factors}, Args: c.Args})
	return b.sum(f.Factors, b.all(c.Args)), reach, f.Set
}

// test returns the condition that a test has an outcome. One on Booleans that is a clause, or
// the opposite of one, is put as a sum being above its least, by which wcsp knows a clause.
func (b *builder) test(c *flat.Constraint, outcome bool) wcsp.Condition {
	e, reach, set := b.tested(c, outcome)
	inside := set.Within(reach)
	if len(inside) != 1 || reach.Size() < 3 || !b.areBoolean(c.Args) {
		return b.member(e, reach, set)
	}
	aboveLeast, belowMost := e.AtLeast(b.int(reach.Lo+1)), e.Times(-1).AtLeast(b.int(1-reach.Hi))
	switch inside[0] {
	case flat.Interval{Lo: reach.Lo, Hi: reach.Hi - 1}:
		return belowMost
	case flat.Point(reach.Hi):
		return belowMost.Not()
	case flat.Point(reach.Lo):
		return aboveLeast.Not()
	}
	return b.member(e, reach, set)
}

// member returns the condition that e, which has a range, is in a set.
func (b *builder) member(e wcsp.Int, reach flat.Interval, set flat.Domain) wcsp.Condition {
	inside, outside := set.Within(reach), set.Complement().Within(reach)
	if len(outside) < len(inside) {
		return b.member(e, reach, outside).Not()
	}
	var ways []wcsp.Condition
	for _, i := range inside {
		switch lo, hi := b.int(i.Lo), b.int(i.Hi); {
		case lo == hi && reach.Size() > 2:
			ways = append(ways, e.Is(lo))
		case i.Lo == reach.Lo:
			ways = append(ways, e.AtMost(hi))
		case i.Hi == reach.Hi:
			ways = append(ways, e.AtLeast(lo))
		default:
			ways = append(ways, wcsp.All(e.AtLeast(lo), e.AtMost(hi)))
		}
	}
	b.spend(b.line, int64(len(ways)))
	return wcsp.Any(ways...)
}

// require holds e, which has a range, to a set.
func (b *builder) require(e wcsp.Int, reach flat.Interval, set flat.Domain) {
	switch set = set.Within(reach); {
	case set.Covers(reach):
	case len(set) == 1 && set[0].Lo > reach.Lo && set[0].Hi < reach.Hi:
		b.between(e, set[0])
	case len(set) > 2 && set.Hull().Size() <= b.viewTuples:
		b.forbidOutside(b.limited(e, set.Hull()).Var(b.problem, b.name), set)
	default:
		b.hard(b.member(e, reach, set))
	}
}

func (b *builder) between(e wcsp.Int, i flat.Interval) {
	wcsp.Within(b.problem, b.name, e, b.int(i.Lo), b.int(i.Hi), wcsp.Forbidden, wcsp.Forbidden)
}

// forbidHoles holds a variable of the problem, whose bounds are right, to its domain.
func (b *builder) forbidHoles(v flat.Var) {
	switch d, e := b.Domain(v), b.numbers[v].Int; {
	case len(d) == 1:
	case d.Hull().Size() <= b.costTuples:
		b.forbidOutside(b.variable(v), d)
	default:
		for k := range d[1:] {
			b.require(e, d.Hull(), flat.Between(d[k].Hi+1, d[k+1].Lo-1).Complement())
		}
	}
}

func (b *builder) forbidOutside(x wcsp.Var[int], set flat.Domain) {
	if b.spend(b.line, set.Hull().Size()) {
		wcsp.Unary(b.problem, b.name, x, func(n int) wcsp.Cost { return wcsp.If(!set.Has(int64(n)), wcsp.Forbidden) })
	}
}
