package rows

import (
	"math"
	"math/bits"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/delta"
	"github.com/softac-go/softac/internal/model"
)

// A rest follows a plan in the constraints that are neither in its diagrams nor among its sums.
type rest struct {
	*delta.State
	reads  []bool    // by variable of a row: whether any of those constraints has it
	slopes []float64 // by sum: the mean cost of a unit of its gauge, while others move too
	gauged []int32   // the sums that have gauges
	loose  []int     // the decisions that are in no row
}

func newRest(g *grid, watch *halt.Watch) *rest {
	n := len(g.firstCell) - 1
	derivations := slices.DeleteFunc(slices.Clone(g.rest.Definitions(watch).All()), func(d model.Derivation) bool { return !g.isOutside(d.Var) })
	r := &rest{State: delta.New(g.rest, derivations, nil, watch), reads: make([]bool, n)}
	for x := range n {
		r.reads[x] = !g.isOutside(x) && len(g.rest.Uses(watch).Of(x)) > 0
	}
	r.slopes = make([]float64, len(g.sums))
	for i, s := range g.sums {
		if s.gauge != nowhere {
			r.gauged = append(r.gauged, int32(i))
		}
	}
	for _, x := range r.Decisions {
		if g.isOutside(int(x)) {
			r.loose = append(r.loose, int(x))
		}
	}
	return r
}

// restRise settles the trial of the rest, and returns its price. A broken rule weighs about as much as a hard link.
func (s *search) restRise() float64 {
	s.rest.Settle()
	return float64(s.rest.ExtraCost) + min(s.penalty*s.coarse, s.hard)*s.rest.ExtraPenalty
}

// probe returns the price in the rest of giving one variable a value.
func (s *search) probe(x, a int) float64 {
	if a == s.rest.Values[x] {
		return 0
	}
	s.rest.Set(x, a)
	rise := s.restRise()
	s.rest.Undo()
	s.clock.pending += effortOfProbe
	return rise
}

// measureSlopes moves all gauges a step down, one after another in a random order, and then likewise a step up. Each is
// credited with what its own step changes. So the rows that tie for a maximum share its cost, though none could lower it alone.
func (s *search) measureSlopes() {
	r := s.rest
	s.random.Shuffle(len(r.gauged), func(i, j int) { r.gauged[i], r.gauged[j] = r.gauged[j], r.gauged[i] })
	for _, direction := range [...]int64{-1, 1} {
		for _, i := range r.gauged {
			sum, before := &s.sums[i], r.ExtraCost
			total := sum.clamp(s.totals[i] + direction*int64(math.Ceil(sum.typical)))
			if total == s.totals[i] {
				continue
			}
			r.Set(sum.gauge, int(total))
			r.Settle()
			r.slopes[i] += slopeStep * (float64(r.ExtraCost-before)/float64(total-s.totals[i]) - r.slopes[i])
			s.clock.pending += effortOfProbe
		}
		r.Undo()
	}
}

// pass adds the plan's value of a variable in a row to the trial of the rest.
func (s *search) pass(x int) {
	if s.rest.reads[x] {
		s.rest.Set(x, s.values[x])
	}
}

// passTotals adds the plan's totals of those of some sums that have gauges.
func (s *search) passTotals(sums []int32) {
	for _, i := range sums {
		if gauge := s.sums[i].gauge; gauge != nowhere {
			s.rest.Set(gauge, int(s.totals[i]))
		}
	}
}

// commit keeps the trial of the rest, and copies the variables that it changed to the plan.
func (s *search) commit() {
	s.rest.Settle()
	for _, x := range s.rest.Changed {
		if int(x) < len(s.values) {
			s.values[x] = s.rest.Values[x]
			s.changed.Put(int(x), true)
		}
	}
	s.rest.Commit()
}

// moveLoose tries a few steps, of any order of magnitude, on each decision that is in no row.
func (s *search) moveLoose() {
	const attempts = 16
	for _, x := range s.rest.loose {
		size := s.rest.Size(x)
		for i := 0; i < attempts && s.tick(); i++ {
			step := 1 + s.random.IntN(1<<s.random.IntN(bits.Len(uint(size-1))))
			a := s.values[x] - min(step, s.values[x])
			if s.random.IntN(2) == 0 {
				a = s.values[x] + min(step, size-1-s.values[x])
			}
			if s.probe(x, a) <= 0 {
				s.rest.Set(x, a)
				s.commit()
				s.keep()
			}
			s.clock.pending += effortOfStep
		}
	}
}
