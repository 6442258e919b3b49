// Package dolls solves selection problems by Russian-doll search (Verfaillie et
// al. 1996; Östergård 2002).
package dolls

import (
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/network/selection"
	"github.com/softac-go/softac/internal/solver"
)

// firstEffort is that of the first round. Each later one has four times more.
const firstEffort = 1 << 24

// New returns the solver of a network that is a selection problem.
func New(task solver.Task, n *network.Network) *solver.Solver {
	g := selection.Of(n)
	if g == nil {
		return nil
	}
	return &solver.Solver{Share: 16, Least: 8, Work: func(host solver.Host) {
		search, meter := start(task, g), &solver.Meter{Host: host}
		search.keep(task.Memos)
		for effort := int64(firstEffort); meter.Spend(0); effort = min(4*effort, 1<<50) {
			round(search, n, meter, effort)
		}
	}}
}

// Try gives a small network one round.
func Try(task solver.Task, n *network.Network, host solver.Host) {
	if g := selection.Of(n); g != nil {
		round(start(task, g), n, &solver.Meter{Host: host}, firstEffort)
	}
}

func start(task solver.Task, g *selection.Graph) *Search {
	order, banded := Order(g)
	if !banded {
		return NewSearch(g, order, 0)
	}
	return NewSearch(g, order, task.Memory/8)
}

func round(search *Search, n *network.Network, meter *solver.Meter, effort int64) {
	done := search.Continue(meter.Follower(effort))
	meter.Offer(search.Best())
	meter.Prove(n.Constant + search.Floor())
	if done {
		meter.Note(solver.RussianDolls, "solved as a selection problem, by Russian dolls")
	}
}
