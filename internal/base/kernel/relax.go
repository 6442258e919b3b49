package kernel

// Block is the number of lanes that Relax works on at a time.
const Block = 8

// An Arc joins two nodes of a layered graph.
type Arc struct {
	From, To int32
	Cost     float32
}

// Relax is one step of many shortest paths at once. Each node has so many lanes of distances, a positive
// multiple of Block, which start at its number times the stride. For each arc, it lowers the lanes of From in near
// to those of To in far, plus the arc's cost and the toll. A lane that is NaN is closed: it stays so, and lowers no other.
//
// It checks no bounds: both slices must hold the lanes of every node that the arcs name.
func Relax(near, far []float32, arcs []Arc, toll float32, stride, lanes int) {
	relax(near, far, arcs, toll, stride, lanes)
}

func portableRelax(near, far []float32, arcs []Arc, toll float32, stride, lanes int) {
	for _, arc := range arcs {
		from, to, cost := near[int(arc.From)*stride:][:lanes], far[int(arc.To)*stride:][:lanes], arc.Cost+toll
		for i, distance := range to {
			if distance+cost < from[i] {
				from[i] = distance + cost
			}
		}
	}
}
