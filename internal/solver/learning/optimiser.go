package learning

import (
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
	"github.com/softac-go/softac/internal/solver/learning/encode"
)

// A turn of a strategy is a part of all the effort so far, within limits.
const (
	shortestTurn = 1 << 21
	longestTurn  = 1 << 28
	turnDivisor  = 8
)

const (
	mostOpeningTurns = 32
	// The bandit counts effort in parts of a turn, since turns grow. Its unit of yield is to close
	// a part of the gap.
	partsOfTurn, partsOfGap = 1 << 10, 1 << 10
)

// An optimiser takes turns between the strategies. All that its solver infers holds for the
// solutions that beat the cutoff, and it is finished when there is none.
type optimiser struct {
	engine
	source *model.Model
	host   solver.Host
	random *rand.Rand

	descent        descent
	cores          cores
	neighbourhoods neighbourhoods
	hint           hint

	centre     centre
	values     []int
	lists      lists
	trades     trades
	evaluation int   // the effort of an offer
	earlier    int64 // the effort of the searches that this one resumes
	// The cutoff has fallen and the bound has risen by so much through this solver.
	gained, bound int64
}

// newOptimiser returns one that is of no use if it has stopped.
func newOptimiser(task solver.Task, host solver.Host) *optimiser {
	o := &optimiser{source: task.Model, host: host, random: rand.New(rand.NewPCG(task.Seed, 14))}
	o.start(task.Memory, func(nodes, failures, effort int) bool {
		host.Count(nodes, failures, 0)
		return host.Spend(effort)
	})
	o.model = encode.Encode(o.Solver, task.Model, encode.Options{Room: Room(task.Memory)})
	if o.Stopped() {
		return o
	}
	o.values = make([]int, len(task.Model.Sizes))
	for i := range task.Model.Constraints {
		o.evaluation += 30 + 5*len(task.Model.Constraints[i].Scope)
	}
	o.descent.init(o)
	o.cores.init(o)
	o.trades.o, o.lists.o = o, o
	o.neighbourhoods.o, o.hint.o = o, o
	if !o.Stopped() {
		o.keep(task.Memos)
	}
	o.orderTasks()
	return o
}

// A strategy is one way to close the gap. It goes on until the effort reaches a figure, and
// returns false if it has nothing to do yet.
type strategy func(until int64) bool

// run works until the solver is refuted or stopped.
func (o *optimiser) run() {
	strategies := []strategy{o.lists.work, o.descent.work, o.cores.work, o.neighbourhoods.work, o.trades.work}
	if o.hint.phases != nil {
		strategies = append(strategies, o.hint.work)
	}
	bandit := solver.NewBandit(len(strategies), partsOfTurn)
	setUp := o.Effort
	o.open(4*shortestTurn + setUp)
	for o.Report(); o.alive(); o.Report() {
		i, turn := bandit.Next(), max(min(max((o.earlier+o.Effort)/turnDivisor, shortestTurn), longestTurn), setUp/2)
		start, gap := o.Effort, o.gap()
		o.gained = 0
		if strategies[i](start + turn) {
			bandit.Report(i, (o.Effort-start)*partsOfTurn/turn, min(float64(o.gained)/gap, 1)*partsOfGap)
		} else {
			bandit.Report(i, partsOfTurn, 0)
		}
	}
	if o.Refuted() {
		o.host.Prove(o.host.Cutoff())
	}
}

// open looks for a first solution. Many problems fall to cores alone, so those then have turns of so
// much effort for as long as each raises the bound.
func (o *optimiser) open(turn int64) {
	// A turn would cut short a dive that meets no conflict, as that through a long schedule may be.
	if o.lists.work(0); o.host.Best() == nil && len(o.model.Timed) > 0 && o.Dive() {
		o.offer()
	}
	if !o.host.Solved() {
		o.follow(true)
		o.search(nil, o.Effort+turn)
	}
	if o.hint.phases != nil {
		o.hint.work(o.Effort + turn)
	}
	for i, bound := 0, o.bound-1; i < mostOpeningTurns && len(o.model.Costs) > 1 && o.bound > bound && o.alive(); i++ {
		bound = o.bound
		o.Report()
		o.cores.work(o.Effort + turn)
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
