package global

import "github.com/softac-go/softac/internal/sweep"

// A Relation compares x with y plus a constant.
type Relation int

// The relations, with their keywords in toulbar2's files.
const (
	AtLeast Relation = iota // >=
	Greater                 // >
	AtMost                  // <=
	Less                    // <
	Equal                   // =
)

// far is past every difference of two values, and every violation that a
// problem admits. Parameters are clamped to it, so that sums of them are safe.
const far = 1 << 60

// A Comparison relates two value indexes: x Relation y + Constant. The
// violation is how far x would have to move, and more than Delta is forbidden.
type Comparison struct {
	Relation        Relation
	Constant, Delta int64
	Weight          int64
	banded
}

// NewComparison returns the function with these fields, for domains of the
// given sizes.
func NewComparison(sizeX, sizeY int, relation Relation, constant, delta, weight int64) *Comparison {
	f := &Comparison{Relation: relation, Constant: constant, Delta: delta, Weight: weight}
	c, d := clamp(constant, -far, far), clamp(delta, -2*far, 2*far)
	switch relation {
	case Greater:
		c++
	case Less:
		c--
	}
	f.banded = newBanded(sizeX, sizeY, func(difference int64) int64 {
		units := difference - c
		if relation == AtLeast || relation == Greater || relation == Equal && units < 0 {
			units = -units
		}
		if units > d {
			return Forbidden
		}
		return penalty(weight, units)
	}, c-d, c, c+1, c+d+1)
	return f
}

// A Disjunction keeps apart two tasks that start at x and y. It costs Weight
// unless x >= y + LengthY or y >= x + LengthX.
type Disjunction struct {
	LengthX, LengthY int64
	Weight           int64
	banded
}

// NewDisjunction returns the function with these fields, for domains of the
// given sizes.
func NewDisjunction(sizeX, sizeY int, lengthX, lengthY, weight int64) *Disjunction {
	x, y := clamp(lengthX, -far, far), clamp(lengthY, -far, far)
	return &Disjunction{lengthX, lengthY, weight, newBanded(sizeX, sizeY, func(difference int64) int64 {
		if difference >= y || -difference >= x {
			return 0
		}
		return weight
	}, 1-x, y)}
}

// A Task may be left out, by giving its variable the value Never at a cost.
// Later values are forbidden.
type Task struct {
	Length, Never int64
	Cost          int64
}

// price returns the cost of a task's own value, and whether that schedules it.
func (t Task) price(start int) (cost int64, scheduled bool) {
	switch {
	case int64(start) < t.Never:
		return 0, true
	case int64(start) == t.Never:
		return t.Cost, false
	}
	return Forbidden, false
}

// An OptionalDisjunction ("sdisj") is a hard Disjunction of two tasks, which
// holds as well when either is left out.
type OptionalDisjunction struct {
	X, Y Task
	shape
	apart *Disjunction
}

// NewOptionalDisjunction returns the function with these fields, for domains
// of the given sizes.
func NewOptionalDisjunction(sizeX, sizeY int, x, y Task) *OptionalDisjunction {
	apart := NewDisjunction(sizeX, sizeY, x.Length, y.Length, Forbidden)
	f := &OptionalDisjunction{x, y, shape{sizes: apart.sizes}, apart}
	f.allow(x.Cost)
	f.allow(y.Cost)
	return f
}

// Cost returns the cost of the tasks left out, if the others do not overlap.
func (f *OptionalDisjunction) Cost(tuple []int) int64 {
	x, hasX := f.X.price(tuple[0])
	y, hasY := f.Y.price(tuple[1])
	if hasX && hasY {
		return f.apart.Cost(tuple)
	}
	return plus(x, y)
}

// Sweeper is exact, in time linear in the sizes.
func (f *OptionalDisjunction) Sweeper(scale int64) sweep.Sweeper {
	tasks, w := [2]Task{f.X, f.Y}, f.apart.newWindow(scale)
	return newPairSweeper(f.sizes, func(k int, other, least []int64) {
		scheduled := other[:clamp(tasks[1-k].Never, 0, int64(len(other)))]
		w.minimise(k, scheduled, least)
		leftOut, whichever := int64(Forbidden), int64(Forbidden)
		for b, weight := range other {
			cost, has := tasks[1-k].price(b)
			weight = sweep.Add(weight, sweep.Scale(cost, scale))
			if whichever = min(whichever, weight); !has {
				leftOut = min(leftOut, weight)
			}
		}
		for a := range least {
			if cost, has := tasks[k].price(a); has {
				least[a] = min(least[a], leftOut)
			} else {
				least[a] = sweep.Add(sweep.Scale(cost, scale), whichever)
			}
		}
	})
}
