package reduce

import (
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/wcsp"
)

// Substitute removes variables that a binary table makes a function of another:
// each value of that other allows at most one of theirs (Zhang et al. 2008). It
// returns how many.
func (r *Reduction) Substitute() int {
	n := r.Network
	top := n.Top - n.Constant
	type link struct {
		to     int
		values []int
	}
	links, used, count := map[int]link{}, make([]bool, len(n.Unary)), 0
	for _, f := range n.Factors {
		costs := f.Dense()
		if costs == nil || len(f.Scope) != 2 {
			continue
		}
		for k, x := range f.Scope {
			y := f.Scope[1-k]
			_, gone := links[x]
			_, again := links[y]
			// The tables of y grow to the size of x, so that must not be much larger.
			if gone || again || used[y] || r.frozen[y] || len(n.Unary[x]) < 2 || len(n.Unary[x]) > 2*len(n.Unary[y]) {
				continue
			}
			if values := functional(costs, len(n.Unary[x]), len(n.Unary[y]), k == 0, top); values != nil {
				links[y], used[x] = link{x, values}, true
				count++
			}
		}
	}
	if count == 0 {
		return 0
	}
	s := newStage(n)
	for x, costs := range n.Unary {
		if _, gone := links[x]; !gone {
			s.keep(x, len(costs), nil)
		}
	}
	for y, l := range links {
		s.slots[y] = tuple.Slot{Var: s.slots[l.to].Var, Map: l.values}
	}
	r.apply(n, s)
	return count
}

// functional returns the one value of y that each value of x allows, or nil if
// some value allows more. One that allows none gets 0, and stays forbidden.
func functional(costs []wcsp.Cost, sizeX, sizeY int, xFirst bool, top wcsp.Cost) []int {
	strideX, strideY := 1, sizeX
	if xFirst {
		strideX, strideY = sizeY, 1
	}
	var values []int
	for a := range sizeX {
		allowed := None
		for b := range sizeY {
			if costs[a*strideX+b*strideY] < top {
				if allowed != None {
					return nil
				}
				allowed = b
			}
		}
		values = append(values, max(allowed, 0))
	}
	return values
}
