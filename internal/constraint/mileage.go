package constraint

import (
	"math/rand/v2"

	"github.com/softac-go/softac/internal/constraint/sweep"
)

var _ = register("mileage", decodeMileage, drawMileage)

// A Mileage costs Weight for each unit of length of the legs that are taken, and forbids those
// that have no way. It has a position for each node of a [Fleet], whose value is the next node.
type Mileage struct {
	Legs
	Weight int64
	shape
}

// NewMileage returns the function with these fields.
func NewMileage(sizes []int, legs Legs, weight int64) (*Mileage, error) {
	f := &Mileage{legs, weight, shape{sizes: sizes}}
	f.allow(Penalty(weight, int64(len(sizes))*legs.Longest()))
	return f, legs.Check()
}

// Step returns the cost of going from one node to another.
func (f *Mileage) Step(k, next int) int64 {
	if next >= len(f.sizes) {
		return Forbidden
	}
	length := f.Length(k, next)
	if length == Forbidden {
		return Forbidden
	}
	return Penalty(f.Weight, length)
}

// Cost returns that of all the steps.
func (f *Mileage) Cost(tuple []int) (cost int64) {
	for k, next := range tuple {
		cost = Plus(cost, f.Step(k, next))
	}
	return cost
}

// Tracker keeps the cost of each step.
func (f *Mileage) Tracker() Tracker {
	t := &mileageTracker{Mileage: f, steps: make([]int64, len(f.sizes))}
	for k := range t.steps {
		t.Set(k, 0)
	}
	return t
}

type mileageTracker struct {
	*Mileage
	steps           []int64
	cost, violation int64
}

func (t *mileageTracker) Set(k, next int) {
	t.count(t.steps[k], -1)
	t.steps[k] = t.Step(k, next)
	t.count(t.steps[k], 1)
}

func (t *mileageTracker) count(step, times int64) {
	if step == Forbidden {
		t.violation += times
	} else {
		t.cost += times * step
	}
}

func (t *mileageTracker) Value() (cost, violation int64) { return t.cost, t.violation }

// Sweeper returns nil, since a network has the pieces.
func (f *Mileage) Sweeper(int64) sweep.Sweeper { return nil }

// Decompose returns the costs on each position.
func (f *Mileage) Decompose() (pieces []Piece) {
	for k := range f.sizes {
		piece := &departure{f, k, shape{sizes: f.sizes[k : k+1]}}
		piece.allow(Penalty(f.Weight, f.Longest()))
		pieces = append(pieces, Piece{[]int{k}, piece})
	}
	return pieces
}

// A departure is the part of a Mileage that is on one node.
type departure struct {
	whole *Mileage
	node  int
	shape
}

func (f *departure) Cost(tuple []int) int64 { return f.whole.Step(f.node, tuple[0]) }

// Post implements Poster.
func (f *Mileage) Post(m Model, scope []int) bool {
	if len(scope) > MostPostedNodes {
		return false
	}
	for k, x := range scope {
		costs := make([]int64, f.sizes[k])
		for next := range costs {
			costs[next] = f.Step(k, next)
		}
		PostUnary(m, x, costs)
	}
	return true
}

func (f *Mileage) reweigh(change func(int64) int64) Function {
	g, _ := NewMileage(f.sizes, f.Legs, change(f.Weight))
	return g
}

func (f *Mileage) encode(r Record) Record { return f.Legs.encode(r.Numbers(f.Weight)) }

func decodeMileage(r *reader) (*Mileage, error) {
	weight := r.numbers(1)[0]
	legs, err := r.legs(len(r.sizes))
	if err != nil {
		return nil, err
	}
	return NewMileage(r.sizes, legs, weight)
}

func drawMileage(random *rand.Rand, sizes []int, weight int64) Constraint {
	f, _ := NewMileage(sizes, drawLegs(random, len(sizes)), weight)
	return f
}
