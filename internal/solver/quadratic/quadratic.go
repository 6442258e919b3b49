// Package quadratic solves networks of Boolean variables and binary tables: cuts, spin
// glasses, QUBO and Max-2-SAT. No move of costs between single tables can bound those
// well. It bounds them by their frustrated cycles or by a semidefinite relaxation,
// whichever leaves the smaller gap at the root, and branches on whether two variables
// are equal.
package quadratic

import (
	"fmt"
	"slices"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/quadratic/spin"
	"github.com/softac-go/softac/wcsp"
)

const (
	// Hard tables become heavy edges, on which both relaxations crawl, so at most one
	// table in so many may be hard.
	hardDivisor = 4
	// A node takes about so many bytes for each edge.
	bytesPerEdge = 256
)

// New returns the solver of a network that suits it.
func New(task solver.Task, n *network.Network) *solver.Solver {
	if !n.IsBoolean(2) {
		return nil
	}
	hard := 0
	for _, f := range n.Factors {
		if slices.Max(f.Dense()) >= n.Top-n.Constant {
			hard++
		}
	}
	if hard*hardDivisor > len(n.Factors) {
		return nil
	}
	return &solver.Solver{Work: func(host solver.Host) { work(task, n, host) }}
}

func work(task solver.Task, n *network.Network, host solver.Host) {
	g, units := spin.Of(n)
	if g == nil {
		return
	}
	s := &search{Meter: solver.Meter{Host: host}, units: units}
	tree := &solver.Exploration{Meter: &s.Meter, Space: s, MostPending: 1 + int(min(task.Memory*7/8/bytesPerEdge/int64(len(g.Edges)+1), 1<<20))}
	tree.Keep(task.Memos, "quadratic", basis(g), g.Vertices, g.Vertices)
	root := newRoot(task, s, g)
	if !root.settle() {
		host.Prove(wcsp.Forbidden)
	} else if s.Spend(0) {
		tree.Run()
	}
	host.Note(solver.Quadratic, fmt.Sprintf("took %s under %s", solver.Counted(tree.Nodes, "node"), root.method()))
}

// basis describes the graph that the memos refer to.
func basis(g *spin.Graph) func(*pack.Writer) {
	return func(w *pack.Writer) {
		const layout = 1
		w.Number(layout, int64(g.Vertices), g.Constant)
		for _, e := range g.Edges {
			w.Number(int64(e.A), int64(e.B), e.Weight)
		}
	}
}
