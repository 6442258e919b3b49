package wcsp

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
)

// A Quantity is something that adds up along a route, such as a load, the time or the distance.
// Each field may be left at zero. No number may pass 2^40 in magnitude.
type Quantity struct {
	// Initial has what each vehicle starts with, such as the time at which it sets out.
	Initial []int
	// Travel has what each leg adds. A leg for which it has no way is forbidden.
	Travel Travel
	// Earliest has the least total at each stop. A vehicle that arrives with less waits.
	Earliest []int
	// Amounts has what each stop adds, such as its demand or its time of service. One may be negative.
	Amounts []int
}

// Totals are those of a [Quantity] along some routes. It is a small immutable handle.
type Totals struct{ stops, ends []Int }

// At returns the total on arrival at a stop, after any wait and before the stop's own amount.
// That of a stop that is left out is its Earliest, or 0.
func (t Totals) At(stop int) Int { return t.stops[stop] }

// End returns the total at the end of a vehicle's route. That of a vehicle that is not used is its Initial.
func (t Totals) End(vehicle int) Int { return t.ends[vehicle] }

// Accumulate adds derived variables for the running totals of a quantity. The name is for those.
// Limit or price them with [Within], [Require] and [Pay], as you would any [Int].
//
// The totals have a range of at most 2^31 - 1 numbers, from the least that any route could have.
// A route that would pass it is forbidden.
func Accumulate(p *Problem, name string, r Routes, q Quantity) Totals {
	l, stops, nodes := p.forVariable(name), len(r.labels), len(r.next)
	scope, owned := r.scope(p, name)
	totals := make([]Int, nodes)
	result := Totals{totals[:stops:stops], totals[stops:]}
	if !owned || !l.ok(cmp.Or(q.Travel.err, q.check(stops, nodes-stops))) {
		return result
	}
	amounts, floors := slices.Concat(widened(q.Amounts, stops), widened(q.Initial, nodes-stops)), widened(q.Earliest, len(q.Earliest))
	legs := r.legs(q.Travel)
	span := totalsSpan(amounts[:stops], amounts[stops:], floors, legs.Longest())
	if !l.ok(checkRange(span)) {
		return result
	}
	for k := range totals {
		label := fmt.Sprintf("%s.at[%d]", name, k)
		if k >= stops {
			label = fmt.Sprintf("%s.end[%d]", name, k-stops)
		}
		scope = append(scope, p.NumVariables())
		totals[k] = NewInt(p, label, int(span.Low), int(span.High))
	}
	if f, err := constraint.NewAccumulation(p.sizes(scope), legs, amounts, stops, floors, span.Low); l.ok(err) {
		p.add("", f, scope)
		p.book().AddFiller(f, scope)
	}
	return result
}

func (q Quantity) check(stops, vehicles int) error {
	check := func(field string, list []int, count int, things string) error {
		if len(list) != 0 && len(list) != count {
			return fmt.Errorf("%s has %d numbers for %d %s", field, len(list), count, things)
		}
		return nil
	}
	return cmp.Or(check("Initial", q.Initial, vehicles, "vehicles"), check("Earliest", q.Earliest, stops, "stops"), check("Amounts", q.Amounts, stops, "stops"))
}

// widened returns so many numbers, which are 0 if the list is empty.
func widened(list []int, count int) (numbers []int64) {
	numbers = slices.Grow(numbers, count)[:count]
	for i, n := range list {
		numbers[i] = int64(n)
	}
	return numbers
}

// totalsSpan returns the totals that routes could reach, cut short to what a variable can hold.
func totalsSpan(amounts, initial, floors []int64, longest int64) constraint.Span {
	starts := slices.Concat(initial, floors)
	if floors == nil {
		starts = append(starts, 0)
	}
	s := constraint.Span{Low: slices.Min(starts), High: constraint.Plus(slices.Max(starts), longest)}
	for _, amount := range amounts {
		s = constraint.Span{Low: constraint.Plus(s.Low, min(amount, 0)), High: constraint.Plus(s.High, constraint.Plus(max(amount, 0), longest))}
	}
	s.High = min(s.High, s.Low+math.MaxInt32-1, mostMagnitude)
	return s
}
