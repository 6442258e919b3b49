package local

import "github.com/softac-go/softac/wcsp"

// A pair is a table on two variables. Each variable keeps the sum of its pairs for
// every value, so a change is priced at once, and only a commit reads whole rows.
type pair struct {
	x, y  int
	costs []wcsp.Cost // y varies fastest
	hard  bool        // whether some cost is Forbidden
	rate  float64
}

// An arc is a pair as one of its variables sees it.
type arc struct {
	costs                  []wcsp.Cost
	other, pair            int32
	ownStride, otherStride int32
	hard                   bool
}

func (r *arc) at(a, b int) wcsp.Cost { return r.costs[a*int(r.ownStride)+b*int(r.otherStride)] }

// pricePairs adds to the trial what a change of x does to its unary terms and pairs.
func (s *state) pricePairs(x, from, to int) {
	v := &s.variables[x]
	if s.extraCost += v.costs[to] - v.costs[from]; v.clashes != nil {
		s.extraPenalty += v.clashes[to] - v.clashes[from]
	}
	switch {
	case len(s.changed) == 0 || len(v.arcs) == 0:
	case s.between != nil && len(s.changed) < len(v.arcs):
		row := s.between[x*len(s.variables):]
		for _, y := range s.changed {
			for i := int(row[y]) - 1; i >= 0 && i < len(v.arcs) && v.arcs[i].other == y; i++ {
				s.correct(&v.arcs[i], from, to)
			}
		}
		s.work += 2 * len(s.changed)
	default:
		for i := range v.arcs {
			if r := &v.arcs[i]; s.values[r.other] != s.committed[r.other] {
				s.correct(r, from, to)
			}
		}
		s.work += len(v.arcs)
	}
}

// correct allows for the other variable of a pair having changed in the trial too.
func (s *state) correct(r *arc, from, to int) {
	now, before := s.values[r.other], s.committed[r.other]
	if s.work += 8; !r.hard {
		s.extraCost += r.at(to, now) - r.at(from, now) - r.at(to, before) + r.at(from, before)
		return
	}
	var broken int64
	for i, c := range [4]wcsp.Cost{r.at(to, now), r.at(from, now), r.at(from, before), r.at(to, before)} {
		if sign := int64(1 - i&1*2); c == wcsp.Forbidden {
			broken += sign
		} else {
			s.extraCost += sign * c
		}
	}
	s.extraPenalty += float64(broken) * s.pairs[r.pair].rate
}

// commitPairs tells the neighbours of x that it has changed.
func (s *state) commitPairs(x int) {
	from, to, arcs := s.committed[x], s.values[x], s.variables[x].arcs
	for i := range arcs {
		r := &arcs[i]
		other, stride := &s.variables[r.other], int(r.otherStride)
		old, next := r.costs[from*int(r.ownStride):], r.costs[to*int(r.ownStride):]
		if s.work += 4 + len(other.costs); !r.hard {
			for b := range other.costs {
				other.costs[b] += next[b*stride] - old[b*stride]
			}
			continue
		}
		rate := s.pairs[r.pair].rate
		other.addRow(old, stride, -1, -rate)
		other.addRow(next, stride, 1, rate)
		s.broken.put(len(s.counters)+int(r.pair), r.at(to, s.values[r.other]) == wcsp.Forbidden)
		s.work += len(other.costs)
	}
}

// addRow adds a row of a pair: its finite costs so many times, and a rate for the others.
func (v *variable) addRow(row []wcsp.Cost, stride int, times int64, rate float64) {
	for b := range v.costs {
		if c := row[b*stride]; c == wcsp.Forbidden {
			v.clashes[b] += rate
		} else {
			v.costs[b] += times * c
		}
	}
}

// addPair adds a pair's rows under the committed values to both its variables.
func (s *state) addPair(p *pair, times int64, rate float64) {
	x, y := &s.variables[p.x], &s.variables[p.y]
	y.addRow(p.costs[s.committed[p.x]*y.size:], 1, times, rate)
	x.addRow(p.costs[s.committed[p.y]:], y.size, times, rate)
	s.work += x.size + y.size
}
