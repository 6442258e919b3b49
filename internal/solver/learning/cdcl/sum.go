package cdcl

import (
	"cmp"
	"math"
	"slices"
)

// A Term is a positive factor times a Var.
type Term struct {
	Var    Var
	Factor int64
}

// MostSpan limits a sum: the magnitudes of its terms' values add up to no more.
const MostSpan = 1 << 62

// A sum bounds the total of its terms from above, if all its conditions hold.
type sum struct {
	slack  int64 // the limit, less the total of the propagated lower bounds
	widest int64 // a slack below this may bound a term
	queued bool
	paused bool

	terms      []term // widest first
	conditions []Lit
	limit      int64 // on the total of what the terms exceed their bases by
	floor      int64 // the total of the bases
	// The terms before open were fixed at the time of so many backtracks.
	open, backtracks int
}

type term struct {
	v      Var
	base   int32 // its lower bound when the sum was made
	factor int64
	span   int64
}

// An occurrence ties a Var to a sum. Its factor is 0 for a condition.
type occurrence struct {
	factor int64
	sum    int32
}

// A Bound is a sum whose limit may fall.
type Bound int32

// shortSum is the most terms in a sum whose reasons are cheap enough to shorten clauses with.
const shortSum = 32

// Merged returns the terms with one for each variable at most. It reorders its argument.
func Merged(terms []Term) []Term {
	slices.SortFunc(terms, func(a, b Term) int { return cmp.Compare(a.Var, b.Var) })
	merged := terms[:0]
	for _, t := range terms {
		if len(merged) == 0 || merged[len(merged)-1].Var.Index() != t.Var.Index() {
			merged = append(merged, t)
			continue
		}
		switch last := &merged[len(merged)-1]; {
		case last.Var == t.Var:
			last.Factor += t.Factor
		case last.Factor >= t.Factor:
			last.Factor -= t.Factor
		default:
			*last = Term{t.Var, t.Factor - last.Factor}
		}
	}
	return slices.DeleteFunc(merged, func(t Term) bool { return t.Factor == 0 })
}

// Extremes returns the least and the greatest total of some terms at the root.
func (s *Solver) Extremes(terms []Term) (least, most int64) {
	for _, t := range terms {
		lower, upper := s.Range(t.Var)
		least, most = least+t.Factor*lower, most+t.Factor*upper
	}
	return least, most
}

// AddSum requires the terms to total at most the limit, if all the conditions hold. A sum
// that is a clause, an at-most-one or a difference is added as that.
func (s *Solver) AddSum(terms []Term, limit int64, conditions ...Lit) {
	s.Watch.Count(10 * len(terms))
	s.Backtrack(0)
	s.Effort += 200 + 60*int64(len(terms))
	terms = Merged(slices.Clone(terms))
	least, most := s.Extremes(terms)
	if most <= limit || slices.ContainsFunc(conditions, s.IsFalse) {
		return
	}
	conditions = slices.DeleteFunc(slices.Clone(conditions), s.IsTrue)
	slices.SortFunc(conditions, Compare)
	conditions = slices.Compact(conditions)
	var clause []Lit
	for _, c := range conditions {
		clause = append(clause, c.Not())
	}
	if least > limit {
		s.AddClause(clause...)
		return
	}
	terms = slices.DeleteFunc(terms, func(t Term) bool { return s.Fixed(t.Var) })
	slack := limit - least
	floor, _ := s.Extremes(terms)
	smallest, booleans := int64(math.MaxInt64), true
	var raised []Lit
	for _, t := range terms {
		smallest, booleans = min(smallest, t.Factor), booleans && s.Upper(t.Var) == s.Lower(t.Var)+1
		raised = append(raised, s.AtLeast(t.Var, s.Lower(t.Var)+1))
	}
	switch {
	case len(terms) == 1:
		s.AddClause(append(clause, s.AtMost(terms[0].Var, s.Lower(terms[0].Var)+slack/smallest))...)
	case most-smallest <= limit: // it is enough that one term is below its upper bound
		for _, t := range terms {
			clause = append(clause, s.AtMost(t.Var, s.Upper(t.Var)-1))
		}
		s.AddClause(clause...)
	case booleans && len(conditions) == 0 && slack/2 < smallest && !slices.ContainsFunc(terms, func(t Term) bool { return t.Factor > slack }):
		s.AddAtMostOne(raised)
	case len(terms) == 2 && len(conditions) <= 1 && terms[0].Factor == terms[1].Factor:
		room := s.Lower(terms[0].Var) + s.Lower(terms[1].Var) + slack/smallest
		s.AddDifference(terms[0].Var, -room, terms[1].Var.Neg(), append(conditions, True())[0])
	default:
		s.addSum(terms, floor+slack, conditions)
	}
}

// AddBound adds a sum with no limit yet. The terms must be on distinct variables.
func (s *Solver) AddBound(terms []Term) Bound {
	s.Backtrack(0)
	_, most := s.Extremes(terms)
	return Bound(s.addSum(terms, most, nil))
}

func (s *Solver) addSum(terms []Term, limit int64, conditions []Lit) int32 {
	number := int32(len(s.sums))
	c := sum{conditions: conditions, terms: make([]term, len(terms)), backtracks: none}
	for i, t := range terms {
		base := s.LowerAt(t.Var, int32(s.head)) // the events after that are yet to be taken off the slack
		c.terms[i] = term{t.Var, int32(base), t.Factor, t.Factor * (s.Upper(t.Var) - base)}
		c.floor, c.widest = c.floor+t.Factor*base, max(c.widest, c.terms[i].span)
		h := s.hooksOf(t.Var)
		h.sums = append(h.sums, occurrence{t.Factor, number})
	}
	for _, l := range conditions {
		h := s.hooksOf(l.Var)
		h.sums = append(h.sums, occurrence{0, number})
	}
	slices.SortStableFunc(c.terms, func(a, b term) int { return cmp.Compare(b.span, a.span) })
	c.limit, c.slack = limit-c.floor, limit-c.floor
	s.sums = append(s.sums, c)
	s.wakeSum(number)
	s.Effort += 150 * int64(len(terms))
	return number
}

func (s *Solver) wakeSum(number int32) {
	if c := &s.sums[number]; !c.queued {
		c.queued = true
		s.sumQueue.push(number)
	}
}

// Tighten lowers the limit of a bound, if it is above this one. It goes back to the root.
func (s *Solver) Tighten(b Bound, limit int64) {
	s.Backtrack(0)
	if c := &s.sums[b]; limit < c.floor+c.limit {
		limit = max(limit, c.floor-1) - c.floor
		c.limit, c.slack = limit, c.slack-(c.limit-limit)
		s.wakeSum(int32(b))
	}
}

// Pause lets a bound be passed, or holds to it again. It goes back to the root.
func (s *Solver) Pause(b Bound, paused bool) {
	s.Backtrack(0)
	s.sums[b].paused = paused
	s.wakeSum(int32(b))
}

// Remove takes a bound away for good. What was learnt from it stays.
func (s *Solver) Remove(b Bound) {
	s.Backtrack(0)
	for _, t := range s.sums[b].terms {
		h := s.views[t.v].hooks
		h.sums = slices.DeleteFunc(h.sums, func(o occurrence) bool { return o.sum == int32(b) })
	}
	s.Effort += 30 * int64(len(s.sums[b].terms))
	s.sums[b] = sum{paused: true}
}

func (s *Solver) propagateSum(number int32) bool {
	c := &s.sums[number]
	c.queued = false
	if s.Effort += 15; c.paused || c.slack >= c.widest {
		return true
	}
	undecided := none
	for i, l := range c.conditions {
		if !s.IsTrue(l) {
			if undecided != none || c.slack >= 0 || s.IsFalse(l) {
				return true
			}
			undecided = i
		}
	}
	if undecided != none {
		return s.set(c.conditions[undecided].Not(), reason{bySum, number, int32(-1 - undecided)})
	}
	if c.slack < 0 {
		s.conflict = s.explainSum(c, False(), -1-len(c.conditions), s.Now(), s.conflict[:0])
		return false
	}
	if c.backtracks != s.backtracks {
		c.open, c.backtracks = 0, s.backtracks
	}
	from, i, crowded := c.open, c.open, s.Crowded()
	for ; i < len(c.terms) && c.terms[i].span > c.slack; i++ {
		t := &c.terms[i]
		lower := s.Lower(t.v)
		width := s.Upper(t.v) - lower
		if width*t.factor > c.slack && (!crowded || t.factor > c.slack) {
			width = c.slack / t.factor
			if s.views[t.v.Neg()].last >= s.began {
				s.repeats++
			}
			s.push(Lit{t.v.Neg(), int32(-lower - width)}, reason{bySum, number, int32(i)})
		}
		if width == 0 && i == c.open {
			c.open++
		}
	}
	s.Effort += 4 * int64(i-from)
	return true
}

// explainSum explains l, which bounds the term at a place, or else denies condition -1-place.
// It leaves out or weakens as many bounds as the sum's excess allows, the narrowest first.
func (s *Solver) explainSum(c *sum, l Lit, place int, at int32, out []Lit) []Lit {
	for i, condition := range c.conditions {
		if i != -1-place {
			out = append(out, condition)
		}
	}
	spare := -c.limit - 1
	s.raised = s.raised[:0]
	for i := range c.terms {
		t := &c.terms[i]
		lower := int64(s.lower[t.v])
		if i == place {
			lower = int64(l.Not().Bound)
		} else if s.lower[t.v] > s.root[t.v] {
			if lower = s.LowerAt(t.v, at); lower > int64(s.root[t.v]) {
				s.raised = append(s.raised, raise{Lit{t.v, int32(lower)}, t.factor})
			}
		}
		spare += t.factor * (lower - int64(t.base))
	}
	for _, r := range slices.Backward(s.raised) {
		if spare >= r.factor {
			steps := min(spare/r.factor, int64(r.Bound)-int64(s.root[r.Var]))
			spare, r.Bound = spare-steps*r.factor, r.Bound-int32(steps)
		}
		if r.Bound > s.root[r.Var] {
			out = append(out, r.Lit)
		}
	}
	s.Effort += int64(3*len(c.terms) + 8*len(s.raised))
	return out
}

// A raise is the bound of a term that is above its bound at the root.
type raise struct {
	Lit
	factor int64
}
