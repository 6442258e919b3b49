package rows

import (
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/model"
)

// A grid is a model as rows, sums and the rest. A cell is one value of a variable in a row.
type grid struct {
	rows      []row
	firstCell []int32 // by variable, and one more
	costs     []int64 // by cell
	constant  int64
	sums      []sum
	// links and own have, by cell, its shares in the sums on several rows and in those on its own.
	links, own index
	// greatest has, by variable, the greatest share of its values in each sum on its own row.
	greatest index
	// rest has the other constraints, on the same variables and then the gauges. They cost no less than restFloor.
	rest      *model.Model
	restFloor int64
	// evaluation is about the effort of evaluating an assignment on the model.
	evaluation int
}

// isOutside reports whether a variable is one of the model's that are in no row.
func (g *grid) isOutside(x int) bool {
	return x+1 < len(g.firstCell) && g.firstCell[x] == g.firstCell[x+1]
}

// costRange returns the least and the greatest finite cost of the cells of a variable. They are out of order if it has none.
func (g *grid) costRange(x int) (least, most int64) {
	least, most = model.Forbidden, -model.Forbidden
	for _, cost := range g.costs[g.firstCell[x]:g.firstCell[x+1]] {
		if cost != model.Forbidden {
			least, most = min(least, cost), max(most, cost)
		}
	}
	return least, most
}

// A row is some variables, and the diagram whose paths are the values that they may take together.
type row struct {
	vars   []int
	layers []*layer // by position
	widest int      // the most nodes of a layer
	sums   []int32  // its own
}

// A share is what a cell adds to a sum.
type share struct{ sum, amount int32 }

// An index has a list of shares for each of some keys.
type index struct {
	starts []int32
	shares []share
}

func (i *index) of(key int32) []share { return i.shares[i.starts[key]:i.starts[key+1]] }

// A builder makes a grid.
type builder struct {
	*layout
	grid
	terms   [][]term // by sum
	byTerms map[string]int
	key     []byte
	numbers [mostValues]int64
}

// newGrid returns nil if there is no row under an automaton, or if the diagrams are too wide or take more than so
// many bytes. If it is plain that there is no solution, the grid has only a constant of Forbidden.
func newGrid(l *layout, bytes int64) *grid {
	if len(l.drafts) == 0 || len(l.drafts[0].automata) == 0 {
		return nil
	}
	b := newBuilder(l)
	sums := b.addConstraints()
	for _, w := range sums {
		b.filter(w)
	}
	if !b.addRows(bytes) {
		return nil
	}
	for i := 0; i < len(sums) && b.constant != model.Forbidden; i++ {
		b.addSum(sums[i])
	}
	if b.constant == model.Forbidden {
		return &grid{constant: model.Forbidden}
	}
	for i, c := range b.rest.Constraints {
		b.rest.Constraints[i] = b.gauged(c)
	}
	for i, s := range b.sums {
		if s.row != nowhere {
			b.rows[s.row].sums = append(b.rows[s.row].sums, int32(i))
		}
	}
	b.links, b.own = b.index(true), b.index(false)
	b.findGreatest()
	return new(b.grid)
}

func newBuilder(l *layout) *builder {
	b := &builder{layout: l, byTerms: map[string]int{}}
	b.rest = &model.Model{Sizes: slices.Clip(l.Sizes), Top: model.Forbidden}
	b.constant, b.firstCell = l.Constant, make([]int32, len(l.Sizes)+1)
	for x, size := range l.Sizes {
		if l.places[x].row == nowhere {
			size = 0
		}
		b.firstCell[x+1] = b.firstCell[x] + int32(size)
	}
	b.costs = make([]int64, b.firstCell[len(l.Sizes)])
	return b
}

func (b *builder) allows(x, a int) bool { return b.costs[int(b.firstCell[x])+a] != model.Forbidden }

// addConstraints takes each that is in no diagram as costs of cells, as sums, or else as one of the rest. It returns the sums.
func (b *builder) addConstraints() (sums []weighted) {
	const effortOfPosition = 16
	r := &reader{layout: b.layout}
	for i := range b.Constraints {
		c := &b.Constraints[i]
		b.watch.Count(c.Size())
		b.evaluation = min(b.evaluation+effortOfPosition*len(c.Scope), 1<<29)
		inRows := !slices.ContainsFunc(c.Scope, func(x int) bool { return b.places[x].row == nowhere })
		switch {
		case b.joined[i]:
		case len(c.Scope) == 0:
			b.constant = arith.Add(b.constant, c.Function.Cost(nil))
		case inRows && len(c.Scope) == 1:
			costs := b.costs[b.firstCell[c.Scope[0]]:]
			for a, cost := range c.Costs() {
				costs[a] = arith.Add(costs[a], cost)
			}
		case inRows && r.read(c):
			b.constant, sums = arith.Add(b.constant, r.constant), append(sums, r.sums...)
		default:
			b.rest.Constraints, b.restFloor = append(b.rest.Constraints, *c), b.restFloor+c.Floor()
		}
	}
	return sums
}

// addRows unfolds the drafts, until one has no path. It reports whether they fit.
func (b *builder) addRows(bytes int64) bool {
	const bytesPerEdge = 48 // while a diagram is unfolded
	layers := catalogue{layers: map[string]*layer{}}
	for _, d := range b.drafts {
		diagram := b.unfold(d, b.allows, int(min(bytes/bytesPerEdge, sweep.MaxEdges)))
		if diagram == nil {
			return false
		}
		_, cost := diagram.Root()
		b.constant = arith.Add(b.constant, cost)
		if cost == model.Forbidden {
			break
		}
		r := row{vars: d.vars, layers: make([]*layer, len(d.vars))}
		for k, x := range d.vars {
			r.layers[k] = layers.layer(diagram, k, b.Sizes[x], k == len(d.vars)-1)
			r.widest = max(r.widest, r.layers[k].nodes)
			b.watch.Count(len(layers.key))
			for a, class := range r.layers[k].classOf {
				if class == nowhere {
					b.costs[int(b.firstCell[x])+a] = model.Forbidden
				}
			}
		}
		if layers.bytes > bytes || r.widest > mostNodes {
			return false
		}
		b.rows = append(b.rows, r)
	}
	return true
}

// index lists by cell the terms of the links, or else those of the other sums.
func (b *builder) index(links bool) index {
	each := func(yield func(int, term) bool) {
		for i, terms := range b.terms {
			b.watch.Count(1 + len(terms))
			for _, t := range terms {
				if (b.sums[i].row == nowhere) == links && !yield(i, t) {
					return
				}
			}
		}
	}
	starts := make([]int32, len(b.costs)+1)
	for _, t := range each {
		starts[t.cell+1]++
	}
	for cell := range b.costs {
		starts[cell+1] += starts[cell]
	}
	shares, next := make([]share, starts[len(b.costs)]), slices.Clone(starts)
	for i, t := range each {
		shares[next[t.cell]] = share{int32(i), int32(t.amount)}
		next[t.cell]++
	}
	return index{starts, shares}
}

func (b *builder) findGreatest() {
	b.greatest.starts = make([]int32, len(b.Sizes)+1)
	greatest := make([]int32, len(b.sums))
	for x := range b.Sizes {
		shares := b.own.shares[b.own.starts[b.firstCell[x]]:b.own.starts[b.firstCell[x+1]]]
		b.watch.Count(1 + len(shares))
		for _, s := range shares {
			greatest[s.sum] = max(greatest[s.sum], s.amount)
		}
		for _, s := range shares {
			if greatest[s.sum] > 0 {
				b.greatest.shares = halt.Append(b.watch, b.greatest.shares, share{s.sum, greatest[s.sum]})
				greatest[s.sum] = 0
			}
		}
		b.greatest.starts[x+1] = int32(len(b.greatest.shares))
	}
}
