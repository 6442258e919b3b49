package linearize

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver/relaxation/program"
)

const (
	// far is past every total, and leaves room to shift a bound by one.
	far = 1 << 62
	// mostMagnitude is that of a sum. Its slacks need room too.
	mostMagnitude = program.MaxMagnitude / 4
)

// A sum costs its weight for each unit by which it misses its bounds.
type sum struct {
	spans        []span
	multiples    []constraint.Multiple
	lower, upper int64
	weight       int64
}

// A span is an amount that counts if a variable has one of the values from first to end-1.
type span struct {
	x, first, end int
	amount        int64
}

// count adds an amount for when a condition holds.
func (m *draft) count(s *sum, c constraint.Condition, amount int64) {
	size := m.sizes[c.Var]
	first, end := max(0, min(c.Value, size)), max(0, min(c.Value, size-1)+1) // the values that are Equal
	if c.Op >= run.AtMost {
		first = 0
	}
	if c.Op == run.NotEqual || c.Op == run.Above {
		s.lower, s.upper, amount = s.lower-amount, s.upper-amount, -amount
	}
	if first < end {
		s.spans = append(s.spans, span{c.Var, first, end, amount})
	}
}

// Clause adds the count of the conditions that hold, which misses 1 by at most 1.
func (m *draft) Clause(weight int64, conditions ...constraint.Condition) {
	s := sum{spans: make([]span, 0, len(conditions)), lower: 1, upper: far, weight: weight}
	for _, c := range conditions {
		m.count(&s, c, 1)
	}
	m.add(s)
}

func (m *draft) Sum(weight int64, given constraint.Sum) {
	s := sum{make([]span, len(given.Amounts)), given.Multiples, max(-far, min(given.Lower, far)), max(-far, min(given.Upper, far)), weight}
	for k, a := range given.Amounts {
		s.spans[k] = span{a.Var, a.Value, a.Value + 1, a.Amount}
	}
	if len(given.If) == 0 || m.magnitude(s) > mostMagnitude {
		m.add(s)
		return
	}
	least, most := m.rangeOf(s)
	lower, upper := s, s
	if lower.upper = far; s.lower > least {
		m.addIf(lower, s.lower-least, given.If)
	}
	if upper.lower = -far; s.upper < most {
		m.addIf(upper, s.upper-most, given.If)
	}
}

// addIf adds a sum with one bound. Each condition that fails adds the relief, which is enough to meet it.
func (m *draft) addIf(s sum, relief int64, conditions []constraint.Condition) {
	if math.Abs(float64(relief))*float64(len(conditions)) > mostMagnitude {
		m.dropped = true
		return
	}
	s.spans = slices.Clip(s.spans)
	for _, c := range conditions {
		m.count(&s, c.Negated(), relief)
	}
	m.add(s)
}

// add keeps a sum, if it fits.
func (m *draft) add(s sum) {
	m.watch.Count(10 + len(s.spans) + len(s.multiples))
	if m.magnitude(s) > mostMagnitude {
		m.dropped = true
	} else if m.fits(len(s.spans) + len(s.multiples)) {
		m.sums = halt.Append(m.watch, m.sums, s)
	}
}

// magnitude returns about the total of a sum's terms, if each span takes one column.
func (m *draft) magnitude(s sum) (total float64) {
	for _, a := range s.spans {
		total += math.Abs(float64(a.amount))
	}
	for _, t := range s.multiples {
		size := float64(m.sizes[t.Var])
		if total += math.Abs(float64(t.Factor)) * size; size <= mostSpelt {
			total += math.Abs(float64(t.Factor)) * size * size / 2
		}
	}
	return total
}

// rangeOf returns bounds on the total of a sum whose spans have one value each.
func (m *draft) rangeOf(s sum) (least, most int64) {
	for _, t := range s.multiples {
		v := t.Factor * int64(m.sizes[t.Var]-1)
		least, most = least+min(v, 0), most+max(v, 0)
	}
	spans := slices.SortedFunc(slices.Values(s.spans), func(a, b span) int { return cmp.Or(cmp.Compare(a.x, b.x), cmp.Compare(a.first, b.first)) })
	var amount, low, high int64 // of the present value, and variable
	for k, a := range spans {
		last := k+1 == len(spans) || spans[k+1].x != a.x
		if amount += a.amount; last || spans[k+1].first != a.first {
			amount, low, high = 0, min(low, amount), max(high, amount)
		}
		if last {
			least, most, low, high = least+low, most+high, 0, 0
		}
	}
	return least, most
}

// variables yields those of a sum, some perhaps several times.
func (s sum) variables(yield func(int) bool) {
	for _, a := range s.spans {
		if !yield(a.x) {
			return
		}
	}
	for _, t := range s.multiples {
		if !yield(t.Var) {
			return
		}
	}
}
