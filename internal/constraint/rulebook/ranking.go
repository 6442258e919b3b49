package rulebook

import (
	"maps"
	"slices"
)

// MaxTotal is the same number as wcsp.MaxTotal.
const MaxTotal int64 = 1 << 58

// A Ranking puts rules in levels. The problem's terms are the stated ones, each times the
// factor of its level. The zero value has no priorities.
type Ranking struct {
	// Levels has the rules that have been declared or given a priority. All others are in level 0.
	Levels map[string]int
	// Widths has, for each level up to the highest in Levels, what MaxTotal counts of its stated terms.
	Widths []int64
	names  []int // likewise: how many of Levels are in it
}

func (r *Ranking) clone() Ranking {
	return Ranking{maps.Clone(r.Levels), slices.Clone(r.Widths), slices.Clone(r.names)}
}

// Move puts a rule of some width in a level. The total is the width of all the problem's terms.
func (r *Ranking) Move(name string, level int, width, total int64) {
	if r.Levels == nil {
		*r = Ranking{map[string]int{}, []int64{total}, []int{0}}
	}
	for len(r.names) <= level {
		r.names, r.Widths = append(r.names, 0), append(r.Widths, 0)
	}
	old, named := r.Levels[name]
	if named {
		r.names[old]--
	}
	r.Levels[name] = level
	r.names[level]++
	r.Widths[old] -= width
	r.Widths[level] += width
	for top := len(r.names) - 1; r.names[top] == 0; top-- {
		r.names, r.Widths = r.names[:top], r.Widths[:top]
	}
}

// Factors returns the factor of each level, or nil if there are no priorities. Each is more
// than the lower levels can vary by. If that overflows, the top level has 1 and the others 0.
func (r *Ranking) Factors() []int64 {
	if factors := factorsOf(r.Widths, 10); factors != nil { // so that the levels can be read off a cost
		return factors
	}
	if r.Overflows() {
		return append(make([]int64, len(r.Widths)-1), 1)
	}
	return factorsOf(r.Widths, 1)
}

// Overflows reports whether the levels, multiplied, do not fit in one cost.
func (r *Ranking) Overflows() bool { return r.Levels != nil && factorsOf(r.Widths, 1) == nil }

// factorsOf returns factors that are powers of the base, or the least ones if that is 1. It
// returns nil if they do not fit.
func factorsOf(widths []int64, base int64) (factors []int64) {
	total, factor := int64(0), int64(1)
	for _, width := range widths {
		if base == 1 {
			factor = total + 1
		}
		for factor <= total {
			factor *= base
		}
		if width > (MaxTotal-total)/factor {
			return nil
		}
		factors, total = append(factors, factor), total+width*factor
	}
	return factors
}
