package flat

import "slices"

// A global is a function that is 1 where it holds, and has no value elsewhere.
type global struct{}

// Range implements [Function].
func (global) Range([]Domain) (Interval, bool) { return Point(1), false }

// AllDifferent holds if no two arguments are equal.
type AllDifferent struct{ global }

// Value implements [Function].
func (AllDifferent) Value(args []int64) (int64, bool) {
	return 1, len(slices.Compact(slices.Sorted(slices.Values(args)))) == len(args)
}

// A Cardinality holds if each value that it lists occurs as often as it allows.
type Cardinality struct {
	global
	Counts map[int64]Interval
}

// Value implements [Function].
func (f Cardinality) Value(args []int64) (int64, bool) {
	counts := map[int64]int64{}
	for _, n := range args {
		counts[n]++
	}
	for value, allowed := range f.Counts {
		if !allowed.Has(counts[value]) {
			return 1, false
		}
	}
	return 1, true
}

// Cumulative holds if tasks never demand more than a capacity. Its arguments are the
// starts, the durations, the demands and the capacity. None but a start may be negative.
type Cumulative struct{ global }

// Value implements [Function].
func (Cumulative) Value(args []int64) (int64, bool) {
	n := len(args) / 3
	starts, durations, demands, spare := args[:n], args[n:2*n], args[2*n:3*n], args[3*n]
	if slices.Min(args[n:]) < 0 {
		return 1, false
	}
	var changes [][]int64 // a time, and the demand that is added then
	for k, start := range starts {
		changes = append(changes, []int64{start, demands[k]}, []int64{start + durations[k], -demands[k]})
	}
	slices.SortFunc(changes, slices.Compare)
	for _, change := range changes {
		if spare -= change[1]; spare < 0 {
			return 1, false
		}
	}
	return 1, true
}

// A Circuit holds if its arguments, as the successors of nodes that are numbered from
// First, lead through all the nodes in one cycle. No node is its own successor.
type Circuit struct {
	global
	First int64
}

// Value implements [Function].
func (f Circuit) Value(args []int64) (int64, bool) {
	node := int64(0)
	for step := range args {
		next := args[node] - f.First
		if next == node || next < 0 || next >= int64(len(args)) || next == 0 != (step == len(args)-1) {
			return 1, false
		}
		node = next
	}
	return 1, true
}

// An Inverse holds if the two halves of its arguments are functions that undo each other.
type Inverse struct {
	global
	First [2]int64 // the index at which each half starts
}

// Value implements [Function].
func (f Inverse) Value(args []int64) (int64, bool) {
	there, back := args[:len(args)/2], args[len(args)/2:]
	for i, j := range there {
		if k, ok := entry(back, j-f.First[1]+1); !ok || k != f.First[0]+int64(i) {
			return 1, false
		}
	}
	return 1, true
}

// A BinPacking holds if the items in each bin weigh no more than it takes. Its arguments
// are the bins of the items, which are numbered from First.
type BinPacking struct {
	global
	Weights, Capacities []int64
	First               int64
}

// Value implements [Function].
func (f BinPacking) Value(args []int64) (int64, bool) {
	spare := slices.Clone(f.Capacities)
	for item, bin := range args {
		if bin -= f.First; bin < 0 || bin >= int64(len(spare)) || spare[bin] < f.Weights[item] {
			return 1, false
		}
		spare[bin] -= f.Weights[item]
	}
	return 1, !slices.ContainsFunc(spare, func(n int64) bool { return n < 0 })
}

// A BinLoads holds if the items in each bin weigh just its load. Its arguments are the bins
// of the items, which are numbered from First, and then the loads.
type BinLoads struct {
	global
	Weights []int64
	First   int64
}

// Value implements [Function].
func (f BinLoads) Value(args []int64) (int64, bool) {
	spare := slices.Clone(args[len(f.Weights):])
	for item, weight := range f.Weights {
		bin := args[item] - f.First
		if bin < 0 || bin >= int64(len(spare)) || spare[bin] < weight {
			return 1, false
		}
		spare[bin] -= weight
	}
	return 1, !slices.ContainsFunc(spare, func(n int64) bool { return n != 0 })
}
