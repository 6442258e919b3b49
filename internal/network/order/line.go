package order

import (
	"cmp"
	"slices"
)

// lineRounds is how often Line moves each variable towards its neighbours.
const lineRounds = 30

// Line returns the variables in an order that keeps those of each scope close
// together. It starts breadth first from a far end of the graph, and then sorts
// again and again by the mean place of each variable's neighbours.
func Line(n int, scopes [][]int) []int {
	neighbours := make([][]int, n) // as often as they share a scope
	for _, scope := range scopes {
		for _, x := range scope {
			neighbours[x] = append(neighbours[x], scope...)
		}
	}
	order := breadthFirst(neighbours, breadthFirst(neighbours, Indexes(n)))
	mean := make([]float64, n)
	for range lineRounds {
		place := Places(order)
		for x, list := range neighbours {
			sum, count := place[x], 1
			for _, y := range list {
				if y != x {
					sum, count = sum+place[y], count+1
				}
			}
			mean[x] = float64(sum) / float64(count)
		}
		slices.SortStableFunc(order, func(x, y int) int { return cmp.Compare(mean[x], mean[y]) })
	}
	return order
}

// Span returns the mean distance between the ends of a scope under an order.
func Span(order []int, scopes [][]int) float64 {
	place, sum := Places(order), 0.0
	for _, scope := range scopes {
		first, last := len(order), 0
		for _, x := range scope {
			first, last = min(first, place[x]), max(last, place[x])
		}
		sum += float64(last - first)
	}
	return sum / float64(max(len(scopes), 1))
}

// Indexes returns the numbers below n, ascending.
func Indexes(n int) []int {
	order := make([]int, n)
	for x := range order {
		order[x] = x
	}
	return order
}

// Places returns where each variable stands in an order.
func Places(order []int) []int {
	place := make([]int, len(order))
	for k, x := range order {
		place[x] = k
	}
	return place
}
