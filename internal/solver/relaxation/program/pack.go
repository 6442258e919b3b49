package program

import (
	"github.com/softac-go/softac/internal/base/pack"
)

// Describe writes all that the program's points and their costs depend on.
func (p *Program) Describe(w *pack.Writer) {
	w.Number(p.Offset, int64(p.Decisive), int64(len(p.Blocks)), int64(len(p.Circuits)))
	w.Bool(p.Exact)
	pack.List(w, p.Upper)
	pack.List(w, p.Cost)
	WriteRows(w, p.Rows)
	WriteRows(w, p.Implied)
	for _, c := range p.Circuits {
		c.describe(w)
	}
	for _, b := range p.Blocks {
		b.Columns.describe(w)
		root, cost := b.Diagram.Root()
		w.Number(int64(root), cost)
		for k, columns := range b.Columns {
			for a := range columns {
				edges := b.Diagram.Reading(k, a)
				w.Int(len(edges))
				for _, e := range edges {
					w.Number(int64(e.From), int64(e.To), e.Cost)
				}
			}
		}
	}
}

func (g Grid) describe(w *pack.Writer) {
	w.Int(len(g))
	for _, columns := range g {
		pack.List(w, columns)
	}
}

// WriteRows writes rows, but not which of them are cuts.
func WriteRows(w *pack.Writer, rows []Row) {
	w.Int(len(rows))
	for _, row := range rows {
		w.Number(row.Lower, row.Upper, int64(len(row.Terms)))
		for _, t := range row.Terms {
			w.Number(int64(t.Column), t.Coefficient)
		}
	}
}

// ReadCuts reads what WriteRows wrote, as cuts of the program.
func (p *Program) ReadCuts(r *pack.Reader) []Row {
	rows := make([]Row, r.Len())
	for i := range rows {
		lower := r.Number(-MaxMagnitude, MaxMagnitude)
		upper := r.Number(lower, MaxMagnitude)
		terms := make([]Term, r.Len())
		for k := range terms {
			terms[k] = Term{p.ReadColumn(r), r.Number(-MaxMagnitude, MaxMagnitude)}
		}
		if !r.OK() || !r.Require(Magnitude(terms, p.Upper) <= MaxMagnitude) {
			return nil
		}
		rows[i] = Row{Collect(terms), lower, upper, true}
	}
	return rows
}

// ReadColumn reads the number of one.
func (p *Program) ReadColumn(r *pack.Reader) int32 { return int32(r.Int(0, len(p.Upper)-1)) }

// WriteChanges writes some.
func WriteChanges(w *pack.Writer, changes []Change) {
	w.Int(len(changes))
	for _, c := range changes {
		w.Number(int64(c.Column), c.Lower, c.Upper)
	}
}

// ReadChanges reads what WriteChanges wrote.
func (p *Program) ReadChanges(r *pack.Reader) []Change {
	changes := make([]Change, r.Len())
	for k := range changes {
		j := p.ReadColumn(r)
		if !r.OK() {
			return nil
		}
		lower := r.Number(0, p.Upper[j])
		changes[k] = Change{j, lower, r.Number(lower, p.Upper[j])}
	}
	return changes
}
