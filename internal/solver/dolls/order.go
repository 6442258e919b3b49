package dolls

import (
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/network/order"
	"github.com/softac-go/softac/internal/network/selection"
)

const (
	// In a random order a conflict spans a third of the variables. A problem is
	// banded, as a schedule is, if that can be brought down to one in so many.
	bandDivisor = 6
	// The variables' own order serves unless conflicts span so much more in it.
	asGood = 1.5
)

// Order returns the items so that those in conflict are near each other, if the
// problem is banded.
func Order(g *selection.Graph) (items []int, banded bool) {
	variables, scopes := make([]int, len(g.Items)), make([][]int, len(g.Conflicts))
	for i, it := range g.Items {
		variables[i] = it.Var
	}
	for k, conflict := range g.Conflicts {
		scopes[k] = tuple.Gather(make([]int, 0, len(conflict)), variables, conflict)
	}
	n, items := len(g.Idle), order.Indexes(len(g.Items))
	line := order.Line(n, scopes)
	if own := order.Indexes(n); order.Span(own, scopes) <= asGood*order.Span(line, scopes) {
		line = own
	}
	if banded = order.Span(line, scopes)*bandDivisor <= float64(n); banded {
		place := order.Places(line)
		slices.SortStableFunc(items, func(i, j int) int { return place[variables[i]] - place[variables[j]] })
	}
	return items, banded
}
