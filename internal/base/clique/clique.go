// Package clique finds cliques greedily. A graph lists the neighbours of each vertex, in
// ascending order and once each. No vertex is its own neighbour.
package clique

import "slices"

// A Vertex is an index in a graph.
type Vertex interface{ ~int | ~int32 }

// Narrow deletes the candidates that are not among some neighbours.
func Narrow[V Vertex](candidates, neighbours []V) []V {
	return slices.DeleteFunc(candidates, func(v V) bool {
		_, found := slices.BinarySearch(neighbours, v)
		return !found
	})
}

// Grow appends to a clique the candidate that choose returns, again and again, until none is
// a neighbour of every member or there are most members. It overwrites the candidates, which
// must be neighbours of the members given.
func Grow[V Vertex](graph [][]V, members, candidates []V, most int, choose func(members, candidates []V) V) []V {
	for len(candidates) > 0 && len(members) < most {
		next := choose(members, candidates)
		members, candidates = append(members, next), Narrow(candidates, graph[next])
	}
	return members
}

// Cover visits cliques that have every edge between them. Each grows from an edge that is in
// none yet, and is valid during the visit, which also learns how many edges the search looked up.
// Once a visit returns false, the edges that are left come as they are.
func Cover[V Vertex](graph [][]V, visit func(members []V, lookups int) bool) {
	covered := make([][]bool, len(graph))
	for v := range graph {
		covered[v] = make([]bool, len(graph[v]))
	}
	var members, candidates []V
	growing := true
	for v, neighbours := range graph {
		for k, w := range neighbours {
			if covered[v][k] {
				continue
			}
			candidates = append(candidates[:0], w)
			if growing { // first by the edges that no clique has yet
				for _, wanted := range [...]bool{false, true} {
					for at, u := range neighbours {
						if covered[v][at] == wanted && u != w {
							candidates = append(candidates, u)
						}
					}
				}
			}
			lookups := 0
			members = Grow(graph, append(members[:0], V(v)), candidates, len(graph), func(_, left []V) V {
				lookups += len(left)
				return left[0]
			})
			markEdges(graph, members, covered)
			growing = visit(members, lookups) && growing
		}
	}
}

func markEdges[V Vertex](graph [][]V, members []V, marks [][]bool) {
	for _, v := range members {
		for _, w := range members {
			if at, found := slices.BinarySearch(graph[v], w); found {
				marks[v][at] = true
			}
		}
	}
}
