package program

import "slices"

const mostPresolveRounds = 8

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
		if p = p.restricted(d); p == nil || !spend(d.Work+20*p.Entries()+150*len(p.Rows)+40*len(d.Upper)) || round == mostPresolveRounds {
			return p
		}
		if round == 0 {
			p.mergeExclusions(spend)
		}
		settled = !p.substitute()
		if !spend(10*p.Entries()+10*len(p.Upper)) && settled {
			return p
		}
		d = NewDomain(p)
	}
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
		p.Watch.Count(1 + len(occurrences))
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
	q := &Program{Offset: p.Offset, Exact: p.Exact, Watch: p.Watch}
	renumbered, lower := make([]int32, len(p.Upper)), slices.Clone(d.Lower)
	for j := range renumbered {
		p.Watch.Count(1)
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
			p.Watch.Count(10 + len(row.Terms))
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
