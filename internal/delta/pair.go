package delta

import "github.com/softac-go/softac/wcsp"

// pairs are those of a State. Each variable keeps the sum of its pairs for every value, so a change is
// priced at once, and only a commit reads whole rows.
type pairs struct {
	pair    []pair
	between []int32 // if the pairs are many: by two variables, 1 + the first arc of one to the other
}

// A pair is a table on two variables.
type pair struct {
	x, y       int
	costs      []wcsp.Cost // y varies fastest
	constraint int32
	hard       bool // whether some cost is Forbidden
	rate       float64
}

// An arc is a pair as one of its variables sees it.
type arc struct {
	costs                  []wcsp.Cost
	other, pair            int32
	ownStride, otherStride int32
	hard                   bool
}

func (r *arc) at(a, b int) wcsp.Cost {
	if a|b < 0 {
		return 0
	}
	return r.costs[a*int(r.ownStride)+b*int(r.otherStride)]
}

// entry returns that of a value, which is 0 for Unplaced and in a nil row.
func entry[T int64 | float64](row []T, a int) T {
	if uint(a) >= uint(len(row)) {
		return 0
	}
	return row[a]
}

// Partners returns the number of pairs on x.
func (s *State) Partners(x int) int {
	if v := &s.variables[x]; v.links != nil {
		return len(v.arcs)
	}
	return 0
}

// Partner returns the other variable of one of those.
func (s *State) Partner(x, k int) int { return int(s.variables[x].arcs[k].other) }

// TableCost returns what a value costs in its unary tables and its pairs, under the committed values.
func (s *State) TableCost(x, a int) int64 {
	if v := &s.variables[x]; v.links != nil {
		return entry(v.costs, a)
	}
	return 0
}

// HasHardPairs reports whether some pair on x forbids something.
func (s *State) HasHardPairs(x int) bool {
	return s.variables[x].links != nil && s.variables[x].clashes != nil
}

// AppendClashes appends the variables whose committed values some pair forbids beside a value of x.
func (s *State) AppendClashes(others []int32, x, a int) []int32 {
	v := &s.variables[x]
	if v.links == nil || entry(v.clashes, a) == 0 {
		return others
	}
	for i := range v.arcs {
		if r := &v.arcs[i]; r.hard && r.at(a, s.Committed[r.other]) == wcsp.Forbidden {
			others = append(others, r.other)
		}
	}
	s.Work += 3 * len(v.arcs)
	return others
}

// pricePairs adds to the trial what a change of x does to its unary tables and pairs.
func (s *State) pricePairs(x, from, to int) {
	v := s.variables[x].links
	s.ExtraCost += entry(v.costs, to) - entry(v.costs, from)
	s.ExtraPenalty += entry(v.clashes, to) - entry(v.clashes, from)
	switch {
	case len(s.Changed) == 0 || len(v.arcs) == 0:
	case s.between != nil && len(s.Changed) < len(v.arcs):
		row := s.between[x*len(s.variables):]
		for _, y := range s.Changed {
			for i := int(row[y]) - 1; i >= 0 && i < len(v.arcs) && v.arcs[i].other == y; i++ {
				s.correct(&v.arcs[i], from, to)
			}
		}
		s.Work += 2 * len(s.Changed)
	default:
		for i := range v.arcs {
			if r := &v.arcs[i]; s.isChanged[r.other] {
				s.correct(r, from, to)
			}
		}
		s.Work += len(v.arcs)
	}
}

// correct allows for the other variable of a pair having changed in the trial too.
func (s *State) correct(r *arc, from, to int) {
	now, before := s.Values[r.other], s.Committed[r.other]
	s.Work += 12
	if !r.hard {
		s.ExtraCost += r.at(to, now) - r.at(from, now) - r.at(to, before) + r.at(from, before)
		return
	}
	var broken int64
	for i, c := range [4]wcsp.Cost{r.at(to, now), r.at(from, now), r.at(from, before), r.at(to, before)} {
		if sign := int64(1 - i&1*2); c == wcsp.Forbidden {
			broken += sign
		} else {
			s.ExtraCost += sign * c
		}
	}
	s.ExtraPenalty += float64(broken) * s.pair[r.pair].rate
}

// commitPairs tells the partners of x that it has changed.
func (s *State) commitPairs(x int) {
	if s.variables[x].links == nil {
		return
	}
	from, to, arcs := s.Committed[x], s.Values[x], s.variables[x].arcs
	for i := range arcs {
		r := &arcs[i]
		other := s.variables[r.other].links
		s.Work += 4 + len(other.costs)
		if !r.hard && from|to >= 0 {
			old, next, stride := r.costs[from*int(r.ownStride):], r.costs[to*int(r.ownStride):], int(r.otherStride)
			for b := range other.costs {
				other.costs[b] += next[b*stride] - old[b*stride]
			}
			continue
		}
		rate := s.pair[r.pair].rate
		other.addRow(r, from, -1, -rate)
		other.addRow(r, to, 1, rate)
		s.broken.Put(len(s.counter)+int(r.pair), r.at(to, s.Values[r.other]) == wcsp.Forbidden)
		s.Work += len(other.costs)
	}
}

// addRow adds what an arc to this variable has under a value of its own: its finite costs so many
// times, and a rate for the others.
func (l *links) addRow(r *arc, a int, times int64, rate float64) {
	if a == Unplaced {
		return
	}
	row, stride := r.costs[a*int(r.ownStride):], int(r.otherStride)
	for b := range l.costs {
		if c := row[b*stride]; c == wcsp.Forbidden {
			l.clashes[b] += rate
		} else {
			l.costs[b] += times * c
		}
	}
}

// addPair adds a pair's rows under the committed values to both its variables.
func (s *State) addPair(p *pair, times int64, rate float64) {
	x, y := &s.variables[p.x], &s.variables[p.y]
	y.addRow(&arc{costs: p.costs, ownStride: y.size, otherStride: 1}, s.Committed[p.x], times, rate)
	x.addRow(&arc{costs: p.costs, ownStride: 1, otherStride: y.size}, s.Committed[p.y], times, rate)
	s.Work += int(x.size + y.size)
}
