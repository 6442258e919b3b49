package engine

import (
	"fmt"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/andor"
	"github.com/softac-go/softac/internal/bucket"
	"github.com/softac-go/softac/internal/dense"
	"github.com/softac-go/softac/internal/msac"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/order"
	"github.com/softac-go/softac/internal/packing"
	"github.com/softac-go/softac/wcsp"
)

// Effort is counted in costs read from tables, each about a nanosecond.
const (
	// Networks of so few values are tried at once, if a first order has so few tuples.
	easyValues, easyTuples = 1 << 12, 1 << 16
	firstEffort            = 1 << 21
	nodeEffort             = 40 // a step of the AND/OR search, apart from its lookups
	// mostTuples is the largest function that is turned into a table here.
	mostTuples = 1 << 16
	// mostLevels keeps the recursion of AND/OR search in bounds.
	mostLevels = 1 << 17
)

// Buckets are tried up to 2^exactBits tuples, and up to 2^mostBits if a context
// has few bits for each variable.
const exactBits, mostBits, bitsPerVariable = 30, 56, 1.75

// A structure solves the network by its tree decomposition. It works in rounds
// of growing effort, each with a better order and larger tables than the last.
type structure struct {
	*solver
	algebra *dense.Algebra
	finder  *order.Finder
	narrow  bool            // whether buckets may pay
	dolls   *packing.Search // nil unless the network is a selection problem
	// pause is told of the effort spent, and returns false to end the work.
	pause func(effort int) bool
	spent int64
	ended bool
}

// newStructure returns nil if the network has no use for one.
func (s *solver) newStructure() *structure {
	n := s.reduction.Network
	t := &structure{solver: s, algebra: &dense.Algebra{Sizes: n.Sizes(), Top: s.Cutoff()}, pause: func(int) bool { return true }}
	t.algebra.Pace = t.spend
	if len(n.Unary) > mostLevels || slices.ContainsFunc(n.Factors, func(f network.Factor) bool {
		return f.Dense() == nil && t.algebra.Count(f.Scope) > mostTuples
	}) {
		return nil
	}
	if t.uses(Decomposition) {
		if g := packing.Of(t.reduction.Network); g != nil {
			t.dolls = packing.NewSearch(g)
		}
	}
	t.finder = order.NewFinder(t.algebra.Sizes, n.Scopes(), s.Branching.Seed)
	return t
}

func (t *structure) spend(effort int) bool {
	t.spent += int64(effort)
	t.run.CountChecks(int64(effort))
	t.ended = t.ended || !t.pause(effort) || t.run.Over()
	return !t.ended
}

// solveIfEasy solves a small network if its structure makes that quick, and
// reports whether the run is over.
func (s *solver) solveIfEasy() bool {
	values := 0
	for _, costs := range s.reduction.Network.Unary {
		values += len(costs)
	}
	if values > easyValues || !s.uses(Elimination|Decomposition) {
		return false
	}
	t := s.newStructure()
	if t == nil {
		return false
	}
	if tree := t.finder.Best(); s.uses(Elimination) && tree != nil && tree.Tuples <= easyTuples {
		t.buckets(math.Inf(1), 0)
	}
	if t.dolls != nil && !s.run.Over() {
		t.nest(8 * firstEffort)
	}
	return s.run.Over()
}

func (t *structure) improveOrder(effort int64) {
	for end := t.spent + effort; t.spent < end; {
		if steps := t.finder.Improve(); steps == 0 || !t.spend(steps) {
			return
		}
	}
}

// monitor returns one that ends a search after so much effort.
func (t *structure) monitor(effort int64) msac.Follower {
	start := t.spent
	return func(step msac.Step, alive bool, d msac.Decision, depth, work int) msac.Verdict {
		if t.run.Decided(step, alive, d, depth) != msac.Proceed || !t.spend(work+nodeEffort) || t.spent-start > effort {
			return msac.Abort
		}
		return msac.Proceed
	}
}

// promises looks for an order, and reports whether the structure is worth
// working on: if elimination might fit, or the network is a selection, or its
// domains are so small that a mini-bucket spans much of a context.
func (t *structure) promises() bool {
	t.improveOrder(firstEffort / 2)
	tree := t.finder.Best()
	if tree == nil {
		t.note(t.Techniques&(Elimination|Decomposition), "no narrow elimination order was found")
		return t.dolls != nil
	}
	bits := math.Log2(tree.Tuples)
	t.narrow = bits <= exactBits || t.uses(Decomposition) && bits <= min(mostBits, bitsPerVariable*float64(tree.Width))
	if !t.narrow {
		t.note(t.Techniques&(Elimination|Decomposition), fmt.Sprintf("too wide for buckets: width %d, 2^%.0f tuples", tree.Width, bits))
	}
	return t.narrow || t.dolls != nil
}

// work runs rounds until one solves the problem or pause ends it.
func (t *structure) work() {
	for effort := int64(firstEffort); (t.narrow || t.dolls != nil) && t.spend(0); effort = min(4*effort, 1<<50) {
		if t.dolls != nil {
			t.nest(8 * effort)
		}
		if t.narrow && t.spend(0) {
			t.improveOrder(int64(min(float64(effort)/4, t.finder.Best().Tuples/8)))
			if !t.buckets(float64(effort), 3*effort) && effort/16 > t.Memory {
				t.note(Elimination, "its tables do not fit the memory budget")
				t.narrow = false
			}
		}
	}
}

// nest goes on with the Russian dolls.
func (t *structure) nest(effort int64) {
	done := t.dolls.Continue(t.monitor(effort))
	t.Offer(t.dolls.Best())
	t.prove(t.dolls.Floor())
	if done {
		t.note(Decomposition, "solved as a selection problem, by Russian dolls")
	}
}

// plan returns the plan with the largest mini-buckets that the effort and half
// the memory allow, or nil.
func (t *structure) plan(tree *order.Tree, tables []dense.Table, effort float64) *bucket.Plan {
	fits := func(p *bucket.Plan, effort float64) bool { return p.Work <= effort && p.Bytes <= float64(t.Memory)/2 }
	if t.uses(Elimination) && tree.Tuples <= 4*effort {
		// Exact tables need no search, and so take its effort and memory too.
		if p := bucket.NewPlan(t.algebra, tree, tables, math.Inf(1)); p.Work <= 4*effort && p.Bytes <= float64(t.Memory) {
			return p
		}
	}
	if !t.uses(Decomposition) {
		return nil
	}
	var best *bucket.Plan
	for lo, hi := 0, int(math.Log2(min(effort, 1<<30))); lo <= hi && t.spend(100*len(tables)); {
		mid := (lo + hi) / 2
		if p := bucket.NewPlan(t.algebra, tree, tables, math.Exp2(float64(mid))); fits(p, effort) {
			best, lo = p, mid+1
		} else {
			hi = mid - 1
		}
	}
	return best
}

// buckets computes mini-buckets within one effort, and searches within another.
// It returns false if no tables fit.
func (t *structure) buckets(tableEffort float64, searchEffort int64) bool {
	tree := t.finder.Best()
	t.algebra.Top = t.Cutoff()
	tables := andor.Tables(t.algebra, tree, t.reduction.Network)
	plan := t.plan(tree, tables, tableEffort)
	if plan == nil {
		return false
	}
	messages := plan.Run(t.algebra, tables, func() bool { return !t.spend(0) })
	if !t.spend(0) {
		return true
	}
	search := andor.New(tree, t.algebra.Sizes, tables, messages, t.Memory-int64(plan.Bytes), t.monitor(searchEffort))
	t.Offer(search.Greedy())
	t.prove(search.Bound())
	technique, done := Elimination, true
	if !plan.Exact {
		technique, done = Decomposition, t.finish(search)
	}
	if done && len(tree.Order) > 0 {
		t.note(technique, fmt.Sprintf("solved %s of width %d, with %.1f MB of tables", counted(len(tree.Order), "variable"), tree.Width, plan.Bytes/1e6))
	}
	return true
}

// finish runs a search, and reports whether it came to its end.
func (t *structure) finish(search *andor.Search) bool {
	assignment, done := search.Solve(t.Cutoff())
	if assignment != nil {
		t.Offer(assignment)
	}
	if done {
		t.prove(wcsp.Forbidden)
	}
	return done
}
