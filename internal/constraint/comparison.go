package constraint

import (
	"math"
	"math/rand/v2"
)

var _ = register("comparison", decodeComparison, drawComparison)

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
	c, d := f.limits()
	f.banded = newBanded(sizeX, sizeY, func(difference int64) int64 {
		units := difference - c
		if relation == AtLeast || relation == Greater || relation == Equal && units < 0 {
			units = -units
		}
		if units > d {
			return Forbidden
		}
		return Penalty(weight, units)
	}, c-d, c, c+1, c+d+1)
	return f
}

// limits returns the difference at which violation starts, and the most that is allowed.
func (f *Comparison) limits() (c, d int64) {
	c, d = clamp(f.Constant, -far, far), clamp(f.Delta, -2*far, 2*far)
	switch f.Relation {
	case Greater:
		c++
	case Less:
		c--
	}
	return c, d
}

// Tracker grades a pair by how far it is past what is allowed.
func (f *Comparison) Tracker() Tracker { return newRecomputer(f, f.distance) }

// Post implements Poster.
func (f *Comparison) Post(m Model, scope []int) bool {
	if f.Weight < 0 {
		return false
	}
	c, d := f.limits()
	// within returns x - y, with room for so many units of violation.
	within := func(units int64) Sum {
		sum := Sum{Multiples: []Multiple{{scope[0], 1}, {scope[1], -1}}, Lower: c - units, Upper: c + units}
		switch f.Relation {
		case AtLeast, Greater:
			sum.Upper = math.MaxInt64
		case AtMost, Less:
			sum.Lower = math.MinInt64
		}
		return sum
	}
	if f.Weight == Forbidden {
		d = min(d, 0)
	}
	if d < 0 && f.Relation == Equal {
		m.Clause(Forbidden)
		return true
	}
	m.Sum(Forbidden, within(d))
	if f.Weight != Forbidden && f.least < f.most {
		m.Sum(f.Weight, within(0))
	}
	return true
}

func (f *Comparison) reweigh(change func(int64) int64) Function {
	return NewComparison(f.sizes[0], f.sizes[1], f.Relation, f.Constant, f.Delta, change(f.Weight))
}

func (f *Comparison) encode(r Record) Record {
	return r.Numbers(int64(f.Relation), f.Constant, f.Delta, f.Weight)
}

func decodeComparison(r *reader) (*Comparison, error) {
	x, y := r.pair()
	p := r.numbers(4)
	return NewComparison(x, y, Relation(p[0]), p[1], p[2], p[3]), nil
}

func drawComparison(random *rand.Rand, sizes []int, weight int64) Constraint {
	if len(sizes) != 2 {
		return nil
	}
	return NewComparison(sizes[0], sizes[1], Relation(random.IntN(5)), random.Int64N(5)-2, random.Int64N(6), weight)
}
