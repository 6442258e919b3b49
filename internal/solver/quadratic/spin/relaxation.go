package spin

import "github.com/softac-go/softac/internal/base/pack"

// A Relaxation bounds the energy of a graph. It may steer by floating point, but
// works its bounds out in integers.
type Relaxation interface {
	// Tighten works for one round. It returns a bound, which may be a weak one unless
	// it reaches the target or closely is set, and a guess at the bound that it has
	// in hand. It returns false if the solver must stop.
	Tighten(target int64, closely bool) (bound int64, guess float64, ok bool)
	// Ties returns those that all spins with less energy than the target keep, by
	// the last bound, and how many they are. They are nil if there are no such spins.
	Ties(target int64) (ties Ties, count int)
	// Round returns spins that are near the relaxed solution.
	Round() []int8
	// Branch returns two vertices whose tie is in doubt, and whether they are more
	// likely opposite. The graph must have an edge.
	Branch() (v, w int, opposite bool)
	// Contracted returns the relaxation of a contraction of its graph, which starts
	// from what this one has found.
	Contracted(Contraction) Relaxation
	// Save writes what it has found, as far as there is room. It may be called whenever
	// the relaxation spends effort.
	Save(*pack.Writer)
	// Restore gives a new relaxation what one of its kind saved, on the same graph.
	// The edges may be in another order.
	Restore(*pack.Reader)
}
