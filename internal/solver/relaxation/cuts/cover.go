package cuts

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/softac-go/softac/internal/solver/relaxation/program"
)

// mostProfit limits the right-hand side of a lifted cover.
const mostProfit = 1 << 10

// An item of a knapsack is a 0-1 column, or its complement.
type item struct {
	program.Literal
	weight int64
	x      float64
	profit int64 // its coefficient in the cut
}

// knapsack returns what a row says of its 0-1 columns, when the others take the least room.
func (s *Separator) knapsack(terms []program.Term, capacity int64) ([]item, int64) {
	var items []item
	for _, t := range terms {
		j, a := t.Column, t.Coefficient
		lower, upper := s.box.Lower[j], s.box.Upper[j]
		switch capacity -= min(a*lower, a*upper); {
		case lower != 0 || upper != 1:
		case a > 0:
			items = append(items, item{Literal: program.LiteralOf(j, 1), weight: a, x: s.x[j]})
		default:
			items = append(items, item{Literal: program.LiteralOf(j, 0), weight: -a, x: 1 - s.x[j]})
		}
	}
	return items, capacity
}

// cover looks for a lifted cover of a row (Gu, Nemhauser and Savelsbergh 1998). The items
// that the solution packs whole are taken as packed, and lifted down after the fractional ones.
func (s *Separator) cover(terms []program.Term, upper int64) {
	items, capacity := s.knapsack(terms, upper)
	slices.SortStableFunc(items, func(a, b item) int { return cmp.Or(cmp.Compare(b.x, a.x), cmp.Compare(b.weight, a.weight)) })
	packed := 0
	for ; packed < len(items) && items[packed].x > 1-integral; packed++ {
		capacity -= items[packed].weight
	}
	end, excess := packed, -capacity
	for ; end < len(items) && excess <= 0; end++ {
		excess += items[end].weight
	}
	if capacity < 0 || excess <= 0 || end-packed > mostProfit {
		return
	}
	l := lifting{capacity: capacity, bound: -1, weights: []int64{0}}
	for k := end - 1; k >= packed; k-- { // a minimal cover
		if it := &items[k]; it.weight < excess {
			excess -= it.weight
		} else {
			l.bound++
			l.add(it, 1)
		}
	}
	var later []*item
	for k := packed; k < len(items); k++ {
		switch it := &items[k]; {
		case it.profit > 0:
		case it.x > integral && it.weight <= l.capacity:
			l.up(it)
		default:
			later = append(later, it)
		}
	}
	for k := range packed {
		if l.down(&items[k]); l.bound > mostProfit {
			return
		}
	}
	for _, it := range later {
		l.up(it)
	}
	s.spend(l.work)

	var cut []program.Term
	for _, it := range items {
		if it.profit > 0 {
			cut = append(cut, program.Term{Column: it.Column(), Coefficient: it.profit * (2*it.Value() - 1)})
			l.bound -= it.profit * (1 - it.Value())
		}
	}
	s.keep(cut, l.bound)
}

// A lifting holds that the items added so far, within the capacity, profit at most the bound.
type lifting struct {
	capacity, bound int64
	// weights[p] is the least weight of those items that profits p or more. It stops
	// short at more than mostProfit.
	weights []int64
	work    int
}

// most returns the greatest profit within a capacity.
func (l *lifting) most(capacity int64) int64 {
	return int64(sort.Search(len(l.weights), func(p int) bool { return l.weights[p] > capacity }) - 1)
}

func (l *lifting) add(it *item, profit int64) {
	if it.profit = profit; profit == 0 {
		return
	}
	old := len(l.weights)
	for len(l.weights) < min(old+int(profit), mostProfit+2) {
		l.weights = append(l.weights, math.MaxInt64)
	}
	for p := len(l.weights) - 1; p > 0; p-- {
		l.weights[p] = min(l.weights[p], l.weights[max(0, p-int(profit))]+it.weight)
	}
	l.work += len(l.weights)
}

// up adds an item that was taken as left out.
func (l *lifting) up(it *item) { l.add(it, l.bound-max(0, l.most(l.capacity-it.weight))) }

// down adds an item that was taken as packed.
func (l *lifting) down(it *item) {
	l.capacity += it.weight
	profit := max(0, l.most(l.capacity)-l.bound)
	l.bound += profit
	l.add(it, profit)
}
