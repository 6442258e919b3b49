package kernel

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/bitset"
)

// A trial is a matrix with the arguments of one pass, and the right result.
type trial struct {
	m, transposed           Matrix
	rows                    bitset.Set
	plus, minus, base, want []int64
}

func newTrial(rng *rand.Rand, rows, cols int, narrow bool, entries, weights int64, liveRows float64) trial {
	vector := func(n int) []int64 {
		v := make([]int64, n, n+Slack)
		for i := range v {
			v[i] = rng.Int64N(2*weights+1) - weights
		}
		return v
	}
	costs := make([]int64, rows*cols)
	for i := range costs {
		if costs[i] = rng.Int64N(entries + 1); rng.IntN(4) == 0 {
			costs[i] = entries + 1
		}
	}
	tr := trial{rows: bitset.New(rows), plus: vector(rows), minus: vector(rows), base: vector(cols), want: make([]int64, cols)}
	tr.m, tr.transposed = Pair(costs, rows, cols, entries+1, 1, narrow)
	for r := range rows {
		if rng.Float64() < liveRows {
			tr.rows.Add(r)
		}
	}
	for c := range cols {
		tr.want[c] = Finite
		for r := range tr.rows.All {
			if cost := costs[r*cols+c]; cost <= entries {
				tr.want[c] = min(tr.want[c], cost+tr.plus[r]-tr.minus[r]-tr.base[c])
			}
		}
	}
	return tr
}

func drawTrial(t *rapid.T) trial {
	narrow := rapid.Bool().Draw(t, "narrow")
	entries := []int64{2, 1000, MaxNarrow}
	if !narrow {
		entries = append(entries, 1<<58)
	}
	return newTrial(rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)),
		rapid.IntRange(1, 140).Draw(t, "rows"), rapid.IntRange(1, 140).Draw(t, "cols"), narrow,
		rapid.SampledFrom(entries).Draw(t, "entries"),
		rapid.SampledFrom([]int64{0, 1, 1000, 1 << 27, 1<<27 + 1<<24, 1 << 31, MaxWeight / 2}).Draw(t, "weights"),
		rapid.SampledFrom([]float64{0.03, 0.5, 1}).Draw(t, "live"))
}

type tileFunc func(m *Matrix, first int, rows bitset.Set, plus, minus, base, out []int64) (positive, negative uint64)

func checkTile(t *testing.T, tile tileFunc) {
	rapid.Check(t, func(t *rapid.T) {
		tr := drawTrial(t)
		out := make([]int64, len(tr.want), len(tr.want)+Slack)
		for first := 0; first < len(out); first += 64 {
			positive, negative := tile(&tr.m, first, tr.rows, tr.plus, tr.minus, tr.base, out)
			for c := first; c < min(first+64, len(out)); c++ {
				want := tr.want[c]
				if got := min(out[c], Finite); got != want {
					t.Fatalf("column %d is %d, want %d", c, got, want)
				}
				if positive>>(c-first)&1 == 1 != (want > 0) || negative>>(c-first)&1 == 1 != (want < 0) {
					t.Fatalf("column %d is %d, but the masks are %b and %b", c, want, positive, negative)
				}
			}
		}
	})
}

func TestPortableTile(t *testing.T) { checkTile(t, (*Matrix).portableTile) }

func TestRowMinOfTransposeAgrees(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tr := drawTrial(t)
		for c, want := range tr.want {
			least, _ := tr.transposed.RowMin(c, tr.rows, tr.plus, tr.minus, -Finite)
			if got := min(least-tr.base[c], Finite); got != want {
				t.Fatalf("row %d of the transpose gives %d, want %d", c, got, want)
			}
			least, _ = tr.transposed.RowMin(c, tr.rows, make([]int64, len(tr.plus)), tr.minus, -Finite)
			if least < Finite && (!tr.transposed.RowReaches(c, tr.rows, tr.minus, least) || tr.transposed.RowReaches(c, tr.rows, tr.minus, least-1)) {
				t.Fatalf("RowReaches disagrees that the least of row %d is %d", c, least)
			}
		}
	})
}

func benchmarkTile(b *testing.B, tile tileFunc) {
	for name, narrow := range map[string]bool{"narrow": true, "wide": false} {
		b.Run(name, func(b *testing.B) {
			tr := newTrial(rand.New(rand.NewPCG(1, 1)), 44, 44, narrow, 1000, 1000, 1)
			out := make([]int64, 44, 44+Slack)
			for b.Loop() {
				tile(&tr.m, 0, tr.rows, tr.plus, tr.minus, tr.base, out)
			}
		})
	}
}

func BenchmarkPortableTile(b *testing.B) { benchmarkTile(b, (*Matrix).portableTile) }
