package constraint

// A Tracker follows one function as its tuple changes, from the tuple of zeros.
// It serves one goroutine, and does not allocate.
// It is an alias, so that wcsp.Tracker is the same type.
type Tracker = interface {
	// Set gives position k the value a.
	Set(k, a int)
	// Value returns the tuple's cost and a violation of 0, if it is allowed.
	// Otherwise the violation is positive, and grows with how far the tuple is from
	// being allowed, and the cost is that of the soft part.
	Value() (cost, violation int64)
}

// A Trackable is a function that knows a better way to be tracked than asking
// for its cost afresh.
type Trackable interface {
	// Tracker returns a new one, or nil if it has no method.
	Tracker() Tracker
}

// Track returns a tracker of any function.
func Track(f Function) Tracker {
	if own, ok := f.(Trackable); ok {
		if t := own.Tracker(); t != nil {
			return t
		}
	}
	return newRecomputer(f, func([]int) int64 { return 1 })
}

// A recomputer asks for the cost afresh, and grades a forbidden tuple.
type recomputer struct {
	f         Function
	violation func(tuple []int) int64
	tuple     []int
}

func newRecomputer(f Function, violation func([]int) int64) *recomputer {
	return &recomputer{f, violation, make([]int, len(f.Sizes()))}
}

func (t *recomputer) Set(k, a int) { t.tuple[k] = a }

func (t *recomputer) Value() (cost, violation int64) {
	if cost = t.f.Cost(t.tuple); cost == Forbidden {
		return 0, max(1, t.violation(t.tuple))
	}
	return cost, 0
}

// graded returns the Value of some units of violation under a weight.
func graded(weight, units int64) (cost, violation int64) {
	if weight == Forbidden {
		return 0, max(units, 0)
	}
	return Penalty(weight, units), 0
}

// A census counts the symbols of a tuple, and tells of each count that changes.
type census struct {
	symbols Symbols
	tuple   []int
	times   []int64
	changed func(symbol int, from, to int64)
}

func newCensus(symbols Symbols, count int, changed func(symbol int, from, to int64)) *census {
	c := &census{symbols, make([]int, len(symbols)), make([]int64, count), changed}
	for _, row := range symbols {
		c.add(row[0], 1)
	}
	return c
}

func (c *census) add(symbol int, times int64) {
	c.changed(symbol, c.times[symbol], c.times[symbol]+times)
	c.times[symbol] += times
}

func (c *census) Set(k, a int) {
	c.add(c.symbols[k][c.tuple[k]], -1)
	c.add(c.symbols[k][a], 1)
	c.tuple[k] = a
}

// A censusTracker is a Tracker whose value follows from the counts.
type censusTracker struct {
	*census
	value func() (cost, violation int64)
}

func (t censusTracker) Value() (cost, violation int64) { return t.value() }
