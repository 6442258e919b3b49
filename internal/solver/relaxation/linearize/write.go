package linearize

import (
	"math"

	"github.com/softac-go/softac/internal/solver/relaxation/program"
)

// A writer makes a program of a draft.
type writer struct {
	*draft
	*program.Program
	encodings []encoding
	costs     float64 // at least the magnitude of all that was added to the costs
	lines     []line
	lineAt    map[uint64]int // by a hash of the terms
}

// write returns the program, or nil if it is too large. The problem has the first variables.
func (m *draft) write(variables int, blocks []block, mostColumns int) *program.Program {
	w := &writer{draft: m, Program: &program.Program{}, lineAt: map[uint64]int{}}
	if !w.encode(variables, blocks, mostColumns) {
		return nil
	}
	w.charge(1, expression{constant: m.constant})
	for _, b := range blocks {
		w.Blocks = append(w.Blocks, program.Block{Diagram: b.diagram, Columns: w.grid(b.vars), Magnitude: b.magnitude()})
	}
	for _, next := range m.circuits {
		w.Circuits = append(w.Circuits, w.grid(next))
	}
	for _, s := range m.sums {
		if !m.spend(w.writeSum(s)) {
			return nil
		}
	}
	for _, t := range m.tables { // these get the room that the sums leave
		if !m.spend(w.writeTable(t)) {
			return nil
		}
	}
	for _, p := range m.paths {
		if !m.spend(w.writeFlow(p)) {
			return nil
		}
	}
	for _, l := range w.lines {
		w.watch.Count(10 + len(l.terms))
		w.writeLine(l)
	}
	if w.costs > program.MaxMagnitude || w.CostMagnitude() > program.MaxMagnitude {
		return nil
	}
	w.Exact, w.Assignment, w.Point = !m.dropped, decoder(w.encodings[:variables]), encoder(w.encodings, w.Decisive)
	return w.Program
}

func (w *writer) column(upper int64) int32 {
	w.watch.Count(5)
	w.Upper, w.Cost = append(w.Upper, upper), append(w.Cost, 0)
	return int32(len(w.Upper) - 1)
}

// charge adds an expression times a weight to the costs.
func (w *writer) charge(weight int64, e expression) {
	w.costs += math.Abs(float64(weight)) * (program.Magnitude(e.terms, w.Upper) + math.Abs(float64(e.constant)))
	w.Offset += weight * e.constant
	for _, t := range e.terms {
		w.Cost[t.Column] += weight * t.Coefficient
	}
}

// grid returns the columns of the values of some variables, which are spelt.
func (w *writer) grid(vars []int) (grid program.Grid) {
	for _, x := range vars {
		columns := make([]int32, w.sizes[x])
		for a := range columns {
			columns[a] = w.encodings[x].runs + int32(a)
		}
		grid = append(grid, columns)
	}
	return grid
}
