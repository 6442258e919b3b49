package routing

import (
	"cmp"
	"slices"
)

const (
	// A ruin removes meanRemoved stops on average, in strings of up to longestString.
	meanRemoved, longestString = 10, 10
	// A route of over manyStrings stops may lose several strings.
	manyStrings = 30
	// mostRetried is the most missing stops that a recreation tries besides those that were just removed.
	mostRetried = 5
)

// ruin removes strings of stops near a random one, each from another route. It lists those
// stops as loose, and any that it meets that were left out before.
func (s *search) ruin() {
	s.loose = s.loose[:0]
	missing := s.missing.Members
	for range min(mostRetried, len(missing)) {
		s.loose = append(s.loose, missing[s.random.IntN(len(missing))])
	}
	seed := int32(s.random.IntN(s.Stops))
	if len(s.loose) > 0 && s.random.IntN(2) == 0 {
		seed = s.loose[0]
	}
	longest := max(1, min(longestString, s.meanLength()))
	strings := 1 + int(s.random.Float64()*(4*meanRemoved/(1+longest)-1))
	for i := -1; i < len(s.near[seed]) && strings > 0; i++ {
		stop := seed
		if i >= 0 {
			stop = s.near[seed][i]
		}
		switch v := s.routeOf[stop]; {
		case v == none && len(s.loose) < 2*meanRemoved && !slices.Contains(s.toggled, stop):
			s.loose = append(s.loose, stop)
		case v != none && (!s.isTouched[v] || s.routes[v].stops() > manyStrings):
			s.removeString(stop, longest)
			strings--
		}
		s.work += 5
	}
	for i := 0; i < len(s.toggled) && s.Pairs != nil; i++ {
		s.takeWithPartner(s.toggled[i])
	}
	s.loose = append(s.loose, s.toggled...)
}

// meanLength returns the number of stops on a route that has some.
func (s *search) meanLength() float64 {
	served := s.Stops - len(s.missing.Members) - len(s.declined.Members)
	return float64(served) / float64(max(1, s.Vehicles-len(s.unused.Members)))
}

// removeString removes some stops in a row around one. Half of the time it spares some in their middle.
func (s *search) removeString(stop int32, longest float64) {
	v, at := s.routeOf[stop], int(s.indexOf[stop])
	stops := s.routes[v].stops()
	removed, spared := 1+int(s.random.Float64()*min(float64(stops), longest)), 0
	if removed > 1 && removed < stops && s.random.IntN(2) == 0 {
		spared = 1 + s.random.IntN(min(stops-removed, 1<<s.random.IntN(6)))
	}
	length := removed + spared
	low, high := max(1, at-length+1), min(at, stops-length+1)
	from := low + s.random.IntN(high-low+1)
	if spared > 0 {
		later := 1 + s.random.IntN(removed-1)
		s.remove(v, from+length-later, from+length)
		removed -= later
	}
	s.remove(v, from, from+removed)
}

// recreate inserts the loose stops, one at a time and in one of several orders.
func (s *search) recreate() {
	s.random.Shuffle(len(s.loose), func(i, j int) { s.loose[i], s.loose[j] = s.loose[j], s.loose[i] })
	if keys := s.orders[s.random.IntN(len(s.orders))]; keys != nil {
		slices.SortFunc(s.loose, func(a, b int32) int { return cmp.Compare(keys[a], keys[b]) })
	}
	s.work += 40 * len(s.loose)
	// Optional stops may pay only together, as where they share a long way or a vehicle.
	eager := s.hasOptional && s.random.IntN(2) == 0
	for _, stop := range s.loose {
		if s.routeOf[stop] == none && !s.isOver() {
			s.insert(stop, eager)
		}
	}
	if eager {
		s.dropDear(s.loose)
	}
}

// dropDear leaves out each of some stops that costs more to serve.
func (s *search) dropDear(stops []int32) {
	for _, stop := range stops {
		v, at := s.routeOf[stop], int(s.indexOf[stop])
		if v == none || s.IsRequired(stop) || s.Pairs != nil && s.Pairs[stop].Partner != none {
			continue
		}
		if _, pays := s.price(change{v, at, at + 1, nil}, -s.Idle[stop]); pays && !s.isOver() {
			s.take(stop)
		}
	}
	s.rules.writeTrial(s.plan)
}

// findOrders lists the orders of a recreation, each as often as it is to be used. Each has a key for each stop, or is nil
// for a random one.
func (s *search) findOrders() {
	const someDepots = 16
	keys := func(key func(stop int32) int64) []int64 {
		list := make([]int64, s.Stops)
		for stop := range list {
			list[stop] = key(int32(stop))
		}
		return list
	}
	distance := distanceIn(s.Instance)
	near := keys(func(stop int32) int64 {
		least := int64(unpriced)
		for v := 0; v < s.Vehicles; v += 1 + s.Vehicles/someDepots {
			least = min(least, distance(stop, int32(s.Stops+v)))
		}
		return least
	})
	s.farFirst = keys(func(stop int32) int64 { return -near[stop] })
	s.orders = [][]int64{nil, nil, nil, nil, s.farFirst, s.farFirst, near}
	for _, load := range s.Loads {
		heavy := keys(func(stop int32) int64 { return -load.Amounts[stop] })
		s.orders = append(s.orders, heavy, heavy, heavy, heavy)
	}
	for _, q := range s.Quantities {
		s.orders = append(s.orders,
			keys(func(stop int32) int64 { return q.Limits[stop].High - q.Limits[stop].Low }),
			keys(func(stop int32) int64 { return q.Limits[stop].Low }),
			keys(func(stop int32) int64 { return -q.Limits[stop].High }))
	}
}

// construct inserts the stops that are left out. It takes them from the farthest on, each with its
// neighbours, so that a route fills with stops that are near each other. If it is eager, it tries
// what optional stops cost together.
func (s *search) construct(eager bool) {
	seeds := slices.Concat(s.missing.Members, s.declined.Members)
	slices.SortFunc(seeds, func(a, b int32) int {
		return cmp.Or(cmp.Compare(s.Idle[b]/s.Never, s.Idle[a]/s.Never), cmp.Compare(s.farFirst[a], s.farFirst[b]))
	})
	tried := make([]bool, s.Stops)
	for _, seed := range seeds {
		if tried[seed] {
			continue
		}
		for _, stop := range append([]int32{seed}, s.near[seed]...) {
			if !tried[stop] && s.routeOf[stop] == none && s.IsRequired(stop) == s.IsRequired(seed) && !s.isOver() {
				tried[stop] = true
				s.insert(stop, eager)
				s.commit()
			}
		}
	}
	s.dropDear(seeds)
}
