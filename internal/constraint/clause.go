package constraint

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

var _ = register("clause", decodeClause, drawClause)

// A Literal says that a position holds a value, or that it does not.
type Literal struct {
	Position, Value int
	Not             bool
}

func (l Literal) holds(a int) bool { return (a == l.Value) != l.Not }

// A Clause costs Weight unless one of its literals is true.
type Clause struct {
	Literals []Literal // sorted and distinct
	Weight   int64
	shape
	truth atomic.Pointer[[][]uint8] // which its sweepers share
}

// NewClause returns the function with these fields. It sorts the literals, which
// must lie within the sizes.
func NewClause(sizes []int, literals []Literal, weight int64) *Clause {
	slices.SortFunc(literals, func(a, b Literal) int {
		return cmp.Or(a.Position-b.Position, bit(b.Not)-bit(a.Not), a.Value-b.Value)
	})
	f := &Clause{Literals: slices.Compact(literals), Weight: weight, shape: shape{sizes: sizes}}
	canFail, canHold := true, false
	for k, own := range f.positions {
		count := truths(own, sizes[k])
		canFail, canHold = canFail && count < sizes[k], canHold || count > 0
	}
	if canFail && weight != Forbidden {
		f.allow(weight)
		if _, unique := f.Falsifier(); unique && !canHold {
			f.least, f.most = weight, weight
		}
	}
	return f
}

// positions yields each position with its literals, the negative ones first.
func (f *Clause) positions(yield func(k int, own []Literal) bool) {
	rest := f.Literals
	for k := range f.sizes {
		n := 0
		for n < len(rest) && rest[n].Position == k {
			n++
		}
		if !yield(k, rest[:n]) {
			return
		}
		rest = rest[n:]
	}
}

func anyHolds(own []Literal, a int) bool {
	return slices.ContainsFunc(own, func(l Literal) bool { return l.holds(a) })
}

// truths returns how many values make one of a position's literals true.
func truths(own []Literal, size int) int {
	if len(own) == 0 || !own[0].Not {
		return len(own)
	}
	return size - 1 + bit(anyHolds(own, own[0].Value))
}

// truthTable returns a 1 for each value that makes a literal true, and else 0.
func truthTable[T uint8 | int64](f *Clause) [][]T {
	rows := make([][]T, len(f.sizes))
	for k, own := range f.positions {
		rows[k] = make([]T, f.sizes[k])
		if len(own) > 0 && own[0].Not {
			sweep.Fill(rows[k], 1)
			rows[k][own[0].Value] = T(bit(anyHolds(own, own[0].Value)))
			continue
		}
		for _, l := range own {
			rows[k][l.Value] = 1
		}
	}
	return rows
}

// Falsifier returns the tuple that makes no literal true, if there is exactly one.
func (f *Clause) Falsifier() (values []int, unique bool) {
	for k, own := range f.positions {
		if truths(own, f.sizes[k]) != f.sizes[k]-1 {
			return nil, false
		}
		a := 0
		if len(own) > 0 && own[0].Not {
			a = own[0].Value
		} else {
			for a < len(own) && own[a].Value == a {
				a++
			}
		}
		values = append(values, a)
	}
	return values, true
}

// Sum returns the same function as a count of true positions, which must be 1 or more.
func (f *Clause) Sum() *Linear {
	sum, _ := NewLinear(truthTable[int64](f), 1, math.MaxInt64, f.Weight) // its bounds are in order, and its sums small
	return sum
}

// Cost returns the weight if no literal is true.
func (f *Clause) Cost(tuple []int) int64 {
	for _, l := range f.Literals {
		if l.holds(tuple[l.Position]) {
			return 0
		}
	}
	return f.Weight
}

// Sweeper is exact, in time linear in the number of values.
func (f *Clause) Sweeper(scale int64) sweep.Sweeper {
	if f.truth.Load() == nil {
		f.truth.Store(new(truthTable[uint8](f)))
	}
	s := &clauseSweeper{truth: *f.truth.Load(), after: make([]outcomes, len(f.sizes)+1), least: make([]int64, sweep.Widest(f.sizes))}
	s.weight = f.scaledWeight(scale)
	s.after[len(f.sizes)] = noPositions
	return s
}

// scaledWeight is 0 for a weight that never applies: it is outside the range, and may not scale.
func (f *Clause) scaledWeight(scale int64) int64 {
	if f.Weight != Forbidden && f.least == 0 && f.most == 0 {
		return 0
	}
	return arith.Scale(f.Weight, scale)
}

type clauseSweeper struct {
	truth  [][]uint8
	weight int64
	after  []outcomes // of the positions from each one on
	least  []int64
}

// outcomes are the least weights of some positions with no true literal, and with one.
type outcomes [2]int64

var noPositions = outcomes{0, Forbidden}

func (o outcomes) and(p outcomes) outcomes {
	return outcomes{arith.Add(o[0], p[0]), min(arith.Add(o[1], min(p[0], p[1])), arith.Add(o[0], p[1]))}
}

func (s *clauseSweeper) position(k int, weights []int64) outcomes {
	o := outcomes{Forbidden, Forbidden}
	for a, truth := range s.truth[k] {
		o[truth] = min(o[truth], weights[a])
	}
	return o
}

func (s *clauseSweeper) Sweep(weights [][]int64, settle func(k int, least []int64)) (checks int) {
	for k := len(s.truth) - 1; k > 0; k-- {
		s.after[k] = s.after[k+1].and(s.position(k, weights[k]))
	}
	before := noPositions
	for k, row := range s.truth {
		others := before.and(s.after[k+1])
		rest := outcomes{min(arith.Add(others[0], s.weight), others[1]), min(others[0], others[1])}
		for a, truth := range row {
			s.least[a] = arith.Add(weights[k][a], rest[truth])
		}
		settle(k, s.least[:len(row)])
		before, checks = before.and(s.position(k, weights[k])), checks+len(row)
	}
	return checks
}

// Tracker counts the positions that are true.
func (f *Clause) Tracker() Tracker {
	const mostValues = 1 << 14
	if sweep.Widest(f.sizes) > mostValues {
		return nil
	}
	return f.Sum().Tracker()
}

// Post implements Poster.
func (f *Clause) Post(m Model, scope []int) bool {
	conditions := make([]Condition, len(f.Literals))
	for i, l := range f.Literals {
		if conditions[i] = Is(scope[l.Position], l.Value); l.Not {
			conditions[i] = conditions[i].Negated()
		}
	}
	switch weight := f.scaledWeight(1); {
	case weight > 0:
		m.Clause(weight, conditions...)
	case weight < 0: // a reward, which each true literal rules out
		earned := Is(m.NewVar(2), 1)
		Charge(m, weight, earned)
		for _, c := range conditions {
			m.Clause(Forbidden, earned.Negated(), c.Negated())
		}
	}
	return true
}

// Restrict implements Restricter.
func (f *Clause) Restrict(slots []tuple.Slot, sizes []int) ([]Piece, bool) {
	var literals []Literal
	for _, l := range f.Literals {
		switch slot := slots[l.Position]; {
		case slot.Var == tuple.Fixed:
			if l.holds(slot.Map[0]) {
				return nil, true
			}
		case slot.Map == nil:
			literals = append(literals, Literal{slot.Var, l.Value, l.Not})
		default:
			literals = append(literals, l.through(slot)...)
		}
	}
	return Whole(NewClause(sizes, literals, f.Weight)), true
}

// through returns literals on a slot's variable, of which one holds just when l does.
func (l Literal) through(slot tuple.Slot) []Literal {
	var holding, failing []Literal
	for a, b := range slot.Map {
		if l.holds(b) {
			holding = append(holding, Literal{Position: slot.Var, Value: a})
		} else {
			failing = append(failing, Literal{Position: slot.Var, Value: a, Not: true})
		}
	}
	if len(failing) == 1 && len(holding) > 1 {
		return failing
	}
	return holding
}

func (f *Clause) alwaysHolds() bool {
	for k, own := range f.positions {
		if truths(own, f.sizes[k]) == f.sizes[k] {
			return true
		}
	}
	return f.Weight == 0
}

func (f *Clause) reweigh(change func(int64) int64) Function {
	return NewClause(f.sizes, slices.Clone(f.Literals), change(f.Weight))
}

func (f *Clause) encode(r Record) Record {
	r = r.Numbers(f.Weight)
	for _, l := range f.Literals {
		r = r.Ints(l.Position, l.Value, bit(l.Not))
	}
	return r
}

func decodeClause(r *reader) (*Clause, error) {
	var literals []Literal
	weight := r.numbers(1)[0]
	for r.more() {
		l := r.ints(3)
		if r.require(0 <= l[0] && l[0] < len(r.sizes) && 0 <= l[1] && l[1] < r.sizes[l[0]]); !r.damaged {
			literals = append(literals, Literal{l[0], l[1], l[2] != 0})
		}
	}
	return NewClause(r.sizes, literals, weight), nil
}

func drawClause(random *rand.Rand, sizes []int, weight int64) Constraint {
	var literals []Literal
	for k, size := range sizes {
		for range 1 + random.IntN(4)/3 {
			literals = append(literals, Literal{k, random.IntN(size), random.IntN(3) == 0})
		}
	}
	return NewClause(sizes, literals, weight)
}
