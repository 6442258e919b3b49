// Package picks is local search for selection problems whose conflicts are pairs, such
// as cliques and independent sets (Pullan and Hoos 2006).
//
// Annealing is drawn to the items with few conflicts, and the best selection may have
// none of them. So each item has a penalty, which rises whenever a round ends with it
// taken, and half of the rounds prefer the items that have the least.
//
// It counts a node for each round.
package picks

import (
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/network/selection"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
)

const (
	// A way of choosing lasts for so many rounds.
	phase = 64
)

// New returns the solver. It finds out only once it starts whether the network suits it.
func New(task solver.Task, n *network.Network) *solver.Solver {
	return &solver.Solver{Work: func(host solver.Host) {
		if g := selection.Of(n); g != nil && suits(g) {
			newSearch(g, task.Seed).run(host, n.Constant+g.Base)
		}
	}}
}

func suits(g *selection.Graph) bool {
	return len(g.Items) > 0 && !slices.ContainsFunc(g.Conflicts, func(items []int) bool { return len(items) != 2 })
}

type search struct {
	*selection.Graph
	random *rand.Rand
	rivals [][]int32 // by item: those that it conflicts with

	taken    []bool
	gain     wcsp.Cost
	blockers []int32 // by item: how many of its rivals are taken
	blocker  []int32 // and their exclusive or, which is that rival if there is one
	dropped  []int   // by item: the last round that dropped it
	last     int     // the item that was taken last

	round     int
	penalties []int32
	period    int // the rounds between two falls of the penalties
	nextFall  int
	work      int
}

func newSearch(g *selection.Graph, seed uint64) *search {
	n := len(g.Items)
	s := &search{
		Graph: g, random: rand.New(rand.NewPCG(seed, 4)), rivals: make([][]int32, n), taken: make([]bool, n),
		blockers: make([]int32, n), blocker: make([]int32, n), dropped: make([]int, n), penalties: make([]int32, n), period: 2,
	}
	join := func(i, j int) {
		s.rivals[i], s.rivals[j] = append(s.rivals[i], int32(j)), append(s.rivals[j], int32(i))
	}
	for _, pair := range g.Conflicts {
		join(pair[0], pair[1])
	}
	for i, item := range g.Items {
		for j := i + 1; j < n && g.Items[j].Var == item.Var; j++ {
			join(i, j)
		}
	}
	for i, rivals := range s.rivals {
		slices.Sort(rivals)
		s.rivals[i] = slices.Compact(rivals)
	}
	return s
}

// run plays rounds until the host stops it. Taking nothing costs base.
func (s *search) run(host solver.Host, base wcsp.Cost) {
	for s.round = 1; host.Spend(s.work); s.round++ {
		penalised := s.round/phase%2 == 0
		s.work = 0
		s.shake(penalised)
		s.climb(penalised)
		if penalised {
			s.penalise()
		}
		if host.Count(1, 0, 0); base-s.gain < host.Cutoff() {
			host.Offer(s.assignment())
		}
	}
}

func (s *search) flip(i int) {
	step := int32(1)
	if s.taken[i] = !s.taken[i]; s.taken[i] {
		s.last = i
	} else {
		step, s.dropped[i] = -1, s.round
	}
	for _, j := range s.rivals[i] {
		s.blockers[j], s.blocker[j] = s.blockers[j]+step, s.blocker[j]^int32(i)
	}
	s.gain, s.work = s.gain+wcsp.Cost(step)*s.Items[i].Gain, s.work+2*len(s.rivals[i])
}

// shake keeps only the last item, or else takes a random one in place of its rivals.
func (s *search) shake(afresh bool) {
	kept := s.last
	if !afresh {
		kept = s.random.IntN(len(s.taken))
	}
	for i, taken := range s.taken {
		if afresh && taken && i != kept {
			s.flip(i)
			s.dropped[i] = 0
		}
	}
	for _, j := range s.rivals[kept] {
		if s.taken[j] {
			s.flip(int(j))
		}
	}
	if !s.taken[kept] {
		s.flip(kept)
	}
}

// climb takes items that are free, and failing that swaps one in at no loss. A swap
// never brings back an item that this round has dropped.
func (s *search) climb(penalised bool) {
	for i := s.choose(penalised); i >= 0; i = s.choose(penalised) {
		if s.blockers[i] == 1 {
			s.flip(int(s.blocker[i]))
		}
		s.flip(i)
	}
}

// choose returns the next item to take, or -1.
func (s *search) choose(penalised bool) (best int) {
	const swap = 1 << 62 // which puts it behind every item that is free
	best, least, ties := -1, wcsp.Forbidden, 0
	for i, blockers := range s.blockers {
		if blockers > 1 || s.taken[i] {
			continue
		}
		rank := -s.Items[i].Gain
		if blockers == 1 {
			if rank += s.Items[s.blocker[i]].Gain; rank > 0 || s.dropped[i] == s.round {
				continue
			}
		}
		if penalised {
			rank = wcsp.Cost(s.penalties[i])
		}
		if rank += wcsp.If(blockers == 1, swap); rank < least {
			least, ties = rank, 0
		}
		if ties += int(wcsp.If(rank == least, 1)); rank == least && s.random.IntN(ties) == 0 {
			best = i
		}
	}
	s.work += 3 * len(s.blockers)
	return best
}

// penalise raises the penalties of the taken items, and now and then lowers all. It
// sets how often so that about three quarters of the items have one.
func (s *search) penalise() {
	falls, count := s.nextFall <= 0, 0
	for i := range s.penalties {
		s.penalties[i] += int32(wcsp.If(s.taken[i], 1))
		if falls && s.penalties[i] > 0 {
			s.penalties[i]--
		}
		count += int(wcsp.If(s.penalties[i] > 0, 1))
	}
	if falls {
		s.period = max(2, s.period+1-int(wcsp.If(4*count > 3*len(s.penalties), 2)))
		s.nextFall = s.period
	}
	s.nextFall--
}

func (s *search) assignment() []int {
	assignment := slices.Clone(s.Idle)
	for i, item := range s.Items {
		if s.taken[i] {
			assignment[item.Var] = item.Value
		}
	}
	return assignment
}
