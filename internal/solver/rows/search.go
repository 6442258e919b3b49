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
	s.clock.pending, s.rest.Work = s.clock.pending+int(float64(s.rest.Work)*s.rest.Pace), 0
	return s.clock.tick()
}

// search makes runs of growing length, until it is stopped or has a proof. It fits the last to the time limit.
func (s *search) search() {
	s.load(s.values)
	if start := s.clock.Best(); start != nil {
		s.load(start)
	}
	s.finish()
	start := s.clock.spent
	s.sweep()
	sweep := max(s.clock.spent-start, 1)
	luck := 1.0 // which halves with each run that finds nothing
	for effort := firstSweeps * sweep; s.tick() && s.clock.Bound() < s.clock.Cutoff(); effort = min(growth*effort, 1<<40) {
		found := s.found
		s.adopt()
		s.run(effort, sweep)
		s.finish()
		if s.bound != nil && s.clock.Solved() {
			s.bound.raise(s.plan, min(effort, s.clock.Left())/boundDivisor)
		}
		luck /= 2
		if s.found > found {
			luck = 1
		}
		s.clock.SetProspects(max(luck*s.openness(), leastProspects))
	}
}

// openness falls from 1 once the gap is less than a few units of a link. What is left is then mostly a proof.
func (s *search) openness() float64 {
	const fewUnits = 2
	return min((float64(s.clock.Cutoff())-float64(s.clock.Bound()))/(fewUnits*s.coarse), 1)
}

// adopt goes on from the host's solution, if that is better than the search's own.
func (s *search) adopt() {
	if s.clock.Solved() && s.clock.Cutoff() < s.record.cost {
		s.load(s.clock.Best())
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

// run sweeps under a rising penalty, for about so much effort, given that of one sweep. If there would be no time
// for a longer run after it, it takes most of what is left.
func (s *search) run(effort, sweep int64) {
	const margin = 0.8
	isLast := s.clock.Left()/(1+growth) < effort
	if isLast {
		effort = s.clock.Left()
	}
	s.step = min(max(stepScale/math.Sqrt(float64(effort/sweep+1)), leastStep), mostStep)
	s.rest.ResetRates()
	for progress := 0.0; progress < 1 && !s.clock.stopped; {
		s.penalty = firstPenalty * math.Pow(lastPenalty/firstPenalty, progress)
		s.noise = s.fine * firstNoise * math.Pow(lastNoise/firstNoise, progress)
		start := s.clock.spent
		s.sweep()
		s.reprice(s.penalty)
		pace := 1 / float64(effort+1)
		if isLast {
			pace = min((1/margin-progress)/float64(s.clock.Left()+1), 1/float64(firstSweeps*sweep))
		}
		progress += pace * float64(s.clock.spent-start)
	}
}

// finish sweeps on the true costs until it has a solution, or gives up. It then polishes that with a few more sweeps.
func (s *search) finish() {
	// From a penalty of 2 on, the price of a soft link is its cost. It goes on rising for the hard ones.
	const truePenalty, rise, patience, polish = 2, 4, 16, 2
	s.penalty, s.noise = truePenalty, s.fine/mostPositions
	for i := 0; i < patience && s.value() == model.Forbidden; i++ {
		s.sweep()
		s.reprice(lastPenalty)
		s.penalty = min(s.penalty*rise, s.hard/s.coarse)
	}
	for range polish {
		s.sweep()
	}
	s.offer()
}

// reprice moves the multipliers of the links by a step that suits a penalty, and gives more weight to the broken rules of the rest.
func (s *search) reprice(penalty float64) {
	s.update(s.totals, s.step*penalty)
	s.measureSlopes()
	for _, rule := range s.rest.Broken() {
		s.rest.Raise(rule, ruleStep)
	}
}

// sweep rewrites each row. It cuts a long one into windows, at other places each time.
func (s *search) sweep() {
	s.random.Shuffle(len(s.order), func(i, j int) { s.order[i], s.order[j] = s.order[j], s.order[i] })
	for _, i := range s.order {
		r := &s.rows[i]
		from, length := 0, min(max(mostNodes/r.widest, mostApart+1), mostPositions)
		if len(r.vars) > length {
			from = -s.random.IntN(length)
		}
		for ; from < len(r.vars) && s.tick(); from += length {
			s.rewrite(r, from, from+length)
			s.repair(r, from-3*length/2, from+5*length/2)
			s.keep()
		}
	}
	s.moveLoose()
	s.clock.pending += effortOfSum * len(s.sums)
}

// repair rewrites a window a few times, while the last one left a sum on its row broken.
func (s *search) repair(r *row, from, to int) {
	const attempts = 2
	isBroken := func(i int32) bool {
		_, violation := s.sums[i].miss(s.totals[i])
		return violation > 0
	}
	for i := 0; i < attempts && slices.ContainsFunc(s.window.touched, isBroken) && s.tick(); i++ {
		s.rewrite(r, from, to)
	}
}
