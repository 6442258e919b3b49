package flat

import (
	"cmp"
	"iter"
	"slices"
	"sort"
)

// A Domain is a set of integers: intervals in order, with gaps between them. It never changes.
type Domain []Interval

// Boolean is the domain of false and true.
var Boolean = Between(0, 1)

// Between returns the integers from lo to hi.
func Between(lo, hi int64) Domain {
	if lo > hi {
		return nil
	}
	return Domain{{lo, hi}}
}

// Only returns the domain of these numbers.
func Only(numbers ...int64) Domain {
	points := make([]Interval, len(numbers))
	for i, n := range numbers {
		points[i] = Point(n)
	}
	return Union(points)
}

// Union returns the domain of all the intervals. It reuses the slice.
func Union(intervals []Interval) Domain {
	slices.SortFunc(intervals, func(i, j Interval) int { return cmp.Compare(i.Lo, j.Lo) })
	d := Domain(intervals[:0])
	for _, i := range intervals {
		if last := len(d) - 1; last >= 0 && i.Lo <= d[last].Hi+1 {
			d[last].Hi = max(d[last].Hi, i.Hi)
		} else if i.Lo <= i.Hi {
			d = append(d, i)
		}
	}
	return d
}

// Hull returns the interval from the least value to the greatest, of a domain that has one.
func (d Domain) Hull() Interval { return Interval{d[0].Lo, d[len(d)-1].Hi} }

// Size returns the number of values.
func (d Domain) Size() (size int64) {
	for _, i := range d {
		size += i.Size()
	}
	return size
}

// Fixed reports whether there is just one value.
func (d Domain) Fixed() bool { return len(d) == 1 && d[0].Lo == d[0].Hi }

// from returns the first interval that reaches n, and those after it.
func (d Domain) from(n int64) Domain {
	return d[sort.Search(len(d), func(k int) bool { return d[k].Hi >= n }):]
}

// Has reports whether n is a value.
func (d Domain) Has(n int64) bool {
	if len(d) == 1 {
		return d[0].Has(n)
	}
	return d.Covers(Point(n))
}

// Covers reports whether all of an interval, which is not empty, is in the domain.
func (d Domain) Covers(i Interval) bool {
	d = d.from(i.Hi)
	return len(d) > 0 && d[0].Lo <= i.Lo
}

// Within returns the values that lie in an interval.
func (d Domain) Within(i Interval) Domain {
	if len(d) > 0 && i.Meet(d.Hull()) == d.Hull() {
		return d
	}
	return Between(i.Lo, i.Hi).Meet(d)
}

// Meet returns what two domains have in common.
func (d Domain) Meet(e Domain) (common Domain) {
	for _, i := range d {
		for _, j := range e.from(i.Lo) {
			if j.Lo > i.Hi {
				break
			}
			common = append(common, i.Meet(j))
		}
	}
	return common
}

// Complement returns the integers that are not values.
func (d Domain) Complement() (rest Domain) {
	next := int64(-Inf)
	for _, i := range d {
		rest, next = append(rest, Between(next, i.Lo-1)...), i.Hi+1
	}
	return append(rest, Between(next, Inf)...)
}

// Values yields the values in order.
func (d Domain) Values() iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for _, i := range d {
			for n := i.Lo; n <= i.Hi; n++ {
				if !yield(n) {
					return
				}
			}
		}
	}
}
