package format

import "math/big"

// A matrixGraph has a node for each column of a matrix and then for each row, and an edge for each coefficient.
type matrixGraph [][]exactEntry

func (g matrixGraph) join(column, row int, coefficient *big.Rat) {
	g[column], g[row] = append(g[column], exactEntry{row, coefficient}), append(g[row], exactEntry{column, coefficient})
}

// unimodular returns the nodes that are connected to a column, each with a scale. It reports true
// if it can show that their matrix is totally unimodular once each column is multiplied by its
// scale and each row divided by its own. The first row is the node after the columns.
func (g matrixGraph) unimodular(start, columns int, running func(step int) bool) (group []exactEntry, ok bool) {
	const mostBits = 256
	group = []exactEntry{{start, big.NewRat(1, 1)}}
	scales := map[int]*big.Rat{start: group[0].coefficient}
	for k := 0; k < len(group); k++ {
		node, scale := group[k].index, group[k].coefficient
		if !running(k) || scale.Num().BitLen()+scale.Denom().BitLen() > mostBits {
			return nil, false
		}
		for _, e := range g[node] {
			wanted := product(scale, absolute(e.coefficient)) // makes the coefficient 1 or -1
			if node >= columns {
				wanted = quotient(scale, absolute(e.coefficient))
			}
			if scales[e.index] == nil {
				scales[e.index], group = wanted, append(group, exactEntry{e.index, wanted})
			} else if scales[e.index].Cmp(wanted) != 0 {
				return nil, false
			}
		}
	}
	core := g.core(group)
	return group, g.isNetwork(core, func(node int) bool { return node < columns }) || g.isNetwork(core, func(node int) bool { return node >= columns })
}

// core returns the nodes that remain, with their degrees, when rows and columns of at most one
// coefficient are taken away for as long as there are any. Those decide nothing.
func (g matrixGraph) core(group []exactEntry) map[int]int {
	degrees := map[int]int{}
	var leaves []int
	for _, e := range group {
		if len(g[e.index]) > 1 {
			degrees[e.index] = len(g[e.index])
		} else {
			leaves = append(leaves, e.index)
		}
	}
	for ; len(leaves) > 0; leaves = leaves[1:] {
		for _, e := range g[leaves[0]] {
			if degrees[e.index] > 2 {
				degrees[e.index]--
			} else if degrees[e.index] == 2 {
				delete(degrees, e.index)
				leaves = append(leaves, e.index)
			}
		}
	}
	return degrees
}

// isNetwork is Heller and Tompkins's test: each arc of the core has two coefficients, and the other
// nodes can be given signs under which those two differ in sign.
func (g matrixGraph) isNetwork(core map[int]int, isArc func(node int) bool) bool {
	signs := map[int]int{}
	for start, degree := range core {
		if isArc(start) && degree != 2 {
			return false
		}
		if isArc(start) || signs[start] != 0 {
			continue
		}
		signs[start] = 1
		for queue := []int{start}; len(queue) > 0; queue = queue[1:] {
			for _, arc := range g[queue[0]] {
				if core[arc.index] == 0 {
					continue
				} else if core[arc.index] != 2 {
					return false
				}
				for _, end := range g[arc.index] {
					wanted := -signs[queue[0]] * arc.coefficient.Sign() * end.coefficient.Sign()
					switch {
					case end.index == queue[0] || core[end.index] == 0:
					case signs[end.index] == 0:
						signs[end.index], queue = wanted, append(queue, end.index)
					case signs[end.index] != wanted:
						return false
					}
				}
			}
		}
	}
	return true
}
