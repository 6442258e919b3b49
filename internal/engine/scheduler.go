package engine

import (
	"cmp"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

// The longest turn of a round is a part of all the effort so far, within limits:
// small problems switch soon, and long searches seldom.
const (
	shortestTurn = 1 << 20
	longestTurn  = 1 << 27
	turnDivisor  = 4
	// A round of several players is at least one part in so many of the longest.
	sharedDivisor = 16
)

// A scheduler shares the workers between solvers, in rounds. Each round gives a
// turn to those that are furthest behind their shares, one for each worker, and
// ends when the last of them has spent its budget.
//
// The lead, which presolves, makes the root and then is the tree search, runs on the caller's
// goroutine and drives the rounds from inside its Spend. So a problem that it
// solves in its first turn starts no goroutine and no other solver.
type scheduler struct {
	*host
	workers int
	cores   int
	horizon int64 // as in Settings
	lead    *player
	// idle is the workers that no player has in this round, and that presolve may use.
	idle int
	// aside says that the lead takes no more turns.
	aside bool

	ledger  ledger
	waiting []*player // that have yet to start
	players []*player
	playing []*player
	total   int64        // the effort of all finished turns
	prepaid int64        // the part of that which the lead has been charged for, and has yet to spend
	now     float64      // the clock of the player that was furthest behind as this round began
	pending atomic.Int32 // the players of this round with budget left
	closed  atomic.Bool
	running sync.WaitGroup

	roll    []*player // the lead, and each entrant
	between func()    // called before each round, while no player runs; may be nil
}

func newScheduler(h *host, workers int, memory int64) *scheduler {
	s := &scheduler{host: h, workers: workers, cores: runtime.GOMAXPROCS(0), ledger: ledger{budget: memory}}
	s.lead = s.newPlayer("", entrant{rank: rank{share: 1, least: 1}})
	s.players, s.roll = []*player{s.lead}, []*player{s.lead}
	s.leadAlone()
	return s
}

// leadAlone ends the round, and gives the lead a short turn with no other beside it.
func (s *scheduler) leadAlone() {
	s.endRound()
	s.lead.workers, s.lead.budget, s.idle = 1, shortestTurn, s.workers-1
	s.playing = append(s.playing, s.lead)
	s.pending.Store(1)
}

// rotate plays rounds until the lead has a turn again, or the run is over.
func (s *scheduler) rotate() {
	for {
		if s.awaitRound(); s.run.Over() {
			s.leadAlone()
			return
		}
		if s.between != nil {
			s.between()
		}
		s.admit()
		s.aside = s.aside && s.hasProver()
		if s.startRound(); s.lead.workers > 0 {
			return
		}
	}
}

// standAside plays rounds without the lead for as long as a complete solver works. It
// reports whether the run is over.
func (s *scheduler) standAside() bool {
	s.aside = true
	s.lead.finish()
	s.rotate()
	return s.run.Over()
}

// endRound cuts the present round short.
func (s *scheduler) endRound() {
	s.pending.Store(0)
	s.awaitRound()
}

// awaitRound waits until the players of this round have paused, and charges them.
func (s *scheduler) awaitRound() {
	for _, p := range s.playing {
		if p != s.lead {
			<-p.paused
		}
		s.total += p.endTurn()
	}
	s.playing = s.playing[:0]
	s.players = slices.DeleteFunc(s.players, func(p *player) bool {
		if p.done {
			p.release()
		}
		return p.done
	})
}

// startRound sets going the players that get a worker.
func (s *scheduler) startRound() {
	s.deal()
	s.pending.Store(int32(len(s.playing)))
	for _, p := range s.playing {
		if p != s.lead {
			p.resume()
		}
	}
}

// deal gives out the workers and the budgets of a round.
func (s *scheduler) deal() {
	var ready []*player
	heaviest, shares := 0.0, 0.0
	for _, p := range s.players {
		if !s.aside || p != s.lead {
			ready, heaviest, shares = append(ready, p), max(heaviest, p.weight()), shares+p.weight()
		}
	}
	longest := min(max(s.total/turnDivisor, shortestTurn), longestTurn)
	stretch := float64(longest) / heaviest // of a player's clock, in a turn
	workers := s.workers
	if len(ready) > 1 { // with more than there are cores, all would get the same time, whatever their shares
		workers = min(workers, s.cores)
	}
	s.setClocks(ready, workers, stretch)
	for s.idle = workers; s.idle > 0 && len(ready) > 0; s.idle-- {
		p := slices.MinFunc(ready, func(p, q *player) int {
			return cmp.Compare(p.clock+float64(p.workers)*stretch, q.clock+float64(q.workers)*stretch)
		})
		if p.workers++; p.workers == 1 {
			s.playing = append(s.playing, p)
		}
		if !p.wide {
			ready = slices.DeleteFunc(ready, func(q *player) bool { return q == p })
		}
	}
	// The round is as long as the lightest player's turn, or that one would get far more
	// than its share.
	lightest := slices.MinFunc(s.playing, func(p, q *player) int { return cmp.Compare(p.weight(), q.weight()) })
	budget := int64(stretch * lightest.weight())
	if len(s.playing) > 1 {
		budget = max(budget, longest/sharedDivisor, shortestTurn)
	}
	for _, p := range s.playing {
		p.budget, p.rivals = budget, shares-p.weight()
	}
}

// setClocks keeps players from saving up turns: one that had no claim yet, and one
// that had a claim to more than the one worker that it can use.
func (s *scheduler) setClocks(ready []*player, workers int, stretch float64) {
	var clocks []float64 // one for each worker that a player could use
	for _, p := range ready {
		if !p.entered {
			p.entered, p.clock = true, max(p.clock, s.now)
		}
		if clocks = append(clocks, p.clock); p.wide {
			clocks = append(clocks, slices.Repeat([]float64{p.clock}, workers-1)...)
		}
	}
	slices.Sort(clocks)
	floor := clocks[min(workers, len(clocks))-1] - stretch
	for _, p := range ready {
		p.clock = max(p.clock, floor)
	}
	s.now = max(clocks[0], floor)
}

// close stops every solver, and waits for them.
func (s *scheduler) close() {
	s.closed.Store(true)
	s.endRound()
	for _, p := range s.players {
		if p.resumed != nil {
			p.resume()
			<-p.paused
		}
	}
	s.running.Wait()
}
