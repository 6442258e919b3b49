package sweep

import (
	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/halt"
)

// A Machine prices a tuple by reading it from left to right.
type Machine struct {
	Start int64
	// Step calls move for each state that can follow this one when position k
	// holds value a, with what that step costs.
	Step func(k int, state int64, a int, move func(next, cost int64))
	// End returns the cost of stopping in a state.
	End func(state int64) int64
	// Watch, which may be nil, counts the work of unfolding it.
	Watch *halt.Watch
}

// Unfold returns the diagram of a machine, or nil if finding it takes more than
// limit steps and moves. It keeps sizes, which must not change.
func Unfold(sizes []int, m Machine, limit int) *Diagram {
	var (
		arcs   []arc        // to indexes among the next layer's states
		starts = []int32{0} // where each state of each layer starts in arcs
		widths []int        // the number of states before each position
		states = []int64{m.Start}
		next   []int64
		index  = map[int64]int32{} // of the states in next
		value  int
		moved  bool
	)
	move := func(state, cost int64) {
		if cost == Forbidden {
			return
		}
		to, seen := index[state]
		if !seen {
			to = int32(len(next))
			index[state], next = to, append(next, state)
		}
		arcs, moved = append(arcs, arc{int32(value), to, cost}), true
	}
	for k, size := range sizes {
		for _, state := range states {
			m.Watch.Count(10 * size)
			if room := min(size, 1<<10); cap(arcs)-len(arcs) < room {
				arcs = halt.Grow(m.Watch, arcs, max(room, len(arcs)/2))
			}
			for value = range size {
				moved = false
				if m.Step(k, state, value, move); !moved {
					limit--
				}
			}
			if len(arcs) > limit {
				return nil
			}
			starts = append(starts, int32(len(arcs)))
		}
		widths = append(widths, len(states))
		states, next = next, states[:0]
		clear(index)
	}
	links := make([]link, len(states))
	for i, state := range states {
		links[i].cost = m.End(state)
	}
	return reduce(sizes, widths, starts, arcs, links, m.Watch)
}

// reduce builds the diagram of the layers that Unfold found, given the links
// that stand for the last states.
func reduce(sizes, widths []int, starts []int32, arcs []arc, links []link, watch *halt.Watch) *Diagram {
	b := newBuilder(sizes)
	var earlier []link
	for k := len(sizes) - 1; k >= 0; k-- {
		b.open(widths[k])
		first := len(starts) - 1 - widths[k]
		for i := first; i < len(starts)-1; i++ {
			watch.Count(10 * int(1+starts[i+1]-starts[i]))
			for _, a := range arcs[starts[i]:starts[i+1]] {
				b.add(int(a.value), link{links[a.to].to, arith.Add(links[a.to].cost, a.cost)})
			}
			earlier = append(earlier, b.node())
		}
		b.close()
		starts, links, earlier = starts[:first+1], earlier, links[:0]
	}
	return b.finish(links[0])
}
