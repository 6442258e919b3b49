package program

import (
	"cmp"
	"slices"
)

// Probing may spend so much for each entry of the program, and so much in all.
const probingEffort, mostProbing = 400, 1 << 25

// A prober tries both values of 0-1 columns (Savelsbergh 1994).
type prober struct {
	*Domain
	tied      []bool // by column: whether an equation gives it
	equations []Row
	spares    []spare // by row of the domain
	zero      []Change
	both      []Change
}

// A spare says that a row with one side has so much room to spare whenever a literal holds.
type spare struct {
	side    int64 // 1 for the upper, -1 for the lower, and 0 if the row is not to change
	room    int64
	literal Literal
}

// probe narrows the domain by what follows from both values of a column, and adds an equation
// for a column that each of them fixes. A literal that leaves a row room to spare takes that
// room: so a capacity counts only if its bin is open. It reports false if there is no point.
func (p *Program) probe(d *Domain, spend func(int) bool) bool {
	r := &prober{Domain: d, tied: make([]bool, len(p.Upper)), spares: make([]spare, len(d.rows))}
	var rows []*Row // in the domain's order
	for i := range p.Rows {
		if row := &p.Rows[i]; !row.Cut {
			r.spares[len(rows)], rows = spare{side: row.onlySide(p.Upper)}, append(rows, row)
		}
	}
	var columns []int32
	for j := range int32(len(p.Upper)) {
		columns = append(columns, j)
	}
	slices.SortStableFunc(columns, func(j, k int32) int {
		p.Watch.Count(1)
		return cmp.Compare(len(d.occurrences[k]), len(d.occurrences[j]))
	})
	spend(4*p.Entries() + 100*len(columns))
	budget := min(probingEffort*int64(p.Entries()), mostProbing)
	for _, j := range columns {
		if d.Lower[j] == 0 && d.Upper[j] == 1 && !r.tied[j] && !r.try(j) {
			return false
		}
		work := d.Work + 100
		if d.Work, budget = 0, budget-int64(work); !spend(work) || budget < 0 {
			break
		}
	}
	for i, row := range rows {
		if s := r.spares[i]; s.room > 0 {
			row.take(s, p.Upper)
		}
	}
	p.Rows = append(p.Rows, r.equations...)
	return true
}

// onlySide returns 1 if only the upper side of a row binds, -1 if only the lower, or else 0.
func (r Row) onlySide(upper []int64) (side int64) {
	least, most := Range(r.Terms, upper)
	if r.Upper < most {
		side++
	}
	if r.Lower > least {
		side--
	}
	return side
}

// take adds a term to a row, which uses up its room to spare.
func (r *Row) take(s spare, upper []int64) {
	amount := s.side * s.room
	term, constant := Term{s.literal.Column(), amount}, int64(0)
	if s.literal.Value() == 0 {
		term.Coefficient, constant = -amount, amount
	}
	terms := Collect(append(slices.Clone(r.Terms), term))
	if Magnitude(terms, upper) > MaxMagnitude {
		return
	}
	if least, most := Range(terms, upper); s.side > 0 {
		r.Terms, r.Lower, r.Upper = terms, least, r.Upper-constant
	} else {
		r.Terms, r.Lower, r.Upper = terms, r.Lower-constant, most
	}
}

// try probes a column, and reports false if neither value is possible.
func (r *prober) try(j int32) bool {
	mark, low, high := r.Mark(), Change{j, 0, 0}, Change{j, 1, 1}
	possible := r.assume(LiteralOf(j, 0))
	r.zero, r.both = r.AppendChanges(r.zero[:0], mark), r.both[:0]
	switch r.Undo(mark); {
	case !possible:
		r.both = append(r.both, high)
	case !r.assume(LiteralOf(j, 1)):
		r.both = append(r.both, low)
	default:
		for _, c := range r.zero {
			k := c.Column
			r.both = append(r.both, Change{k, min(c.Lower, r.Lower[k]), max(c.Upper, r.Upper[k])})
			if k != j && !r.tied[k] && c.Lower == c.Upper && r.Fixed(int(k)) && c.Lower != r.Lower[k] {
				r.tied[k] = true
				r.equations = append(r.equations, Row{Terms: Collect([]Term{{j, c.Lower - r.Lower[k]}, {k, 1}}), Lower: c.Lower, Upper: c.Lower})
			}
		}
	}
	r.Undo(mark)
	return r.Apply(r.both...)
}

// assume applies a literal, and notes the rows that it leaves more room than any other has.
func (r *prober) assume(l Literal) (possible bool) {
	mark := r.Mark()
	if !r.Apply(Change{l.Column(), l.Value(), l.Value()}) {
		return false
	}
	for _, c := range r.Since(mark) {
		for _, o := range r.occurrences[c.Column] {
			row, s := &r.rows[o.row], &r.spares[o.row]
			room := row.width - row.fall
			if s.side < 0 {
				room = row.width - row.rise
			}
			// A new term for little room would only blur the row's covers.
			if s.side != 0 && room > s.room && (c.Column == l.Column() || room > row.widest) {
				s.room, s.literal = room, l
			}
		}
		r.Work += 3 * len(r.occurrences[c.Column])
	}
	return true
}
