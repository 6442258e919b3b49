package linearize

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/solver/relaxation/program"
)

// mostSpelt is the largest domain whose multiples are spelt out in the columns of its values.
const mostSpelt = 16

const none = -1

// An encoding says which columns stand for a variable. It has one kind at least.
type encoding struct {
	index  int32 // the column that is the index of its value, or none
	values int32 // the first of those that are 1 for each value, or none
}

// A writer makes a program of a model.
type writer struct {
	*model
	*program.Program
	encodings []encoding
	costs     float64 // at least the magnitude of all that was added to the costs
	lines     []line
	lineAt    map[uint64]int // by a hash of the terms
}

// write returns the program, or nil if it is too large. The problem has the first variables.
func (m *model) write(variables int, blocks []block, mostColumns int) *program.Program {
	w := &writer{model: m, Program: &program.Program{}, lineAt: map[uint64]int{}}
	if !w.encode(variables, blocks, mostColumns) {
		return nil
	}
	w.charge(1, expression{constant: m.constant})
	for _, b := range blocks {
		w.writeBlock(b)
	}
	for _, s := range m.sums {
		if w.writeSum(s); !m.spend(150 + 60*(len(s.Amounts)+len(s.Multiples))) {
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
		w.writeLine(l)
	}
	if w.costs > program.MaxMagnitude || w.CostMagnitude() > program.MaxMagnitude {
		return nil
	}
	w.Exact, w.Assignment, w.Point = !m.dropped, decoder(w.encodings[:variables], m.sizes), encoder(w.encodings, w.Decisive)
	return w.Program
}

// encode gives each variable its columns, and reports false if they are too many.
func (w *writer) encode(variables int, blocks []block, mostColumns int) bool {
	byValue, inMultiple, inBlock := make([]bool, len(w.sizes)), make([]bool, len(w.sizes)), make([]bool, len(w.sizes))
	mark := func(marks []bool, vars ...int) {
		for _, x := range vars {
			marks[x] = true
		}
	}
	for _, s := range w.sums {
		for _, a := range s.Amounts {
			byValue[a.Var] = true
		}
		for _, t := range s.Multiples {
			inMultiple[t.Var] = true
		}
	}
	for _, t := range w.tables {
		mark(byValue, t.vars...)
	}
	for _, p := range w.paths {
		mark(byValue, p.vars...)
	}
	for _, b := range blocks {
		mark(inBlock, b.vars...)
	}
	for x, size := range w.sizes {
		e := encoding{none, none}
		if inBlock[x] || byValue[x] && size > 2 {
			if len(w.Upper)+size > mostColumns {
				return false
			}
			e.values = w.spell(size, inBlock[x])
		}
		if e.values == none || inMultiple[x] && size > mostSpelt {
			e.index = w.column(int64(size - 1))
		}
		if e.values != none && e.index != none {
			link := expression{terms: []program.Term{{Column: e.index, Coefficient: -1}}}
			link.addSpelt(e, size, 1)
			w.require(link, 0, 0)
		}
		if w.encodings = append(w.encodings, e); x < variables {
			w.Decisive = len(w.Upper)
		}
	}
	return len(w.Upper) <= mostColumns
}

// spell adds a column for each value, of which one is 1, and returns the first.
func (w *writer) spell(size int, inBlock bool) int32 {
	row := program.Row{Lower: 1, Upper: 1}
	for range size {
		row.Terms = append(row.Terms, program.Term{Column: w.column(1), Coefficient: 1})
	}
	if inBlock {
		w.Implied = append(w.Implied, row)
	} else {
		w.Rows = append(w.Rows, row)
	}
	return row.Terms[0].Column
}

func (w *writer) column(upper int64) int32 {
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

func (w *writer) writeBlock(b block) {
	out := program.Block{Diagram: b.diagram, Magnitude: b.magnitude()}
	for _, x := range b.vars {
		columns := make([]int32, w.sizes[x])
		for a := range columns {
			columns[a] = w.encodings[x].values + int32(a)
		}
		out.Columns = append(out.Columns, columns)
	}
	w.Blocks = append(w.Blocks, out)
}

func decoder(encodings []encoding, sizes []int) func([]int64) []int {
	assignment := make([]int, len(encodings))
	return func(point []int64) []int {
		for x, e := range encodings {
			if e.values == none {
				assignment[x] = int(point[e.index])
			} else {
				assignment[x] = max(0, slices.Index(point[e.values:][:sizes[x]], 1))
			}
		}
		return assignment
	}
}

func encoder(encodings []encoding, decisive int) func([]int) []int64 {
	return func(assignment []int) []int64 {
		point := make([]int64, decisive)
		for x, a := range assignment {
			if e := encodings[x]; e.index != none {
				point[e.index] = int64(a)
			}
			if e := encodings[x]; e.values != none {
				point[int(e.values)+a] = 1
			}
		}
		return point
	}
}
