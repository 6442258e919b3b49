package tighten

import (
	"context"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/internal/testkit/solvertest"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

func rootOf(t rapid.TB, p *wcsp.Problem) *space.Root {
	state, err := propagate.NewState(context.Background(), p)
	if err != nil {
		t.Fatal(err)
	}
	root := &space.Root{Units: space.Units{Sign: model.Sign(p)}}
	root.SetState(state)
	return root
}

func TestTheSolverProvesNothingFalse(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := rapid.OneOf(problems.Booleans(11, 2), problems.Booleans(10, 3), problems.Problems(8)).Draw(t, "problem")
		solvertest.Check(t, p, func(host solver.Host) { work(host, rootOf(t, p)) })
	})
}

func TestARandomMeshTakesFewNodes(t *testing.T) {
	const side, values = 7, 4
	random, p := rand.New(rand.NewPCG(1, 1)), wcsp.New()
	for y := range side * side {
		p.AddVariable("", values)
		for _, x := range []int{y - 1, y - side, y - side - 1} {
			if x < 0 || x%side > y%side {
				continue
			}
			costs := make([]wcsp.Cost, values*values)
			for i := range costs {
				costs[i] = random.Int64N(100)
			}
			p.Add("", wcsp.Dense([]int{values, values}, costs), x, y)
		}
	}
	host, root := solvertest.NewHost(p), rootOf(t, p)
	root.Space(host, root.State(), propagate.EDAC, 0).Dive()
	host.Effort = 1 << 29
	if work(host, root); !host.Proved() {
		t.Errorf("the bound is %d and the best %d, after %v", host.Bound(), host.Cutoff(), host.Notes)
	}
}
