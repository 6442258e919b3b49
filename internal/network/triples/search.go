package triples

import "github.com/softac-go/softac/wcsp"

const (
	// A round adds a triple for each variable or for so many pairs, and then makes its passes.
	pairsPerAdded, fewestAdded, passesPerRound = 8, 16, 10
	// The root stops when its last rounds have closed less than one part in so many of the gap.
	rootRounds, rootStall = 3, 50
	// A node stops at a pass that closes less than one part in so many.
	nodeStall = 16
)

// Root adds triples and moves costs in rounds, for as long as that closes the gap to the
// state's top. It tells report of each bound, and returns the last.
func (r *Relaxation) Root(report func(bound wcsp.Cost)) wcsp.Cost {
	for bounds := []wcsp.Cost{r.base}; ; r.Tighten(max(len(r.unary), len(r.pairs)/pairsPerAdded, fewestAdded)) {
		last := bounds[len(bounds)-1]
		for range passesPerRound {
			bound, ok := r.Pass()
			if last = max(last, bound); !ok || last >= r.state.Top() {
				return last
			}
		}
		report(last)
		if bounds = append(bounds, last); len(bounds) > rootRounds+1 && last-bounds[len(bounds)-1-rootRounds] <= (r.state.Top()-last)/rootStall {
			return last
		}
	}
}

// Propagate moves costs at a node for as long as that closes the gap, and prunes the state.
// It returns false if no remaining assignment is below the top.
func (r *Relaxation) Propagate() bool {
	for last := wcsp.Cost(-1); ; {
		bound, ok := r.Pass()
		switch top := r.state.Top(); {
		case !ok:
			return true
		case bound >= top:
			return false
		case last >= 0 && bound-last <= (top-bound)/nodeStall:
			return r.Prune()
		}
		last = bound
	}
}
