package linearize

import (
	"cmp"
	"iter"
	"slices"

	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver/relaxation/program"
	"github.com/softac-go/softac/wcsp"
)

// A block is variables, and a diagram of the parts of the draft that it has taken in.
type block struct {
	vars, sizes []int
	diagram     *sweep.Diagram
}

// A joiner moves parts of a draft into blocks.
type joiner struct {
	*draft
	blocks   []block
	owner    []int // by variable: its block, or none
	position []int // by variable, in its block
	limit    int   // on the edges of each
}

// join starts a block from each automaton whose variables are in no other. Each takes in
// the automata, tables and sums that lie within it, for as long as its diagram is small.
func (m *draft) join(limits Limits) []block {
	if len(m.paths) == 0 {
		return nil
	}
	j := &joiner{draft: m, owner: slices.Repeat([]int{none}, len(m.sizes)), position: make([]int, len(m.sizes))}
	for _, p := range m.paths {
		j.start(p, min(limits.BlockEdges, limits.Edges/len(m.paths)))
	}
	for _, t := range m.tables {
		j.adopt(t)
	}
	j.limit = min(limits.BlockEdges, limits.Edges/max(1, len(j.blocks)))
	for k := range j.blocks {
		b := &j.blocks[k]
		b.sizes = m.sizesOf(b.vars)
		b.diagram = sweep.Unfold(b.sizes, sweep.Machine{
			Step: func(_ int, _ int64, _ int, move func(next, cost int64)) { move(0, 0) },
			End:  func(int64) int64 { return 0 },
		}, sweep.MaxEdges)
		for at, x := range b.vars {
			j.position[x] = at
		}
	}
	m.paths = slices.DeleteFunc(m.paths, j.takePaths)
	m.tables = slices.DeleteFunc(m.tables, j.takeTable)
	j.takeSums()
	return j.blocks
}

// start makes a block of the variables of an automaton, if they are distinct and in none.
func (j *joiner) start(p paths, mostEdges int) {
	distinct := slices.Compact(slices.Sorted(slices.Values(p.vars)))
	if len(p.vars) == 0 || len(distinct) < len(p.vars) || p.diagram.Edges() > mostEdges ||
		slices.ContainsFunc(p.vars, func(x int) bool { return j.owner[x] != none || j.sizes[x] > mostEdges/len(p.vars) }) {
		return
	}
	for _, x := range p.vars {
		j.owner[x] = len(j.blocks)
	}
	j.blocks = append(j.blocks, block{vars: slices.Clone(p.vars)})
}

// adopt gives a block the one variable that a table adds to some of the block's. It comes
// just after the last of those.
func (j *joiner) adopt(t *model.Constraint) {
	free := slices.IndexFunc(t.Scope, func(x int) bool { return j.owner[x] == none })
	if free < 0 || t.Function.Sizes()[free] > mostSpelt {
		return
	}
	rest := slices.Delete(slices.Clone(t.Scope), free, free+1)
	if b := j.blockOf(slices.Values(rest)); b != nil {
		last := 0
		for _, x := range rest {
			last = max(last, slices.Index(b.vars, x))
		}
		j.owner[t.Scope[free]], b.vars = j.owner[rest[0]], slices.Insert(b.vars, last+1, t.Scope[free])
	}
}

// blockOf returns the block that has all the variables, or nil.
func (j *joiner) blockOf(vars iter.Seq[int]) *block {
	owner := none
	for x := range vars {
		if j.owner[x] == none || owner != none && j.owner[x] != owner {
			return nil
		}
		owner = j.owner[x]
	}
	if owner == none {
		return nil
	}
	return &j.blocks[owner]
}

// take multiplies a block's diagram by a reader, and reports whether the result was small enough.
func (j *joiner) take(b *block, r reader) bool {
	root, rootCost := b.diagram.Root()
	if rootCost == wcsp.Forbidden {
		return true
	}
	// A state is a node of the diagram, above a state of the reader.
	var edge sweep.Edge
	var move func(next, cost int64)
	follow := func(state int32, cost int64) { move(int64(edge.To)<<32|int64(uint32(state)), edge.Cost+cost) }
	j.watch.Look()
	steps := 0
	product := sweep.Unfold(b.sizes, sweep.Machine{
		Start: int64(root)<<32 | int64(uint32(r.start)),
		Step: func(k int, state int64, a int, m func(next, cost int64)) {
			steps++
			if steps%4096 == 0 {
				j.spend(4096 * 120)
			}
			move = m
			for _, edge = range program.Leaving(b.diagram.Reading(k, a), int32(state>>32)) {
				r.step(k, int32(state), a, edge.To, follow)
			}
		},
		Watch: j.watch,
		End:   func(state int64) int64 { return rootCost + r.end(int32(state)) },
	}, 4*j.limit) // it shrinks when its equal nodes merge
	if !j.spend(steps%4096*120) || product == nil || product.Edges() > j.limit {
		return false
	}
	b.diagram = product
	return true
}

func (j *joiner) takePaths(p paths) bool {
	b := j.blockOf(slices.Values(p.vars))
	for k := 1; k < len(p.vars) && b != nil; k++ {
		if j.position[p.vars[k-1]] >= j.position[p.vars[k]] {
			return false
		}
	}
	_, cost := p.diagram.Root()
	return b != nil && cost != wcsp.Forbidden && j.take(b, j.pathsReader(b, p))
}

func (j *joiner) takeTable(t *model.Constraint) bool {
	b := j.blockOf(slices.Values(t.Scope))
	return b != nil && j.take(b, j.tableReader(b, t))
}

// takeSums offers the blocks their sums, those that allow the least of their range first.
func (j *joiner) takeSums() {
	var counters []*counter
	var rest []sum
	for _, s := range j.sums {
		j.watch.Look()
		if c := j.counter(s); c != nil {
			counters = append(counters, c)
		} else {
			rest = append(rest, s)
		}
	}
	slices.SortStableFunc(counters, func(c, d *counter) int { return cmp.Compare(c.allowed(), d.allowed()) })
	for _, c := range counters {
		j.watch.Look()
		if r, needed := c.reader(); !j.spend(6*c.block.diagram.Edges()) || needed && !j.take(c.block, r) {
			rest = append(rest, c.sum)
		}
	}
	j.sums = rest
}

// magnitude returns at least that of the cost of any part of a path.
func (b block) magnitude() int64 {
	root, cost := b.diagram.Root()
	if cost == wcsp.Forbidden {
		return 0
	}
	_, most := extremes(b.diagram, b.sizes, func(_, _ int, e sweep.Edge) int64 { return max(e.Cost, -e.Cost) })
	return max(cost, -cost) + most[root]
}
