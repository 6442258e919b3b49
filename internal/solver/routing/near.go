package routing

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/solver/routing/instance"
)

const (
	// mostNear is the number of neighbours that each stop has.
	mostNear = 48
	// Each stop is compared with all others in a cluster of up to clusterSize, in so many splittings.
	splittings = 3
)

// clusterSize is a variable for the tests' sake.
var clusterSize = 1 << 8

// A neighbour is a stop with its distance from another.
type neighbour struct {
	stop     int32
	distance int64
}

// A survey finds the stops that are near each other. It knows nothing of coordinates: it halves the
// stops by which of two pivots they are nearer to, until they are few enough to compare in pairs.
// That takes time in proportion to n log n, and misses few neighbours.
type survey struct {
	distance func(a, b int32) int64
	random   *rand.Rand
	watch    *halt.Watch
	near     [][]neighbour // by stop, nearest first
}

// distanceIn returns how far apart two nodes are.
func distanceIn(in *instance.Instance) func(a, b int32) int64 {
	m := lengthsOf(in)
	return func(a, b int32) int64 { return min(m.At(a, b), m.At(b, a)) }
}

// lengthsOf returns the costs of the arcs, or where those are all the same, what the arcs add to a quantity.
func lengthsOf(in *instance.Instance) *instance.Matrix {
	const samples = 64
	matrices := []*instance.Matrix{&in.Arcs}
	for _, q := range in.Quantities {
		matrices = append(matrices, &q.Transit)
	}
	return matrices[max(0, slices.IndexFunc(matrices, func(m *instance.Matrix) bool {
		for i := 2; i < min(in.Stops, samples); i++ {
			if m.At(0, int32(i)) != m.At(0, 1) || m.At(int32(i), 0) != m.At(1, 0) {
				return true
			}
		}
		return false
	}))]
}

// store stores those of an instance's matrices that fit in some bytes, with near nodes close together.
func store(in *instance.Instance, bytes int64, random *rand.Rand, watch *halt.Watch) {
	const cacheLine = 8 // numbers
	s, nodes := survey{distance: distanceIn(in), random: random, watch: watch}, make([]int32, 0, in.Nodes())
	s.split(allStops(in), cacheLine, func(stops []neighbour) {
		for _, n := range stops {
			nodes = append(nodes, n.stop)
		}
	})
	for len(nodes) < in.Nodes() {
		nodes = append(nodes, int32(len(nodes)))
	}
	bytes = in.Arcs.Store(nodes, bytes, watch)
	for _, q := range in.Quantities {
		bytes = q.Transit.Store(nodes, bytes, watch)
	}
}

func allStops(in *instance.Instance) []neighbour {
	all := make([]neighbour, in.Stops)
	for stop := range all {
		all[stop].stop = int32(stop)
	}
	return all
}

// nearest returns the neighbours of each stop, nearest first.
func nearest(in *instance.Instance, random *rand.Rand, watch *halt.Watch) [][]int32 {
	s := survey{distanceIn(in), random, watch, make([][]neighbour, in.Stops)}
	all := allStops(in)
	for stop := range all {
		watch.Count(mostNear)
		s.near[stop] = make([]neighbour, 0, min(mostNear, in.Stops))
	}
	if in.Stops <= 2*splittings*clusterSize || in.Arcs.IsStored() {
		random.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] }) // so that ties favour none
		s.compare(all)
	} else {
		for range splittings {
			s.split(all, clusterSize, s.compare)
		}
	}
	lists := make([][]int32, in.Stops)
	for stop, near := range s.near {
		watch.Count(len(near))
		lists[stop] = make([]int32, len(near))
		for i, n := range near {
			lists[stop][i] = n.stop
		}
	}
	return lists
}

// split visits clusters of up to some size. It reorders the stops, and uses their distances as scratch.
func (s *survey) split(stops []neighbour, size int, visit func(cluster []neighbour)) {
	if len(stops) <= size {
		visit(stops)
		return
	}
	a, b := stops[s.random.IntN(len(stops))].stop, stops[s.random.IntN(len(stops))].stop
	for i, n := range stops {
		s.watch.Count(8)
		stops[i].distance = s.distance(n.stop, a) - s.distance(n.stop, b)
	}
	slices.SortFunc(stops, func(m, n neighbour) int {
		s.watch.Count(1)
		return cmp.Compare(m.distance, n.distance)
	})
	s.split(stops[:len(stops)/2], size, visit)
	s.split(stops[len(stops)/2:], size, visit)
}

func (s *survey) compare(stops []neighbour) {
	for i, a := range stops {
		s.watch.Count(8 * i)
		for _, b := range stops[:i] {
			distance := s.distance(a.stop, b.stop)
			s.note(a.stop, neighbour{b.stop, distance})
			s.note(b.stop, neighbour{a.stop, distance})
		}
	}
}

// note keeps a neighbour of a stop, if it is new and among the nearest so far.
func (s *survey) note(stop int32, n neighbour) {
	near := s.near[stop]
	at := len(near)
	for at > 0 && near[at-1].distance > n.distance {
		at--
	}
	if at == mostNear {
		return
	}
	for i := at - 1; i >= 0 && near[i].distance == n.distance; i-- {
		if near[i] == n {
			return
		}
	}
	s.near[stop] = slices.Insert(near[:min(len(near), mostNear-1)], at, n)
}
