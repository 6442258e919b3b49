package cluster

import (
	"cmp"
	"time"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

const (
	treeSearch = "tree search" // the solver whose bound is that of the open nodes
	unnamed    = "a worker"    // stands for a solver whose name did not arrive
)

// credits say which solver found each solution and each bound, in the order in which
// they reached the ledger.
type credits struct {
	gains []search.Gain
	// The solution's cost and the bound that have been accounted for.
	creditedCost, creditedBound wcsp.Cost
	finder                      string // of that solution
}

// inherit credits nobody with what the ledger has from an earlier search.
func (c *course) inherit() {
	s := c.ledger.Summary()
	c.creditedCost, c.creditedBound = s.Cutoff, s.Bound
}

// offer gives the ledger a solution, and returns what Ledger.Offer does.
func (c *course) offer(f find) wcsp.Cost {
	cost := c.ledger.Offer(f.Values)
	c.credit(f.Solver, "", c.creditedBound)
	return cost
}

// credit records what the ledger has just learnt. A better solution is the finder's. A
// better bound is the prover's as far as that has proved it, and then the tree search's.
func (c *course) credit(finder, prover string, proved wcsp.Cost) {
	s := c.ledger.Summary()
	gain := func(solver string, isBound bool, cost wcsp.Cost) {
		c.gains = append(c.gains, search.Gain{Solver: cmp.Or(solver, unnamed), IsBound: isBound, Cost: c.own(cost), Elapsed: time.Since(c.started)})
	}
	if s.Cutoff < c.creditedCost {
		c.creditedCost, c.finder = s.Cutoff, finder
		gain(finder, false, s.Cutoff)
	}
	if proved = min(proved, s.Bound); proved > c.creditedBound {
		c.creditedBound = proved
		gain(prover, true, proved)
	}
	if s.Bound > c.creditedBound {
		c.creditedBound = s.Bound
		gain(treeSearch, true, s.Bound)
	}
}
