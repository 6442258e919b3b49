package valued

import (
	"slices"

	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/wcsp"
)

// An Encoding is a weighted problem that ranks assignments just as a problem
// over some other structure does.
type Encoding[V any] struct {
	Problem *wcsp.Problem
	// Identity says that the costs are the valuations themselves.
	Identity bool
	// Cutoff returns the cost that just the assignments better than v are below.
	Cutoff func(v V) wcsp.Cost
	// Bound returns a valuation that no assignment of cost c or more is better than.
	Bound func(c wcsp.Cost) V
}

// Encode returns a well-formed problem in integer costs, or nil if its
// structure has no such form or the costs would not fit.
func Encode[V any](p *semiring.Problem[V]) *Encoding[V] {
	var encoding any
	switch p := any(p).(type) {
	case *semiring.Problem[int64]:
		encoding = encodeWeighted(p)
	case *semiring.Problem[[]int64]:
		encoding = encodeLevels(p)
	}
	e, _ := encoding.(*Encoding[V])
	return e
}

func encodeWeighted(p *semiring.Problem[int64]) *Encoding[int64] {
	weighted, err := wcsp.FromSemiring(p)
	if err != nil {
		return nil
	}
	top := p.Semiring().Zero()
	clamp := func(c int64) int64 { return min(c, top) }
	return &Encoding[int64]{weighted, true, clamp, clamp}
}

// A level of a lexicographic problem is one digit of a mixed-radix number: its
// total over any assignment, less least, lies from 0 to spread.
type level struct{ least, spread, weight int64 }

type levels []level

func encodeLevels(p *semiring.Problem[[]int64]) *Encoding[[]int64] {
	s := semiring.Lexicographic()
	if p.Semiring() != s {
		return nil
	}
	ranges, digits := measure(p)
	if !digits.weigh() {
		return nil
	}
	source := semiring.New(semiring.Weighted(wcsp.Forbidden))
	for x := range p.NumVariables() {
		source.AddVariable(p.VariableName(x), p.Size(x))
	}
	for i, c := range p.Constraints() {
		costs := make([]int64, len(c.Values))
		for j, v := range c.Values {
			costs[j] = digits.cost(v, ranges[i])
		}
		source.Add(c.Name, costs, c.Scope...)
	}
	weighted, err := wcsp.FromSemiring(source)
	if err != nil {
		return nil
	}
	return &Encoding[[]int64]{Problem: weighted, Cutoff: digits.cutoff, Bound: digits.bound}
}

func forbids(v []int64) bool { return slices.Contains(v, wcsp.Forbidden) }

func at(v []int64, k int) int64 {
	if k < len(v) {
		return v[k]
	}
	return 0
}

// measure returns the levels of each constraint, and of their sum.
func measure(p *semiring.Problem[[]int64]) (each []levels, total levels) {
	for _, c := range p.Constraints() {
		allowed := slices.DeleteFunc(slices.Clone(c.Values), forbids)
		var own levels
		for k := 0; slices.ContainsFunc(allowed, func(v []int64) bool { return k < len(v) }); k++ {
			least, most := at(allowed[0], k), at(allowed[0], k)
			for _, v := range allowed {
				least, most = min(least, at(v, k)), max(most, at(v, k))
			}
			if own = append(own, level{least: least, spread: most - least}); k == len(total) {
				total = append(total, level{})
			}
			total[k].least, total[k].spread = total[k].least+least, total[k].spread+most-least
		}
		each = append(each, own)
	}
	return each, total
}

// weigh makes each level outweigh all the later ones, and reports whether that fits.
func (ls levels) weigh() bool {
	weight := int64(1)
	for k := len(ls) - 1; k >= 0; k-- {
		if ls[k].weight = weight; ls[k].spread >= wcsp.MaxTotal/weight {
			return false
		}
		weight *= ls[k].spread + 1
	}
	return true
}

// cost encodes a value of the constraint whose levels are own.
func (ls levels) cost(v []int64, own levels) (c wcsp.Cost) {
	if forbids(v) {
		return wcsp.Forbidden
	}
	for k, l := range own {
		c += (at(v, k) - l.least) * ls[k].weight
	}
	return c
}

func (ls levels) cutoff(v []int64) (c wcsp.Cost) {
	if forbids(v) {
		return wcsp.Forbidden
	}
	for k := range max(len(ls), len(v)) {
		l := level{weight: 1} // past the last level, every assignment has 0
		if k < len(ls) {
			l = ls[k]
		}
		digit := at(v, k) - l.least
		if c += max(0, min(digit, l.spread+1)) * l.weight; digit < 0 || digit > l.spread {
			break // the later levels cannot matter
		}
	}
	return c
}

func (ls levels) bound(c wcsp.Cost) []int64 {
	s := semiring.Lexicographic()
	if c == wcsp.Forbidden {
		return s.Zero()
	}
	v := make([]int64, len(ls))
	for k, l := range ls {
		v[k], c = l.least+c/l.weight, c%l.weight
	}
	if s.Better(v, s.One()) {
		return s.One()
	}
	return v
}
