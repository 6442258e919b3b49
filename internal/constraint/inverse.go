package constraint

import (
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

var _ = register("inverse", decodeInverse, drawInverse)

// An Inverse wants its positions to pair off: the symbol at each is a position, whose
// symbol names it back. The violation is the number of positions that are not named back.
type Inverse struct {
	Symbols Symbols
	Weight  int64
	shape
}

// NewInverse returns the function with these fields. Each symbol must be a position.
func NewInverse(symbols Symbols, weight int64) (*Inverse, error) {
	if symbols.count() > len(symbols) {
		return nil, errors.New("a value is no position")
	}
	f := &Inverse{symbols, weight, shape{sizes: sizesOf(symbols)}}
	f.allow(Penalty(weight, int64(len(symbols))))
	return f, nil
}

func (f *Inverse) paired(k int, tuple []int) bool {
	other := f.Symbols[k][tuple[k]]
	return f.Symbols[other][tuple[other]] == k
}

func (f *Inverse) unpaired(tuple []int) (count int64) {
	for k := range tuple {
		count += int64(bit(!f.paired(k, tuple)))
	}
	return count
}

// Cost returns the weight times the violation.
func (f *Inverse) Cost(tuple []int) int64 { return Penalty(f.Weight, f.unpaired(tuple)) }

// Tracker implements Trackable.
func (f *Inverse) Tracker() Tracker {
	tuple := make([]int, len(f.sizes))
	return &inverseTracker{f, tuple, f.unpaired(tuple)}
}

type inverseTracker struct {
	*Inverse
	tuple []int
	count int64
}

// pair returns how many positions are in the pair of k.
func (t *inverseTracker) pair(k int) int64 {
	return int64(bit(t.paired(k, t.tuple)) * (1 + bit(t.Symbols[k][t.tuple[k]] != k)))
}

func (t *inverseTracker) Set(k, a int) {
	t.count += t.pair(k)
	t.tuple[k] = a
	t.count -= t.pair(k)
}

func (t *inverseTracker) Value() (cost, violation int64) { return graded(t.Weight, t.count) }

// Sweeper knows the values that cannot be named back.
func (f *Inverse) Sweeper(scale int64) sweep.Sweeper {
	if !penalises(f.Weight, scale) {
		return nil
	}
	n := len(f.sizes)
	return complete(f, scale, sweep.Estimated(f.sizes, &inverseEstimator{f, arith.Scale(f.Weight, scale), make([]bool, n*n)}))
}

type inverseEstimator struct {
	*Inverse
	weight int64
	names  []bool // by two positions: whether the first may name the second
}

func (e *inverseEstimator) Prepare(weights [][]int64) (checks int) {
	clear(e.names)
	for k, row := range weights {
		for a, w := range row {
			if w != Forbidden {
				e.names[k*len(weights)+e.Symbols[k][a]] = true
			}
		}
		checks += len(row)
	}
	return checks
}

func (e *inverseEstimator) Estimate(k int, least []int64) {
	for a, other := range e.Symbols[k] {
		least[a] = Penalty(e.weight, int64(bit(!e.names[other*len(e.sizes)+k])))
	}
}

// Decompose adds the all-different that a hard inverse implies, which bounds costs.
func (f *Inverse) Decompose() []Piece {
	if f.Weight != Forbidden {
		return nil
	}
	all := upTo(len(f.sizes))
	return []Piece{{all, f}, {all, NewAllDifferent(f.Symbols, Var, Forbidden)}}
}

// Post implements Poster.
func (f *Inverse) Post(m Model, scope []int) bool {
	if f.Weight < 0 {
		return false
	}
	naming := map[[2]int][]Condition{}
	for k, row := range f.Symbols {
		for a, other := range row {
			naming[[2]int{k, other}] = append(naming[[2]int{k, other}], Is(scope[k], a))
		}
	}
	for k, row := range f.Symbols {
		for a, other := range row {
			postClause(m, f.Weight, append([]Condition{Is(scope[k], a).Negated()}, naming[[2]int{other, k}]...)...)
		}
	}
	if f.Weight == Forbidden {
		m.AllDifferent(scope, f.Symbols)
	}
	return true
}

// Definitions implements Definer. The later side of a hard inverse follows the earlier one.
func (f *Inverse) Definitions(yield func(Piece) bool) {
	if f.Weight != Forbidden {
		return
	}
	values := make([]map[int]int, len(f.Symbols)) // by position and symbol
	for k := len(f.Symbols) - 1; k > 0 && slices.Max(f.Symbols[k]) < k; k-- {
		var partner Form
		positions := []int{k}
		for a, other := range f.Symbols[k] {
			if values[other] == nil {
				values[other] = map[int]int{}
				for b, symbol := range f.Symbols[other] {
					values[other][symbol] = b
				}
			}
			if len(values[other]) < len(f.Symbols[other]) { // two of its values name one partner
				return
			}
			if b, names := values[other][k]; names {
				partner.Parts = append(partner.Parts, Part{Var: len(positions), Entries: []Entry{{Value: b, Amount: int64(a)}}})
				positions = append(positions, other)
			}
		}
		if len(slices.Compact(slices.Sorted(slices.Values(positions)))) < len(positions) {
			return
		}
		g, err := NewDefinition(tuple.Gather(nil, f.sizes, positions), Operation{Op: Copy}, 0, []Form{partner})
		if err != nil || !yield(Piece{positions, g}) {
			return
		}
	}
}

func (f *Inverse) reweigh(change func(int64) int64) Function {
	g, _ := NewInverse(f.Symbols, change(f.Weight))
	return g
}

func (f *Inverse) encode(r Record) Record { return r.symbols(f.Symbols).Numbers(f.Weight) }

func decodeInverse(r *reader) (*Inverse, error) { return NewInverse(r.symbols(), r.numbers(1)[0]) }

func drawInverse(random *rand.Rand, sizes []int, weight int64) Constraint {
	symbols := drawRows(random, sizes, 0, len(sizes)-1)
	for k, row := range symbols {
		row[random.IntN(len(row))] = len(sizes) - 1 - k
	}
	f, _ := NewInverse(symbols, weight)
	return f
}
