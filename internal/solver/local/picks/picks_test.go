package picks

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/network/selection"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/internal/testkit/solvertest"
	"github.com/softac-go/softac/wcsp"
)

func TestEachRoundEndsInASolutionOfItsGain(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := problems.Selections(12).Draw(t, "problem")
		n, _ := network.From(t.Context(), p)
		g := selection.Of(n)
		if g == nil || !suits(g) {
			return
		}
		s := newSearch(g, 1)
		for s.round = 1; s.round < 20; s.round++ {
			s.shake(s.round%3 == 0)
			s.climb(s.round%2 == 0)
			s.penalise()
			if got, _ := p.Evaluate(s.assignment()); got != n.Constant+g.Base-s.gain {
				t.Fatalf("%v costs %d, but gains %d on %d", s.assignment(), got, s.gain, n.Constant+g.Base)
			}
		}
	})
}

// The best selection is of the items that have more conflicts than the others.
func TestItFindsAHiddenSelection(t *testing.T) {
	const items, hidden = 200, 16
	p, random := wcsp.New(), rand.New(rand.NewPCG(1, 1))
	exclusion := wcsp.Dense([]int{2, 2}, []wcsp.Cost{0, 0, 0, wcsp.Forbidden})
	for x := range items {
		p.Add("", wcsp.Dense([]int{2}, []wcsp.Cost{1, 0}), p.AddVariable("", 2))
		for y := range x {
			if x >= hidden && random.IntN(100) < 50+int(wcsp.If(y < hidden, 8)) {
				p.Add("", exclusion, y, x)
			}
		}
	}
	n, _ := network.From(t.Context(), p)
	host := solvertest.NewHost(p)
	host.Effort = 1 << 27
	if New(solver.Task{}, n).Work(host); host.Cutoff() != items-hidden {
		t.Errorf("it selects %d items, want %d", items-host.Cutoff(), hidden)
	}
}
