package constraint

import (
	"math/rand/v2"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

var _ = register("circuit", decodeCircuit, drawCircuit)

// A Circuit costs Weight unless its tuple is one cycle through all the positions.
// The symbol at each is the position that comes next.
type Circuit struct {
	Symbols Symbols
	Weight  int64
	shape
}

// NewCircuit returns the function with these fields.
func NewCircuit(symbols Symbols, weight int64) *Circuit {
	f := &Circuit{symbols, weight, shape{sizes: sizesOf(symbols)}}
	f.allow(weight)
	return f
}

// pieces counts the paths in a tuple, and its cycles unless one is all there is.
func (f *Circuit) pieces(tuple []int, marks []int8) (count int64) {
	const entered, seen = 1, 2
	clear(marks)
	for k, a := range tuple {
		if next := f.Symbols[k][a]; next < len(tuple) {
			marks[next] = entered
		}
	}
	paths := false
	for _, first := range [2]int8{0, entered} {
		for k := range tuple {
			if marks[k] == first {
				count, paths = count+1, paths || first == 0
				for ; k < len(tuple) && marks[k] != seen; k = f.Symbols[k][tuple[k]] {
					marks[k] = seen
				}
			}
		}
	}
	if count == 1 && !paths {
		return 0
	}
	return count
}

// Cost returns 0 or the weight.
func (f *Circuit) Cost(tuple []int) int64 {
	return Penalty(f.Weight, min(1, f.pieces(tuple, make([]int8, len(tuple)))))
}

// Tracker grades a tuple by the pieces that it falls into.
func (f *Circuit) Tracker() Tracker {
	return &circuitTracker{f, make([]int, len(f.sizes)), make([]int8, len(f.sizes))}
}

type circuitTracker struct {
	*Circuit
	tuple []int
	marks []int8
}

func (t *circuitTracker) Set(k, a int) { t.tuple[k] = a }

func (t *circuitTracker) Value() (cost, violation int64) {
	pieces := t.pieces(t.tuple, t.marks)
	if t.Weight != Forbidden {
		pieces = min(pieces, 1)
	}
	return graded(t.Weight, pieces)
}

// Sweeper knows the steps that enter a position twice, or close a cycle too soon.
func (f *Circuit) Sweeper(scale int64) sweep.Sweeper {
	if !penalises(f.Weight, scale) {
		return nil
	}
	e := &circuitEstimator{Circuit: f, weight: arith.Scale(f.Weight, scale), before: make([]int, len(f.sizes))}
	return complete(f, scale, sweep.Estimated(f.sizes, e))
}

type circuitEstimator struct {
	*Circuit
	weight int64
	before []int // by position: one that must lead to it, or -1
}

func (e *circuitEstimator) Prepare(weights [][]int64) (checks int) {
	sweep.Fill(e.before, -1)
	for k, row := range weights {
		for a, w := range row {
			if next := e.Symbols[k][a]; w != Forbidden && next < len(weights) && sweep.Live(row) == 1 {
				e.before[next] = k
			} else if w != Forbidden {
				break
			}
		}
		checks += len(row)
	}
	return checks
}

func (e *circuitEstimator) Estimate(k int, least []int64) {
	first, length, n := k, 1, len(e.sizes)
	for ; e.before[first] >= 0 && e.before[first] != k && length < n; length++ {
		first = e.before[first]
	}
	for a, next := range e.Symbols[k] {
		if least[a] = 0; next >= n || e.before[next] >= 0 && e.before[next] != k || next == first && length < n {
			least[a] = e.weight
		}
	}
}

// Decompose adds the all-different that a hard circuit implies, which bounds costs.
func (f *Circuit) Decompose() []Piece {
	if f.Weight != Forbidden {
		return nil
	}
	all := upTo(len(f.sizes))
	return []Piece{{all, f}, {all, NewAllDifferent(f.Symbols, Var, Forbidden)}}
}

// Post implements Poster.
func (f *Circuit) Post(m Model, scope []int) bool {
	if f.Weight < 0 {
		return false
	}
	if w := newWriter(m, scope, f.sizes); f.Weight != 0 && len(scope) > 0 {
		m.Circuit(w.positions(scope, f.Symbols, len(scope), w.unless(f.Weight)...))
	}
	return true
}

func (f *Circuit) reweigh(change func(int64) int64) Function {
	return NewCircuit(f.Symbols, change(f.Weight))
}

func (f *Circuit) encode(r Record) Record { return r.symbols(f.Symbols).Numbers(f.Weight) }

func decodeCircuit(r *reader) (*Circuit, error) { return NewCircuit(r.symbols(), r.numbers(1)[0]), nil }

func drawCircuit(random *rand.Rand, sizes []int, weight int64) Constraint {
	symbols := Indexes(sizes)
	if random.IntN(3) > 0 { // with one circuit at least
		symbols = drawRows(random, sizes, 0, len(sizes))
		for k, row := range symbols {
			row[random.IntN(len(row))] = (k + 1) % len(sizes)
		}
	}
	return NewCircuit(symbols, weight)
}
