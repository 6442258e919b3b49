package gen

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/wcsp"
)

// maxCells limits the costs that a generated problem stores.
const maxCells = 1 << 28

// Skewed returns a random binary problem with n variables of m values. A share
// of the pairs of variables, the density, has a table; in it a share of the
// pairs of values, the tightness, has the given cost and the rest cost 0. Both
// shares are from 0 to 1, and the counts are rounded to the nearest.
//
// One table in three, on average, is skewed: half of its rows (rounded down, at
// least one) are drawn, the tightness applies to those, and the others are
// free. That makes some values much better than others.
func Skewed(seed uint64, n, m int, density, tightness float64, cost wcsp.Cost) (*wcsp.Problem, error) {
	if !isShare(tightness) {
		return nil, fmt.Errorf("gen: the tightness is %v, want 0 to 1", tightness)
	}
	return randomGraph(seed, n, m, density, func(random *rand.Rand, costs []wcsp.Cost) {
		rows := random.Perm(m)
		if random.IntN(3) == 0 {
			rows = rows[:max(1, m/2)]
		}
		cells := len(rows) * m
		for _, cell := range random.Perm(cells)[:share(tightness, int64(cells))] {
			costs[rows[cell/m]*m+cell%m] = cost
		}
	})
}

// MaxCSP returns the [Skewed] problem in which a costly pair costs 1, so that
// the optimum is the fewest constraints that must be broken.
func MaxCSP(seed uint64, n, m int, density, tightness float64) (*wcsp.Problem, error) {
	return Skewed(seed, n, m, density, tightness, 1)
}

// Uniform returns a uniform integer problem (UICOP) with n variables of m
// values. A share of the pairs of variables, the density, has a table, whose
// every cost is drawn evenly from 0 to most.
func Uniform(seed uint64, n, m int, density float64, most wcsp.Cost) (*wcsp.Problem, error) {
	if most < 0 || most > wcsp.MaxTotal {
		return nil, fmt.Errorf("gen: the greatest cost is %d, want 0 to %d", most, wcsp.MaxTotal)
	}
	return randomGraph(seed, n, m, density, func(random *rand.Rand, costs []wcsp.Cost) {
		for i := range costs {
			costs[i] = random.Int64N(most + 1)
		}
	})
}

// randomGraph puts a table, filled from all zeros, on a share of the pairs.
func randomGraph(seed uint64, n, m int, density float64, fill func(*rand.Rand, []wcsp.Cost)) (*wcsp.Problem, error) {
	const maxVariables = 1 << 24
	if n < 0 || n > maxVariables || m < 1 {
		return nil, fmt.Errorf("gen: %d variables of %d values, want 0 to %d variables and at least 1 value", n, m, maxVariables)
	}
	if !isShare(density) {
		return nil, fmt.Errorf("gen: the density is %v, want 0 to 1", density)
	}
	pairs := int64(n) * int64(n-1) / 2
	tables := share(density, pairs)
	if tables > maxCells/int64(m)/int64(m) {
		return nil, fmt.Errorf("gen: %d tables of %d by %d hold more than %d costs", tables, m, m, maxCells)
	}
	p, random := wcsp.New(), newRandom(seed)
	for range n {
		p.AddVariable("", m)
	}
	// The pairs are numbered (0,1), (0,2), ... (1,2), ...; row x starts at first.
	x, first := 0, int64(0)
	for _, pair := range sample(random, pairs, tables) {
		for ; pair >= first+int64(n-1-x); x++ {
			first += int64(n - 1 - x)
		}
		costs := make([]wcsp.Cost, m*m)
		fill(random, costs)
		p.Add("", wcsp.Dense([]int{m, m}, costs), x, x+1+int(pair-first))
	}
	return built(p)
}

// sample draws count different numbers below limit, by Floyd's method, and
// returns them in order.
func sample(random *rand.Rand, limit, count int64) []int64 {
	drawn := make(map[int64]bool, count)
	for last := limit - count; last < limit; last++ {
		number := random.Int64N(last + 1)
		if drawn[number] {
			number = last
		}
		drawn[number] = true
	}
	return slices.Sorted(maps.Keys(drawn))
}

func isShare(p float64) bool { return p >= 0 && p <= 1 }

func share(p float64, whole int64) int64 { return int64(math.Round(p * float64(whole))) }
