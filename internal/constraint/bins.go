package constraint

import (
	"iter"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
)

// ByBin yields a function for each bin in turn, with its scope, if f is a Loads or one under a
// condition. Those sum to f on the given scope. It yields any other function as it is.
//
// The functions take the room of items times bins in all, so use each and let it go.
func ByBin(f Function, scope []int) iter.Seq2[[]int, Function] {
	return func(yield func([]int, Function) bool) {
		switch g := f.(type) {
		case *Loads:
			g.sums(scope, yield)
		case *Conditional:
			if LoadsOf(g) == nil {
				yield(scope, f)
				return
			}
			last := g.If.Var
			for inner, sum := range ByBin(g.Inner, scope[:last]) {
				if !yield(append(inner, scope[last]), When(sum, g.sizes[last], g.If)) {
					return
				}
			}
		default:
			yield(scope, f)
		}
	}
}

// LoadsOf returns the Loads that f is, or has under a condition; or else nil.
func LoadsOf(f Function) *Loads {
	if g, ok := f.(*Conditional); ok {
		return LoadsOf(g.Inner)
	}
	loads, _ := f.(*Loads)
	return loads
}

// sums yields a Definition for each defined bin, and a Bounded for each of the others. A Bounded
// has each variable once, in ascending order: fingerprints rest on that.
func (f *Loads) sums(scope []int, yield func([]int, Function) bool) {
	variables := slices.Compact(slices.Sorted(slices.Values(scope)))
	places, sizes := make([]int, len(scope)), make([]int, len(variables))
	for k, x := range scope {
		places[k], _ = slices.BinarySearch(variables, x)
		sizes[places[k]] = f.sizes[k]
	}
	index, j := f.index(), 0
	for b, span := range f.Bins {
		var positions []int
		var sum Function
		// The constructor has checked the magnitudes and the spans.
		if load := index.form(b, places); j < len(f.Defined) && f.Defined[j] == b {
			var placed []Form
			positions, placed = Place([]int{places[len(f.Items)+j]}, load)
			sum, _ = NewDefinition(tuple.Gather(nil, sizes, positions), Operation{Op: Copy}, span.Low, placed)
			j++
		} else {
			piece, _ := BoundedPiece(sizes, load, span, Near, f.Weight)
			positions, sum = piece[0].Positions, piece[0].Function
		}
		if !yield(tuple.Gather(nil, variables, positions), sum) {
			return
		}
	}
}

// A binIndex finds the items that can go in a bin.
type binIndex struct {
	*Loads
	members [][]int      // by row: its items
	choices [][]rowValue // by bin
}

// A rowValue is a value of a row.
type rowValue struct{ row, value int }

func (f *Loads) index() binIndex {
	index := binIndex{f, make([][]int, len(f.Rows)), make([][]rowValue, len(f.Bins))}
	for k, item := range f.Items {
		if item.Size != 0 {
			index.members[item.Row] = append(index.members[item.Row], k)
		}
	}
	for r, row := range f.Rows {
		for a, b := range row {
			if b != NoBin {
				index.choices[b] = append(index.choices[b], rowValue{r, a})
			}
		}
	}
	return index
}

// form returns the load of a bin, on a variable for each position.
func (index binIndex) form(bin int, variables []int) Form {
	count := 0
	for _, c := range index.choices[bin] {
		count += len(index.members[c.row])
	}
	load, entries := Form{Parts: make([]Part, 0, count)}, make([]Entry, count)
	for _, c := range index.choices[bin] {
		for _, k := range index.members[c.row] {
			entries[0] = Entry{c.value, index.Items[k].Size}
			load.Parts, entries = append(load.Parts, Part{Var: variables[k], Entries: entries[:1:1]}), entries[1:]
		}
	}
	return load.combined()
}

// An Expansion counts what the sums of a Loads would have, for the bins that are defined or can be missed.
type Expansion struct {
	Sums    int64
	Entries int64 // amounts of values
	// Positions has, for each item, the number of sums that it is in.
	Positions []int64
}

// Expansion takes time for the items, the bins and the rows.
func (f *Loads) Expansion() Expansion {
	e, matters := Expansion{Positions: make([]int64, len(f.Items))}, f.mattering()
	for _, counts := range matters {
		e.Sums += int64(bit(counts))
	}
	entries, sums := make([]int64, len(f.Rows)), make([]int64, len(f.Rows))
	for r, row := range f.Rows {
		for _, b := range row {
			entries[r] += int64(bit(b != NoBin && matters[b]))
		}
	}
	for r, b := range f.RowBins {
		sums[r] += int64(bit(matters[b]))
	}
	for k, item := range f.Items {
		if item.Size != 0 {
			e.Entries, e.Positions[k] = e.Entries+entries[item.Row], sums[item.Row]
		}
	}
	return e
}

// mattering marks the bins that are defined, or whose loads can miss their spans.
func (f *Loads) mattering() []bool {
	matters := make([]bool, len(f.Bins))
	for b, span := range f.Bins {
		matters[b] = !span.covers(f.reach[b])
	}
	for _, b := range f.Defined {
		matters[b] = true
	}
	return matters
}

// Decompose returns the sum of each bin that matters, in the form that bounds best.
func (f *Loads) Decompose() []Piece {
	pieces := []Piece{}
	for positions, sum := range ByBin(f, upTo(len(f.sizes))) {
		if AlwaysHolds(sum) {
			continue
		}
		if bounded, ok := sum.(*Bounded); ok {
			if linear := bounded.Decompose(); linear != nil {
				sum = linear[0].Function
			}
		}
		pieces = append(pieces, Piece{positions, sum})
	}
	return pieces
}

// Post implements Poster, with a sum for each bin.
func (f *Loads) Post(m Model, scope []int) bool {
	for variables, sum := range ByBin(f, scope) {
		sum.(Poster).Post(m, variables) // a Bounded and a copy never decline
	}
	return true
}

// Witnesses returns, for each bin, an item's position and a value that puts it there. A bin that
// nothing can go in has the position NoBin.
func (f *Loads) Witnesses() []Condition {
	witnesses, isRead := slices.Repeat([]Condition{Is(NoBin, 0)}, len(f.Bins)), make([]bool, len(f.Rows))
	for k, item := range f.Items {
		if isRead[item.Row] {
			continue
		}
		isRead[item.Row] = true
		for a, b := range f.Rows[item.Row] {
			if b != NoBin {
				witnesses[b] = Is(k, a)
			}
		}
	}
	return witnesses
}
