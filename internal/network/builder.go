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

// Fixed is the Var of a Slot that always holds one value.
const Fixed = -1

// A Slot says what fills one position of a function: Map[a] when variable Var
// has value a, or a itself if Map is nil, or Map[0] if Var is Fixed. Slots
// express reordering, dropping values, fixing variables and substituting one
// variable for another.
type Slot struct {
	Var int
	Map []int
}

// Value returns what fills the slot when its variable has value a.
func (s Slot) Value(a int) int {
	if s.Map == nil {
		return a
	}
	return s.Map[a]
}

// In returns what fills the slot under an assignment.
func (s Slot) In(assignment []int) int {
	if s.Var == Fixed {
		return s.Map[0]
	}
	return s.Value(assignment[s.Var])
}

// A Builder collects functions and sums them into a Network.
type Builder struct {
	sizes   []int
	sign    wcsp.Cost
	entries []entry
	slots   []Slot // backs the entries' slots
	scopes  []int  // backs their scopes
}

type entry struct {
	f     wcsp.Function
	slots []Slot
	scope []int // ascending: the slots' variables that have more than one value
	dense bool
}

// NewBuilder returns a builder over variables of the given sizes, with room
// for about so many functions.
func NewBuilder(sizes []int, functions int) *Builder {
	return &Builder{
		sizes: sizes, sign: 1, entries: make([]entry, 0, functions),
		slots: make([]Slot, 0, 2*functions), scopes: make([]int, 0, 2*functions),
	}
}

// Add adds f, with slot(x) at the position of each x in the scope.
func (b *Builder) Add(f wcsp.Function, scope []int, slot func(x int) Slot) {
	firstSlot, firstVar := len(b.slots), len(b.scopes)
	for _, x := range scope {
		s := slot(x)
		if s.Var != Fixed && b.sizes[s.Var] == 1 {
			s = Slot{Fixed, []int{s.Value(0)}}
		}
		if b.slots = append(b.slots, s); s.Var != Fixed {
			b.scopes = append(b.scopes, s.Var)
		}
	}
	slices.Sort(b.scopes[firstVar:])
	e := entry{f: f, slots: slices.Clip(b.slots[firstSlot:]), scope: slices.Clip(slices.Compact(b.scopes[firstVar:]))}
	b.entries = append(b.entries, e)
}

// addTerm adds a term of a problem, in pieces if it bounds better so.
func (b *Builder) addTerm(term wcsp.Term) {
	var pieces []constraint.Piece
	if d, ok := term.Function.(constraint.Decomposer); ok {
		pieces = d.Decompose()
	}
	if pieces == nil {
		b.Add(term.Function, term.Scope, Same)
	}
	for _, piece := range pieces {
		b.Add(piece.Function, piece.Positions, func(k int) Slot { return Same(term.Scope[k]) })
	}
}

// Same returns the slot that variable x fills with its own value.
func Same(x int) Slot { return Slot{Var: x} }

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
		if e.dense = len(e.scope) <= 1 || small && count <= limit; !e.dense && small && len(e.scope) == 2 {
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
// be Forbidden. It fails if ctx ends, or a function leaves its own range.
func (b *Builder) Finish(ctx context.Context, top wcsp.Cost) (*Network, error) {
	n := &Network{Unary: make([][]wcsp.Cost, len(b.sizes))}
	values := 0
	for _, size := range b.sizes {
		values += size
	}
	all := make([]wcsp.Cost, values)
	for x, size := range b.sizes {
		n.Unary[x], all = all[:size:size], all[size:]
	}
	var width wcsp.Cost // the most that an assignment can cost above Constant
	t := tabulator{ctx: ctx, sizes: b.sizes, sign: b.sign}
	for group := range b.groups {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		first := group[0]
		if !first.dense {
			f, shift := newView(first, b.sizes, b.sign)
			n.Factors, n.Constant, width = append(n.Factors, f), n.Constant+shift, width+most(f.Function)
			continue
		}
		if table := t.asItIs(group); table != nil {
			n.Factors, width = append(n.Factors, Factor{first.scope, table}), width+most(table)
			continue
		}
		costs, shift, greatest, err := t.sum(group)
		if err != nil {
			return nil, err
		}
		n.Constant, width = n.Constant+shift, width+greatest
		switch {
		case len(first.scope) == 0 && costs[0] == wcsp.Forbidden:
			top = -wcsp.MaxTotal - 1
		case len(first.scope) == 0:
			n.Constant, width = n.Constant+costs[0], width-greatest
		case len(first.scope) == 1:
			copy(n.Unary[first.scope[0]], costs)
		case greatest > 0 || slices.Contains(costs, wcsp.Forbidden):
			n.Factors = append(n.Factors, Factor{first.scope, t.table(first.scope, costs)})
		}
	}
	n.Top = max(n.Constant, min(top, n.Constant+width+1))
	return n, ctx.Err()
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
		switch {
		case !e.dense:
			return len(b.sizes) + 1
		case len(e.scope) == 0:
			return 0
		}
		return e.scope[0] + 1
	}
	next := make([]int, len(b.sizes)+3) // by pile: where its next entry goes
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
	for _, end := range next[:len(b.sizes)+1] {
		slices.SortFunc(order[start:end], func(e, f *entry) int { return slices.Compare(e.scope, f.scope) })
		start = end
	}
	return order
}
