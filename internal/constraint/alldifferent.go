package constraint

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

var _ = register("alldifferent", decodeAllDifferent, drawAllDifferent)

// A Measure says what one unit of violation is.
type Measure int

// The measures, with their names in toulbar2's files.
const (
	// Var ("var") counts the positions that would have to change.
	Var Measure = iota
	// Dec ("dec") counts equal pairs in an AllDifferent, and every occurrence
	// missing or in excess in a Cardinality.
	Dec
	// DecBinary ("decbi") is Dec for an AllDifferent that is to be solved as
	// binary functions.
	DecBinary
	// WeightedDec ("wdec") is Dec for a Cardinality whose counts have weights
	// of their own.
	WeightedDec
)

// AllDifferent wants no symbol twice.
type AllDifferent struct {
	Symbols Symbols
	Measure Measure // Var, Dec or DecBinary
	Weight  int64
	shape
}

// NewAllDifferent returns the function with these fields.
func NewAllDifferent(symbols Symbols, measure Measure, weight int64) *AllDifferent {
	f := &AllDifferent{symbols, measure, weight, shape{sizes: sizesOf(symbols)}}
	f.allow(Penalty(weight, f.units(int64(len(symbols)))))
	return f
}

// units returns the violation by a symbol that occurs so many times.
func (f *AllDifferent) units(times int64) int64 {
	if f.Measure == Var {
		return max(times-1, 0)
	}
	return times * (times - 1) / 2
}

// Cost returns the weight times the violation.
func (f *AllDifferent) Cost(tuple []int) int64 {
	units := int64(0)
	f.Symbols.tally(tuple, func(_ int, times int64) { units += f.units(times) })
	return Penalty(f.Weight, units)
}

// Sweeper bounds the function by a minimum-cost flow.
func (f *AllDifferent) Sweeper(scale int64) sweep.Sweeper {
	if !penalises(f.Weight, scale) {
		return nil
	}
	weight := arith.Scale(f.Weight, scale)
	return complete(f, scale, newFlow(network{
		symbols: f.Symbols, count: f.Symbols.count(), change: Forbidden, most: max(f.least*scale, f.most*scale),
		marginal: func(_, times int) int64 {
			return Penalty(weight, f.units(int64(times+1))-f.units(int64(times)))
		},
	}))
}

// maxPairCells is the most cells that the tables of a decomposition may hold.
const maxPairCells = 1 << 22

// Decompose returns a function for each pair of positions if the measure asks
// for that and their tables are small.
func (f *AllDifferent) Decompose() []Piece {
	n, widest := int64(len(f.sizes)), int64(sweep.Widest(f.sizes))
	if f.Measure != DecBinary || n < 3 || widest*widest > maxPairCells/(n*(n-1)/2) {
		return nil
	}
	var pieces []Piece
	var pair *AllDifferent
	for i, first := range f.Symbols {
		for j := i + 1; j < len(f.Symbols); j++ {
			if pair == nil || !slices.Equal(pair.Symbols[0], first) || !slices.Equal(pair.Symbols[1], f.Symbols[j]) {
				pair = NewAllDifferent(Symbols{first, f.Symbols[j]}, Dec, f.Weight)
			}
			pieces = append(pieces, Piece{[]int{i, j}, pair})
		}
	}
	return pieces
}

// Tracker implements Trackable.
func (f *AllDifferent) Tracker() Tracker {
	var units int64
	return censusTracker{
		newCensus(f.Symbols, f.Symbols.count(), func(_ int, from, to int64) { units += f.units(to) - f.units(from) }),
		func() (cost, violation int64) { return graded(f.Weight, units) },
	}
}

// Post implements Poster. A soft one limits the count of each symbol; under Dec, to 1,
// and again to 2, and so on.
func (f *AllDifferent) Post(m Model, scope []int) bool {
	if f.Weight < 0 {
		return false
	}
	if f.Weight == Forbidden {
		m.AllDifferent(scope, f.Symbols)
		return true
	}
	occurrences, size := f.Symbols.occurrences(scope, f.Symbols.count()), int64(0)
	for _, amounts := range occurrences {
		size += int64(len(amounts)) * int64(len(amounts))
	}
	if f.Measure != Var && size > maxPairCells {
		return false
	}
	for _, amounts := range occurrences {
		for most := 1; most < min(len(amounts), len(scope)) && (most == 1 || f.Measure != Var); most++ {
			postSum(m, f.Weight, Sum{Amounts: amounts, Lower: math.MinInt64, Upper: int64(most)})
		}
	}
	return true
}

// Restrict implements Restricter for a hard one. The symbols of the fixed positions are
// forbidden to each other position by a piece of its own.
func (f *AllDifferent) Restrict(slots []tuple.Slot, _ []int) ([]Piece, bool) {
	if f.Weight != Forbidden {
		return nil, false
	}
	var positions []int
	var rows Symbols
	taken := map[int]bool{}
	for k, slot := range slots {
		if slot.Var != tuple.Fixed {
			positions, rows = append(positions, slot.Var), append(rows, restrictedRow(f.Symbols[k], slot))
			continue
		}
		symbol := f.Symbols[k][slot.Map[0]]
		if taken[symbol] {
			return Whole(NewClause(nil, nil, Forbidden)), true
		}
		taken[symbol] = true
	}
	pieces := []Piece{{positions, NewAllDifferent(rows, f.Measure, Forbidden)}}
	for k := 0; k < len(rows) && len(taken) > 0; k++ {
		if own := avoiding(rows[k], taken); own != nil {
			pieces = append(pieces, Piece{positions[k : k+1], own})
		}
	}
	return pieces, true
}

// avoiding returns a function that forbids the values whose symbols are taken, or nil if
// none is. It names those values or the others, whichever are fewer.
func avoiding(symbols []int, taken map[int]bool) Function {
	var forbidden []Entry
	for a, symbol := range symbols {
		if taken[symbol] {
			forbidden = append(forbidden, Entry{a, 1})
		}
	}
	if forbidden == nil {
		return nil
	}
	sizes := []int{len(symbols)}
	if 2*len(forbidden) < len(symbols) {
		f, _ := NewBounded(sizes, Form{Parts: []Part{{Entries: forbidden}}}, Span{}, Inside, Forbidden) // its numbers are small
		return f
	}
	var allowed []Literal
	for a, symbol := range symbols {
		if !taken[symbol] {
			allowed = append(allowed, Literal{Value: a})
		}
	}
	return NewClause(sizes, allowed, Forbidden)
}

// alwaysHolds reports whether no two positions have a symbol in common.
func (f *AllDifferent) alwaysHolds() bool {
	owners := map[int]int{}
	for k, row := range f.Symbols {
		for _, symbol := range row {
			if owner, seen := owners[symbol]; seen && owner != k {
				return f.Weight == 0
			}
			owners[symbol] = k
		}
	}
	return true
}

func (f *AllDifferent) reweigh(change func(int64) int64) Function {
	return NewAllDifferent(f.Symbols, f.Measure, change(f.Weight))
}

func (f *AllDifferent) encode(r Record) Record {
	return r.symbols(f.Symbols).Numbers(int64(f.Measure), f.Weight)
}

func decodeAllDifferent(r *reader) (*AllDifferent, error) {
	symbols, p := r.symbols(), r.numbers(2)
	return NewAllDifferent(symbols, Measure(p[0]), p[1]), nil
}

func drawAllDifferent(random *rand.Rand, sizes []int, weight int64) Constraint {
	return NewAllDifferent(drawSymbols(random, sizes), []Measure{Var, Dec, DecBinary}[random.IntN(3)], weight)
}
