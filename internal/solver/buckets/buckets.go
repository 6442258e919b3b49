// Package buckets solves a network by its tree decomposition: by bucket
// elimination if the tables fit, and otherwise by AND/OR search under
// mini-bucket bounds.
package buckets

import (
	"fmt"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/network/dense"
	"github.com/softac-go/softac/internal/network/order"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/buckets/andor"
	"github.com/softac-go/softac/internal/solver/buckets/bucket"
	"github.com/softac-go/softac/wcsp"
)

const (
	// Try eliminates a network whose first order has at most so many tuples.
	easyTuples = 1 << 16
	// firstEffort is that of the first round, and mostEffort that of any.
	firstEffort, mostEffort = 1 << 21, 1 << 50
	// Tables that take more than wideEffort ask for several workers.
	wideEffort = 1 << 23
	// mostTuples is the largest function that is turned into a table here.
	mostTuples = 1 << 16
	// mostLevels keeps the recursion of AND/OR search in bounds.
	mostLevels = 1 << 17
	// AND/OR search is tried up to 2^mostBits tuples, if the domains are so small
	// that a context has bitsPerVariable.
	mostBits, bitsPerVariable = 56, 1.75
	// poorProspects are those of a network in which little comes apart.
	poorProspects = 1.0 / 16
)

// A decomposition works in rounds of growing effort, each with a better order
// and larger tables than the last.
type decomposition struct {
	solver.Task
	solver.Meter
	network *network.Network
	algebra *dense.Algebra
	finder  *order.Finder
	progress
}

// New returns the solver of a network whose functions all fit in tables.
func New(task solver.Task, n *network.Network) *solver.Solver {
	if !suits(n) {
		return nil
	}
	work := func(host solver.Host) { newDecomposition(task, n, host).work() }
	return &solver.Solver{Work: work, LongShot: task.Uses(solver.Quadratic) && n.IsBoolean(2)}
}

// Try solves a small network by elimination, if that is quick.
func Try(task solver.Task, n *network.Network, host solver.Host) {
	if task.Uses(solver.Buckets) && suits(n) {
		d := newDecomposition(task, n, host)
		if tree := d.finder.Best(); tree != nil && tree.Tuples <= easyTuples {
			d.round(math.Inf(1), 0)
		}
	}
}

func suits(n *network.Network) bool {
	algebra := dense.Algebra{Sizes: n.Sizes()}
	return len(n.Unary) <= mostLevels && !slices.ContainsFunc(n.Factors, func(f network.Factor) bool {
		return f.Dense() == nil && algebra.Count(f.Scope) > mostTuples
	})
}

func newDecomposition(task solver.Task, n *network.Network, host solver.Host) *decomposition {
	d := &decomposition{Task: task, Meter: solver.Meter{Host: host}, network: n}
	d.algebra = &dense.Algebra{Sizes: n.Sizes(), Pace: d.Spend}
	d.finder = order.NewFinder(d.algebra.Sizes, n.Scopes(), task.Seed)
	return d
}

// work runs rounds until one solves the problem or the host ends it.
func (d *decomposition) work() {
	if d.keep(); d.effort == 0 {
		if !d.isNarrow() {
			return
		}
		d.effort, d.ordered = firstEffort, 0
	}
	for ; d.Spend(0); d.effort, d.ordered, d.searched = min(4*d.effort, mostEffort), 0, 0 {
		d.improveOrder(int64(min(float64(d.effort)/4, d.finder.Best().Tuples/8)))
		if tree := d.finder.Best(); tree.Tuples > order.Narrow && 2*tree.Width > len(tree.Order) {
			d.SetProspects(poorProspects)
		}
		if !d.round(float64(d.effort), 3*d.effort-d.searched) && d.effort/16 > d.Memory {
			d.Note(solver.Buckets, "its tables do not fit the memory budget")
			return
		}
		if !d.Spend(0) { // the round is not over, and a resumed search goes on with it
			return
		}
		d.kept = nil
	}
}

// isNarrow looks for an order, and reports whether elimination might fit, or the
// domains are so small that a mini-bucket spans much of a context.
func (d *decomposition) isNarrow() bool {
	d.improveOrder(firstEffort / 2)
	tree, own := d.finder.Best(), d.Techniques&(solver.Buckets|solver.AndOr)
	if tree == nil {
		d.Note(own, "no narrow elimination order was found")
		return false
	}
	bits := math.Log2(tree.Tuples)
	if tree.Tuples <= order.Narrow || d.Uses(solver.AndOr) && bits <= min(mostBits, bitsPerVariable*float64(tree.Width)) {
		return true
	}
	d.Note(own, fmt.Sprintf("too wide for buckets: width %d, 2^%.0f tuples", tree.Width, bits))
	return false
}

// improveOrder tries orders until the round has spent so much on that.
func (d *decomposition) improveOrder(effort int64) {
	for d.ordered < effort {
		steps := d.finder.Improve()
		if d.ordered += int64(steps); steps == 0 || !d.Spend(steps) {
			return
		}
	}
}

// plan returns the plan with the largest mini-buckets that the effort and half
// of its memory allow, or nil.
func (d *decomposition) plan(tree *order.Tree, tables []dense.Table, effort float64) *bucket.Plan {
	if d.Uses(solver.Buckets) && tree.Tuples <= 4*effort {
		// Exact tables need no search, and so take its effort and memory too.
		if p := bucket.NewPlan(d.algebra, tree, tables, math.Inf(1)); d.affords(p, p.Work/4, effort) && p.Bytes <= float64(d.Memory) {
			return p
		}
	}
	if !d.Uses(solver.AndOr) {
		return nil
	}
	var best *bucket.Plan
	for lo, hi := 0, int(math.Log2(min(effort, 1<<30))); lo <= hi && d.Spend(100*len(tables)); {
		mid := (lo + hi) / 2
		if p := bucket.NewPlan(d.algebra, tree, tables, math.Exp2(float64(mid))); d.affords(p, p.Work, effort) && p.Bytes <= float64(d.Memory)/2 {
			best, lo = p, mid+1
		} else {
			hi = mid - 1
		}
	}
	return best
}

// round computes mini-buckets within one effort, and searches within another.
// It returns false if no tables fit.
func (d *decomposition) round(tableEffort float64, searchEffort int64) bool {
	tree := d.finder.Best()
	d.algebra.Top = d.top()
	tables := andor.Tables(d.algebra, tree, d.network)
	plan := d.recallPlan(tree, tables)
	if plan == nil {
		plan = d.plan(tree, tables, tableEffort)
	}
	if plan == nil {
		return false
	}
	if d.Spend(0) && d.fitsMemo(plan) { // planning that was cut short may give a poor one
		d.kept = plan
	}
	d.SetWide(plan.Work > wideEffort)
	messages := plan.Run(d.Context(), d.algebra, tables, func() bool { return !d.Spend(0) })
	if d.SetWide(false); !d.Spend(0) || d.Context().Err() != nil {
		return true
	}
	search := andor.New(tree, d.algebra.Sizes, tables, messages, d.Memory-int64(plan.Bytes), d.Follower(searchEffort))
	d.Offer(search.Greedy())
	d.Prove(arith.Add(search.Bound(), d.network.Constant))
	technique, done := solver.Buckets, true
	if !plan.Exact {
		d.recall(search, tree)
		technique, done = solver.AndOr, d.finish(search)
		d.shelve()
	}
	if done && len(tree.Order) > 0 {
		d.Note(technique, fmt.Sprintf("solved %s of width %d, with %.1f MB of tables",
			solver.Counted(len(tree.Order), "variable"), tree.Width, plan.Bytes/1e6))
	}
	return true
}

// top returns the cutoff, less the network's constant.
func (d *decomposition) top() wcsp.Cost { return d.Cutoff() - d.network.Constant }

// finish runs a search, and reports whether it came to its end.
func (d *decomposition) finish(search *andor.Search) bool {
	assignment, done := search.Solve(d.top())
	if assignment != nil {
		d.Offer(assignment)
	}
	if done {
		d.Prove(wcsp.Forbidden)
	}
	return done
}
