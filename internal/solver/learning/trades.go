package learning

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/internal/solver/learning/cdcl"
)

// mostPatience limits how many times longer than at first a trade may search.
const mostPatience = 64

// trades lowers one cost at a time, in passes from the heaviest to the lightest. It assumes that the
// others do not rise, and lets go of those in the way for as long as they weigh no more than it gains.
// So it does without the bound on the total, whose reasons are long, and can move to solutions that
// are no better.
type trades struct {
	o     *optimiser
	order []int // of the costs in this pass
	next  int

	// In a pass the lighter costs may be free to rise, and so many in a hundred of the others.
	ignoresLighter bool
	loose          int
	// Patience grows after a pass that gained nothing, and ran out of effort.
	patience       int64
	gained, ranOut bool

	assumptions []cdcl.Lit
	weights     []int64 // of the assumptions
}

func (t *trades) work(until int64) bool {
	o := t.o
	if !o.host.Solved() || len(o.model.Costs) < 2 {
		return false
	}
	for o.Effort < until && o.alive() {
		if t.next == len(t.order) {
			t.startPass()
		}
		o.follow(t.next == 0 && o.random.IntN(2) == 0)
		o.descent.relax()
		cutoff := o.cutoff()
		t.lower(t.order[t.next])
		t.next, t.gained = t.next+1, t.gained || o.cutoff() < cutoff
	}
	return true
}

func (t *trades) startPass() {
	o, costs := t.o, t.o.model.Costs
	if t.order != nil {
		t.loose = []int{0, 0, 3, 10}[o.random.IntN(4)]
	}
	if t.gained {
		t.loose = 0
	} else if t.ranOut {
		t.patience = min(t.patience+1, mostPatience)
	}
	t.ignoresLighter = t.order == nil || o.random.IntN(2) == 0
	t.order, t.next, t.gained, t.ranOut = o.random.Perm(len(costs)), 0, false, false
	slices.SortStableFunc(t.order, func(i, j int) int { return cmp.Compare(costs[j].Factor, costs[i].Factor) })
	o.Spend(300 * len(costs))
}

// assume adds the assumption that a cost changes by at most so much, unless the root settles that.
func (t *trades) assume(i int, change int64) {
	cost := t.o.model.Costs[i]
	if l := t.o.AtMost(cost.Var, t.o.centre.costs[i]+change); l != cdcl.True() && l != cdcl.False() {
		t.assumptions, t.weights = append(t.assumptions, l), append(t.weights, cost.Factor)
	}
}

// lower tries to lower one cost, and makes the solution that it finds the centre.
func (t *trades) lower(target int) {
	o, costs := t.o, t.o.model.Costs
	t.assumptions, t.weights = t.assumptions[:0], t.weights[:0]
	o.Effort += 100
	if t.assume(target, -1); len(t.assumptions) == 0 {
		return
	}
	spare := costs[target].Factor
	for _, i := range t.order {
		if costs[i].Factor < spare && t.ignoresLighter {
			break
		}
		if o.Effort += 20; i != target && (t.loose == 0 || o.random.IntN(100) >= t.loose) {
			t.assume(i, 0)
		}
	}
	o.Guided = true
	until := o.Effort + (1+t.patience)*o.visitEffort()
	outcome := o.search(t.assumptions, until)
	for ; outcome == cdcl.Failed && o.alive(); outcome = o.search(t.assumptions, until) {
		i := slices.Index(t.assumptions, o.Core()[0])
		if spare -= t.weights[i]; i == 0 || spare < 0 {
			return
		}
		t.assumptions, t.weights = slices.Delete(t.assumptions, i, i+1), slices.Delete(t.weights, i, i+1)
	}
	if t.ranOut = t.ranOut || outcome == cdcl.Unknown; outcome == cdcl.Solved && o.Level() > 0 {
		o.adopt(o.values)
	}
}
