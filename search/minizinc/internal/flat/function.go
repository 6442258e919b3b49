package flat

import "slices"

// A Function gives a number for some tuples of numbers. It never changes.
type Function interface {
	// Value returns the number, and false if there is none.
	Value(args []int64) (int64, bool)
	// Range returns bounds on the values over domains that are not empty, and whether
	// there is sure to be one.
	Range(args []Domain) (bounds Interval, total bool)
}

func bit(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// A Sum is a constant plus a multiple of each argument. Its value is exact as long as
// the magnitudes of its terms add up to less than Inf.
type Sum struct {
	Factors  []int64
	Constant int64
}

// Value implements [Function].
func (f Sum) Value(args []int64) (int64, bool) {
	sum := f.Constant
	for k, n := range args {
		sum += f.Factors[k] * n
	}
	return sum, true
}

// Range implements [Function].
func (f Sum) Range(args []Domain) (Interval, bool) {
	sum := Point(f.Constant)
	for k, d := range args {
		sum = sum.Plus(d.Hull().Times(Point(f.Factors[k])))
	}
	return sum, true
}

// A Test is 1 if a sum of multiples of the arguments is in a set, and otherwise 0. Every
// comparison and every connective of logic is one.
type Test struct {
	Factors []int64
	Set     Domain
}

// Value implements [Function].
func (f Test) Value(args []int64) (int64, bool) {
	sum, _ := Sum{Factors: f.Factors}.Value(args)
	return bit(f.Set.Has(sum)), true
}

// Range implements [Function].
func (f Test) Range(args []Domain) (Interval, bool) {
	sum, _ := Sum{Factors: f.Factors}.Range(args)
	later := f.Set.from(sum.Lo)
	return Interval{bit(f.Set.Covers(sum)), bit(len(later) > 0 && later[0].Lo <= sum.Hi)}, true
}

// An Extreme is the greatest of one or more arguments, or the least.
type Extreme struct{ Least bool }

// Value implements [Function].
func (f Extreme) Value(args []int64) (int64, bool) {
	if f.Least {
		return slices.Min(args), true
	}
	return slices.Max(args), true
}

// Range implements [Function].
func (f Extreme) Range(args []Domain) (Interval, bool) {
	bounds := args[0].Hull()
	for _, d := range args {
		if i := d.Hull(); f.Least {
			bounds = Interval{min(bounds.Lo, i.Lo), min(bounds.Hi, i.Hi)}
		} else {
			bounds = Interval{max(bounds.Lo, i.Lo), max(bounds.Hi, i.Hi)}
		}
	}
	return bounds, true
}

// A Lookup is the entry at its one argument, counted from 1.
type Lookup struct{ Entries []int64 }

// Value implements [Function].
func (f Lookup) Value(args []int64) (int64, bool) { return entry(f.Entries, args[0]) }

// Range implements [Function].
func (f Lookup) Range(args []Domain) (Interval, bool) {
	return rangeOfEntries(args[0], len(f.Entries), func(k int64) Interval { return Point(f.Entries[k-1]) })
}

// An Element is, of the arguments after the first, the one that the first counts to.
type Element struct{}

// Value implements [Function].
func (Element) Value(args []int64) (int64, bool) { return entry(args[1:], args[0]) }

// Range implements [Function].
func (Element) Range(args []Domain) (Interval, bool) {
	return rangeOfEntries(args[0], len(args)-1, func(k int64) Interval { return args[k].Hull() })
}

func entry(entries []int64, k int64) (int64, bool) {
	if k < 1 || k > int64(len(entries)) {
		return 0, false
	}
	return entries[k-1], true
}

func rangeOfEntries(index Domain, n int, entry func(k int64) Interval) (Interval, bool) {
	valid := index.Within(Interval{1, int64(n)})
	if len(valid) == 0 {
		return Point(0), false
	}
	bounds := entry(valid[0].Lo)
	for k := range valid.Values() {
		bounds = bounds.Join(entry(k))
	}
	return bounds, valid.Hull() == index.Hull()
}
