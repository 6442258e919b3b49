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
	for round := 0; ; round++ {
		if !d.Propagate() || round == 1 && !probe(d, probingEffort*int64(p.Entries()), spend) {
			return nil
		}
		if p.Exact && round > 0 && !p.fixUnopposed(d) {
			return nil
		}
		if round > 1 && d.Mark() == 0 {
			return p
		}
		effort := d.Work + 25*p.Entries() + 20*len(p.Upper)
		if p = p.restricted(d); p == nil || !spend(effort) || round == mostPresolveRounds {
			return p
		}
		if round == 0 {
			p.mergeExclusions(spend)
		}
		d = NewDomain(p)
	}
}

// probe tries both values of each 0-1 column, and keeps what follows from both. It
// reports false if neither is possible.
func probe(d *Domain, budget int64, spend func(int) bool) bool {
	var zero, both []Change
	for j := range int32(len(d.Lower)) {
		if d.Upper[j]-d.Lower[j] != 1 {
			continue
		}
		mark, low, high := d.Mark(), Change{j, d.Lower[j], d.Lower[j]}, Change{j, d.Upper[j], d.Upper[j]}
		zero, both = zero[:0], both[:0]
		if !d.Apply(low) {
			both = append(both, high)
		}
		for _, c := range d.Since(mark) {
			zero = append(zero, Change{c.Column, d.Lower[c.Column], d.Upper[c.Column]})
		}
		if d.Undo(mark); len(both) == 0 {
			if d.Apply(high) {
				for _, c := range zero {
					both = append(both, Change{c.Column, min(c.Lower, d.Lower[c.Column]), max(c.Upper, d.Upper[c.Column])})
				}
			} else {
				both = append(both, low)
			}
			d.Undo(mark)
		}
		if !d.Apply(both...) {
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
	inBlock := p.InBlocks()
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
		case inBlock[j]:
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
		for _, j := range slices.Concat(b.Columns...) {
			if j >= 0 {
				in[j] = true
			}
		}
	}
	return in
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
		q.Blocks = append(q.Blocks, b.restricted(renumbered, lower))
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

func (b Block) restricted(renumbered []int32, lower []int64) Block {
	b.Columns = slices.Clone(b.Columns)
	for k, old := range b.Columns {
		b.Columns[k] = slices.Clone(old)
		for a, j := range old {
			switch {
			case j < 0:
			case lower[j] > 0:
				b.Columns[k][a] = Always
			default:
				b.Columns[k][a] = renumbered[j]
			}
		}
	}
	return b
}

// Tighten rewrites a row, in place, to one with the same integer points and a smaller
// relaxation. It reports false if the row always holds. One that never does is left
// with its Lower above its Upper.
func (r *Row) Tighten(upper []int64) bool {
	least, most := Range(r.Terms, upper)
	r.Lower, r.Upper = max(r.Lower, least), min(r.Upper, most)
	switch {
	case r.Lower > r.Upper:
		return true
	case r.Lower == least && r.Upper == most:
		return false
	case r.Lower == least: // the sum must fall short of its greatest value by enough
		enough := most - r.Upper
		r.clip(enough)
		r.Lower, most = Range(r.Terms, upper)
		r.Upper = most - enough
	case r.Upper == most:
		enough := r.Lower - least
		r.clip(enough)
		least, r.Upper = Range(r.Terms, upper)
		r.Lower = least + enough
	}
	divisor := int64(0)
	for _, t := range r.Terms {
		divisor = GCD(divisor, t.Coefficient)
	}
	if divisor > 1 {
		for k := range r.Terms {
			r.Terms[k].Coefficient /= divisor
		}
		r.Lower, r.Upper = CeilDiv(r.Lower, divisor), FloorDiv(r.Upper, divisor)
	}
	return true
}

// clip limits the magnitude of the coefficients.
func (r *Row) clip(most int64) {
	for k, t := range r.Terms {
		r.Terms[k].Coefficient = max(-most, min(t.Coefficient, most))
	}
}
