package sweep

import (
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
)

// fewTuples is the most tuples that Enumerate lists in a sweep.
const fewTuples = 1024

// Enumerate returns a Sweeper of any function, given an estimate of its
// costs. It is exact while few tuples are live, and otherwise knows only that
// estimate. The costs are already scaled. It keeps sizes.
func Enumerate(sizes []int, e Estimator, cost func([]int) int64) Sweeper {
	return newEnumerator(sizes, cost, Estimated(sizes, e), fewTuples)
}

// Complete makes a Sweeper from a bound that keeps all of Sweep's contract but
// exactness, by asking cost once a single position has a choice left.
func Complete(sizes []int, cost func([]int) int64, bound Sweeper) Sweeper {
	return newEnumerator(sizes, cost, bound, 1)
}

type enumerator struct {
	sizes []int
	cost  func([]int) int64
	bound Sweeper
	limit int
	relay func(int, []int64) // e.intercept, bound once

	// The sweep under way.
	weights [][]int64
	settle  func(int, []int64)
	checks  int
	live    []int // the number of finite weights at each position
	few     bool  // the live tuples are few enough to list
	listed  bool

	// Once listed: the live values and their weights at that time, position
	// after position, and the sum for each of their tuples.
	values, starts []int
	before, sums   []int64

	tuple, digits []int
	least         []int64
}

func newEnumerator(sizes []int, cost func([]int) int64, bound Sweeper, limit int) *enumerator {
	n := len(sizes)
	e := &enumerator{
		sizes: sizes, cost: cost, bound: bound, limit: limit,
		live: make([]int, n), starts: make([]int, n+1), tuple: make([]int, n), digits: make([]int, n),
		least: make([]int64, Widest(sizes)),
	}
	e.relay = e.intercept
	return e
}

func (e *enumerator) Sweep(weights [][]int64, settle func(k int, least []int64)) (checks int) {
	e.weights, e.settle, e.checks, e.listed = weights, settle, 0, false
	for k := range e.sizes {
		e.live[k] = Live(weights[k])
	}
	if e.few = e.areFew(); !e.few {
		checks = e.bound.Sweep(weights, e.relay)
		return checks + e.checks
	}
	for k := range e.sizes {
		e.settleExactly(k)
	}
	return e.checks
}

// intercept passes the bound on, until settle has removed enough values.
func (e *enumerator) intercept(k int, least []int64) {
	if e.few {
		e.settleExactly(k)
		return
	}
	e.settle(k, least)
	if live := Live(e.weights[k]); live != e.live[k] {
		e.live[k] = live
		e.few = e.areFew()
	}
}

func (e *enumerator) areFew() bool {
	count := 1
	for _, live := range e.live {
		if count > 1 && live > max(1, e.limit/count) {
			return slices.Contains(e.live, 0)
		}
		count *= live
	}
	return true
}

// list sums every live tuple.
func (e *enumerator) list() {
	e.listed, e.values, e.before, e.sums = true, e.values[:0], e.before[:0], e.sums[:0]
	for k := range e.sizes {
		for a, w := range e.weights[k] {
			if w != Forbidden {
				e.values, e.before = append(e.values, a), append(e.before, w)
			}
		}
		e.starts[k+1] = len(e.values)
	}
	if slices.Contains(e.live, 0) {
		return
	}
	for more := true; more; more = tuple.Next(e.live, e.digits) {
		sum := int64(0)
		for k, digit := range e.digits {
			e.tuple[k] = e.values[e.starts[k]+digit]
			sum += e.before[e.starts[k]+digit]
		}
		e.sums = append(e.sums, arith.Add(sum, e.cost(e.tuple)))
	}
	e.checks += len(e.sums)
}

// settleExactly settles position k from the sums. It then minimises that
// position out of them, so that the next one always varies slowest.
func (e *enumerator) settleExactly(k int) {
	if !e.listed {
		e.list()
		for j := range k {
			e.eliminate(j)
		}
	}
	least := e.least[:e.sizes[k]]
	Fill(least, Forbidden)
	if len(e.sums) > 0 {
		block := len(e.sums) / e.live[k]
		for i, a := range e.values[e.starts[k]:e.starts[k+1]] {
			least[a] = slices.Min(e.sums[i*block : (i+1)*block])
		}
	}
	e.settle(k, least)
	e.eliminate(k)
}

func (e *enumerator) eliminate(k int) {
	if len(e.sums) == 0 {
		return
	}
	block := len(e.sums) / e.live[k]
	for i, a := range e.values[e.starts[k]:e.starts[k+1]] {
		change := arith.Add(e.weights[k][a], -e.before[e.starts[k]+i])
		for j, sum := range e.sums[i*block : (i+1)*block] {
			if sum = arith.Add(sum, change); i == 0 || sum < e.sums[j] {
				e.sums[j] = sum
			}
		}
	}
	e.sums = e.sums[:block]
}
