package constraint

import (
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

// banded is a binary function that is piecewise linear in the difference x - y.
type banded struct {
	shape
	bands []band // where it is finite
}

// A band is a run of differences over which the cost is linear.
type band struct {
	from, to    int
	cost, slope int64 // cost is at from
}

func (b band) at(difference int) int64 { return b.cost + b.slope*int64(difference-b.from) }

// newBanded returns the function with the given cost, which starts a new linear
// or forbidden piece only at the breaks.
func newBanded(sizeX, sizeY int, cost func(difference int64) int64, breaks ...int64) banded {
	f := banded{shape: shape{sizes: []int{sizeX, sizeY}}}
	from, end := int64(1-sizeY), int64(sizeX)
	slices.Sort(breaks)
	for _, next := range append(breaks, end) {
		if next = min(next, end); next <= from {
			continue
		}
		if first, last := cost(from), cost(next-1); first != Forbidden {
			f.bands = append(f.bands, band{int(from), int(next - 1), first, (last - first) / max(1, next-1-from)})
			f.least, f.most = min(f.least, first, last), max(f.most, first, last)
		}
		from = next
	}
	return f
}

// Cost returns the cost of a pair of value indexes.
func (f *banded) Cost(tuple []int) int64 {
	difference := tuple[0] - tuple[1]
	for _, b := range f.bands {
		if b.from <= difference && difference <= b.to {
			return b.at(difference)
		}
	}
	return Forbidden
}

// distance returns how far a pair's difference is from the nearest that is allowed,
// or 0 if there is none.
func (f *banded) distance(tuple []int) int64 {
	difference, nearest := tuple[0]-tuple[1], 0
	for i, b := range f.bands {
		if d := max(b.from-difference, difference-b.to, 0); i == 0 || d < nearest {
			nearest = d
		}
	}
	return int64(nearest)
}

// Sweeper is exact, in time linear in the sizes.
func (f *banded) Sweeper(scale int64) sweep.Sweeper {
	return newPairSweeper(f.sizes, f.newWindow(scale).minimise)
}

// A window finds minima over a band as it slides along the other variable.
type window struct {
	bands [2][]band // scaled, in each position's value less the other's
	queue []int     // the values in the window that may yet be its cheapest
}

func (f *banded) newWindow(scale int64) *window {
	w := &window{queue: make([]int, sweep.Widest(f.sizes))}
	for _, b := range f.bands {
		w.bands[0] = append(w.bands[0], band{b.from, b.to, b.cost * scale, b.slope * scale})
		w.bands[1] = append(w.bands[1], band{-b.to, -b.from, b.at(b.to) * scale, -b.slope * scale})
	}
	return w
}

// minimise sets least[a] to the least cost plus weight of the other position's
// value, when position k holds a.
func (w *window) minimise(k int, other, least []int64) {
	sweep.Fill(least, Forbidden)
	for _, band := range w.bands[k] {
		queue, b := w.queue[:0], 0
		for a := range least {
			for len(queue) > 0 && a-queue[0] > band.to {
				queue = queue[1:]
			}
			sum := func(b int) int64 { return other[b] + band.at(a-b) }
			for b = max(b, a-band.to); b <= a-band.from && b < len(other); b++ {
				if other[b] == Forbidden {
					continue
				}
				for len(queue) > 0 && sum(queue[len(queue)-1]) >= sum(b) {
					queue = queue[:len(queue)-1]
				}
				queue = append(queue, b)
			}
			if len(queue) > 0 {
				least[a] = min(least[a], sum(queue[0]))
			}
		}
	}
}

// A pairSweeper sweeps a binary function that can minimise out either position.
type pairSweeper struct {
	minimise func(k int, other, least []int64)
	least    []int64
}

func newPairSweeper(sizes []int, minimise func(k int, other, least []int64)) *pairSweeper {
	return &pairSweeper{minimise, make([]int64, sweep.Widest(sizes))}
}

func (s *pairSweeper) Sweep(weights [][]int64, settle func(k int, least []int64)) (checks int) {
	for k := range 2 {
		least := s.least[:len(weights[k])]
		s.minimise(k, weights[1-k], least)
		for a, w := range weights[k] {
			least[a] = arith.Add(least[a], w)
		}
		settle(k, least)
	}
	return 2 * (len(weights[0]) + len(weights[1]))
}
