package constraint

import (
	"slices"

	"github.com/softac-go/softac/internal/constraint/sweep"
)

// Symbols says what values mean where domains differ: value a at position k
// stands for the symbol s[k][a]. Symbols are numbered from 0 with few gaps.
type Symbols [][]int

// Indexes returns the Symbols in which each value stands for its own index.
func Indexes(sizes []int) Symbols {
	all, s := upTo(sweep.Widest(sizes)), make(Symbols, len(sizes))
	for k, size := range sizes {
		s[k] = all[:size:size]
	}
	return s
}

func upTo(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// AreIndexes reports whether each value stands for its own index.
func (s Symbols) AreIndexes() bool {
	for _, row := range s {
		for a, symbol := range row {
			if symbol != a {
				return false
			}
		}
	}
	return true
}

// count returns one more than the largest symbol.
func (s Symbols) count() int {
	count := 0
	for _, row := range s {
		for _, symbol := range row {
			count = max(count, symbol+1)
		}
	}
	return count
}

// tally calls visit for each symbol of a tuple, with how often it occurs.
func (s Symbols) tally(tuple []int, visit func(symbol int, times int64)) {
	symbols := make([]int, 0, 64)
	for k, a := range tuple {
		symbols = append(symbols, s[k][a])
	}
	slices.Sort(symbols)
	start := 0
	for i, symbol := range symbols {
		if i+1 == len(symbols) || symbols[i+1] != symbol {
			visit(symbol, int64(i+1-start))
			start = i + 1
		}
	}
}

// A Numbering numbers values from 0, in the order in which it first sees them.
// The zero value is ready for use, by one goroutine.
type Numbering[T comparable] struct {
	Values  []T // by number
	numbers map[T]int
}

// Of returns the number of a value.
func (n *Numbering[T]) Of(value T) int {
	number, seen := n.numbers[value]
	if !seen {
		if n.numbers == nil {
			n.numbers = map[T]int{}
		}
		number = len(n.Values)
		n.numbers[value], n.Values = number, append(n.Values, value)
	}
	return number
}
