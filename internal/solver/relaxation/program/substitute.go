package program

import (
	"math"
	"slices"
)

// A definition gives a column as a constant plus terms.
type definition struct {
	row      int // the equation that says so
	column   int32
	constant int64
	terms    []Term
}

// substitute writes other columns in place of some that an equation defines, and leaves
// those fixed at 0. It reports whether there were any.
func (p *Program) substitute() bool {
	definitions := p.definitions()
	if len(definitions) == 0 {
		return false
	}
	s := substitution{of: make([]*definition, len(p.Upper)), upper: p.Upper}
	rows := slices.Clone(p.Rows)
	for k, def := range definitions { // all that is left of the equation is the column's range
		s.of[def.column] = &definitions[k]
		rows[def.row] = Row{Terms: []Term{{def.column, 1}}, Upper: p.Upper[def.column]}
	}
	for i, row := range rows {
		p.Watch.Count(1 + len(row.Terms))
		if slices.ContainsFunc(row.Terms, func(t Term) bool { return s.of[t.Column] != nil }) {
			terms, constant, fits := s.apply(row.Terms, 0)
			if !fits {
				return false
			}
			rows[i] = Row{terms, row.Lower - constant, row.Upper - constant, row.Cut}
		}
	}
	var costs []Term
	for j, c := range p.Cost {
		costs = append(costs, Term{int32(j), c})
	}
	costs, constant, fits := s.apply(costs, p.CostMagnitude()-Magnitude(costs, p.Upper))
	if !fits {
		return false
	}
	clear(p.Cost)
	for _, t := range costs {
		p.Cost[t.Column] = t.Coefficient
	}
	p.Rows, p.Offset = rows, p.Offset+constant
	p.recover(slices.DeleteFunc(slices.Clone(definitions), func(def definition) bool { return int(def.column) >= p.Decisive }))
	for _, def := range definitions {
		p.Upper[def.column] = 0
	}
	return true
}

// definitions picks those that add no entries: one column of an equation of two, or a wide
// column, such as an objective, that is in no other row. None uses a column that one defines.
func (p *Program) definitions() (definitions []definition) {
	kept, gone, counts := p.inGrids(), make([]bool, len(p.Upper)), make([]int32, len(p.Upper))
	for _, row := range p.Rows {
		for _, t := range row.Terms {
			counts[t.Column]++
		}
	}
	for i, row := range p.Rows {
		p.Watch.Count(1 + len(row.Terms))
		if row.Lower < row.Upper || row.Cut || slices.ContainsFunc(row.Terms, func(t Term) bool { return gone[t.Column] }) {
			continue
		}
		decisive := !slices.ContainsFunc(row.Terms, func(t Term) bool { return int(t.Column) >= p.Decisive })
		for k, t := range slices.Backward(row.Terms) {
			j, a := t.Column, t.Coefficient
			if kept[j] || a != 1 && a != -1 || int(j) < p.Decisive && !decisive || len(row.Terms) != 2 && (counts[j] > 1 || p.Upper[j] == 1) {
				continue
			}
			def := definition{i, j, a * row.Lower, slices.Delete(slices.Clone(row.Terms), k, k+1)}
			for at := range def.terms {
				def.terms[at].Coefficient *= -a
				kept[def.terms[at].Column] = true
			}
			definitions, gone[j] = append(definitions, def), true
			break
		}
	}
	return definitions
}

// A substitution rewrites sums.
type substitution struct {
	of    []*definition // by column, or nil
	upper []int64
}

// apply returns some terms without the defined columns, and false if their magnitude could
// pass MaxMagnitude, with some more added.
func (s substitution) apply(terms []Term, more float64) (rewritten []Term, constant int64, fits bool) {
	magnitude := more + Magnitude(terms, s.upper)
	for _, t := range terms {
		def := s.of[t.Column]
		if def == nil {
			rewritten = append(rewritten, t)
			continue
		}
		magnitude += math.Abs(float64(t.Coefficient)) * (Magnitude(def.terms, s.upper) + math.Abs(float64(def.constant)))
		constant += t.Coefficient * def.constant
		for _, u := range def.terms {
			rewritten = append(rewritten, Term{u.Column, t.Coefficient * u.Coefficient})
		}
	}
	return Collect(rewritten), constant, magnitude <= MaxMagnitude
}

// recover has Assignment work out some decisive columns from their definitions.
func (p *Program) recover(definitions []definition) {
	whole, upper, assignmentOf := make([]int64, p.Decisive), slices.Clone(p.Upper[:p.Decisive]), p.Assignment
	p.Assignment = func(point []int64) []int {
		copy(whole, point)
		for _, def := range definitions { // a rounded point may break the equation
			whole[def.column] = max(0, min(def.constant+Sum(def.terms, point), upper[def.column]))
		}
		return assignmentOf(whole)
	}
}
