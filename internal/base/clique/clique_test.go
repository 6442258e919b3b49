package clique

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func drawGraph(t *rapid.T) [][]int {
	graph := make([][]int, rapid.IntRange(1, 9).Draw(t, "vertices"))
	for v := range graph {
		for w := range v {
			if rapid.IntRange(0, 2).Draw(t, "edge") < 2 {
				graph[v], graph[w] = append(graph[v], w), append(graph[w], v)
			}
		}
	}
	return graph
}

func isClique(graph [][]int, members []int) bool {
	for k, v := range members {
		if slices.ContainsFunc(members[:k], func(w int) bool { return !slices.Contains(graph[v], w) }) {
			return false
		}
	}
	return true
}

func TestGrowOffersEveryVertexThatFits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		graph, most := drawGraph(t), rapid.IntRange(1, 9).Draw(t, "most")
		fitting := func(members []int) (vertices []int) {
			for v := range graph {
				if isClique(graph, append(slices.Clip(members), v)) {
					vertices = append(vertices, v)
				}
			}
			return vertices
		}
		chosen := []int{0}
		members := Grow(graph, []int{0}, slices.Clone(graph[0]), most, func(members, candidates []int) int {
			if want := fitting(members); !slices.Equal(candidates, want) {
				t.Fatalf("%v has the candidates %v, want %v", members, candidates, want)
			}
			chosen = append(chosen, rapid.SampledFrom(candidates).Draw(t, "next"))
			return chosen[len(chosen)-1]
		})
		if !slices.Equal(members, chosen) || len(members) > most || len(members) < most && fitting(members) != nil {
			t.Fatalf("it returned %v after the choices %v, with a limit of %d", members, chosen, most)
		}
	})
}

func TestCoverHasEveryEdgeInAClique(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		graph, allowed := drawGraph(t), rapid.IntRange(1, 12).Draw(t, "cliques that grow")
		covered, count := map[[2]int]bool{}, 0
		Cover(graph, func(members []int, _ int) bool {
			if !isClique(graph, members) || covered[[2]int(members)] || count >= allowed && len(members) > 2 {
				t.Fatalf("clique %d is %v", count, members)
			}
			for v := range graph {
				if count < allowed && isClique(graph, append(slices.Clip(members), v)) {
					t.Fatalf("%v could have had %d", members, v)
				}
			}
			for _, v := range members {
				for _, w := range members {
					covered[[2]int{v, w}] = true
				}
			}
			count++
			return count != allowed
		})
		for v, neighbours := range graph {
			if slices.ContainsFunc(neighbours, func(w int) bool { return !covered[[2]int{v, w}] }) {
				t.Fatalf("an edge of %d is in no clique", v)
			}
		}
	})
}
