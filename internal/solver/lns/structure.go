package lns

import "github.com/softac-go/softac/internal/model"

// structural returns the selectors that follow the bins and the rows of a model, if it has any.
func structural(m *model.Model) (selectors []Selector) {
	var packings []*model.Constraint
	var rows [][]int
	for i := range m.Constraints {
		switch c := &m.Constraints[i]; {
		case c.Kind == model.Loads && len(c.Loads().Items) > 0:
			packings = append(packings, c)
		case c.Kind == model.Automaton && len(c.Scope) > 0:
			rows = append(rows, c.Scope)
		}
	}
	if packings != nil {
		selectors = append(selectors, someBins(packings))
	}
	if rows != nil {
		selectors = append(selectors, stretches(rows, 1), stretches(rows, 4))
	}
	return selectors
}

// someBins returns a selector that frees the items of a few bins, up to a third of the room from each.
func someBins(packings []*model.Constraint) Selector {
	return func(r *Region) {
		c := packings[r.random.IntN(len(packings))]
		f, each := c.Loads(), r.room/3+1
		n := len(f.Items)
		for tries := 2 * r.room; r.room > 0 && tries > 0; tries-- {
			first := r.random.IntN(n)
			bin := f.BinOf(first, r.centre[c.Scope[first]])
			for i, freed := 0, 0; i < n && freed < each && r.room > 0; i++ {
				if k := (first + i) % n; f.BinOf(k, r.centre[c.Scope[k]]) == bin {
					r.add(c.Scope[k])
					freed++
				}
				r.Effort += 4
			}
			tries -= n >> 10 // so that long scans are few
		}
		r.grow()
	}
}

// stretches returns a selector that frees the same positions of some rows, such as one week of several
// people. It takes about so many rows at least, and whole rows where they are short enough for that.
func stretches(rows [][]int, least int) Selector {
	return func(r *Region) {
		row := rows[r.random.IntN(len(rows))]
		length := max(1, min(len(row), r.room/least))
		first := r.random.IntN(len(row) - length + 1)
		for tries := 2 * r.room; r.room > 0 && tries > 0; tries-- {
			r.addSome(row[min(first, len(row)):min(first+length, len(row))], length)
			row = rows[r.random.IntN(len(rows))]
		}
		r.grow()
	}
}
