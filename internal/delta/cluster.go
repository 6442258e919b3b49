package delta

import (
	"slices"

	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// A cluster is a few gates with soft constraints among them, such as the hours of a student's day
// with the rules on gaps and long runs. Those constraints are summed into one table, and the gates are the
// bits of an index into it. Clusters that are alike share a table.
type clusters struct {
	tables  []int64
	cells   []int32 // by cluster: where its present cost is among the tables
	flipped []int32 // the definitions of the gates that the trial has flipped in cells, in order
}

const (
	// largestCluster is the most gates of one.
	largestCluster = 10
	// mostTabulated is the most entries of all tables together.
	mostTabulated = 1 << 20
)

// A member is a gate's place in a cluster.
type member struct {
	cluster int32
	bit     uint16 // 0 if it is in none
}

// flipMember brings a gate's bit in step with its value.
func (s *State) flipMember(i int32, d *definition, a int) {
	cell := s.cells[d.cluster]
	if (cell&int32(d.bit) != 0) != (a == 1) {
		s.cells[d.cluster] = cell ^ int32(d.bit)
		s.ExtraCost += s.tables[cell^int32(d.bit)] - s.tables[cell]
		s.flipped = append(s.flipped, i)
	}
}

func (s *State) undoClusters() {
	for _, i := range s.flipped {
		d := &s.definition[i]
		s.cells[d.cluster] ^= int32(d.bit)
	}
}

// Reveal completes Values and Changed for the settled trial. Until then, or until Commit, a State
// from NewClustered leaves out the gates that nothing but their cluster reads.
func (s *State) Reveal() {
	for _, i := range s.flipped {
		d := &s.definition[i]
		s.Set(int(d.output), int(min(1, s.cells[d.cluster]&int32(d.bit))))
	}
}

// cluster sums what constraints it can into tables, and marks those as covered.
func (d *draft) cluster(m *model.Model, covered []bool) {
	groupOf := map[int]*group{} // by the variable of a gate
	for i, made := range d.definition {
		d.watch.Count(20)
		if made.method == gate {
			groupOf[int(made.output)] = &group{gates: []int32{int32(i)}}
		}
	}
	var groups []*group
	for i := range m.Constraints {
		c := &m.Constraints[i]
		d.watch.Count(20)
		isLoose := func(x int) bool { return groupOf[x] == nil }
		if covered[i] || c.IsHard() || len(c.Scope) == 0 || len(c.Scope) > largestCluster || slices.ContainsFunc(c.Scope, isLoose) {
			continue
		}
		g := groupOf[c.Scope[0]]
		for _, x := range c.Scope {
			if other := groupOf[x]; other != g && len(g.gates)+len(other.gates) <= largestCluster {
				for _, gate := range other.gates {
					groupOf[int(d.definition[gate].output)] = g
				}
				g.gates, g.constraints, *other = append(g.gates, other.gates...), append(g.constraints, other.constraints...), group{}
			}
		}
		if !slices.ContainsFunc(c.Scope, func(x int) bool { return groupOf[x] != g }) {
			g.constraints, groups = append(g.constraints, i), append(groups, g)
		}
	}
	starts, costs := map[*int64]int32{}, newInterner[int64]()
	for _, g := range groups {
		if g.constraints != nil && len(d.tables) < mostTabulated {
			d.addCluster(g, costs.intern(d.tabulate(m, g, covered)), starts)
			*g = group{}
		}
	}
}

// A group is a cluster to be.
type group struct {
	gates       []int32 // their definitions
	constraints []int
}

// tabulate returns the sum of a group's constraints that forbid nothing, and marks those as covered.
func (d *draft) tabulate(m *model.Model, g *group, covered []bool) []int64 {
	slices.Sort(g.gates)
	table := make([]int64, 1<<len(g.gates))
	for _, i := range g.constraints {
		c := &m.Constraints[i]
		costs := c.Costs()
		d.watch.Count(20*len(costs) + len(table))
		d.work += 30*len(costs) + 2*len(table)
		if slices.Contains(costs, wcsp.Forbidden) {
			continue
		}
		covered[i] = true
		indexes := make([]int, 1, len(table)) // into costs, for each entry of the table
		for _, gate := range g.gates {
			stride := 0
			for k, x := range c.Scope {
				if x == int(d.definition[gate].output) {
					stride += 1 << (len(c.Scope) - 1 - k)
				}
			}
			for _, index := range indexes {
				indexes = append(indexes, index+stride)
			}
		}
		for cell, index := range indexes {
			table[cell] += costs[index]
		}
	}
	return table
}

// addCluster adds one whose gates are all 0. It stores the table unless starts has it.
func (d *draft) addCluster(g *group, table []int64, starts map[*int64]int32) {
	start, known := starts[&table[0]]
	if !known {
		d.tables = append(d.tables, make([]int64, -len(d.tables)&(len(table)-1))...) // so that the bits of its start are free
		start = int32(len(d.tables))
		starts[&table[0]], d.tables = start, append(d.tables, table...)
	}
	for k, gate := range g.gates {
		d.definition[gate].member = member{int32(len(d.cells)), 1 << k}
	}
	d.cells, d.constant = append(d.cells, start), d.constant+table[0]
}
