package cuts

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/internal/base/clique"
	"github.com/softac-go/softac/internal/solver/relaxation/program"
)

// mostProbed is the most literals that cliques are looked for among.
const mostProbed = 512

// A vertex is a literal that the solution holds in part.
type vertex struct {
	program.Literal
	x        float64
	excluded []program.Literal // what propagation rules out when it holds
}

// Cliques looks for literals that exclude each other, and that the solution holds more
// than one of in all. It learns what a literal excludes by propagating it in a domain,
// which has the separator's box.
func (s *Separator) Cliques(d *program.Domain) {
	s.domain = d
	vertices := s.probe()
	n, at := len(vertices), map[program.Literal]int{}
	for v, vertex := range vertices {
		at[vertex.Literal] = v
	}
	adjacent := make([]bool, n*n)
	for v, vertex := range vertices {
		for _, l := range vertex.excluded {
			if s.fractional(l.Column()) {
				if w, probed := at[l]; probed {
					adjacent[v*n+w], adjacent[w*n+v] = true, true
				}
			}
		}
	}
	used := make([]bool, n)
	var chosen []int
	for first := range vertices {
		if used[first] {
			continue
		}
		weight := vertices[first].x
		chosen = append(chosen[:0], first)
		for w := range vertices {
			if !slices.ContainsFunc(chosen, func(v int) bool { return !adjacent[v*n+w] }) {
				chosen, weight = append(chosen, w), weight+vertices[w].x
			}
		}
		if weight > 1+10*leastDepth {
			var members []vertex
			for _, v := range chosen {
				used[v], members = true, append(members, vertices[v])
			}
			row := program.AtMost(1, s.extend(members))
			s.keep(row.Terms, row.Upper)
		}
		if !s.spend(5 * n) {
			return
		}
	}
}

// probe returns the vertices, the heaviest first. A literal that cannot hold is a cut by itself.
func (s *Separator) probe() (vertices []vertex) {
	var all []vertex
	for j := range int32(len(s.x)) {
		if s.program.Upper[j] == 1 && s.fractional(j) {
			all = append(all, vertex{Literal: program.LiteralOf(j, 1), x: s.x[j]}, vertex{Literal: program.LiteralOf(j, 0), x: 1 - s.x[j]})
		}
	}
	slices.SortStableFunc(all, func(a, b vertex) int { return cmp.Compare(b.x, a.x) })
	for _, v := range all {
		var possible bool
		if v.excluded, possible = s.excludedBy(v.Literal); !possible {
			row := program.AtMost(0, []program.Literal{v.Literal})
			s.keep(row.Terms, row.Upper)
		} else if len(v.excluded) > 0 {
			vertices = append(vertices, v)
		}
		if len(vertices) == mostProbed || !s.spend(0) {
			break
		}
	}
	return vertices
}

// excludedBy returns the literals of other columns that a literal rules out, in order.
func (s *Separator) excludedBy(l program.Literal) (excluded []program.Literal, possible bool) {
	d, mark := s.domain, s.domain.Mark()
	possible = d.Apply(program.Change{Column: l.Column(), Lower: l.Value(), Upper: l.Value()})
	for _, c := range d.Since(mark) {
		if j := c.Column; j != l.Column() && s.program.Upper[j] == 1 {
			excluded = append(excluded, program.LiteralOf(j, 1-d.Lower[j]))
		}
	}
	d.Undo(mark)
	slices.Sort(excluded)
	s.spend(d.Work + 30*len(excluded))
	d.Work = 0
	return excluded, possible
}

// mostExtension is the most literals that a clique gains beyond its vertices.
const mostExtension = 16

// extend returns the literals of a clique, and some more that all of them exclude.
func (s *Separator) extend(members []vertex) (literals []program.Literal) {
	common := slices.Clone(members[0].excluded)
	for _, v := range members {
		literals = append(literals, v.Literal)
		common = clique.Narrow(common, v.excluded)
	}
	for len(common) > 0 && len(literals) < len(members)+mostExtension {
		excluded, _ := s.excludedBy(common[0])
		literals = append(literals, common[0])
		common = clique.Narrow(common, excluded)
	}
	return literals
}
