// Package selection recognises selection problems. In those, every variable has
// an idle value that no constraint objects to, its other values earn something,
// and all functions are hard: independent sets, auctions, the scheduling of
// observations.
package selection

import (
	"slices"

	"github.com/softac-go/softac/internal/base/bitset"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/wcsp"
)

// mostItems limits the conflict matrix, whose size is quadratic.
const mostItems = 4096

// An Item is a value that costs less than its variable's idle one.
type Item struct {
	Var, Value int
	Gain       wcsp.Cost
	Conflicts  bitset.Set // the later items that cannot be taken with it
	Groups     []Group    // the larger forbidden sets in which it is last but one
}

// A Group forbids an item once its owner and the earlier ones are all taken.
type Group struct {
	Earlier []int
	Last    int
}

// A Graph is a selection problem: take items with the greatest total gain.
type Graph struct {
	Items []Item
	Idle  []int     // by variable
	Base  wcsp.Cost // the cost of taking nothing
}

// Of returns the network as a selection problem, or nil if it is none.
func Of(n *network.Network) *Graph {
	top := n.Top - n.Constant
	if len(n.Factors) == 0 || n.Values()-len(n.Unary) > mostItems || slices.ContainsFunc(n.Factors, func(f network.Factor) bool {
		return f.Dense() == nil || slices.ContainsFunc(f.Dense(), func(c wcsp.Cost) bool { return c > 0 && c < top })
	}) {
		return nil
	}
	g := &Graph{}
	number := make([][]int, len(n.Unary)) // by variable and value: the item, or -1
	for x, costs := range n.Unary {
		idle := slices.Index(costs, slices.Max(costs))
		if costs[idle] == wcsp.Forbidden {
			return nil
		}
		g.Idle, g.Base, number[x] = append(g.Idle, idle), g.Base+costs[idle], slices.Repeat([]int{-1}, len(costs))
		for a, c := range costs {
			if c < costs[idle] {
				number[x][a], g.Items = len(g.Items), append(g.Items, Item{Var: x, Value: a, Gain: costs[idle] - c})
			}
		}
	}
	for i := range g.Items {
		g.Items[i].Conflicts = bitset.New(len(g.Items))
		for j := i + 1; j < len(g.Items) && g.Items[j].Var == g.Items[i].Var; j++ {
			g.Items[i].Conflicts.Add(j)
		}
	}
	for _, f := range n.Factors {
		if !g.forbid(f, number) {
			return nil
		}
	}
	return g
}

// forbid records the tuples that a factor forbids. It reports false unless going
// idle never breaks the factor, and each such tuple has two items or more.
func (g *Graph) forbid(f network.Factor, number [][]int) bool {
	table := f.Function.(*wcsp.Table)
	var items []int
	for values, c := range table.Tuples() {
		if c == 0 {
			if !g.staysAllowed(f, slices.Clone(values)) {
				return false
			}
			continue
		}
		items = items[:0]
		useless := false
		for k, x := range f.Scope {
			if i := number[x][values[k]]; i >= 0 {
				items = append(items, i)
			} else {
				useless = useless || values[k] != g.Idle[x]
			}
		}
		switch last := len(items) - 1; {
		case useless: // idling instead is as cheap, and allowed
		case last < 1:
			return false
		case last == 1:
			g.Items[items[0]].Conflicts.Add(items[1])
		default:
			owner := &g.Items[items[last-1]]
			owner.Groups = append(owner.Groups, Group{slices.Clone(items[:last-1]), items[last]})
		}
	}
	return true
}

func (g *Graph) staysAllowed(f network.Factor, values []int) bool {
	for k, x := range f.Scope {
		a := values[k]
		values[k] = g.Idle[x]
		if f.Function.Cost(values) != 0 {
			return false
		}
		values[k] = a
	}
	return true
}
