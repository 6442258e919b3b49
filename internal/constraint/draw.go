package constraint

import (
	"math/rand/v2"

	"github.com/softac-go/softac/internal/run"
)

// drawRows returns a number from low to high for each value.
func drawRows[T int | int32 | int64](random *rand.Rand, sizes []int, low, high T) [][]T {
	rows := make([][]T, len(sizes))
	for k, size := range sizes {
		for range size {
			rows[k] = append(rows[k], low+T(random.IntN(int(high-low)+1)))
		}
	}
	return rows
}

// drawSymbols returns the values' own indexes, or arbitrary symbols.
func drawSymbols(random *rand.Rand, sizes []int) Symbols {
	if random.IntN(2) == 0 {
		return Indexes(sizes)
	}
	return drawRows(random, sizes, 0, len(sizes)+1)
}

// drawCost returns the weight, or a small cost of its sign.
func drawCost(random *rand.Rand, weight int64) int64 {
	if random.IntN(4) == 0 {
		return weight
	}
	return random.Int64N(4) * clamp(weight, -1, 1)
}

// drawCondition returns one on position k.
func drawCondition(random *rand.Rand, sizes []int, k int) Condition {
	return Condition{Var: k, Value: random.IntN(sizes[k]), Op: run.Op(random.IntN(4))}
}
