package network

import (
	"context"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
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
func NewBuilder(ctx context.Context, sizes []int, slots []tuple.Slot, functions int) *Builder {
	b := &Builder{tabulator: tabulator{ctx: ctx, sizes: sizes, slots: slots, known: new(catalogue)}, entries: make([]entry, 0, functions)}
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
	if s.Var != tuple.Fixed {
		sums = b.unary[s.Var]
	}
	for a := range sums {
		sums[a] = arith.Add(sums[a], costs[s.Value(a)])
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
		if y := b.slot(x).Var; y != tuple.Fixed {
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

// addInPieces adds f, in pieces if it bounds better so.
func (b *Builder) addInPieces(f wcsp.Function, scope []int) {
	var pieces []constraint.Piece
	if d, ok := f.(constraint.Decomposer); ok {
		pieces = d.Decompose()
	}
	if pieces == nil {
		b.Add(f, scope)
	}
	for _, piece := range pieces {
		b.Add(piece.Function, tuple.Gather(nil, scope, piece.Positions))
	}
}

// Finish returns the network in which solutions cost less than top, which may
// be Forbidden. It fails if the context has ended, or a function leaves its own range.
func (b *Builder) Finish(top wcsp.Cost) (*Network, error) {
	if b.err != nil {
		return nil, b.err
	}
	n := &Network{Unary: b.unary, Constant: b.constant[0]}
	if n.Constant == wcsp.Forbidden {
		n.Constant, top = 0, -wcsp.MaxTotal-1
	}
	var width wcsp.Cost // the most that an assignment can cost above Constant
	for _, costs := range n.Unary {
		shift, greatest := lift(costs)
		n.Constant, width = n.Constant+shift, width+greatest
	}
	factors, shift, added, err := b.makeFactors()
	if err != nil {
		return nil, err
	}
	n.Factors, n.Constant, width = factors, n.Constant+shift, width+added
	n.Top = max(n.Constant, min(top, n.Constant+width+1))
	return n, nil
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
