package routing

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/routing/instance"
)

// A search is simulated annealing, each of whose steps ruins and recreates a part of the plan.
type search struct {
	*plan
	host   solver.Host
	random *rand.Rand
	rules  *rules

	near        [][]int32 // by stop, nearest first
	orders      [][]int64
	farFirst    []int64
	rises       bool // whether no limit costs less for a greater total
	isPlain     bool // whether an insertion that fits the loads costs just its detour and its serving
	hasOptional bool
	isForemost  bool // whether the model is mainly routes
	arcEffort   int  // that of looking up two arcs
	offerEffort int

	finder   finder
	descent  descent
	walker   *walker // nil unless a quantity has costs
	loose    []int32 // the stops to insert
	blinks   bool
	absences []int64 // by stop: the steps after which it was missing

	best    record
	lowest  int64 // the cost of the best solution in the later part of this cooling
	spent   int64
	steps   int64
	stopped bool
}

// spendEvery is the effort between two reports.
const spendEvery = 1 << 16

func newSearch(host solver.Host, in *instance.Instance, random *rand.Rand, watch *halt.Watch) *search {
	s := &search{
		plan: newPlan(in), host: host, random: random, rules: newRules(in, watch), arcEffort: 8,
		finder: finder{seen: make([]int64, in.Vehicles)}, descent: descent{queued: make([]bool, in.Stops)}, absences: make([]int64, in.Stops),
		best: newRecord(in),
	}
	if !in.Arcs.IsStored() {
		s.arcEffort = 80
	}
	s.near = nearest(in, s.random, watch)
	s.findOrders()
	if in.Stops > 2 && slices.ContainsFunc(in.Quantities, func(q *instance.Quantity) bool { return q.IsSoft }) {
		s.walker = newWalker(in, s.near, watch)
	}
	s.hasOptional = len(s.declined.Members) > 0
	s.rises = !slices.ContainsFunc(in.Quantities, func(q *instance.Quantity) bool { return !q.Rises }) &&
		!slices.ContainsFunc(in.Loads, func(l instance.Load) bool { return !l.Rises })
	s.isPlain = len(in.Quantities) == 0 && !slices.ContainsFunc(in.Loads, func(l instance.Load) bool { return l.IsSoft })
	return s
}

// isOver reports effort now and then, and reports whether the search must stop.
func (s *search) isOver() bool {
	if s.rules != nil {
		s.work, s.rules.Work = s.work+int(s.rules.Pace*float64(s.rules.Work)), 0
	}
	if s.work >= spendEvery && !s.stopped {
		s.spent += int64(s.work)
		s.stopped, s.work = !s.host.Spend(s.work), 0
	}
	return s.stopped
}

// load starts from the routes of an assignment, which may be nil, as far as they keep within their
// limits. It inserts the other stops, and descends.
func (s *search) load(assignment []int) {
	all := make([]int32, s.Stops)
	for v := range int32(s.Vehicles) {
		s.remove(v, 1, len(s.routes[v].nodes)-1)
	}
	for v, stops := range s.Routes(assignment) {
		stops = slices.DeleteFunc(stops, func(stop int32) bool { return s.serving(stop, int32(v)) == s.Never })
		s.apply(change{int32(v), 1, 1, stops})
	}
	for stop := range int32(s.Stops) {
		all[stop] = stop
		if s.isParted(stop) {
			s.takeWithPartner(stop)
		}
	}
	for v := range int32(s.Vehicles) {
		for r := &s.routes[v]; r.broken && r.stops() > 0 && !s.isOver(); {
			s.takeWithPartner(r.nodes[r.stops()])
		}
	}
	if s.rules != nil {
		for _, x := range s.rules.free {
			if int(x) < len(assignment) && assignment[x] >= 0 {
				s.rules.Set(int(x), assignment[x])
			}
		}
	}
	s.rules.writeTrial(s.plan)
	s.keep()
	s.construct(assignment == nil)
	s.keep()
	s.descend(all)
	s.keep()
	s.offer()
}

// isParted reports whether a stop is not with its partner, or not in order.
func (s *search) isParted(stop int32) bool {
	if s.Pairs == nil || s.Pairs[stop].Partner == none {
		return false
	}
	pair := s.Pairs[stop]
	return s.routeOf[stop] != s.routeOf[pair.Partner] || pair.Follows && s.indexOf[stop] < s.indexOf[pair.Partner]
}

// step ruins and recreates, descends if the routes are long and that is quick, and keeps the result unless it adds more than a tolerance to the cost.
// It returns what it adds.
func (s *search) step(tolerance float64) float64 {
	const stepsPerNode, descentFrom = 16, 40
	absence := s.absence()
	s.ruin()
	s.rules.writeTrial(s.plan)
	s.recreate()
	if s.meanLength() >= descentFrom && s.walker == nil {
		s.descend(s.loose)
	}
	s.rules.decide(s.random)
	extra := float64(s.cost-s.committed.cost) + s.rules.extra()
	if s.broken > s.committed.broken {
		extra = math.Inf(1)
	}
	// Where stops are missing, it is progress that they are others than usual.
	if extra <= tolerance || s.broken == 0 && s.absence() < absence {
		s.keep()
	} else {
		s.undo()
		s.rules.undo()
	}
	for _, stop := range s.missing.Members {
		s.absences[stop]++
	}
	s.steps++
	if s.steps%stepsPerNode == 0 {
		s.host.Count(1, 0, 0)
	}
	s.work += 100 + 4*len(s.missing.Members)
	return extra
}

// absence returns how often the stops that are missing now have been so.
func (s *search) absence() int64 { return sum(s.absences, s.missing.Members) }
