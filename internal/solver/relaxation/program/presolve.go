package program

import "slices"

const (
	mostPresolveRounds = 8
	// probingEffort is what probing may spend for each entry of the program.
	probingEffort = 400
)

// Presolve returns a smaller and tighter program that has an optimum of p within the
// domain, or nil if there is none. It narrows the domain. Once spend returns false, it
// hurries to finish.
func (p *Program) Presolve(d *Domain, spend func(effort int) bool) *Program {
	for round, settled := 0, false; ; round++ {
		if !d.Propagate() || round == 1 && !p.probe(d, spend) {
			return nil
		}
		if p.Exact && round > 0 && !p.fixUnopposed(d) {
			return nil
		}
		if round > 1 && settled && d.Mark() == 0 {
			return p
		}
		effort := d.Work + 30*p.Entries() + 150*len(p.Rows) + 40*len(p.Upper)
		if p = p.restricted(d); p == nil || !spend(effort) || round == mostPresolveRounds {
			return p
		}
		if round == 0 {
			p.mergeExclusions(spend)
		}
		settled = !p.substitute()
		d = NewDomain(p)
	}
}

// probe tries both values of each 0-1 column, and keeps what follows from both. A column
// that each of them fixes gets an equation. It reports false if neither is possible.
func (p *Program) probe(d *Domain, spend func(int) bool) bool {
	var zero, both []Change
	budget, tied := probingEffort*int64(p.Entries()), make([]bool, len(p.Upper))
	for j := range int32(len(d.Lower)) {
		if d.Upper[j] != 1 || d.Lower[j] != 0 || tied[j] {
			continue
		}
		mark, low, high := d.Mark(), Change{j, 0, 0}, Change{j, 1, 1}
		zero, both = zero[:0], both[:0]
		if !d.Apply(low) {
			both = append(both, high)
		}
		zero = d.AppendChanges(zero, mark)
		switch d.Undo(mark); {
		case len(both) > 0:
		case !d.Apply(high):
			both = append(both, low)
		default:
			for _, c := range zero {
				k := c.Column
				both = append(both, Change{k, min(c.Lower, d.Lower[k]), max(c.Upper, d.Upper[k])})
				if k > j && !tied[k] && c.Lower == c.Upper && d.Fixed(int(k)) && c.Lower != d.Lower[k] {
					tied[k] = true
					p.Rows = append(p.Rows, Row{Terms: []Term{{j, c.Lower - d.Lower[k]}, {k, 1}}, Lower: c.Lower, Upper: c.Lower})
				}
			}
		}
		if d.Undo(mark); !d.Apply(both...) {
			return false
		}
		work := d.Work
		if d.Work, budget = 0, budget-int64(work); !spend(work) || budget < 0 {
			break
		}
	}
	return true
}

// fixUnopposed moves each column to its cheaper bound, if no row can mind that. It
// reports false if there is no point.
func (p *Program) fixUnopposed(d *Domain) bool {
	inGrid := p.inGrids()
	// A side binds unless the room that it leaves is the whole range of the sum.
	binds := make([]struct{ above, below bool }, len(d.rows))
	for i, row := range d.rows {
		span := int64(0)
		for _, t := range row.terms {
			span += max(t.Coefficient, -t.Coefficient) * (d.Upper[t.Column] - d.Lower[t.Column])
		}
		binds[i].above, binds[i].below = row.rise < span, row.fall < span
	}
	for j, occurrences := range d.occurrences {
		mayFall, mayRise := p.Cost[j] >= 0, p.Cost[j] <= 0
		for _, o := range occurrences {
			above, below := binds[o.row].above, binds[o.row].below
			if o.coefficient < 0 {
				above, below = below, above
			}
			mayFall, mayRise = mayFall && !below, mayRise && !above
		}
		switch {
		case inGrid[j]:
		case mayFall:
			d.Narrow(Change{int32(j), d.Lower[j], d.Lower[j]})
		case mayRise:
			d.Narrow(Change{int32(j), d.Upper[j], d.Upper[j]})
		}
	}
	return d.Propagate()
}

// InBlocks reports, for each column, whether a block has it.
func (p *Program) InBlocks() []bool {
	in := make([]bool, len(p.Upper))
	for _, b := range p.Blocks {
		b.Columns.mark(in)
	}
	return in
}

// inGrids reports, for each column, whether more than the rows depends on it.
func (p *Program) inGrids() []bool {
	in := p.InBlocks()
	for _, c := range p.Circuits {
		c.mark(in)
	}
	return in
}

func (g Grid) mark(marks []bool) {
	for _, j := range slices.Concat(g...) {
		if j >= 0 {
			marks[j] = true
		}
	}
}

// restricted returns the program on the columns that a propagated domain leaves
// free, or nil if a row cannot hold.
func (p *Program) restricted(d *Domain) *Program {
	q := &Program{Offset: p.Offset, Exact: p.Exact}
	renumbered, lower := make([]int32, len(p.Upper)), slices.Clone(d.Lower)
	for j := range renumbered {
		if q.Offset += p.Cost[j] * lower[j]; d.Fixed(j) {
			renumbered[j] = Never
			continue
		}
		renumbered[j], q.Upper, q.Cost = int32(len(q.Upper)), append(q.Upper, d.Upper[j]-lower[j]), append(q.Cost, p.Cost[j])
		if j < p.Decisive {
			q.Decisive++
		}
	}
	q.translate(p, renumbered[:p.Decisive], lower[:p.Decisive])

	feasible := true
	restrict := func(rows []Row) (kept []Row) {
		for _, row := range rows {
			terms := make([]Term, 0, len(row.Terms))
			for _, t := range row.Terms {
				fixed := t.Coefficient * lower[t.Column]
				if row.Lower, row.Upper = row.Lower-fixed, row.Upper-fixed; renumbered[t.Column] >= 0 {
					terms = append(terms, Term{renumbered[t.Column], t.Coefficient})
				}
			}
			if row.Terms = terms; row.Tighten(q.Upper) {
				kept, feasible = append(kept, row), feasible && row.Lower <= row.Upper
			}
		}
		return kept
	}
	if q.Rows, q.Implied = restrict(p.Rows), restrict(p.Implied); !feasible {
		return nil
	}
	for _, b := range p.Blocks {
		b.Columns = b.Columns.restricted(renumbered, lower)
		q.Blocks = append(q.Blocks, b)
	}
	for _, c := range p.Circuits {
		q.Circuits = append(q.Circuits, c.restricted(renumbered, lower))
	}
	return q
}

// translate sets Assignment and Point from those of a larger program, given what became
// of its decisive columns. It does not keep that program.
func (p *Program) translate(larger *Program, renumbered []int32, lower []int64) {
	whole, assignmentOf, pointOf := slices.Clone(lower), larger.Assignment, larger.Point
	p.Assignment = func(point []int64) []int {
		for j, to := range renumbered {
			if to >= 0 {
				whole[j] = lower[j] + point[to]
			}
		}
		return assignmentOf(whole)
	}
	p.Point = func(assignment []int) (point []int64) {
		for j, value := range pointOf(assignment) {
			if renumbered[j] >= 0 {
				point = append(point, value-lower[j])
			}
		}
		return point
	}
}

func (g Grid) restricted(renumbered []int32, lower []int64) Grid {
	g = slices.Clone(g)
	for k, old := range g {
		g[k] = slices.Clone(old)
		for a, j := range old {
			switch {
			case j < 0:
			case lower[j] > 0:
				g[k][a] = Always
			default:
				g[k][a] = renumbered[j]
			}
		}
	}
	return g
}
