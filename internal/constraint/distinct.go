package constraint

import (
	"math"
	"math/rand/v2"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

var _ = register("distinct", decodeDistinct, drawDistinct)

// Distinct costs the number of different symbols in a tuple, or AtLeast if that
// is more. AtLeast tells the solver of a bound that other terms imply.
type Distinct struct {
	Symbols Symbols
	AtLeast int
	shape
}

// NewDistinct returns the function with these fields.
func NewDistinct(symbols Symbols, atLeast int) *Distinct {
	most := max(atLeast, min(len(symbols), symbols.count()))
	return &Distinct{symbols, atLeast, shape{sizesOf(symbols), int64(atLeast), int64(most)}}
}

// Cost returns the number of different symbols.
func (f *Distinct) Cost(tuple []int) int64 {
	count := int64(0)
	f.Symbols.tally(tuple, func(int, int64) { count++ })
	return max(count, f.least)
}

// Sweeper bounds the function by dual ascent. There is none for a negative scale.
func (f *Distinct) Sweeper(scale int64) sweep.Sweeper {
	if scale < 0 {
		return nil
	}
	s := &distinctSweeper{
		symbols: f.Symbols, scale: scale, unpaid: make([]int64, f.Symbols.count()), shares: make([][]int64, len(f.sizes)),
		after: make([]int64, len(f.sizes)+1), least: make([]int64, sweep.Widest(f.sizes)),
	}
	for k, size := range f.sizes {
		s.shares[k] = make([]int64, size)
	}
	return complete(f, scale, s)
}

// A distinctSweeper shares the cost of each symbol among the values that stand
// for it. A tuple costs at least the shares of its values, and what is left
// unpaid of any one of its symbols.
type distinctSweeper struct {
	symbols      Symbols
	scale        int64
	unpaid       []int64
	shares       [][]int64
	after, least []int64
}

func (s *distinctSweeper) Sweep(weights [][]int64, settle func(k int, least []int64)) (checks int) {
	sweep.Fill(s.unpaid, s.scale)
	for _, fixed := range []bool{true, false} { // who has no choice pays first
		for k := range s.symbols {
			if (sweep.Live(weights[k]) <= 1) == fixed {
				s.share(k, weights[k])
			}
		}
	}
	for k := len(s.symbols) - 1; k >= 0; k-- {
		s.after[k] = arith.Add(s.after[k+1], s.cheapest(k, weights[k]))
	}
	before := int64(0)
	for k, row := range s.symbols {
		others := arith.Add(before, s.after[k+1])
		for a, w := range weights[k] {
			s.least[a] = arith.Add(arith.Add(w, others), s.shares[k][a]+s.unpaid[row[a]])
		}
		settle(k, s.least[:len(row)])
		before = arith.Add(before, s.cheapest(k, weights[k]))
		checks += len(row)
	}
	return checks
}

// share raises position k's cheapest weight as far as the unpaid costs allow.
func (s *distinctSweeper) share(k int, weights []int64) {
	level := int64(Forbidden)
	for a, symbol := range s.symbols[k] {
		level = min(level, arith.Add(weights[a], s.unpaid[symbol]))
	}
	for a, symbol := range s.symbols[k] {
		s.shares[k][a] = min(over(level, weights[a]), s.unpaid[symbol])
		s.unpaid[symbol] -= s.shares[k][a]
	}
}

func (s *distinctSweeper) cheapest(k int, weights []int64) int64 {
	least := int64(Forbidden)
	for a, w := range weights {
		least = min(least, arith.Add(w, s.shares[k][a]))
	}
	return least
}

// Tracker implements Trackable.
func (f *Distinct) Tracker() Tracker {
	var used int64
	return censusTracker{
		newCensus(f.Symbols, f.Symbols.count(), func(_ int, from, to int64) { used += min(to, 1) - min(from, 1) }),
		func() (cost, violation int64) { return max(used, f.least), 0 },
	}
}

// Post implements Poster, with a variable that says whether each symbol is used.
func (f *Distinct) Post(m Model, scope []int) bool {
	m.Constant(f.least)
	count := Sum{Lower: math.MinInt64, Upper: f.least}
	for _, amounts := range f.Symbols.occurrences(scope, f.Symbols.count()) {
		used := m.NewVar(2)
		for _, a := range amounts {
			m.Clause(Forbidden, Is(a.Var, a.Value).Negated(), Is(used, 1))
		}
		count.Amounts = append(count.Amounts, Amount{used, 1, 1})
	}
	m.Sum(1, count)
	return true
}

func (f *Distinct) encode(r Record) Record {
	return r.symbols(f.Symbols).Ints(f.AtLeast)
}

func decodeDistinct(r *reader) (*Distinct, error) {
	return NewDistinct(r.symbols(), r.ints(1)[0]), nil
}

func drawDistinct(random *rand.Rand, sizes []int, _ int64) Constraint {
	return NewDistinct(drawSymbols(random, sizes), random.IntN(3))
}
