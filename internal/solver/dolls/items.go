package dolls

import (
	"slices"

	"github.com/softac-go/softac/internal/base/bitset"
	"github.com/softac-go/softac/internal/network/selection"
)

// An item is one of a selection problem, in the order of a search.
type item struct {
	selection.Item
	conflicts bitset.Set // the later items that cannot be taken with it
	groups    []group    // the larger conflicts in which it is last but one
	reach     int        // the latest owner of a group in which it is an earlier item
}

// A group forbids an item once its owner and the earlier ones are all taken.
type group struct {
	earlier []int
	last    int
}

// arrange returns the items of a graph in an order.
func arrange(g *selection.Graph, order []int) []item {
	items, place := make([]item, len(order)), make([]int, len(order))
	earlier := make([][]int, len(g.Idle)) // by variable: its items so far
	for k, i := range order {
		it := g.Items[i]
		items[k], place[i] = item{Item: it, conflicts: bitset.New(len(order))}, k
		for _, sibling := range earlier[it.Var] {
			items[sibling].conflicts.Add(k)
		}
		earlier[it.Var] = append(earlier[it.Var], k)
	}
	var set []int
	for _, conflict := range g.Conflicts {
		set = set[:0]
		for _, i := range conflict {
			set = append(set, place[i])
		}
		slices.Sort(set)
		last := len(set) - 1
		if owner := &items[set[last-1]]; last == 1 {
			owner.conflicts.Add(set[last])
		} else {
			owner.groups = append(owner.groups, group{slices.Clone(set[:last-1]), set[last]})
			for _, i := range set[:last-1] {
				items[i].reach = max(items[i].reach, set[last-1])
			}
		}
	}
	return items
}
