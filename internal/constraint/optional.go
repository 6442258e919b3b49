package constraint

import (
	"math/rand/v2"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

var _ = register("optional disjunction", decodeOptionalDisjunction, drawOptionalDisjunction)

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
	return Plus(x, y)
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
			weight = arith.Add(weight, arith.Scale(cost, scale))
			if whichever = min(whichever, weight); !has {
				leftOut = min(leftOut, weight)
			}
		}
		for a := range least {
			if cost, has := tasks[k].price(a); has {
				least[a] = min(least[a], leftOut)
			} else {
				least[a] = arith.Add(arith.Scale(cost, scale), whichever)
			}
		}
	})
}

// Tracker grades a pair by how far one task would have to move.
func (f *OptionalDisjunction) Tracker() Tracker { return newRecomputer(f, f.apart.distance) }

// Post implements Poster.
func (f *OptionalDisjunction) Post(m Model, scope []int) bool {
	var scheduled []Condition
	for k, t := range [2]Task{f.X, f.Y} {
		never := int(clamp(t.Never, -1, int64(f.sizes[k])))
		m.Clause(Forbidden, atMost(scope[k], never))
		Charge(m, t.Cost, Is(scope[k], never))
		scheduled = append(scheduled, atMost(scope[k], never-1))
	}
	f.apart.postApart(m, scope, scheduled...)
	return true
}

func (f *OptionalDisjunction) encode(r Record) Record {
	return r.Numbers(f.X.Length, f.X.Never, f.X.Cost, f.Y.Length, f.Y.Never, f.Y.Cost)
}

func decodeOptionalDisjunction(r *reader) (*OptionalDisjunction, error) {
	x, y := r.pair()
	p := r.numbers(6)
	return NewOptionalDisjunction(x, y, Task{p[0], p[1], p[2]}, Task{p[3], p[4], p[5]}), nil
}

func drawOptionalDisjunction(random *rand.Rand, sizes []int, weight int64) Constraint {
	if len(sizes) != 2 {
		return nil
	}
	task := func(size int) Task {
		return Task{random.Int64N(4), int64(size - random.IntN(3)), drawCost(random, weight)}
	}
	return NewOptionalDisjunction(sizes[0], sizes[1], task(sizes[0]), task(sizes[1]))
}
