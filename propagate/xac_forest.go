package propagate

import (
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/wcsp"
)

// A forest solves a node by dynamic programming, if its unassigned variables
// and their functions have no cycle. That is message passing in the one order
// that needs no iteration: from the leaves to the roots.
type forest struct {
	s       *State
	roots   []int
	edges   []Arc // each function as its parent variable sees it, parents first
	reached []int // the variables, in the order they were found
	via     []int // by variable: the function above it, or one of the marks below
	below   [][]wcsp.Cost

	in, out argument
	tuple   []int
}

const unreached, isRoot = -2, -1

func newForest(s *State) *forest {
	return &forest{s: s, via: make([]int, s.NumVariables()), below: s.vectorsByVariable()}
}

// solve is Finish. The messages of a large function may be only bounds, so it
// trusts an assignment only if that costs just what the messages promised.
func (t *forest) solve(assignment []int) bool {
	if !t.grow() {
		return false
	}
	s := t.s
	promised := t.gather()
	for x := range assignment {
		assignment[x] = s.variables[x].live.First()
	}
	if promised == wcsp.Forbidden {
		return s.Err() == nil
	}
	for _, x := range t.roots {
		assignment[x] = s.cheapestOf(x, t.below[x])
	}
	for _, edge := range t.edges {
		t.decode(edge, assignment)
	}
	return s.openCost(assignment, &t.tuple) == promised && s.Err() == nil
}

// grow walks the graph breadth first, and returns false at the first cycle.
func (t *forest) grow() bool {
	t.roots, t.edges, t.reached = t.roots[:0], t.edges[:0], t.reached[:0]
	for x := range t.via {
		t.via[x] = unreached
	}
	for root := range t.via {
		if t.via[root] != unreached || t.s.Remaining(root) < 2 {
			continue
		}
		next := len(t.reached)
		t.via[root], t.roots, t.reached = isRoot, append(t.roots, root), append(t.reached, root)
		for ; next < len(t.reached); next++ {
			if !t.branch(t.reached[next]) {
				return false
			}
		}
	}
	return true
}

// branch hangs the functions of x below it, and their variables below them.
func (t *forest) branch(x int) bool {
	for _, arc := range t.s.Arcs(x) {
		if arc.Function == t.via[x] {
			continue
		}
		t.edges = append(t.edges, arc)
		for _, y := range t.s.Scope(arc.Function) {
			if y == x || t.s.Remaining(y) < 2 {
				continue
			}
			if t.via[y] != unreached {
				return false
			}
			t.via[y], t.reached = arc.Function, append(t.reached, y)
		}
	}
	return true
}

// gather finds the least cost of the subtree below each value, and returns that
// of the whole forest.
func (t *forest) gather() (total wcsp.Cost) {
	s := t.s
	for _, x := range t.reached {
		s.unaryCosts(x, t.below[x])
	}
	for i := len(t.edges) - 1; i >= 0 && s.Err() == nil; i-- {
		edge := t.edges[i]
		out := t.out.only(s, edge)
		s.MinMarginals(edge.Function, t.children(edge), out)
		t.add(t.below[s.variableOf(edge)], out[edge.Position])
	}
	for _, x := range t.roots {
		total = s.addBelowTop(total, t.below[x][s.cheapestOf(x, t.below[x])])
	}
	return total
}

// children returns the weights that the subtrees below an edge give its function.
func (t *forest) children(edge Arc) [][]wcsp.Cost {
	weights := t.in.shapedFor(t.s, edge.Function)
	for k, y := range t.s.Scope(edge.Function) {
		if k == edge.Position || t.s.Remaining(y) < 2 {
			clear(weights[k])
		} else {
			copy(weights[k], t.below[y])
		}
	}
	return weights
}

func (t *forest) add(sum, costs []wcsp.Cost) {
	for a, c := range costs {
		sum[a] = t.s.addBelowTop(sum[a], max(c, 0))
	}
}

// decode gives values to the children of an edge whose parent has one. It takes
// them one at a time, so that ties are broken consistently.
func (t *forest) decode(edge Arc, assignment []int) {
	s, f := t.s, edge.Function
	weights := t.children(edge)
	pin(weights[edge.Position], assignment[s.variableOf(edge)])
	for k, y := range s.Scope(f) {
		if k == edge.Position || s.Remaining(y) < 2 || s.Err() != nil {
			continue
		}
		out := t.out.only(s, Arc{f, k})
		s.MinMarginals(f, weights, out)
		t.add(out[k], t.below[y])
		assignment[y] = s.cheapestOf(y, out[k])
		pin(weights[k], assignment[y])
	}
}

// addBelowTop returns a + b, or Forbidden if that brings the bound to the top.
func (s *State) addBelowTop(a, b wcsp.Cost) wcsp.Cost {
	if a == wcsp.Forbidden || b >= s.top-s.bound-a {
		return wcsp.Forbidden
	}
	return a + b
}

// openCost returns what an assignment pays for the unassigned variables and
// their functions, or Forbidden if that brings the bound to the top.
func (s *State) openCost(assignment []int, buffer *[]int) (total wcsp.Cost) {
	for x, a := range assignment {
		if s.Remaining(x) > 1 {
			total = s.addBelowTop(total, s.Unary(x, a))
		}
	}
	for f := range s.NumFunctions() {
		if s.unassigned(f) > 0 {
			*buffer = tuple.Gather((*buffer)[:0], assignment, s.Scope(f))
			total = s.addBelowTop(total, s.Cost(f, *buffer...))
		}
	}
	return total
}
