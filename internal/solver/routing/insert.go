package routing

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/solver/routing/instance"
)

const (
	// In a route of over longRoute stops, a stop is tried only beside its neighbours, unless it fits nowhere there.
	longRoute = 32
	// A partner is tried at most farthestPartner stops later.
	farthestPartner = 100
	// A stop is tried first on the routes of its firstNear neighbours.
	firstNear = 24
	// So many unused vehicles are tried for a stop that fits elsewhere too.
	someUnused = 3
	// One in blinkRate of the best places so far is passed over.
	blinkRate = 100
	// unpriced is above every price.
	unpriced = math.MaxInt64 / 2
)

// An insertion puts a stop before nodes[at] of a route, and any partner before what was nodes[partnerAt].
type insertion struct {
	vehicle       int32
	at, partnerAt int
	price         int64
}

// A finder looks for the cheapest insertion of a stop, and of its partner after it.
type finder struct {
	stop, partner int32
	arcs          instance.Cross // of the stop, if they are stored
	best          insertion
	// barred are the insertions to pass over. One at 0 stands for its whole route.
	barred []insertion
	seen   []int64 // by vehicle: the last search that tried it
	count  int64   // of the searches
	stops  []int32 // scratch
}

// find returns the cheapest insertion of a stop and its partner, which may be none. If they fit
// nowhere, its vehicle is none.
func (s *search) find(stop, partner int32) insertion {
	f := &s.finder
	f.stop, f.partner, f.best = stop, partner, insertion{vehicle: none, price: unpriced}
	f.count++
	if s.Arcs.IsStored() {
		f.arcs = s.Arcs.Cross(stop)
	}
	near := s.near[stop][:min(firstNear, len(s.near[stop]))]
	s.work += 60 + 6*len(near)
	for _, other := range near {
		v := s.routeOf[other]
		if v == none {
			continue
		}
		if s.isLong(v) && s.hasRoom(v) {
			s.tryPlaces(v, int(s.indexOf[other]), int(s.indexOf[other])+1)
		}
		s.tryRoute(v, false)
	}
	for _, v := range s.touched {
		s.tryRoute(v, false)
	}
	for range min(someUnused, len(s.unused.Members)) {
		s.tryRoute(s.unused.Members[s.random.IntN(len(s.unused.Members))], false)
	}
	if fits := f.best.vehicle != none; !fits || s.routes[f.best.vehicle].stops() == 0 || f.best.price >= s.Never/2 {
		s.work += 2 * len(s.routes)
		for v := range int32(len(s.routes)) {
			if s.routes[v].stops() > 0 || !fits {
				s.tryRoute(v, true)
			}
		}
	}
	return f.best
}

func (s *search) isLong(v int32) bool { return s.routes[v].stops() > longRoute }

// hasRoom reports whether the stop might fit a vehicle.
func (s *search) hasRoom(v int32) bool {
	for l, total := range s.routes[v].loads {
		if load := &s.Loads[l]; total+load.Amounts[s.finder.stop] > load.Limits[v].High {
			return false
		}
	}
	return s.serving(s.finder.stop, v) != s.Never
}

// tryRoute tries a route once. Of a long one it tries only the ends, unless it is to be thorough.
func (s *search) tryRoute(v int32, thorough bool) {
	f := &s.finder
	if f.seen[v] == f.count && (!thorough || !s.isLong(v)) {
		return
	}
	f.seen[v] = f.count
	s.work += 10
	switch last := len(s.routes[v].nodes) - 1; {
	case !s.hasRoom(v):
	case thorough || !s.isLong(v):
		s.tryPlaces(v, 1, last)
	default:
		s.tryPlaces(v, 1, 1)
		s.tryPlaces(v, last, last)
	}
}

// tryPlaces tries the stop before each of the nodes from first to last of a route.
func (s *search) tryPlaces(v int32, first, last int) {
	f, r := &s.finder, &s.routes[v]
	// A price is not below the detour plus this, but for odd lengths.
	base := s.serving(f.stop, v)
	if !s.rises {
		base -= r.soft
	}
	s.work += 10 + s.arcEffort*(last-first+1)
	for at := first; at <= last; at++ {
		var detour int64
		if s.Arcs.IsStored() { // as detour does, but from memory that lies together
			detour = f.arcs.Via(r.nodes[at-1], r.nodes[at]) - r.legs[at-1]
		} else {
			detour = s.detour(r, at, f.stop)
		}
		if base+detour >= f.best.price || !s.isInTime(r, at, f.stop) {
			continue
		}
		if f.partner != none {
			s.tryPartner(v, at, base+detour)
			continue
		}
		i := insertion{v, at, at, base + detour}
		if s.isPlain {
			s.prefer(i)
		} else {
			s.consider(i)
		}
	}
}

// detour returns what the arcs would cost more with a stop before nodes[at].
func (s *search) detour(r *route, at int, stop int32) int64 {
	return s.Arcs.At(r.nodes[at-1], stop) + s.Arcs.At(stop, r.nodes[at]) - r.legs[at-1]
}

// isInTime reports whether a stop before nodes[at] would be within its own limits.
func (s *search) isInTime(r *route, at int, stop int32) bool {
	for i, q := range s.Quantities {
		s.work += 8
		if !q.Limits[stop].Allows(q.After(r.nodes[at-1], stop, r.tracks[i][at-1].total)) {
			return false
		}
	}
	return true
}

// tryPartner tries the partner at each place after the stop, which goes before nodes[at] for a price.
func (s *search) tryPartner(v int32, at int, price int64) {
	f, r := &s.finder, &s.routes[v]
	for later := at; later < min(len(r.nodes), at+farthestPartner); later++ {
		s.work += s.arcEffort
		if later == at || price+s.detour(r, later, f.partner) < f.best.price {
			s.consider(insertion{vehicle: v, at: at, partnerAt: later})
		}
	}
}

// spell returns the change that makes an insertion, with its stops in the finder's scratch.
func (s *search) spell(i insertion, stop, partner int32) change {
	f := &s.finder
	f.stops = append(append(f.stops[:0], stop), s.routes[i.vehicle].nodes[i.at:i.partnerAt]...)
	if partner != none {
		f.stops = append(f.stops, partner)
	}
	return change{i.vehicle, i.at, i.partnerAt, f.stops}
}

// consider prices an insertion, and prefers it if it is the cheapest so far.
func (s *search) consider(i insertion) {
	f := &s.finder
	if price, ok := s.price(s.spell(i, f.stop, f.partner), f.best.price); ok {
		i.price = price
		s.prefer(i)
	}
}

// prefer makes an insertion the best, unless it is barred or the search blinks.
func (s *search) prefer(i insertion) {
	f := &s.finder
	s.work += 10
	isBarred := func(b insertion) bool { return b.vehicle == i.vehicle && (b.at == 0 || b.at == i.at) }
	blinks := s.blinks && s.random.IntN(blinkRate) == 0
	if !blinks && !slices.ContainsFunc(f.barred, isBarred) {
		f.best = i
	}
}

// insert puts a stop that is left out, and its partner, where they add least. Unless it is eager, it
// leaves out those that would cost more than that.
func (s *search) insert(stop int32, eager bool) {
	partner, idle := int32(none), s.Idle[stop]
	if s.Pairs != nil && s.Pairs[stop].Partner != none {
		partner = s.Pairs[stop].Partner
		idle += s.Idle[partner]
		if s.Pairs[stop].Follows || !s.Pairs[partner].Follows && s.random.IntN(2) == 0 {
			stop, partner = partner, stop
		}
	}
	best := s.find(stop, partner)
	if best.vehicle != none && s.rules != nil {
		best = s.findUnderRules(best, stop, partner)
	}
	if best.vehicle != none && (eager || best.price < idle) {
		s.apply(s.spell(best, stop, partner))
		s.rules.write(s.plan, best.vehicle)
	}
}

// takeWithPartner leaves out a stop and its partner, as far as they are on routes.
func (s *search) takeWithPartner(stop int32) {
	if s.routeOf[stop] != none {
		s.take(stop)
	}
	if s.Pairs != nil && s.Pairs[stop].Partner != none && s.routeOf[s.Pairs[stop].Partner] != none {
		s.take(s.Pairs[stop].Partner)
	}
}
