package constraint

import (
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/constraint/sweep"
)

var _ = register("fleet", decodeFleet, drawFleet)

// MostPostedNodes is the size up to which the kinds on routes restate themselves, which takes
// something for each two nodes.
const MostPostedNodes = 1 << 8

// A Fleet is hard, and gives each of some vehicles a route through some stops.
//
// Its nodes are the stops and then the vehicles. It has a position for each node, whose value is the
// next node. A route leads from its vehicle through its stops and back to the vehicle. A vehicle that
// is not used leads to itself, and so does a stop that is left out.
//
// After those it has a position for each stop, whose value is 1 + its vehicle, or 0 if it is left out.
type Fleet struct {
	Optional []bool // by stop: whether it may be left out
	shape
}

// NewFleet returns the function with these fields. There must be more than two sizes for each stop.
func NewFleet(sizes []int, optional []bool) *Fleet { return &Fleet{optional, shape{sizes: sizes}} }

// Nodes returns the number of stops and vehicles.
func (f *Fleet) Nodes() int { return len(f.sizes) - len(f.Optional) }

// mayLead reports whether a node may come after another in some tuple.
func (f *Fleet) mayLead(k, next int) bool {
	stops := len(f.Optional)
	if k == next {
		return k >= stops || f.Optional[k]
	}
	return next < f.Nodes() && min(k, next) < stops
}

// label returns the position with the vehicle of a stop.
func (f *Fleet) label(stop int) int { return f.Nodes() + stop }

// Cost returns 0 or Forbidden.
func (f *Fleet) Cost(tuple []int) int64 { return Penalty(Forbidden, f.faults(tuple)) }

// faults counts the routes that do not get back, and the stops that are neither on a route nor left out.
func (f *Fleet) faults(tuple []int) (count int64) {
	stops := len(f.Optional)
	strays := stops
	for stop, optional := range f.Optional {
		strays -= bit(optional && tuple[stop] == stop && tuple[f.label(stop)] == 0)
	}
	for home := stops; home < f.Nodes(); home++ {
		at := tuple[home]
		for strays > 0 && at < stops && tuple[f.label(at)] == 1+home-stops {
			at, strays = tuple[at], strays-1
		}
		count += int64(bit(at != home))
	}
	return count + int64(strays)
}

// Tracker grades a tuple by its faults.
func (f *Fleet) Tracker() Tracker { return newRecomputer(f, f.faults) }

// Sweeper knows the steps that enter a node twice or join two vehicles, and the vehicles of the
// stops that are linked to one.
func (f *Fleet) Sweeper(scale int64) sweep.Sweeper {
	return complete(f, scale, sweep.Estimated(f.sizes, &fleetEstimator{Fleet: f, links: newLinks(f.Nodes())}))
}

// links are the steps between nodes that are decided.
type links struct {
	after, before []int // by node, or -1
}

func newLinks(nodes int) links { return links{make([]int, nodes), make([]int, nodes)} }

func (l links) read(weights [][]int64) (checks int) {
	sweep.Fill(l.before, -1)
	for k := range l.after {
		next := onlyValue(weights[k])
		if next >= len(l.after) {
			next = -1
		}
		if l.after[k] = next; next >= 0 {
			l.before[next] = k
		}
	}
	for _, row := range weights {
		checks += len(row)
	}
	return checks
}

// onlyValue returns the one value that is left, or else -1.
func onlyValue(weights []int64) int {
	if sweep.Live(weights) != 1 {
		return -1
	}
	return slices.IndexFunc(weights, func(w int64) bool { return w != Forbidden })
}

type fleetEstimator struct {
	*Fleet
	links
	weights [][]int64
}

func (e *fleetEstimator) Prepare(weights [][]int64) int {
	e.weights = weights
	return 2 * e.read(weights)
}

// end follows some links from a node up to a vehicle, or as far as they go.
func (e *fleetEstimator) end(node int, links []int) int {
	for steps := 0; steps < len(links) && node < len(e.Optional) && links[node] >= 0; steps++ {
		node = links[node]
	}
	return node
}

func (e *fleetEstimator) Estimate(k int, least []int64) {
	stops := len(e.Optional)
	if k >= e.Nodes() {
		e.estimateLabel(k-e.Nodes(), least)
		return
	}
	first := e.end(k, e.before)
	for next := range least {
		fits := e.mayLead(k, next) && (e.before[next] < 0 || e.before[next] == k)
		if fits && next != k {
			last := e.end(next, e.after)
			fits = (first >= stops || next != first) && (min(first, last) < stops || first == last)
		} else if fits && k < stops {
			fits = e.weights[e.label(k)][0] != Forbidden
		}
		least[next] = Penalty(Forbidden, int64(bit(!fits)))
	}
}

func (e *fleetEstimator) estimateLabel(stop int, least []int64) {
	stops := len(e.Optional)
	home := max(e.end(stop, e.before), e.end(stop, e.after))
	for label := range least {
		fits := stops+label <= e.Nodes() && e.after[stop] != stop && (home < stops || home == stops+label-1)
		if label == 0 {
			fits = e.Optional[stop] && stop < len(e.weights[stop]) && e.weights[stop][stop] != Forbidden
		}
		least[label] = Penalty(Forbidden, int64(bit(!fits)))
	}
}

// Decompose adds the all-different that the successors imply, which bounds costs.
func (f *Fleet) Decompose() []Piece {
	return []Piece{{upTo(len(f.sizes)), f}, {upTo(f.Nodes()), NewAllDifferent(Indexes(f.sizes[:f.Nodes()]), Var, Forbidden)}}
}

// Post implements Poster.
func (f *Fleet) Post(m Model, scope []int) bool {
	nodes := f.Nodes()
	if nodes > MostPostedNodes {
		return false
	}
	w := newWriter(m, scope, f.sizes)
	for k := range nodes {
		for next := range f.sizes[k] {
			f.postStep(w, scope, k, next)
		}
	}
	for stop := range f.Optional {
		w.oneOf([]Condition{Is(scope[f.label(stop)], 0)}, Is(scope[stop], stop))
	}
	if slices.Contains(f.Optional, true) {
		f.postRanks(w, scope)
		return true
	}
	// The routes are one circuit, if each ends where the next starts.
	stops, symbols := len(f.Optional), Indexes(f.sizes[:nodes])
	joined := upTo(sweep.Widest(f.sizes))
	for home := stops; home < min(nodes, len(joined)); home++ {
		joined[home] = stops + (home-stops+1)%(nodes-stops)
	}
	for k := range symbols {
		symbols[k] = joined[:f.sizes[k]]
	}
	m.Circuit(w.positions(scope[:nodes], symbols, nodes))
	return true
}

// postStep has a node that leads to another share its vehicle.
func (f *Fleet) postStep(w writer, scope []int, k, next int) {
	stops, taken := len(f.Optional), []Condition{Is(scope[k], next)}
	switch {
	case !f.mayLead(k, next):
		w.oneOf(taken)
	case k == next && k < stops:
		w.oneOf(taken, Is(scope[f.label(k)], 0))
	case k == next:
	case max(k, next) >= stops:
		w.oneOf(taken, Is(scope[f.label(min(k, next))], 1+max(k, next)-stops))
	case f.Nodes()-stops > 1: // with one vehicle, the ends of its route say it all
		w.equal(Index(scope[f.label(k)], 0), Index(scope[f.label(next)], 0), taken...)
	default:
		w.oneOf(taken, Is(scope[f.label(k)], 1))
	}
}

// postRanks forbids cycles of stops, by a number for each stop that rises along its route.
func (f *Fleet) postRanks(w writer, scope []int) {
	stops := len(f.Optional)
	w.AllDifferent(scope[:f.Nodes()], Indexes(f.sizes[:f.Nodes()]))
	ranks := make([]Form, stops)
	for stop := range ranks {
		ranks[stop] = Index(w.NewVar(stops), 0)
	}
	for k := range stops {
		for next := range min(stops, f.sizes[k]) {
			if next != k {
				w.inside(ranks[next].Minus(ranks[k]), Span{1, int64(stops)}, Is(scope[k], next))
			}
		}
	}
}

func (f *Fleet) reweigh(func(int64) int64) Function { return f }

func (f *Fleet) encode(r Record) Record {
	r = r.Ints(len(f.Optional))
	for _, optional := range f.Optional {
		r = r.Flag(optional)
	}
	return r
}

func decodeFleet(r *reader) (*Fleet, error) {
	optional := make([]bool, r.count(r.ints(1)[0]))
	r.require(2*len(optional) < len(r.sizes))
	for stop := range optional {
		optional[stop] = r.ints(1)[0] != 0
	}
	return NewFleet(r.sizes, optional), nil
}

func drawFleet(random *rand.Rand, sizes []int, _ int64) Constraint {
	if len(sizes) == 0 {
		return nil
	}
	optional := make([]bool, (len(sizes)-1)/2)
	for stop := range optional {
		optional[stop] = random.IntN(3) == 0
	}
	return NewFleet(sizes, optional)
}
