package neighbourhood

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/internal/testkit/solvertest"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

// drawSearch returns a search that stands at any assignment, which may be no solution.
func drawSearch(t *rapid.T) *search {
	p := problems.Problems(9).Draw(t, "problem")
	n, err := network.From(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	state, err := propagate.NewState(t.Context(), n.Problem())
	if err != nil {
		t.Fatal(err)
	}
	root, host, start := &space.Root{Network: n, Units: space.Units{Sign: 1, Offset: n.Constant}}, solvertest.NewHost(p), make([]int, len(n.Unary))
	root.SetState(state)
	for x := range start {
		start[x] = rapid.IntRange(0, p.Size(x)-1).Draw(t, "value")
	}
	host.Start(start)
	s := newSearch(host, root, rapid.Uint64().Draw(t, "seed"))
	s.begin(0)
	return s
}

// least returns the least cost of the assignments that differ from one in the free variables only.
func (s *search) least(from []int) wcsp.Cost {
	var free []int
	for x, is := range s.isFree {
		if is {
			free = append(free, x)
		}
	}
	least, sizes, next := wcsp.Forbidden, tuple.Gather(nil, s.network.Sizes(), free), slices.Clone(from)
	for values, more := make([]int, len(free)), true; more; more = tuple.Next(sizes, values) {
		for k, x := range free {
			next[x] = values[k]
		}
		least = min(least, s.evaluate(next))
	}
	return least
}

func TestEveryMethodSolvesItsNeighbourhood(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := drawSearch(t)
		for range 10 {
			m, from, before := rapid.SampledFrom(s.methods).Draw(t, "method"), s.current, s.cost
			m.choose(rapid.IntRange(1, 9).Draw(t, "size"))
			finished := m.solve()
			if s.cost > before || s.cost != s.evaluate(s.current) || finished && !s.stopped && s.cost > s.least(from) {
				t.Fatalf("freeing %v led from %d to %d, where %d can be had", s.free, before, s.cost, s.least(from))
			}
		}
	})
}
