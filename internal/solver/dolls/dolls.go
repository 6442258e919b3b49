// Package dolls solves selection problems by Russian-doll search (Verfaillie et
// al. 1996; Östergård 2002).
package dolls

import (
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/network/order"
	"github.com/softac-go/softac/internal/network/selection"
	"github.com/softac-go/softac/internal/solver"
)

const (
	// tryEffort is that of Try.
	tryEffort = 1 << 24
	// firstEffort is that of each search in the first round. Each later round has an eighth more.
	firstEffort = 1 << 21
)

// New returns the solver of a network that is a selection problem.
func New(task solver.Task, n *network.Network) *solver.Solver {
	g := selection.Of(n)
	if g == nil {
		return nil
	}
	return &solver.Solver{Work: func(host solver.Host) {
		searches, meter := start(task, g), &solver.Meter{Host: host}
		for i, search := range searches {
			search.keep(task.Memos, i)
		}
		for effort := int64(firstEffort); meter.Spend(0); effort = min(effort+effort/8, 1<<50) {
			for _, search := range searches {
				if meter.Spend(0) {
					round(search, n, meter, effort)
				}
			}
		}
	}}
}

// Try gives a small network one round.
func Try(task solver.Task, n *network.Network, host solver.Host) {
	if g := selection.Of(n); g != nil {
		round(start(task, g)[0], n, &solver.Meter{Host: host}, tryEffort)
	}
}

// start returns a search for each order that is worth a try.
func start(task solver.Task, g *selection.Graph) (searches []*Search) {
	orders := Orders(g)
	if orders == nil {
		return []*Search{NewSearch(g, order.Indexes(len(g.Items)), 0)}
	}
	for _, items := range orders {
		searches = append(searches, NewSearch(g, items, task.Memory/int64(len(orders))))
	}
	return searches
}

func round(search *Search, n *network.Network, meter *solver.Meter, effort int64) {
	done := search.Continue(meter.Follower(effort))
	meter.Offer(search.Best())
	meter.Prove(n.Constant + search.Floor())
	if done {
		meter.Note(solver.RussianDolls, "solved as a selection problem, by Russian dolls")
	}
}
