package learning

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
	"github.com/softac-go/softac/internal/solver/learning/encode"
	"github.com/softac-go/softac/wcsp"
)

// A turn of a strategy is a part of all the effort so far, within limits.
const (
	shortestTurn = 1 << 21
	longestTurn  = 1 << 28
	turnDivisor  = 8
)

// An optimiser takes turns between the strategies. All that its solver infers holds for the
// solutions that beat the cutoff, and it is finished when there is none.
type optimiser struct {
	engine
	problem *wcsp.Problem
	host    solver.Host
	random  *rand.Rand

	descent        descent
	cores          cores
	neighbourhoods neighbourhoods

	centre     centre
	values     []int
	lists      lists
	trades     trades
	evaluation int   // the effort of an offer
	earlier    int64 // the effort of the searches that this one resumes
	// The cutoff has fallen and the bound has risen by so much through this solver.
	gained, bound int64
}

func newOptimiser(task solver.Task, host solver.Host) *optimiser {
	o := &optimiser{problem: task.Problem, host: host, random: rand.New(rand.NewPCG(task.Seed, 14))}
	o.start(task.Memory, func(nodes, failures, effort int) bool {
		host.Count(nodes, failures, 0)
		return host.Spend(effort)
	})
	o.model = encode.Encode(o.Solver, task.Problem, encode.Options{Room: roomFor(task.Memory)})
	o.values = make([]int, task.Problem.NumVariables())
	for _, term := range task.Problem.Terms() {
		o.evaluation += 30 + 5*len(term.Scope)
	}
	o.descent.init(o)
	o.cores.init(o)
	o.trades.o, o.lists.o = o, o
	o.neighbourhoods.init(o)
	if !o.Stopped() {
		o.keep(task.Memos)
	}
	o.orderTasks()
	return o
}

// A strategy is one way to close the gap.
type strategy struct {
	// work goes on until the effort reaches a figure, and returns false if it has nothing to do yet.
	work   func(until int64) bool
	least  float64 // its share while it gains nothing
	clock  float64 // the effort of each turn over its share, summed
	reward float64 // an average of the part of the gap that it closes for each effort
}

// run works until the solver is refuted or stopped.
func (o *optimiser) run() {
	strategies := []*strategy{{work: o.lists.work, least: 0.5}, {work: o.descent.work, least: 1}, {work: o.cores.work, least: 1}, {work: o.neighbourhoods.work, least: 0.5}, {work: o.trades.work, least: 0.5}}
	setUp := o.Effort
	// The turns would cut short a first dive that meets no conflict, as that through a schedule may be.
	if o.lists.work(0); !o.host.Solved() && o.host.Best() == nil && len(o.model.Timed) > 0 && o.Dive() {
		o.offer()
	}
	// Many problems fall to cores alone, so those go first for as long as they come easily.
	turn := 4*shortestTurn + setUp
	if !o.host.Solved() && o.search(nil, o.Effort+turn) == cdcl.Solved {
		o.Report()
	}
	for until, bound := o.Effort+turn*32, int64(math.MinInt64); len(o.model.Costs) > 1 && o.bound > bound && o.Effort < until && o.alive(); o.Report() {
		bound = o.bound
		o.cores.work(o.Effort + turn)
	}
	for o.Report(); o.alive(); o.Report() {
		best, next := 0.0, strategies[0]
		for _, s := range strategies {
			if best = max(best, s.reward); s.clock < next.clock {
				next = s
			}
		}
		turn := max(min(max((o.earlier+o.Effort)/turnDivisor, shortestTurn), longestTurn), setUp/2)
		start, gap := o.Effort, o.gap()
		if o.gained = 0; !next.work(start + turn) {
			next.clock += float64(turn)
			continue
		}
		spent := float64(o.Effort - start + 1)
		next.reward += (min(float64(o.gained)/gap, 1)/spent - next.reward) / 2
		share := next.least
		if next.reward > 0 {
			share += 3 * next.reward / max(best, next.reward)
		}
		next.clock += spent / share
	}
	if o.Refuted() {
		o.host.Prove(o.host.Cutoff())
	}
}

func (o *optimiser) alive() bool { return !o.Refuted() && !o.Stopped() }

// gap returns that between the cutoff and this solver's own bound.
func (o *optimiser) gap() float64 { return max(1, float64(o.cutoff())-float64(o.bound)) }

// cutoff returns the host's, or else just above the dearest that a solution can be.
func (o *optimiser) cutoff() int64 { return min(o.host.Cutoff(), o.descent.ceiling) }

// prove says that no solution which beats the cutoff is below a bound.
func (o *optimiser) prove(bound int64) {
	if bound > o.bound {
		o.gained, o.bound = o.gained+bound-o.bound, bound
		o.host.Prove(min(bound, o.host.Cutoff()))
	}
	if bound >= o.cutoff() {
		o.AddClause()
	}
}

// search is Solve up to a figure of effort. It offers the solution if there is one.
func (o *optimiser) search(assumptions []cdcl.Lit, until int64) cdcl.Outcome {
	outcome := o.solve(assumptions, until-o.Effort)
	if outcome == cdcl.Solved {
		o.offer()
	}
	return outcome
}

// offer gives the host the solver's solution, and sees to it that it is not found again as a better one.
func (o *optimiser) offer() {
	o.model.Assignment(o.values)
	cost, before := o.cost(), o.cutoff()
	// The model may charge for what the solution does not do, so one that is a little dearer is offered too.
	if float64(cost)-float64(before) <= o.gap() {
		if o.host.Offer(o.values) {
			o.gained += max(0, before-o.cutoff())
			if best := o.host.Best(); slices.Equal(best, o.values) {
				o.adopt(best)
				o.centre.best, o.centre.astray = best, false
			}
		}
		o.Spend(o.evaluation)
	}
	if cost < o.cutoff() { // the model is relaxed
		o.AddClause(cdcl.Negated(o.fixing(o.values))...)
	}
}

// visitEffort returns what a short search for a better solution may take.
func (o *optimiser) visitEffort() int64 { return 1<<21 + 300*int64(o.Variables()) }
