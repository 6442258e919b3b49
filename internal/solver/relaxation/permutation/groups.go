package permutation

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
)

const (
	// mostCells is the size of all tables that the groups are drawn from.
	mostCells = 1 << 22
	// rootEffort is about that of bounding a root, over the fourth power of its symbols.
	rootEffort = 128
)

// NewGroups returns a solver that only bounds, for a problem in which just some variables all
// differ, as the exams of a student do. It divides the costs of each pair between the groups
// that have it, and adds up what the groups must cost as problems of their own.
func NewGroups(task solver.Task) *solver.Solver {
	m, cells, total, soft, widest := task.Model, int64(0), 0.0, 0, 0
	for i := range m.Constraints {
		c := &m.Constraints[i]
		least, most := c.Function.Range()
		total += float64(most - least)
		task.Watch.Count(1)
		if n := int64(len(c.Scope)); (c.IsPair() || c.Kind == model.AllDifferent && n <= mostSymbols) && isSmall(c) {
			size := sweep.Widest(c.Function.Sizes())
			if cells += n * (n - 1) / 2 * int64(size*size+16); n == 2 && least < most && size > 2 {
				soft, widest = soft+1, max(widest, size)
			}
		}
	}
	if soft < 3 || cells > min(mostCells, task.Memory/8) || total*whole > float64(wcsp.MaxTotal/2) {
		return nil
	}
	if symbols := recognise(task); symbols != nil && symbolCount(symbols) <= widest { // New has the one group
		return nil
	}
	return &solver.Solver{Work: func(host solver.Host) {
		if g := newGraph(m, host.Spend); g != nil {
			(&division{graph: g, host: host, memory: task.Memory, spent: make([]bool, len(m.Sizes))}).work()
		}
	}}
}

// A division is the groups of a graph.
type division struct {
	*graph
	host    solver.Host
	memory  int64
	stopped bool
	groups  []*group
	spent   []bool // by variable: whether its clique promises nothing
	total   int64  // of their bounds
}

// A group is variables that all differ, with some parts of the costs of their pairs. Its costs are in such parts.
type group struct {
	variables []int
	parts     []int64   // by pair
	unary     [][]int64 // by variable, or nil
	// Its optimum lies from bound to best.
	bound, best int64
}

func (d *division) spend(effort int) bool {
	d.stopped, d.graph.work = d.stopped || !d.host.Spend(d.graph.work+effort), 0
	return !d.stopped
}

// work bounds each group as it is made, and then all of them again with ever more effort.
func (d *division) work() {
	for g := d.next(); g != nil; g = d.next() {
		d.groups = append(d.groups, g)
		d.bound(g, 1)
	}
	if len(d.groups) > 0 {
		d.host.Note(solver.Relaxation, "bounded "+solver.Counted(len(d.groups), "group")+" of variables that all differ")
	}
	for rounds := int64(8); len(d.groups) > 0 && !d.stopped; rounds *= 8 {
		for _, g := range d.groups {
			d.bound(g, rounds)
		}
		d.groups = slices.DeleteFunc(d.groups, func(g *group) bool { return g.bound >= g.best })
	}
}

// next makes a group of the clique that promises most, or returns nil. It takes the same
// mass from each pair that has so much, since a group can hide its light pairs in its worst places.
func (d *division) next() *group {
	var clique []int
	var level, most float64
	for x, neighbours := range d.neighbours {
		if 2*(len(neighbours)+1) < d.sizes[x] || d.spent[x] {
			continue
		}
		d.spent[x] = true
		for candidate := d.clique(x); len(candidate) >= 3; candidate = candidate[:len(candidate)-1] {
			l, promise := d.promise(candidate)
			if d.spent[x] = d.spent[x] && promise == 0; promise > most {
				clique, level, most = candidate, l, promise
			}
		}
		if !d.spend(0) {
			return nil
		}
	}
	if clique == nil {
		return nil
	}
	slices.Sort(clique)
	g := &group{variables: clique, best: wcsp.Forbidden}
	for _, p := range d.pairsOf(clique) {
		parts := p.left
		if p.mass() > level {
			parts = int64(math.Ceil(level / p.part))
		}
		g.parts, p.left = append(g.parts, min(parts, p.left)), p.left-min(parts, p.left)
	}
	for _, x := range clique {
		g.unary, d.unary[x] = append(g.unary, d.unary[x]), nil
	}
	return g
}

// promise returns the mass that a clique would take from each pair, and a guess at its bound.
// That falls fast with the room that the clique has to spread out in.
func (d *division) promise(clique []int) (level, promise float64) {
	widest := 0
	for _, x := range clique {
		widest = max(widest, d.sizes[x])
	}
	if len(clique) < 3 || 2*len(clique) < widest {
		return 0, 0
	}
	var masses []float64
	for _, p := range d.pairsOf(clique) {
		masses = append(masses, p.mass())
	}
	slices.Sort(masses)
	d.graph.work += 40 * len(masses)
	level = masses[len(masses)/3]
	for _, mass := range masses {
		promise += min(mass, level)
	}
	return level, promise * math.Pow(float64(len(clique))/float64(widest), 4)
}

// modelOf returns a group as one.
func (d *division) modelOf(g *group) *model.Model {
	m := &model.Model{Sizes: tuple.Gather(nil, d.sizes, g.variables), Top: model.Forbidden}
	add := func(costs []int64, parts int64, scope ...int) {
		costs = slices.Clone(costs)
		for k, cost := range costs {
			costs[k] = arith.Scale(cost, parts)
		}
		d.graph.work += 500 + 10*len(costs)
		m.Constraints = append(m.Constraints, model.NewConstraint(wcsp.Dense(tuple.Gather(nil, m.Sizes, scope), costs), scope, model.NoTerm))
	}
	pairs, at := d.pairsOf(g.variables), 0
	for k := range g.variables {
		if g.unary[k] != nil {
			add(g.unary[k], whole, k)
		}
		for h := range k {
			add(pairs[at].costs, g.parts[at], h, k)
			at++
		}
	}
	return m
}

// bound searches a group, with the effort of about so many bounds of its root.
func (d *division) bound(g *group, roots int64) {
	if d.stopped {
		return
	}
	task := solver.Task{Model: d.modelOf(g), Memory: d.memory}
	symbols := recognise(task)
	if symbols == nil {
		g.best = g.bound
		return
	}
	size := int64(max(symbolCount(symbols), len(symbols)))
	h := &groupHost{Host: d.host, division: d, group: g, model: task.Model, effort: roots * rootEffort * size * size * size * size}
	if finished, _ := solve(task, symbols, h); finished {
		h.Prove(g.best)
	}
}

// A groupHost is the host of one search of a group.
type groupHost struct {
	solver.Host
	division *division
	group    *group
	model    *model.Model
	effort   int64 // what is left
}

func (h *groupHost) Cutoff() wcsp.Cost { return h.group.best }

func (h *groupHost) Spend(effort int) bool {
	h.effort -= int64(effort)
	return h.division.spend(effort) && h.effort > 0
}

func (h *groupHost) Offer(assignment []int) bool {
	cost := h.model.Cost(assignment)
	if cost >= h.group.best {
		return false
	}
	h.group.best = cost
	return true
}

func (h *groupHost) Prove(bound wcsp.Cost) {
	d, g := h.division, h.group
	if bound = min(bound, g.best); bound > g.bound {
		d.total, g.bound = arith.Add(d.total, arith.Add(bound, -g.bound)), bound
		if d.total == wcsp.Forbidden {
			h.Host.Prove(wcsp.Forbidden)
		} else {
			h.Host.Prove(min(d.floor+(d.total+whole-1)/whole, h.Host.Cutoff()))
		}
	}
}
