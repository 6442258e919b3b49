package flat

import (
	"slices"
	"sort"
)

// A Table has a value for the tuples that it lists.
type Table struct {
	Rows [][]int64 // in order: a tuple, and then its value
}

// NewTable returns the table that is 1 for these tuples, which lie end to end.
func NewTable(arity int, tuples []int64) Table {
	rows, cells := make([][]int64, 0, len(tuples)/arity), make([]int64, 0, len(tuples)+len(tuples)/arity)
	for tuple := range slices.Chunk(tuples, arity) {
		cells = append(append(cells, tuple...), 1)
		rows = append(rows, cells[len(cells)-arity-1:])
	}
	slices.SortFunc(rows, slices.Compare)
	return Table{slices.CompactFunc(rows, slices.Equal)}
}

// Column returns column k of the tuples as a function of the others, and false if it is none.
func (f Table) Column(k int) (Table, bool) {
	rows := make([][]int64, len(f.Rows))
	for i, row := range f.Rows {
		rows[i] = slices.Concat(row[:k], row[k+1:len(row)-1], row[k:k+1])
	}
	slices.SortFunc(rows, slices.Compare)
	rows = slices.CompactFunc(rows, func(a, b []int64) bool { return slices.Equal(a[:len(a)-1], b[:len(b)-1]) })
	return Table{rows}, len(rows) == len(f.Rows)
}

// Value implements [Function].
func (f Table) Value(args []int64) (int64, bool) {
	i, found := sort.Find(len(f.Rows), func(i int) int { return slices.Compare(args, f.Rows[i][:len(args)]) })
	if !found {
		return 0, false
	}
	return f.Rows[i][len(args)], true
}

// Range implements [Function].
func (f Table) Range(args []Domain) (Interval, bool) {
	if len(f.Rows) == 0 {
		return Point(0), false
	}
	bounds := Point(f.Rows[0][len(args)])
	for _, row := range f.Rows {
		bounds = bounds.Join(Point(row[len(args)]))
	}
	return bounds, false
}

// An Automaton reads its arguments in turn. If it ends in a final state, its value is
// the cost of its steps. States and symbols count from 1, and the state 0 is failure.
type Automaton struct {
	Symbols     int64
	Next, Costs []int64 // by state and then by symbol; Costs may be nil
	Start       int64
	Final       Domain
}

// Step returns where a symbol leads from a state that is not 0, and at what cost.
func (f Automaton) Step(state, symbol int64) (next, cost int64) {
	if symbol < 1 || symbol > f.Symbols {
		return 0, 0
	}
	at := (state-1)*f.Symbols + symbol - 1
	if f.Costs != nil {
		cost = f.Costs[at]
	}
	return f.Next[at], cost
}

// Value implements [Function].
func (f Automaton) Value(args []int64) (int64, bool) {
	state, sum := f.Start, int64(0)
	for _, symbol := range args {
		next, cost := f.Step(state, symbol)
		if state, sum = next, sum+cost; state == 0 {
			return 0, false
		}
	}
	return sum, f.Final.Has(state)
}

// Range implements [Function].
func (f Automaton) Range(args []Domain) (Interval, bool) {
	if len(f.Costs) == 0 {
		return Point(0), false
	}
	sums := map[int64]Interval{f.Start: {}} // by state
	for _, d := range args {
		later, symbols := map[int64]Interval{}, d.Within(Interval{1, f.Symbols})
		for state, sum := range sums {
			for symbol := range symbols.Values() {
				next, cost := f.Step(state, symbol)
				if other, reached := later[next]; reached {
					later[next] = other.Join(sum.Plus(Point(cost)))
				} else if next != 0 {
					later[next] = sum.Plus(Point(cost))
				}
			}
		}
		sums = later
	}
	bounds := Interval{Inf, -Inf}
	for state, sum := range sums {
		if f.Final.Has(state) {
			bounds = bounds.Join(sum)
		}
	}
	if bounds.Size() == 0 {
		return Point(0), false
	}
	return bounds, false
}
