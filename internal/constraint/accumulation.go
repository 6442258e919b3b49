package constraint

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/constraint/sweep"
)

var _ = register("accumulation", decodeAccumulation, drawAccumulation)

// An Accumulation is hard, and keeps a running total along the routes of a [Fleet].
//
// It has a position for each node, whose value is the next node. After those it has one for
// each node's total on arrival, which is Offset plus the index of the value. That of a vehicle
// is the total at the end of its route.
type Accumulation struct {
	Legs
	// Amounts has what each stop adds, and then what each vehicle starts with.
	Amounts []int64
	Stops   int
	// Floors is nil, or has for each stop what a lower total is raised to on arrival. A stop that
	// is left out has that total, or else 0.
	Floors []int64
	Offset int64
	shape
}

// NewAccumulation returns the function with these fields. There must be two sizes for each amount.
func NewAccumulation(sizes []int, legs Legs, amounts []int64, stops int, floors []int64, offset int64) (*Accumulation, error) {
	const most = 1 << 40
	if slices.ContainsFunc(slices.Concat(amounts, floors, []int64{offset}), func(n int64) bool { return n < -most || n > most }) {
		return nil, errors.New("an amount passes 2^40 in magnitude; use larger units")
	}
	return &Accumulation{legs, amounts, stops, floors, offset, shape{sizes: sizes}}, legs.Check()
}

// Floor returns what a lower total is raised to at a node, or math.MinInt64.
func (f *Accumulation) Floor(node int) int64 {
	if node < len(f.Floors) {
		return f.Floors[node]
	}
	return math.MinInt64
}

// Idle returns the total of a node that leads to itself.
func (f *Accumulation) Idle(node int) int64 {
	switch {
	case node >= f.Stops:
		return f.Amounts[node]
	case f.Floors != nil:
		return f.Floors[node]
	}
	return 0
}

// After returns the total at the node that follows k, given the total at k. It is Forbidden if
// there is no way.
func (f *Accumulation) After(k, next int, total int64) int64 {
	if k == next {
		return f.Idle(k)
	}
	if k >= f.Stops {
		total = 0
	}
	return max(Plus(total+f.Amounts[k], f.Length(k, next)), f.Floor(next))
}

// Cost returns 0 or Forbidden.
func (f *Accumulation) Cost(tuple []int) int64 { return Penalty(Forbidden, f.faults(tuple)) }

// faults counts the steps that lead to a wrong total.
func (f *Accumulation) faults(tuple []int) (count int64) {
	nodes := len(f.Amounts)
	totals := tuple[nodes:]
	for k, next := range tuple[:nodes] {
		count += int64(bit(next >= nodes || f.After(k, next, f.Offset+int64(totals[k])) != f.Offset+int64(totals[next])))
	}
	return count
}

// Tracker grades a tuple by its faults.
func (f *Accumulation) Tracker() Tracker { return newRecomputer(f, f.faults) }

// Sweeper carries the least and the greatest total over each step.
func (f *Accumulation) Sweeper(scale int64) sweep.Sweeper {
	nodes := len(f.Amounts)
	return complete(f, scale, sweep.Estimated(f.sizes, &accumulationEstimator{f, newLinks(nodes), make([]Span, nodes)}))
}

type accumulationEstimator struct {
	*Accumulation
	links
	totals []Span // by node
}

func (e *accumulationEstimator) Prepare(weights [][]int64) int {
	for k := range e.totals {
		s := Span{math.MaxInt64, math.MinInt64}
		for a, w := range weights[len(e.totals)+k] {
			if total := e.Offset + int64(a); w != Forbidden {
				s = Span{min(s.Low, total), total}
			}
		}
		e.totals[k] = s
	}
	return 3 * e.read(weights)
}

// reach returns the totals that a step can arrive with.
func (e *accumulationEstimator) reach(k, next int) Span {
	return Span{e.After(k, next, e.totals[k].Low), e.After(k, next, e.totals[k].High)}
}

func (e *accumulationEstimator) Estimate(k int, least []int64) {
	nodes := len(e.totals)
	if k < nodes {
		for next := range least {
			least[next] = Penalty(Forbidden, int64(bit(next >= nodes || !e.reach(k, next).meets(e.totals[next]))))
		}
		return
	}
	k -= nodes
	reached := e.totals[k]
	if e.before[k] >= 0 {
		reached = e.reach(e.before[k], k)
	}
	for a := range least {
		total, next := e.Offset+int64(a), e.after[k]
		fits := reached.miss(total) == 0 && (next < 0 || e.totals[next].miss(e.After(k, next, total)) == 0)
		least[a] = Penalty(Forbidden, int64(bit(!fits)))
	}
}

// Post implements Poster.
func (f *Accumulation) Post(m Model, scope []int) bool {
	nodes := len(f.Amounts)
	if nodes > MostPostedNodes {
		return false
	}
	w := newWriter(m, scope, f.sizes)
	for k := range nodes {
		for next := range f.sizes[k] {
			if taken := Is(scope[k], next); next >= nodes || f.Length(k, next) == Forbidden {
				w.oneOf(nil, taken.Negated())
			} else {
				f.postStep(w, scope[nodes:], k, next, taken)
			}
		}
	}
	return true
}

func (f *Accumulation) postStep(w writer, totals []int, k, next int, taken Condition) {
	total := Index(totals[next], f.Offset)
	if k == next || k >= f.Stops {
		w.equal(total, Form{Constant: f.After(k, next, 0)}, taken)
		return
	}
	reached := Index(totals[k], f.Offset+f.Amounts[k]+f.Length(k, next))
	floor := f.Floor(next)
	if floor <= reached.Constant {
		w.equal(total, reached, taken)
		return
	}
	waits := atMost(totals[next], int(clamp(floor-f.Offset, -1, math.MaxInt32)))
	w.inside(total, Span{floor, math.MaxInt64}, taken)
	w.inside(total.Minus(reached), Span{0, math.MaxInt64}, taken)
	w.inside(total.Minus(reached), Span{math.MinInt64, 0}, taken, waits.Negated())
}

func (f *Accumulation) reweigh(func(int64) int64) Function { return f }

func (f *Accumulation) encode(r Record) Record {
	return f.Legs.encode(r.Ints(f.Stops, len(f.Floors)).Numbers(f.Amounts...).Numbers(f.Floors...).Numbers(f.Offset))
}

func decodeAccumulation(r *reader) (*Accumulation, error) {
	head, nodes := r.ints(2), len(r.sizes)/2
	r.require(len(r.sizes)%2 == 0 && 0 <= head[0] && head[0] <= nodes && (head[1] == 0 || head[1] == head[0]))
	amounts, floors, offset := r.numbers(nodes), r.numbers(r.count(head[1])), r.numbers(1)[0]
	if len(floors) == 0 {
		floors = nil
	}
	legs, err := r.legs(nodes)
	if err != nil {
		return nil, err
	}
	return NewAccumulation(r.sizes, legs, amounts, head[0], floors, offset)
}

func drawAccumulation(random *rand.Rand, sizes []int, _ int64) Constraint {
	if len(sizes)%2 != 0 {
		return nil
	}
	amounts, stops := make([]int64, len(sizes)/2), random.IntN(len(sizes)/2+1)
	var floors []int64
	waits := random.IntN(2) == 0
	for k := range amounts {
		if amounts[k] = random.Int64N(3) - 1; waits && k < stops {
			floors = append(floors, random.Int64N(3))
		}
	}
	f, _ := NewAccumulation(sizes, drawLegs(random, len(amounts)), amounts, stops, floors, -random.Int64N(2))
	return f
}
