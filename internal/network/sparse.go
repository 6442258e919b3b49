package network

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/wcsp"
)

// A sparsePair sweeps a sparse binary table in the space of its listed tuples.
type sparsePair struct {
	fallback wcsp.Cost
	sizes    []int
	listed   [2][]pairTuple // as each position sees them, in order
}

type pairTuple struct {
	own, other int
	cost       wcsp.Cost
}

func newSparsePair(t *wcsp.Table) *sparsePair {
	p := &sparsePair{sizes: t.Sizes()}
	p.fallback, _ = t.Default()
	for values, c := range t.Tuples() {
		p.listed[0] = append(p.listed[0], pairTuple{values[0], values[1], c})
		p.listed[1] = append(p.listed[1], pairTuple{values[1], values[0], c})
	}
	slices.SortStableFunc(p.listed[1], func(a, b pairTuple) int { return cmp.Compare(a.own, b.own) })
	return p
}

func (p *sparsePair) Sweeper(scale int64) sweep.Sweeper {
	return &pairSweeper{p, scale, make([]int64, slices.Max(p.sizes))}
}

type pairSweeper struct {
	*sparsePair
	scale int64
	least []int64
}

func (w *pairSweeper) Sweep(weights [][]int64, settle func(int, []int64)) (checks int) {
	fallback := arith.Scale(w.fallback, w.scale)
	for k, listed := range w.listed {
		others, least := weights[1-k], w.least[:w.sizes[k]]
		lightest := slices.Index(others, slices.Min(others))
		for a, weight := range weights[k] {
			count, unlisted := 0, others[lightest]
			least[a] = wcsp.Forbidden
			for ; count < len(listed) && listed[count].own == a; count++ {
				t := listed[count]
				least[a] = min(least[a], arith.Add(arith.Scale(t.cost, w.scale), others[t.other]))
				if t.other == lightest {
					unlisted = wcsp.Forbidden
				}
			}
			if unlisted != others[lightest] && fallback != wcsp.Forbidden && weight != wcsp.Forbidden {
				unlisted, checks = lightestBut(others, listed[:count]), checks+len(others)
			}
			least[a], listed = arith.Add(min(least[a], arith.Add(fallback, unlisted)), weight), listed[count:]
		}
		checks += len(w.listed[k]) + len(least)
		settle(k, least)
	}
	return checks
}

// lightestBut returns the least weight of a value that is not in the row.
func lightestBut(weights []int64, row []pairTuple) int64 {
	least := wcsp.Forbidden
	for b, weight := range weights {
		if len(row) > 0 && row[0].other == b {
			row = row[1:]
		} else {
			least = min(least, weight)
		}
	}
	return least
}
