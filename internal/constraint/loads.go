package constraint

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

var _ = register("loads", decodeLoads, drawLoads)

// NoBin is the bin of a value that puts its item in none.
const NoBin = -1

// MaxLoad limits the magnitude of the span of a bin that has a load variable.
const MaxLoad = MaxMagnitude / 2

// Unbounded is the span of all numbers.
var Unbounded = Span{math.MinInt64, math.MaxInt64}

// Loads wants the load of each bin, which is the total size of the items in it, to lie within
// that bin's span. The violation is the total by which the loads miss.
//
// Position k holds item k. Any later positions are load variables, one for each of the Defined
// bins, whose load must be the low end of its span plus the variable's index.
//
// It stands for a sum for each bin, but takes the room of its items, its bins and its rows.
type Loads struct {
	Rows    [][]int32 // each has a bin, or NoBin, for each value of the items that share it
	Items   []Item
	Bins    []Span // math.MinInt64 and math.MaxInt64 stand for no bound
	Defined []int  // ascending
	Weight  int64  // Forbidden if any bin is defined
	shape
	reach []Span // by bin: bounds on its load
}

// An Item is something that a position puts in a bin.
type Item struct {
	Row  int
	Size int64 // of either sign, or 0
}

// NewLoads returns the function with these fields.
func NewLoads(rows [][]int32, items []Item, bins []Span, defined []int, weight int64) (*Loads, error) {
	f := &Loads{Rows: rows, Items: items, Bins: make([]Span, len(bins)), Defined: defined, Weight: weight}
	for b, span := range bins {
		if span.Low > span.High {
			return nil, fmt.Errorf("the lower bound %d is above the upper bound %d", span.Low, span.High)
		}
		f.Bins[b] = span.limited()
	}
	if err := f.measure(); err != nil {
		return nil, err
	}
	for b, span := range f.Bins {
		f.allow(Penalty(weight, max(span.miss(f.reach[b].Low), span.miss(f.reach[b].High))))
	}
	return f, nil
}

var errMalformedLoads = errors.New("the bins are malformed")

// measure checks the fields, and works out the sizes and each bin's reach.
func (f *Loads) measure() error {
	f.sizes = make([]int, 0, len(f.Items)+len(f.Defined))
	extremes, magnitudes := make([]Span, len(f.Rows)), make([]int64, len(f.Rows)) // of each row's items
	for _, item := range f.Items {
		if item.Row < 0 || item.Row >= len(f.Rows) || len(f.Rows[item.Row]) == 0 {
			return errMalformedLoads
		}
		f.sizes = append(f.sizes, len(f.Rows[item.Row]))
		extremes[item.Row] = extremes[item.Row].Plus(spanTo(item.Size))
		magnitudes[item.Row] = Plus(magnitudes[item.Row], over(max(item.Size, 0), min(item.Size, 0)))
	}
	for r, row := range f.Rows {
		if slices.ContainsFunc(row, func(b int32) bool { return b < NoBin || int(b) >= len(f.Bins) }) {
			return errMalformedLoads
		}
		if all := extremes[r].Low + extremes[r].High; isCertain(row) {
			extremes[r] = Span{all, all}
		}
	}
	f.reach = make([]Span, len(f.Bins))
	totals := make([]int64, len(f.Bins)) // of the magnitudes
	for r, b := range f.RowBins {
		totals[b], f.reach[b] = Plus(totals[b], magnitudes[r]), f.reach[b].Plus(extremes[r])
	}
	if slices.ContainsFunc(totals, func(total int64) bool { return total > MaxMagnitude }) {
		return errTooLarge
	}
	for j, b := range f.Defined {
		if b < 0 || b >= len(f.Bins) || j > 0 && b <= f.Defined[j-1] || f.Weight != Forbidden {
			return errMalformedLoads
		}
		span := f.Bins[b]
		if !(Span{-MaxLoad, MaxLoad}).covers(span) || span.High-span.Low >= math.MaxInt32 {
			return errors.New("a load has too wide a range for a variable")
		}
		f.sizes = append(f.sizes, int(span.High-span.Low+1))
	}
	return nil
}

// isCertain reports whether all the values of a row lead to one bin.
func isCertain(row []int32) bool {
	return !slices.ContainsFunc(row, func(b int32) bool { return b != row[0] })
}

// spanTo returns the span between 0 and n.
func spanTo(n int64) Span { return Span{min(n, 0), max(n, 0)} }

// RowBins yields each row with each of its bins, once however many values lead there.
func (f *Loads) RowBins(yield func(row, bin int) bool) {
	latest := make([]int, len(f.Bins)) // by bin: 1 + the last row that had it
	for r, row := range f.Rows {
		for _, b := range row {
			if b == NoBin || latest[b] == r+1 {
				continue
			}
			latest[b] = r + 1
			if !yield(r, int(b)) {
				return
			}
		}
	}
}

// Reach bounds the load of a bin, whatever its span.
func (f *Loads) Reach(bin int) Span { return f.reach[bin] }

// BinOf returns the bin in which the value a puts item k, or NoBin.
func (f *Loads) BinOf(k, a int) int { return int(f.Rows[f.Items[k].Row][a]) }

// In appends the load of each bin. It reads only the items of the tuple.
func (f *Loads) In(loads []int64, tuple []int) []int64 {
	first := len(loads)
	loads = append(loads, make([]int64, len(f.Bins))...)
	for k, item := range f.Items {
		if b := f.BinOf(k, tuple[k]); b != NoBin {
			loads[first+b] += item.Size
		}
	}
	return loads
}

// Inputs returns the number of positions from which Fill works out the others.
func (f *Loads) Inputs() int { return len(f.Items) }

// Fill gives each load variable of a tuple the index that the items call for, or the nearest that it has.
func (f *Loads) Fill(tuple []int) {
	loads := f.In(nil, tuple)
	for j, b := range f.Defined {
		span := f.Bins[b]
		tuple[len(f.Items)+j] = int(clamp(loads[b], span.Low, span.High) - span.Low)
	}
}

// wanted returns the span of a bin whose load variable has the index a.
func (f *Loads) wanted(bin, a int) Span {
	load := f.Bins[bin].Low + int64(a)
	return Span{load, load}
}

// Cost returns the weight times the violation.
func (f *Loads) Cost(tuple []int) int64 {
	violation, j := int64(0), 0
	for b, load := range f.In(make([]int64, 0, 128), tuple) {
		span := f.Bins[b]
		if j < len(f.Defined) && f.Defined[j] == b {
			span = f.wanted(b, tuple[len(f.Items)+j])
			j++
		}
		violation = Plus(violation, span.miss(load))
	}
	return Penalty(f.Weight, violation)
}

// Tracker implements Trackable.
func (f *Loads) Tracker() Tracker {
	tuple := make([]int, len(f.sizes))
	t := &loadsTracker{f: f, tuple: tuple, loads: f.In(nil, tuple), spans: slices.Clone(f.Bins)}
	for _, b := range f.Defined {
		t.spans[b] = f.wanted(b, 0)
	}
	for b := range t.spans {
		t.violation.add(t.spans[b].miss(t.loads[b]))
	}
	return t
}

type loadsTracker struct {
	f         *Loads
	tuple     []int
	loads     []int64
	spans     []Span
	violation wideSum
}

func (t *loadsTracker) Set(k, a int) {
	if items := t.f.Items; k < len(items) {
		t.shift(t.f.BinOf(k, t.tuple[k]), -items[k].Size)
		t.shift(t.f.BinOf(k, a), items[k].Size)
	} else {
		b := t.f.Defined[k-len(items)]
		t.change(b, t.loads[b], t.f.wanted(b, a))
	}
	t.tuple[k] = a
}

func (t *loadsTracker) shift(b int, size int64) {
	if b != NoBin {
		t.change(b, t.loads[b]+size, t.spans[b])
	}
}

func (t *loadsTracker) change(b int, load int64, span Span) {
	t.violation.add(span.miss(load) - t.spans[b].miss(t.loads[b]))
	t.loads[b], t.spans[b] = load, span
}

func (t *loadsTracker) Value() (cost, violation int64) {
	return graded(t.f.Weight, t.violation.saturated())
}

// A wideSum is a total that is not negative, and may pass 2^63. It is high times 2^32, plus low.
type wideSum struct{ high, low int64 }

func (s *wideSum) add(n int64) {
	s.low += n & math.MaxUint32
	s.high += n>>32 + s.low>>32
	s.low &= math.MaxUint32
}

func (s wideSum) saturated() int64 {
	if s.high > huge>>32 {
		return huge
	}
	return s.high<<32 + s.low
}

// Sweeper bounds the function by the least and the greatest load of each bin.
func (f *Loads) Sweeper(scale int64) sweep.Sweeper {
	if !penalises(f.Weight, scale) {
		return nil
	}
	n := len(f.Bins)
	e := &loadsEstimator{f: f, scale: scale, reach: make([]Span, n), spans: make([]Span, n), latest: make([]int, n), certain: make([]bool, len(f.Items))}
	return complete(f, scale, sweep.Estimated(f.sizes, e))
}

type loadsEstimator struct {
	f            *Loads
	scale        int64
	reach, spans []Span // by bin, under the values that are left
	latest       []int  // by bin: 1 + the last item that was counted in it
	certain      []bool // by item: whether it has one bin left
	violation    wideSum
}

func (e *loadsEstimator) Prepare(weights [][]int64) (checks int) {
	f := e.f
	clear(e.reach)
	clear(e.latest)
	for k := range f.Items {
		e.count(k, weights[k])
		checks += 3 * len(weights[k])
	}
	copy(e.spans, f.Bins)
	for j, b := range f.Defined {
		left := valuesLeft(weights[len(f.Items)+j])
		e.spans[b] = Span{f.Bins[b].Low + left.Low, f.Bins[b].Low + left.High}
		checks += f.sizes[len(f.Items)+j]
	}
	e.violation = wideSum{}
	for b, span := range e.spans {
		e.violation.add(span.gap(e.reach[b]))
	}
	return checks + len(f.Bins)
}

// valuesLeft returns the first and the last index whose weight is finite. There must be one.
func valuesLeft(weights []int64) Span {
	left := indexes(len(weights))
	for weights[left.Low] == Forbidden {
		left.Low++
	}
	for weights[left.High] == Forbidden {
		left.High--
	}
	return left
}

// count adds an item to the reach of the bins that it can still go in.
func (e *loadsEstimator) count(k int, weights []int64) {
	size, first := e.f.Items[k].Size, e.f.BinOf(k, int(valuesLeft(weights).Low))
	e.certain[k] = true
	for a, w := range weights {
		b := e.f.BinOf(k, a)
		if w == Forbidden {
			continue
		}
		e.certain[k] = e.certain[k] && b == first
		if b != NoBin && e.latest[b] != k+1 {
			e.latest[b], e.reach[b] = k+1, e.reach[b].Plus(spanTo(size))
		}
	}
	if e.certain[k] && first != NoBin {
		e.reach[first] = e.reach[first].holding(size)
	}
}

// holding narrows the reach of a bin to where it holds an item that it might have held.
func (s Span) holding(size int64) Span { return s.Plus(Span{max(size, 0), min(size, 0)}) }

// gap returns how far apart two spans are.
func (s Span) gap(t Span) int64 { return over(s.Low, t.High) + over(t.Low, s.High) }

func (e *loadsEstimator) Estimate(k int, least []int64) {
	f := e.f
	for a := range least {
		violation := e.violation
		if k >= len(f.Items) {
			b := f.Defined[k-len(f.Items)]
			violation.add(f.wanted(b, a).gap(e.reach[b]) - e.spans[b].gap(e.reach[b]))
		} else if b := f.BinOf(k, a); b != NoBin && !e.certain[k] {
			violation.add(e.spans[b].gap(e.reach[b].holding(f.Items[k].Size)) - e.spans[b].gap(e.reach[b]))
		}
		least[a] = arith.Scale(Penalty(f.Weight, violation.saturated()), e.scale)
	}
}

// Restrict implements Restricter, unless a load variable is mapped. The bins keep their numbers.
// One that no item can change any more is a piece of its own.
func (f *Loads) Restrict(slots []tuple.Slot, sizes []int) ([]Piece, bool) {
	rows, items, positions, fixed := f.restrictItems(slots)
	isOpen := make([]bool, len(f.Bins))
	for _, row := range rows {
		for _, b := range row {
			if b != NoBin {
				isOpen[b] = true
			}
		}
	}
	bins, variables := slices.Clone(f.Bins), slices.Repeat([]int{tuple.Fixed}, len(f.Bins))
	for j, b := range f.Defined {
		slot := slots[len(f.Items)+j]
		if slot.Var == tuple.Fixed {
			bins[b] = f.wanted(b, slot.Map[0])
		} else if slot.Map != nil {
			return nil, false
		}
		variables[b] = slot.Var
	}
	var pieces []Piece
	var defined []int
	settled := int64(0) // the violation of the bins that are closed
	for b, y := range variables {
		span := bins[b].Less(fixed[b])
		bins[b] = Unbounded
		switch {
		case isOpen[b] && y != tuple.Fixed:
			bins[b], defined, positions = span, append(defined, b), append(positions, y)
		case isOpen[b]:
			bins[b] = span
		case y != tuple.Fixed:
			pin, _ := BoundedPiece(sizes, Index(y, 0), Span{-span.Low, -span.Low}, Inside, Forbidden) // an index is small
			pieces = append(pieces, pin...)
		default:
			settled = Plus(settled, span.miss(0))
		}
	}
	if settled > 0 {
		constant, _ := BoundedPiece(sizes, Form{}, Span{math.MinInt64, -1}, Near, Penalty(f.Weight, settled))
		pieces = append(pieces, constant...)
	}
	g, err := NewLoads(rows, items, bins, defined, f.Weight)
	if err != nil {
		return nil, false
	}
	return append(pieces, Piece{positions, g}), true
}

// restrictItems returns the items that are not fixed, with their rows and their slots'
// variables, and the load that the others put in each bin.
func (f *Loads) restrictItems(slots []tuple.Slot) (rows [][]int32, items []Item, variables []int, fixed []int64) {
	fixed = make([]int64, len(f.Bins))
	kept, mapped := map[int]int{}, map[string]int{} // the new number of a row, by its old one or by its bins
	var key Record
	for k, item := range f.Items {
		slot, row := slots[k], f.Rows[item.Row]
		if slot.Var == tuple.Fixed {
			if b := row[slot.Map[0]]; b != NoBin {
				fixed[b] += item.Size
			}
			continue
		}
		r, known := kept[item.Row]
		if slot.Map != nil {
			row = restrictedRow(row, slot)
			key = key[:0].Row(row)
			r, known = mapped[string(key)]
		}
		switch {
		case known:
		case slot.Map == nil:
			r, kept[item.Row], rows = len(rows), len(rows), append(rows, row)
		default:
			r, mapped[string(key)], rows = len(rows), len(rows), append(rows, row)
		}
		items, variables = append(items, Item{r, item.Size}), append(variables, slot.Var)
	}
	return rows, items, variables, fixed
}

func (f *Loads) alwaysHolds() bool {
	for b, span := range f.Bins {
		if !span.covers(f.reach[b]) {
			return f.Weight == 0
		}
	}
	return len(f.Defined) == 0
}

func (f *Loads) reweigh(change func(int64) int64) Function {
	if len(f.Defined) > 0 {
		return f
	}
	g, _ := NewLoads(f.Rows, f.Items, f.Bins, nil, change(f.Weight))
	return g
}

func (f *Loads) encode(r Record) Record {
	r = r.Ints(len(f.Rows), len(f.Items), len(f.Bins), len(f.Defined))
	for _, row := range f.Rows {
		r = r.Ints(len(row)).Row(row)
	}
	for _, item := range f.Items {
		r = r.Numbers(int64(item.Row), item.Size)
	}
	for _, span := range f.Bins {
		r = r.Numbers(span.Low, span.High)
	}
	return r.Ints(f.Defined...).Numbers(f.Weight)
}

func decodeLoads(r *reader) (*Loads, error) {
	counts := r.ints(4)
	rows, items, bins := make([][]int32, r.count(counts[0])), make([]Item, r.count(counts[1])), make([]Span, r.count(counts[2]))
	for i := range rows {
		for _, b := range r.numbers(r.count(r.ints(1)[0])) {
			rows[i] = append(rows[i], int32(clamp(b, NoBin-1, math.MaxInt32)))
		}
	}
	for k := range items {
		p := r.numbers(2)
		items[k] = Item{int(clamp(p[0], -1, math.MaxInt32)), p[1]}
	}
	for b := range bins {
		p := r.numbers(2)
		bins[b] = Span{p[0], p[1]}
	}
	return NewLoads(rows, items, bins, r.ints(r.count(counts[3])), r.numbers(1)[0])
}

func drawLoads(random *rand.Rand, sizes []int, weight int64) Constraint {
	bins, count := make([]Span, 1+random.IntN(3)), len(sizes)
	var defined []int
	for b := len(bins) - 1; b >= 0; b-- {
		bins[b] = drawSpan(random, Span{0, int64(len(sizes))})
		if weight == Forbidden && count > 0 && random.IntN(3) == 0 {
			count--
			low := random.Int64N(3) - 1
			bins[b], defined = Span{low, low + int64(sizes[count]-1)}, slices.Insert(defined, 0, b)
		}
	}
	var rows [][]int32
	var items []Item
	for _, size := range sizes[:count] {
		r := slices.IndexFunc(rows, func(row []int32) bool { return len(row) == size })
		if r < 0 || random.IntN(2) == 0 {
			r, rows = len(rows), append(rows, drawRows(random, []int{size}, NoBin, int32(len(bins)-1))[0])
		}
		items = append(items, Item{r, random.Int64N(5) - 1})
	}
	f, _ := NewLoads(rows, items, bins, defined, weight)
	return f
}
