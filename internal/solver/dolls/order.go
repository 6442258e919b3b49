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
	// The variables' own order is tried too, unless conflicts span so much more in it.
	asGood = 1.5
)

// Orders returns orders of the items in which those in conflict are near each other, or
// nil if the problem is not banded. Their searches can differ fortyfold in length, even
// between the two directions of one order, and nothing foretells which is shortest.
func Orders(g *selection.Graph) (orders [][]int) {
	variables, scopes := make([]int, len(g.Items)), make([][]int, len(g.Conflicts))
	for i, it := range g.Items {
		variables[i] = it.Var
	}
	for k, conflict := range g.Conflicts {
		scopes[k] = tuple.Gather(make([]int, 0, len(conflict)), variables, conflict)
	}
	n := len(g.Idle)
	lines := [][]int{order.Indexes(n), order.Line(n, scopes)}
	least := min(order.Span(lines[0], scopes), order.Span(lines[1], scopes))
	if least*bandDivisor > float64(n) {
		return nil
	}
	for _, line := range lines {
		if order.Span(line, scopes) > asGood*least {
			continue
		}
		for _, direction := range [...]int{1, -1} {
			items, place := order.Indexes(len(g.Items)), order.Places(line)
			slices.SortStableFunc(items, func(i, j int) int { return direction * (place[variables[i]] - place[variables[j]]) })
			if !slices.ContainsFunc(orders, func(other []int) bool { return slices.Equal(other, items) }) {
				orders = append(orders, items)
			}
		}
	}
	return orders
}
