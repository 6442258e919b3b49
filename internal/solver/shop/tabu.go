package shop

import (
	"math"
	"math/rand/v2"

	"github.com/softac-go/softac/internal/delta"
	"github.com/softac-go/softac/internal/solver"
)

// The pairs that are tabu are in a hash table of tabuSlots. Each stays there for leastTenure moves or more.
const tabuSlots, leastTenure = 1 << 14, 5

// A search is a tabu search. It may not soon put two operations next to each other again, once it has parted them.
type search struct {
	*schedule
	host   solver.Host
	random *rand.Rand
	whole  *delta.State

	path  []int32
	moves int64
	tabu  [tabuSlots]int64 // until which move

	shortest       int64 // the makespan of the best solution that it knows
	record         int64 // the least makespan since it last started
	spent, foundAt int64
	improved       int
	stopped        bool
}

// A move gives an operation a mode, and puts it after another.
type move struct {
	operation, choice, previous int32
	length                      int64 // of the longest path through it, by estimate
}

// run searches until it has long found nothing shorter, and then starts again from the best solution.
func (s *search) run() {
	const movesPerNode, effortPerSquare, patience = 16, 1e5, 4
	n := float64(len(s.nodes))
	for longest := int64(10 * n); !s.stopped; longest += longest / 8 {
		s.adopt(s.host.Best())
		s.record = math.MaxInt64
		if s.host.Solved() {
			s.shortest = s.makespan
		}
		for end := s.moves + longest; s.moves < end && !s.stopped; s.moves++ {
			if s.makespan < s.record {
				s.record, end = s.makespan, s.moves+longest
				if s.makespan <= s.shortest {
					s.offer()
				}
			}
			if !s.step() {
				return
			}
			if s.moves%movesPerNode == 0 {
				s.host.Count(1, 0, 0)
			}
			s.spend()
		}
		// It gives way to the proofs once it has searched long for its size and since its last success.
		hope := (effortPerSquare*n*n + patience*float64(s.foundAt)) / float64(s.spent)
		s.host.SetProspects(min(4, hope*hope))
	}
}

func (s *search) spend() {
	s.spent += int64(s.work)
	s.stopped, s.work = s.stopped || !s.host.Spend(s.work), 0
}

// step makes the best move that is not tabu, or a random one if all are. It reports whether there was any.
func (s *search) step() bool {
	s.findPath()
	c := chooser{best: move{operation: none, length: math.MaxInt64}, random: move{operation: none}}
	for _, i := range s.path {
		s.weigh(i, &c)
	}
	m := c.best
	if m.operation == none {
		m = c.random
	}
	if m.operation == none {
		s.work += 1000
		return s.makespan > s.shortest || s.random.IntN(16) > 0 // another path may have one
	}
	n := &s.nodes[m.operation]
	until := s.moves + int64(leastTenure+s.random.IntN(leastTenure+len(s.path)/2))
	*s.slot(n.machine, n.previous, m.operation), *s.slot(n.machine, m.operation, n.next) = until, until
	s.unlink(m.operation)
	s.link(m.operation, m.choice, m.previous)
	s.retime()
	return true
}

// slot returns until when it is tabu that one operation is next after another on a machine. Either may be none.
func (s *search) slot(machine, a, b int32) *int64 {
	hash := (uint64(uint32(a))<<32 | uint64(uint32(b)) + uint64(machine)<<20) * 0x9e3779b97f4a7c15
	return &s.tabu[hash>>50%tabuSlots]
}

// findPath finds a random longest path, from its end backwards.
func (s *search) findPath() {
	at, ties := int32(none), 0
	consider := func(i int32, time int64, latest *int64) {
		if time > *latest {
			*latest, ties = time, 0
		}
		if time == *latest {
			ties++
			if ties == 1 || s.random.IntN(ties) == 0 {
				at = i
			}
		}
	}
	latest := s.makespan
	for i := range s.nodes {
		consider(int32(i), s.nodes[i].head+s.nodes[i].length, &latest)
	}
	for s.path = s.path[:0]; at != none; {
		s.path = append(s.path, at)
		o, n := &s.operations[at], &s.nodes[at]
		at, ties, latest = none, 0, o.release
		for _, p := range o.before {
			consider(p.other, s.nodes[p.other].head+p.lags[s.nodes[p.other].choice], &latest)
		}
		if n.previous != none {
			consider(n.previous, s.nodes[n.previous].head+s.gap(&s.nodes[n.previous].mode, &n.mode), &latest)
		}
	}
	s.work += 4*len(s.nodes) + 30*len(s.path)
}

// A chooser keeps the best move that is allowed, and a random one.
type chooser struct {
	best, random move
	ties, count  int
}

// propose gives the chooser a move, after which next follows its operation. One that is tabu must promise a record.
func (s *search) propose(c *chooser, m move, next int32) {
	n, machine := &s.nodes[m.operation], s.operations[m.operation].modes[m.choice].machine
	s.work += 12
	if m.length > c.best.length {
		return
	}
	c.count++
	if c.best.operation == none && s.random.IntN(c.count) == 0 {
		c.random = m
	}
	until := max(*s.slot(machine, m.previous, m.operation), *s.slot(machine, m.operation, next), *s.slot(n.machine, n.previous, n.next))
	if until > s.moves && m.length >= s.record {
		return
	}
	if m.length < c.best.length {
		c.ties = 0
	}
	c.ties++
	if s.random.IntN(c.ties) == 0 {
		c.best = m
	}
}
