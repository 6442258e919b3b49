package rows

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
)

// A search improves a plan.
type search struct {
	*plan
	*pricing
	rest   *rest
	clock  *clock
	random *rand.Rand
	window window
	bound  *bounder // nil if the costs are too large for one
	record record
	order  []int // of the rows
	found  int
}

// A clock passes effort on to the host.
type clock struct {
	solver.Host
	pending int
	spent   int64
	stopped bool
}

// tick reports whether the solver may go on.
func (c *clock) tick() bool {
	c.stopped = c.stopped || !c.Spend(c.pending)
	c.spent, c.pending = c.spent+int64(c.pending), 0
	return !c.stopped
}

func newSearch(g *grid, task solver.Task, host solver.Host, watch *halt.Watch) *search {
	random := rand.New(rand.NewPCG(task.Seed, 0))
	s := &search{
		plan: newPlan(g, random, watch), pricing: newPricing(g, watch), clock: &clock{Host: host},
		rest: newRest(g, watch), random: random, order: random.Perm(len(g.rows)),
	}
	s.window = window{tallies: make([]tally, len(g.sums)), noise: random.Uint64()}
	for x := range s.values {
		if g.isOutside(x) {
			s.values[x] = s.rest.Values[x]
		}
	}
	s.bound, s.record = newBounder(g, s.pricing, s.clock, watch), newRecord(s.values)
	return s
}

// tick passes on the effort so far, and reports whether the solver may go on.
func (s *search) tick() bool {
	s.clock.pending, s.rest.Work = s.clock.pending+s.rest.Work, 0
	return s.clock.tick()
}

// search makes runs of growing length, until it is stopped or has a proof. It fits the last to the time limit.
func (s *search) search() {
	s.load(s.values)
	s.adopt()
	s.finish()
	start := s.clock.spent
	s.sweep()
	least := max(s.clock.spent-start, 1) * firstSweeps
	for effort := least; s.tick() && s.clock.Bound() < s.clock.Cutoff(); effort = min(growth*effort, 1<<40) {
		s.adopt()
		s.run(effort, least)
		s.finish()
		if s.bound != nil {
			s.bound.raise(s.plan, min(effort, s.clock.Left())/boundDivisor)
		}
	}
}

// adopt goes on from the host's solution or start, unless that is no better than the search's own.
func (s *search) adopt() {
	if best := s.clock.Best(); best != nil && (!s.record.exists() || s.clock.Cutoff() < s.record.cost) {
		s.load(best)
	}
}

// load makes the plan and the rest as like an assignment as the diagrams allow. A negative value changes nothing.
func (s *search) load(assignment []int) {
	for i := 0; i < len(s.rows) && s.tick(); i++ {
		r := &s.rows[i]
		s.loadRow(r, assignment)
		for _, x := range r.vars {
			s.pass(x)
		}
		s.passTotals(r.sums)
		s.commit()
		s.clock.pending += effortOfChange * len(r.vars)
	}
	for _, x := range s.rest.loose {
		if assignment[x] >= 0 && s.tick() {
			s.rest.Set(x, assignment[x])
			s.commit()
		}
	}
}

// run sweeps under a rising penalty, for about so much effort. If there would be no time for a longer run after it, it takes
// most of what is left, but no less than the least.
func (s *search) run(effort, least int64) {
	const margin = 0.8
	isLast := s.clock.Left()/(1+growth) < effort
	s.rest.ResetRates()
	for progress := 0.0; progress < 1 && !s.clock.stopped; {
		s.penalty = firstPenalty * math.Pow(lastPenalty/firstPenalty, progress)
		s.noise = s.fine * firstNoise * math.Pow(lastNoise/firstNoise, progress)
		start := s.clock.spent
		s.sweep()
		s.reprice(s.penalty)
		pace := 1 / float64(effort)
		if isLast {
			pace = min((1/margin-progress)/float64(s.clock.Left()+1), 1/float64(least))
		}
		progress += pace * float64(s.clock.spent-start)
	}
}

// finish sweeps on the true costs until it has a solution, or gives up. It then polishes that with a few more sweeps.
func (s *search) finish() {
	// From a penalty of 2 on, the price of a soft link is its cost. It goes on rising for the hard ones.
	const truePenalty, rise, patience, polish = 2, 1.5, 16, 2
	s.penalty, s.noise = truePenalty, s.fine/mostPositions
	for i := 0; i < patience && s.value() == model.Forbidden; i++ {
		s.sweep()
		s.reprice(lastPenalty)
		s.penalty *= rise
	}
	for range polish {
		s.sweep()
	}
	s.offer()
}

// reprice moves the multipliers of the links by a step that suits a penalty, and gives more weight to the broken rules of the rest.
func (s *search) reprice(penalty float64) {
	s.update(s.totals, linkStep*penalty)
	for _, rule := range s.rest.Broken() {
		s.rest.Raise(rule, ruleStep)
	}
}

// sweep rewrites each row, in windows that add up to about its length.
func (s *search) sweep() {
	s.random.Shuffle(len(s.order), func(i, j int) { s.order[i], s.order[j] = s.order[j], s.order[i] })
	for _, i := range s.order {
		r := &s.rows[i]
		n, length := len(r.vars), min(max(mostNodes/r.widest, mostApart+1), mostPositions)
		for done := 0; done < n && s.tick(); done += length {
			s.rewrite(r, length)
			s.repair(r, 4*length)
			s.keep()
		}
	}
	s.moveLoose()
	s.clock.pending += effortOfSum * len(s.sums)
}

// repair rewrites a few longer windows of a row, if it breaks its own sums.
func (s *search) repair(r *row, length int) {
	const attempts = 2
	isBroken := func(i int32) bool {
		_, violation := s.sums[i].miss(s.totals[i])
		return violation > 0
	}
	for i := 0; i < attempts && s.violation > 0 && slices.ContainsFunc(r.sums, isBroken) && s.tick(); i++ {
		s.clock.pending += len(r.sums)
		s.rewrite(r, length)
	}
}
