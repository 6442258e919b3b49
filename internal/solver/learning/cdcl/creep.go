package cdcl

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
)

// Bounds creep when sums and differences raise each other's in a cycle, a little on each lap.
// x + z < y and y + z < x would take a billion laps to fail on wide ranges. Their total,
// 2z < -1, fails at once.
//
// So once a propagation has raised the same bounds many times, the solver adds up the constraints
// behind its latest events, with multipliers that cancel one bound after another. The total may
// fail, or give in one step the bound that the laps would end at. It is used once, and not kept.

const (
	// firstRepeats is how often sums may raise a bound again in one propagation before the first
	// search for a cycle. Each search that finds nothing doubles it.
	firstRepeats = 256
	// longTotal is the most terms that a total keeps, unless more of them are moving.
	longTotal = 32
	// termEffort is that of adding one term to a total.
	termEffort = 60
)

// creep is what the solver knows of the propagation under way.
type creep struct {
	began      int32 // its first event
	repeats    int   // the bounds that sums have raised again, since the last search for a cycle
	patience   int   // the repeats at which the next search is due
	searchedAt int64 // the effort at the end of the last search, or else at the start
	eager      bool  // for tests: search at the first repeat
}

func (s *Solver) beginPropagation() {
	s.began, s.repeats, s.patience, s.searchedAt = s.Now(), 0, firstRepeats, s.Effort
	if s.eager {
		s.patience, s.searchedAt = 1, s.Effort-1<<15
	}
}

// An inequality says that its terms total at most the limit, if its conditions hold. They all do.
type inequality struct {
	terms      []Term
	limit      int64
	conditions []Lit
}

// shortenCreep searches for a cycle, with half of the effort that propagation has taken since the
// last search. It returns false at a conflict.
func (s *Solver) shortenCreep() bool {
	end := s.Now()
	search := cycleSearch{Solver: s, from: (s.began + end) / 2, end: end, until: s.Effort + (s.Effort-s.searchedAt)/2}
	alive := search.run()
	if s.Now() == end {
		s.patience *= 2
	}
	s.repeats, s.searchedAt = 0, s.Effort
	return alive
}

// A cycleSearch walks back through the events from one place in the trail to another. A variable
// is moving if it has an event among those.
type cycleSearch struct {
	*Solver
	from, end int32
	until     int64 // the effort at which it gives up
	total     inequality
}

// run returns false at a conflict.
func (c *cycleSearch) run() bool {
	// The latest event may only follow from a cycle. So, as in Brent's algorithm, the total starts
	// afresh from the event at hand after ever more steps.
	steps, most := 0, 2
	for at := c.end - 1; at >= c.from && c.Spend(termEffort) && c.Effort < c.until; at = c.next(at) {
		reason, ok := c.reasonOf(at)
		if !ok {
			continue
		}
		steps++
		if steps > most {
			steps, most, c.total = 0, 2*most, inequality{}
		}
		if !c.add(reason, c.trail[at].Var) {
			c.total = reason
		}
		c.round()
		if !c.conclude() {
			return false
		}
	}
	return true
}

func (c *cycleSearch) moving(t Term) bool {
	return max(c.views[t.Var].last, c.views[t.Var.Neg()].last) >= c.from
}

// next returns the last event before a place that raised a term of the total. If there is none it
// goes round to the end of the trail, and failing that it drops the total and takes any event.
func (c *cycleSearch) next(at int32) int32 {
	for _, before := range [2]int32{at, c.end} {
		latest := int32(none)
		for _, t := range c.total.terms {
			latest = max(latest, c.eventBefore(t.Var, before))
		}
		c.Effort += 10 * int64(len(c.total.terms))
		if latest >= c.from && latest != at {
			return latest
		}
	}
	c.total = inequality{}
	return at - 1
}

// reasonOf returns the sum or the difference that caused an event, if one did and the effort allows.
func (c *cycleSearch) reasonOf(at int32) (inequality, bool) {
	switch e := c.trail[at]; {
	case e.by == byDifference:
		d := &c.differences[e.a]
		return inequality{[]Term{{c.start(e.a), 1}, {d.end.Neg(), 1}}, -d.gap, []Lit{d.condition}}, true
	case e.by == bySum && e.b >= 0 && c.Effort+termEffort*int64(len(c.sums[e.a].terms)) < c.until:
		sum := &c.sums[e.a]
		terms := make([]Term, len(sum.terms))
		for i, t := range sum.terms {
			terms[i] = Term{t.v, t.factor}
		}
		c.Effort += termEffort * int64(len(terms))
		return inequality{terms, sum.floor + sum.limit, slices.Clone(sum.conditions)}, true
	}
	return inequality{}, false
}

// add cancels v in the total with the reason for its lower bound. It returns false if the total
// has no such term, or if its numbers would grow too large.
func (c *cycleSearch) add(reason inequality, v Var) bool {
	total := &c.total
	ours, theirs := total.factorOf(v), reason.factorOf(v.Neg())
	if ours == 0 {
		return false
	}
	common := arith.GCD(ours, theirs)
	ours, theirs = ours/common, theirs/common
	if float64(theirs)*c.magnitude(*total)+float64(ours)*c.magnitude(reason) > MostSpan/2 {
		return false
	}
	total.scale(theirs)
	reason.scale(ours)
	total.terms = Merged(append(total.terms, reason.terms...))
	total.limit += reason.limit
	total.conditions = append(total.conditions, reason.conditions...)
	c.Effort += termEffort * int64(len(total.terms))
	if len(total.terms) > longTotal {
		for i, t := range total.terms {
			if !c.moving(t) {
				c.settle(i, t.Factor)
			}
		}
		total.terms = Merged(total.terms)
	}
	return true
}

// magnitude bounds every number that working with an inequality gives rise to.
func (c *cycleSearch) magnitude(q inequality) float64 {
	magnitude := math.Abs(float64(q.limit))
	for _, t := range q.terms {
		magnitude += float64(t.Factor) * float64(max(1, -c.Lower(t.Var), c.Upper(t.Var)))
	}
	return magnitude
}

// settle takes a part of a term's factor out of the total, at the term's lower bound.
func (c *cycleSearch) settle(i int, part int64) {
	t := &c.total.terms[i]
	t.Factor -= part
	c.total.limit -= part * c.Lower(t.Var)
	c.total.conditions = append(c.total.conditions, c.AtLeast(t.Var, c.Lower(t.Var)))
}

// round divides the total by the common divisor of its moving terms, and rounds the limit down.
// That ends the cycles which only rounding drives, as in 2x - 2y = 1.
func (c *cycleSearch) round() {
	total, divisor := &c.total, int64(0)
	for _, t := range total.terms {
		if c.moving(t) {
			divisor = arith.GCD(divisor, t.Factor)
		}
	}
	if divisor <= 1 || c.magnitude(*total) > MostSpan/2 {
		return
	}
	for i, t := range total.terms {
		if rest := t.Factor % divisor; rest != 0 {
			c.settle(i, rest)
		}
		total.terms[i].Factor /= divisor
	}
	total.terms = Merged(total.terms)
	total.limit = arith.FloorDiv(total.limit, divisor)
}

// conclude fails if the total cannot hold. Otherwise it takes each bound from the total that goes
// further in one step than all the events of the search did.
func (c *cycleSearch) conclude() bool {
	if c.magnitude(c.total) > MostSpan/2 {
		return true
	}
	slack := c.total.limit
	for _, t := range c.total.terms {
		slack -= t.Factor * c.Lower(t.Var)
	}
	if slack < 0 {
		return c.Fail(c.explainTotal(False(), -1-len(c.total.conditions))...)
	}
	for i, t := range c.total.terms {
		crept := -c.LowerAt(t.Var.Neg(), c.from) - c.Upper(t.Var)
		if upper := c.Lower(t.Var) + slack/t.Factor; crept > 0 && upper < c.Upper(t.Var)-crept {
			l := c.AtMost(t.Var, upper)
			c.Imply(l, c.explainTotal(l, i)...)
		}
	}
	return true
}

// explainTotal is explainSum for the total.
func (c *cycleSearch) explainTotal(l Lit, place int) []Lit {
	total := sum{limit: c.total.limit, conditions: c.total.conditions}
	for _, t := range c.total.terms {
		total.terms = append(total.terms, term{v: t.Var, factor: t.Factor})
	}
	return c.explainSum(&total, l, place, c.Now(), nil)
}

func (q *inequality) factorOf(v Var) int64 {
	for _, t := range q.terms {
		if t.Var == v {
			return t.Factor
		}
	}
	return 0
}

func (q *inequality) scale(by int64) {
	for i := range q.terms {
		q.terms[i].Factor *= by
	}
	q.limit *= by
}
