package triples

import (
	"cmp"
	"math"
	"slices"
)

const (
	// A search for triangles reads about so many tuples for each entry of the relaxation.
	tuplesPerEntry = 64
	// longestCycle is the most variables of a cycle that is worth its triples.
	longestCycle = 24
)

// A choice is a cycle of variables, with how much its triples promise to raise the bound.
type choice struct {
	cycle []int
	gain  int64
}

// Tighten adds, after a Pass, about so many triples: those of the triangles and the
// frustrated cycles that promise most. It returns how many it added.
func (r *Relaxation) Tighten(most int) int {
	choices := append(r.triangles(), r.cycles(most)...)
	slices.SortStableFunc(choices, func(a, b choice) int {
		return cmp.Compare(b.gain/int64(len(b.cycle)-2), a.gain/int64(len(a.cycle)-2))
	})
	before := len(r.triples)
	for _, c := range choices {
		if len(r.triples) >= before+most {
			break
		}
		for k := 2; k < len(c.cycle); k++ {
			scope := [3]int{c.cycle[0], c.cycle[k-1], c.cycle[k]}
			slices.Sort(scope[:])
			r.addTriple(scope)
		}
	}
	r.spend(100 * len(choices))
	return len(r.triples) - before
}

// triangles returns those whose pairs cannot all be at their least. If there are too
// many to look at, the next call goes on from where this one stopped.
func (r *Relaxation) triangles() (choices []choice) {
	budget := tuplesPerEntry * r.entries
	for range r.pairs {
		if budget < 0 || r.stopped {
			break
		}
		r.cursor = (r.cursor + 1) % len(r.pairs)
		xy, effort := r.pairs[r.cursor], 0
		for _, yz := range r.incidence[xy.y] {
			if effort += 20; yz.x != xy.y {
				continue
			}
			scope := [3]int{xy.x, xy.y, yz.y}
			if xz := r.pairOf[[2]int{xy.x, yz.y}]; xz != nil && !r.known[scope] && r.hasRoom(scope[:]...) {
				if gain := r.frustration(xy, xz, yz); gain > 0 {
					choices = append(choices, choice{slices.Clone(scope[:]), gain})
				}
				effort += 100 + len(xy.costs)*len(r.live[yz.y])/2
			}
		}
		budget -= effort
		r.spend(effort)
	}
	return choices
}

// frustration returns how much more three pairs cost together than apart.
func (r *Relaxation) frustration(xy, xz, yz *pair) int64 {
	ys, zs := len(r.unary[xy.y]), len(r.unary[yz.y])
	least := int64(math.MaxInt64)
	for _, a := range r.live[xy.x] {
		for _, b := range r.live[xy.y] {
			if first := xy.costs[a*ys+b]; first+xz.least+yz.least < least {
				for _, c := range r.live[yz.y] {
					least = min(least, first+xz.costs[a*zs+c]+yz.costs[b*zs+c])
				}
			}
		}
	}
	return least - xy.least - xz.least - yz.least
}

// A leaning is how much a pair prefers that both or neither of its variables have
// their best values, over just one. It may be negative.
type leaning struct {
	*pair
	amount int64
}

// cycles returns up to so many in which an odd number of pairs lean to just one, so that
// some pair must go against its leaning (Sontag, Choe and Li 2012). They are those that
// the pairs close in a forest of the strongest leanings.
func (r *Relaxation) cycles(most int) (choices []choice) {
	leanings := r.leanings()
	slices.SortStableFunc(leanings, func(a, b leaning) int { return cmp.Compare(max(b.amount, -b.amount), max(a.amount, -a.amount)) })
	f := newForest(len(r.unary))
	for _, l := range leanings {
		if len(choices) == most || !r.spend(200+f.takeSteps()) {
			break
		}
		if cycle := f.join(l.x, l.y, l.amount < 0); len(cycle) > 3 {
			choices = append(choices, choice{cycle, max(l.amount, -l.amount)})
		}
	}
	return choices
}

func (r *Relaxation) leanings() (leanings []leaning) {
	best := make([]int, len(r.unary))
	for x := range best {
		best[x] = r.BestValue(x)
	}
	for _, p := range r.pairs {
		alike, unlike := int64(math.MaxInt64), int64(math.MaxInt64)
		for _, a := range r.live[p.x] {
			for _, b := range r.live[p.y] {
				if c := p.costs[a*len(r.unary[p.y])+b]; (a == best[p.x]) == (b == best[p.y]) {
					alike = min(alike, c)
				} else {
					unlike = min(unlike, c)
				}
			}
		}
		if len(r.live[p.x]) > 1 && len(r.live[p.y]) > 1 && alike != unlike {
			leanings = append(leanings, leaning{p, unlike - alike})
		}
	}
	return leanings
}
