package solvertest

import (
	"context"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
)

// CheckInPieces is Check for a solver of the network of p, which is stopped many times
// and goes on from its memos. They are saved in the middle of its work or after it, and
// may have little room.
func CheckInPieces(t *rapid.T, p *wcsp.Problem, techniques solver.Technique, construct func(solver.Task, *network.Network) *solver.Solver) {
	n, err := network.From(context.Background(), p)
	if err != nil {
		t.Fatal(err)
	}
	n.Top, n.Constant = n.Top-n.Constant, 0
	finished := Check(t, n.Problem(), func(host solver.Host) {
		var saved []solver.Memo
		limit := rapid.SampledFrom([]int{150, 400, 1 << 20}).Draw(t, "limit")
		for effort := rapid.Int64Range(1, 500).Draw(t, "first"); host.Bound() < host.Cutoff() && !host.Over(); effort += 1 + effort/4 {
			task := solver.Task{Techniques: techniques, Seed: uint64(effort), Memory: 1 << 20, Memos: solver.NewMemos(saved, limit)}
			s := construct(task, n)
			if s == nil {
				t.Skip("the solver declines it")
			}
			s.Work(&piece{untilProved{host}, effort, func() { saved = task.Memos.Save() }})
			if rapid.Bool().Draw(t, "saved afterwards") {
				saved = task.Memos.Save()
			}
		}
	})
	if !finished {
		t.Fatal("it did not finish")
	}
}

// UntilProved returns a host that stops its solver at a proof, as the engine does.
func UntilProved(host solver.Host) solver.Host { return untilProved{host} }

type untilProved struct{ solver.Host }

func (h untilProved) Spend(effort int) bool { return h.Host.Spend(effort) && h.Bound() < h.Cutoff() }
