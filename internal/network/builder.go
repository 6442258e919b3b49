package network

import (
	"context"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/wcsp"
)

// Functions become dense tables up to these numbers of tuples.
const (
	alwaysDense   = 1 << 8  // whatever they are
	worthDense    = 1 << 16 // if binary, as the kernels take those, or if they have no sweeper
	densePerTuple = 8       // for each tuple that they store already
	mostExpanded  = 1 << 25 // in all, for the binary ones that could do without
)

// A Builder collects functions and sums them into a Network.
type Builder struct {
	tabulator
	constant [1]wcsp.Cost
	unary    [][]wcsp.Cost
	entries  []entry
	scopes   []int // the block that new scopes are cut from
	err      error
}

// An entry is a function on its way into the network.
type entry struct {
	f     wcsp.Function
	given []int // its scope, in the variables that the slots are for
	scope []int // ascending: the slots' variables that have more than one value
	dense bool
}

// NewBuilder returns a builder over variables of the given sizes, with room for
// about so many functions of two or more. The functions that it is given are on
// other variables, for each of which slots says what it becomes. If slots is nil,
// they are on the same ones.
func NewBuilder(ctx context.Context, sizes []int, slots []Slot, functions int) *Builder {
	b := &Builder{tabulator: tabulator{ctx: ctx, sizes: sizes, slots: slots, sign: 1}, entries: make([]entry, 0, functions)}
	values := 0
	for _, size := range sizes {
		values += size
	}
	all := make([]wcsp.Cost, values)
	b.unary = make([][]wcsp.Cost, len(sizes))
	for x, size := range sizes {
		b.unary[x], all = all[:size:size], all[size:]
	}
	return b
}

// AddCosts adds a cost for each value of x.
func (b *Builder) AddCosts(x int, costs []wcsp.Cost) {
	s, sums := b.slot(x), b.constant[:]
	if s.Var != Fixed {
		sums = b.unary[s.Var]
	}
	for a := range sums {
		sums[a] = addSigned(sums[a], costs[s.Value(a)], b.sign)
	}
}

// Add adds f. The network may share the scope, which must not change.
func (b *Builder) Add(f wcsp.Function, scope []int) {
	if b.err != nil {
		return
	}
	switch e := (entry{f: f, given: scope, scope: b.scopeOf(scope)}); len(e.scope) {
	case 0:
		b.err = b.addTo(b.constant[:], &e)
	case 1:
		b.err = b.addTo(b.unary[e.scope[0]], &e)
	default:
		b.entries = append(b.entries, e)
	}
}

// scopeOf returns the scope of an entry.
func (b *Builder) scopeOf(given []int) []int {
	if len(given) > cap(b.scopes) {
		b.scopes = make([]int, 0, len(given)+min(2*cap(b.entries), 1<<12))
	}
	scope := b.scopes
	for _, x := range given {
		if y := b.slot(x).Var; y != Fixed {
			scope = append(scope, y)
		}
	}
	slices.Sort(scope)
	if scope = slices.Compact(scope); slices.Equal(scope, given) {
		return slices.Clip(given)
	}
	b.scopes = scope[len(scope):]
	return slices.Clip(scope)
}

// addTerm adds a term of a problem, in pieces if it bounds better so.
func (b *Builder) addTerm(term wcsp.Term) {
	var pieces []constraint.Piece
	if d, ok := term.Function.(constraint.Decomposer); ok {
		pieces = d.Decompose()
	}
	if pieces == nil {
		b.Add(term.Function, term.Scope)
	}
	for _, piece := range pieces {
		b.Add(piece.Function, tuple.Gather(nil, term.Scope, piece.Positions))
	}
}

// chooseDense marks the entries that become dense tables.
func (b *Builder) chooseDense() {
	var expansions []*entry // those that would only be faster so
	tuples, seen := 0, map[*wcsp.Table]bool{}
	for i := range b.entries {
		e := &b.entries[i]
		limit := alwaysDense
		t, isTable := e.f.(*wcsp.Table)
		if isTable {
			limit = max(limit, densePerTuple*len(t.Costs()))
		} else if !hasSweeper(e.f) {
			limit = worthDense
		}
		var buffer [8]int
		count, small := tuple.Count(tuple.Gather(buffer[:0], b.sizes, e.scope), max(limit, worthDense))
		if e.dense = small && count <= limit; !e.dense && small && len(e.scope) == 2 {
			if expansions = append(expansions, e); !seen[t] && tuples <= mostExpanded {
				tuples, seen[t] = tuples+count, isTable
			}
		}
	}
	for _, e := range expansions {
		e.dense = tuples <= mostExpanded
	}
}

func hasSweeper(f wcsp.Function) bool {
	if v, ok := f.(*view); ok {
		_, isTable := v.f.(*wcsp.Table)
		return isTable || hasSweeper(v.f)
	}
	_, ok := f.(sweep.Source)
	return ok
}

// Finish returns the network in which solutions cost less than top, which may
// be Forbidden. It fails if the context has ended, or a function leaves its own range.
func (b *Builder) Finish(top wcsp.Cost) (*Network, error) {
	if b.err != nil {
		return nil, b.err
	}
	n := &Network{Unary: b.unary, Factors: make([]Factor, 0, len(b.entries)), Constant: b.constant[0]}
	if n.Constant == wcsp.Forbidden {
		n.Constant, top = 0, -wcsp.MaxTotal-1
	}
	var width wcsp.Cost // the most that an assignment can cost above Constant
	for _, costs := range n.Unary {
		shift, greatest := lift(costs)
		n.Constant, width = n.Constant+shift, width+greatest
	}
	for group := range b.groups {
		if err := b.ctx.Err(); err != nil {
			return nil, err
		}
		first := group[0]
		if !first.dense {
			f, shift := b.view(first)
			n.Factors, n.Constant, width = append(n.Factors, f), n.Constant+shift, width+most(f.Function)
			continue
		}
		if table := b.asItIs(group); table != nil {
			n.Factors, width = append(n.Factors, Factor{first.scope, table}), width+most(table)
			continue
		}
		costs, err := b.sum(group)
		if err != nil {
			return nil, err
		}
		shift, greatest := lift(costs)
		if n.Constant, width = n.Constant+shift, width+greatest; greatest > 0 || slices.Contains(costs, wcsp.Forbidden) {
			n.Factors = append(n.Factors, Factor{first.scope, b.table(first.scope, costs)})
		}
	}
	n.Top = max(n.Constant, min(top, n.Constant+width+1))
	return n, b.ctx.Err()
}

// lift takes shift from all the costs if some are negative, and returns the greatest
// finite one that results.
func lift(costs []wcsp.Cost) (shift, greatest wcsp.Cost) {
	shift = min(0, slices.Min(costs))
	for i, c := range costs {
		if c != wcsp.Forbidden {
			costs[i] = c - shift
			greatest = max(greatest, c-shift)
		}
	}
	return shift, greatest
}

func most(f wcsp.Function) wcsp.Cost {
	_, most := f.Range()
	return most
}

// groups yields the entries that make one factor each: those that are dense
// and share a scope, and every other one alone.
func (b *Builder) groups(yield func([]*entry) bool) {
	b.chooseDense()
	order := b.sorted()
	for len(order) > 0 {
		end := 1
		for end < len(order) && order[end].dense && slices.Equal(order[end].scope, order[0].scope) {
			end++
		}
		if !yield(order[:end]) {
			return
		}
		order = order[end:]
	}
}

// sorted returns the dense entries in the order of their scopes, then the rest.
// It deals them out by their first variable, which leaves short runs to sort.
func (b *Builder) sorted() []*entry {
	pile := func(e *entry) int {
		if !e.dense {
			return len(b.sizes)
		}
		return e.scope[0]
	}
	next := make([]int, len(b.sizes)+2) // by pile: where its next entry goes
	for i := range b.entries {
		next[pile(&b.entries[i])+1]++
	}
	for k := range len(next) - 1 {
		next[k+1] += next[k]
	}
	order := make([]*entry, len(b.entries))
	for i := range b.entries {
		k := pile(&b.entries[i])
		order[next[k]] = &b.entries[i]
		next[k]++
	}
	start := 0
	for _, end := range next[:len(b.sizes)] {
		slices.SortFunc(order[start:end], func(e, f *entry) int { return slices.Compare(e.scope, f.scope) })
		start = end
	}
	return order
}
