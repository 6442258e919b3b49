// Package relaxationtest draws numbers and integer programs for the tests of the relaxation.
package relaxationtest

import (
	"iter"
	"math/rand/v2"
	"slices"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/solver/relaxation/program"
)

// A Source draws the numbers of one problem.
type Source struct {
	*rand.Rand
	most  int64
	style int
}

// NewSource returns one whose numbers run from 1 up to 3, or up to as much as 10^15.
func NewSource(t *rapid.T) Source {
	r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	return Source{r, []int64{3, 20, 1000, 1e6, 1e9, 1e12, 1e15}[r.IntN(7)], r.IntN(3)}
}

// Seeded returns a source whose numbers are spread evenly up to some.
func Seeded(seed uint64, most int64) Source { return Source{rand.New(rand.NewPCG(seed, 0)), most, 0} }

// Number returns a positive one. Those of a source are spread evenly, or over all
// magnitudes, or lie so close together that floating point can hardly tell them apart.
func (s Source) Number() int64 {
	switch s.style {
	case 0:
		return 1 + s.Int64N(s.most)
	case 1:
		return 1 + s.Int64N(s.most)>>s.IntN(50)
	}
	return max(1, s.most/int64(1+s.IntN(3))-s.Int64N(4))
}

// Signed returns a Number that is negative one time in three.
func (s Source) Signed() int64 { return s.Number() * []int64{1, 1, -1}[s.IntN(3)] }

// Program draws a program with a few thousand candidates for a point. Most have a point.
func Program(t *rapid.T) *program.Program {
	s, costs := NewSource(t), NewSource(t)
	p := &program.Program{Exact: true, Offset: costs.Signed()}
	var inside []int64
	for size := int64(1); size < 600; {
		upper := []int64{1, 1, 1, 1, 1, 2, 5}[s.IntN(7)]
		p.Upper, p.Cost, inside = append(p.Upper, upper), append(p.Cost, costs.Signed()), append(inside, s.Int64N(upper+1))
		size *= upper + 1
	}
	p.Decisive = len(p.Upper)
	for range 1 + s.IntN(8) {
		var row program.Row
		unit, most := s.IntN(3) == 0, []int{2, 3, len(p.Upper), len(p.Upper)}[s.IntN(4)]
		for _, j := range s.Perm(len(p.Upper))[:most] {
			a := s.Signed()
			if unit {
				a = max(-1, min(a, 1))
			}
			row.Terms = append(row.Terms, program.Term{Column: int32(j), Coefficient: a})
		}
		least, greatest := program.Range(row.Terms, p.Upper)
		sum, room := program.Sum(row.Terms, inside), s.Int64N(1+(greatest-least)/8)*int64(s.IntN(2))-int64(s.IntN(20)/19)
		sides := [][2]int64{{least, sum + room}, {sum - room, greatest}, {least, sum + room}, {sum, sum + max(0, room)}}[s.IntN(4)]
		row.Lower, row.Upper = max(least, min(sides[0], greatest)), max(least, min(sides[1], greatest))
		p.Rows = append(p.Rows, row)
	}
	for range s.IntN(3) { // equations that define a column
		order := s.Perm(len(p.Upper))
		terms := []program.Term{{Column: int32(order[0]), Coefficient: 1 - 2*s.Int64N(2)}}
		for _, j := range order[1 : 2+s.IntN(2)] {
			terms = append(terms, program.Term{Column: int32(j), Coefficient: (1 + s.Int64N(2)) * (1 - 2*s.Int64N(2))})
		}
		p.Rows = append(p.Rows, program.Row{Terms: terms, Lower: program.Sum(terms, inside), Upper: program.Sum(terms, inside)})
	}
	p.Assignment = func(point []int64) []int { return convert[int](point[:len(inside)]) }
	p.Point = convert[int64, int]
	return p
}

func convert[To, From int | int64](from []From) []To {
	to := make([]To, len(from))
	for k, v := range from {
		to[k] = To(v)
	}
	return to
}

// Holds reports whether a point satisfies a row.
func Holds(row program.Row, point []int64) bool {
	sum := program.Sum(row.Terms, point)
	return row.Lower <= sum && sum <= row.Upper
}

// Points yields those of a program without blocks, with their costs.
func Points(p *program.Program) iter.Seq2[[]int64, int64] {
	return func(yield func([]int64, int64) bool) {
		sizes := convert[int](p.Upper)
		for j := range sizes {
			sizes[j]++
		}
		for values, more := make([]int, len(sizes)), true; more; more = tuple.Next(sizes, values) {
			point, cost := convert[int64](values), p.Offset
			for j, c := range p.Cost {
				cost += c * point[j]
			}
			if !slices.ContainsFunc(p.Rows, func(row program.Row) bool { return !Holds(row, point) }) && !yield(point, cost) {
				return
			}
		}
	}
}

// Within reports whether a point lies in a domain.
func Within(d *program.Domain, point []int64) bool {
	for j, value := range point {
		if value < d.Lower[j] || value > d.Upper[j] {
			return false
		}
	}
	return true
}

// Go is a spend function that never stops.
func Go(int) bool { return true }
