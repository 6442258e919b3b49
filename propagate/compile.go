package propagate

import (
	"context"
	"iter"
	"math/bits"
	"slices"

	"github.com/softac-go/softac/internal/base/bitset"
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/kernel"
	"github.com/softac-go/softac/internal/base/parallel"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/wcsp"
)

const (
	// maxUnit is the finest fixed point.
	maxUnit = 1 << 16
	// Binary tables get 32-bit lanes if no cost is above narrowCost. That leaves
	// room for the deltas; a pass whose deltas outgrow it runs in 64 bits.
	narrowCost = kernel.MaxNarrow >> 4
)

// A structure is the part of a State that never changes, which its clones share.
type structure struct {
	factors   []network.Factor
	tables    []*[2]kernel.Matrix // by function, if it is a binary table: as each variable sees it
	sources   []sweep.Source      // by function, if it is not
	outlines  []*network.Outline  // by function, if it is large and has one
	incidence [][]Arc
	sizes     []int
	zeros     []wcsp.Cost // as long as the largest domain

	sign, constant, unit wcsp.Cost // a problem's cost is sign * (constant + cost/unit)
	maxTop               wcsp.Cost
}

// NewState returns p as a State, with every variable marked as changed.
// The context stops the work of building it, and later that of propagators.
func NewState(ctx context.Context, p *wcsp.Problem) (*State, error) {
	n, err := network.From(ctx, p)
	if err != nil {
		return nil, err
	}
	m, err := compile(ctx, n)
	if err != nil {
		return nil, err
	}
	m.sign = model.Sign(p)
	var s *State
	finished := halt.Run(func() bool { return ctx.Err() != nil }, func(watch *halt.Watch) {
		s = m.allocate(ctx, watch)
		s.fill(n.Unary, watch)
	})
	if !finished {
		return nil, ctx.Err()
	}
	return s, nil
}

// fill gives a new State its top, its values and their costs.
func (s *State) fill(unary [][]wcsp.Cost, watch *halt.Watch) {
	s.top = s.maxTop
	for x, costs := range unary {
		watch.Count(len(costs))
		v := &s.variables[x]
		for a, c := range costs {
			if c == wcsp.Forbidden {
				continue
			}
			v.unary[a] = c * s.unit
			s.liftCeiling(x, v.unary[a])
			v.size++
			if v.live.Add(a); c == 0 {
				v.zero.Add(a)
			}
		}
		if v.size == 0 {
			s.wipeOut(x)
		}
	}
}

// wipeOut makes a variable with no allowed value an ordinary failure: it keeps
// one value, and nothing is below the top.
func (s *State) wipeOut(x int) {
	v := &s.variables[x]
	v.size = 1
	v.live.Add(0)
	v.zero.Add(0)
	s.top, s.maxTop = 0, 0
}

// Clone returns a State with the same values and costs, no marks and no
// propagator, for use under another context. The two share their tables, and
// may be used at the same time.
func (s *State) Clone(ctx context.Context) *State {
	c := s.allocate(ctx, nil)
	c.bound, c.top, c.highest = s.bound, s.top, s.highest
	copy(c.costs, s.costs)
	copy(c.ceiling, s.ceiling)
	for x := range s.variables {
		from, to := &s.variables[x], &c.variables[x]
		to.size = from.size
		copy(to.live, from.live)
		copy(to.zero, from.zero)
	}
	for f, outline := range s.outlines {
		for k := 0; outline != nil && k < len(s.functions[f].delta); k++ {
			if delta := s.functions[f].delta[k]; !s.isZeros(delta) {
				c.functions[f].delta[k] = slices.Clone(delta)
			}
		}
	}
	return c
}

func compile(ctx context.Context, n *network.Network) (*structure, error) {
	m := &structure{
		factors: n.Factors, sizes: n.Sizes(), constant: n.Constant,
		tables: make([]*[2]kernel.Matrix, len(n.Factors)), sources: make([]sweep.Source, len(n.Factors)),
		outlines: make([]*network.Outline, len(n.Factors)),
	}
	top := n.Top - n.Constant
	narrow := m.chooseUnit(n, top)
	m.maxTop = m.scaleTop(top)
	m.zeros = make([]wcsp.Cost, slices.Max(append(m.sizes[:len(m.sizes):len(m.sizes)], 0))+kernel.Slack)

	tables, sources := map[*wcsp.Table]*[2]kernel.Matrix{}, map[*wcsp.Table]sweep.Source{}
	var distinct []*wcsp.Table // the binary ones
	var cells int64
	for f, factor := range n.Factors {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		table, isTable := factor.Function.(*wcsp.Table)
		switch costs := factor.Dense(); {
		case costs != nil && len(factor.Scope) == 2:
			if tables[table] == nil {
				tables[table], distinct, cells = new([2]kernel.Matrix), append(distinct, table), cells+int64(len(costs))
			}
			m.tables[f] = tables[table]
		case isTable:
			if sources[table] == nil {
				sources[table] = network.Source(table)
			}
			m.sources[f] = sources[table]
		default:
			m.sources[f] = network.Source(factor.Function)
		}
		if factor.Dense() == nil {
			m.outlines[f] = network.OutlineOf(factor.Function)
		}
	}
	parallel.For(ctx, len(distinct), 4*cells, func(_ int, indexes iter.Seq[int]) {
		for i := range indexes {
			table := distinct[i]
			pair := tables[table]
			pair[1], pair[0] = kernel.Pair(table.Costs(), table.Sizes()[0], table.Sizes()[1], top, m.unit, narrow)
		}
	})
	m.index(n)
	return m, ctx.Err()
}

// chooseUnit sets the finest unit that keeps every sum within wcsp.MaxTotal,
// and narrow lanes if they can be had at all. It reports whether they can. A sweep
// can spread one cost over a whole scope, and beside forbidden tuples the moves through
// a table pile up to several times the top, so it leaves room for both.
func (m *structure) chooseUnit(n *network.Network, top wcsp.Cost) (narrow bool) {
	total, largest := wcsp.Cost(1), wcsp.Cost(1)
	count := func(most wcsp.Cost) { total, largest = total+most, max(largest, min(most, top)) }
	for _, costs := range n.Unary {
		var most wcsp.Cost
		for _, c := range costs {
			if c != wcsp.Forbidden {
				most = max(most, c)
			}
		}
		count(most)
	}
	longest := 2
	for _, f := range n.Factors {
		_, most := f.Function.Range()
		count(most)
		longest = max(longest, len(f.Scope))
	}
	const piles = 32
	room := min(maxUnit, wcsp.MaxTotal/piles/total/wcsp.Cost(longest))
	if narrow = largest <= narrowCost; narrow {
		room = min(room, narrowCost/4/largest)
	}
	m.unit = 1 << (bits.Len64(uint64(room|1)) - 1)
	return narrow
}

// scaleTop returns the top that admits the whole costs below top, and no
// fraction above the greatest of them.
func (m *structure) scaleTop(top wcsp.Cost) wcsp.Cost { return max(0, (top-1)*m.unit+1) }

func (m *structure) index(n *network.Network) {
	total := 0
	for _, f := range n.Factors {
		total += len(f.Scope)
	}
	all := make([]Arc, total)
	m.incidence = make([][]Arc, len(m.sizes))
	for x, functions := range n.Incidence() {
		m.incidence[x] = carve(&all, len(functions))[:0]
	}
	for f, factor := range n.Factors {
		for k, x := range factor.Scope {
			m.incidence[x] = append(m.incidence[x], Arc{f, k})
		}
	}
}

// carve cuts the first n elements off a slab.
func carve[T Arc | wcsp.Cost | uint64 | int32 | []wcsp.Cost](slab *[]T, n int) []T {
	part := (*slab)[:n:n]
	*slab = (*slab)[n:]
	return part
}

// allocate returns a State with no values and no costs, in a few large slabs.
func (m *structure) allocate(ctx context.Context, watch *halt.Watch) *State {
	var costs, words, positions, arcs int
	for _, size := range m.sizes {
		costs, words = costs+size, words+2*bitset.Words(size)
	}
	for f, factor := range m.factors {
		positions += len(factor.Scope)
		for _, x := range factor.Scope {
			if m.outlines[f] == nil {
				costs += m.sizes[x]
			}
		}
		if m.tables[f] != nil {
			arcs += 2
		}
	}
	s := &State{
		structure: m, ctx: ctx, culprit: -1,
		variables: make([]variable, len(m.sizes)), functions: make([]function, len(m.factors)),
		arcs: make([]binaryArc, 0, arcs), ceiling: make([]wcsp.Cost, len(m.sizes)),
		costs: make([]wcsp.Cost, costs+kernel.Slack), scratch: newScratch(len(m.zeros)),
	}
	costSlab, wordSlab, deltaSlab := s.costs, make([]uint64, words), make([][]wcsp.Cost, positions)
	for x, size := range m.sizes {
		n := bitset.Words(size)
		s.variables[x] = variable{live: carve(&wordSlab, n), zero: carve(&wordSlab, n), unary: carve(&costSlab, size)}
	}
	for f, factor := range m.factors {
		fn := &s.functions[f]
		fn.delta = carve(&deltaSlab, len(factor.Scope))
		for k, x := range factor.Scope {
			if fn.delta[k] = m.zeros[:m.sizes[x]]; m.outlines[f] == nil {
				fn.delta[k] = carve(&costSlab, m.sizes[x])
			}
		}
		if m.tables[f] == nil {
			network.Prepare(factor.Function, watch)
			fn.arc, fn.sweeper = -1, m.sources[f].Sweeper(m.unit)
			watch.Look()
			continue
		}
		fn.arc, s.arcs = len(s.arcs), s.arcs[:len(s.arcs)+2]
		for k, x := range factor.Scope {
			s.arcs[fn.arc+k] = binaryArc{&m.tables[f][k], &s.variables[x], fn.delta[k], &s.arcs[fn.arc+1-k], x, f, [2]int32{}}
		}
	}
	return s
}
