package engine

import (
	"context"
	"math"
	"sync"
	"sync/atomic"

	"github.com/softac-go/softac/internal/base/parallel"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
)

const (
	// A rise of the bound counts as progress once it has closed one part in so many of the gap.
	progressDivisor = 32
	// A cost or a bound is far behind the best if that is so many gaps away.
	farBehind = 2
)

// A player is a solver in the scheduler's hands, and that solver's Host.
type player struct {
	*host
	scheduler *scheduler
	entrant
	name      string // empty for the lead
	work      func(solver.Host)
	release   func()  // gives its memory back
	prospects float64 // what its least share is multiplied by
	drag      float64 // what the effort that it reports is multiplied by
	ctx       context.Context
	wide      bool // whether it can use several workers

	entered  bool    // whether it has been ready for a turn
	due      int64   // the scheduler's total at which it may start
	clock    float64 // the effort of each turn over its share at the time, summed
	spent    int64   // in its finished turns
	fruitful int64   // what it had spent when it last made progress

	// The present turn. The budget is for each worker, and used is by all.
	workers      int
	rivals       float64 // the shares of the other players, as it began
	budget, used int64
	finished     bool // whether it has spent the budget
	progressed   atomic.Bool
	ownCost      atomic.Int64 // of its last solution that was progress
	ownBound     atomic.Int64 // likewise
	gained       atomic.Int64 // the rise of the bound that has not yet counted as progress

	resumed, paused chan struct{} // nil until it starts
	done            bool
}

func (s *scheduler) newPlayer(name string, e entrant) *player {
	p := &player{host: s.host, scheduler: s, entrant: e, name: name, prospects: 1, drag: 1}
	if e.role == proves || e.role == 0 { // the others allow for the cache themselves, or work on small parts
		p.drag = e.needs.drag()
	}
	p.ctx = parallel.With(s.run.Context(), p)
	p.ownCost.Store(wcsp.MaxTotal)
	p.ownBound.Store(-wcsp.MaxTotal)
	return p
}

// weight returns the player's present share. That falls with the square of the effort spent,
// over that which its last progress took.
func (p *player) weight() float64 {
	least := p.least * p.prospects
	switch {
	case p.isUrgent():
		return max(p.share, urgentShare)
	case p.isOutclassed():
		return least
	}
	ratio := min(1, float64(p.fruitful+1)/float64(p.spent+1))
	return max(least, p.share*ratio*ratio)
}

// isOutclassed reports whether others have left both its solutions and its bounds far behind.
func (p *player) isOutclassed() bool {
	cutoff, bound, cost := p.Cutoff(), p.Bound(), p.ownCost.Load()
	return cost < wcsp.MaxTotal && min(cost-cutoff, bound-p.ownBound.Load())/farBehind > cutoff-bound
}

// Offer implements solver.Host. Beating its own best is progress too, if that closes
// a part of the distance to the best of all: another solver may only have polished it. To
// equal that best is none, as it is most often a copy.
func (p *player) Offer(assignment []int) bool {
	cost, improved := p.offer(p.name, assignment)
	if own := p.ownCost.Load(); improved || p.Cutoff() < cost && cost < own && own-cost >= (cost-p.Cutoff())/2 {
		p.ownCost.Store(cost)
		p.progressed.Store(true)
	}
	return improved
}

// Prove implements solver.Host. A bound is progress if it closes enough of the gap. Catching
// up with the best bound counts too: a solver that starts far behind may soon overtake.
func (p *player) Prove(bound wcsp.Cost) {
	best, cutoff := p.Bound(), p.Cutoff()
	enough, progress := (cutoff-best)/progressDivisor, false
	switch {
	case bound <= best:
		progress = bound-p.ownBound.Load() > max(enough, (best-bound)/2)
	case bound < cutoff:
		progress = !p.Solved() || p.gained.Add(bound-best) >= enough
	}
	if progress {
		p.gained.Store(0)
		p.ownBound.Store(bound)
		p.progressed.Store(true)
	}
	p.prove(p.name, bound)
}

// Spend implements solver.Host.
func (p *player) Spend(effort int) bool {
	s := p.scheduler
	p.used += int64(float64(effort) * p.drag)
	if p.used >= p.budget*int64(p.workers) {
		p.finish()
	}
	switch {
	case s.pending.Load() > 0 || s.closed.Load():
	case p == s.lead:
		s.rotate()
	default:
		p.paused <- struct{}{}
		<-p.resumed
	}
	return !s.closed.Load() && !p.run.Over()
}

// Left implements solver.Host.
func (p *player) Left() int64 {
	s := p.scheduler
	if s.horizon == 0 {
		return solver.Unlimited
	}
	workers := float64(min(s.workers, s.cores))
	share := min(1, workers*p.weight()/(p.weight()+p.rivals))
	return int64(max(0, share*(float64(s.horizon)-float64(s.total-s.prepaid)/workers)-float64(p.used)))
}

// SetProspects implements solver.Host.
func (p *player) SetProspects(factor float64) { p.prospects = factor }

// SetWide implements solver.Host. A player ends a turn for which it has too many workers.
func (p *player) SetWide(wide bool) {
	if p.wide = wide; !wide && p.workers > 1 {
		p.finish()
	}
}

// Context implements solver.Host.
func (p *player) Context() context.Context { return p.ctx }

// Workers implements parallel.Team.
func (p *player) Workers() int {
	s, workers := p.scheduler, p.workers
	if p == s.lead {
		workers += s.idle
	}
	return max(1, min(workers, s.cores))
}

// Go implements parallel.Team.
func (p *player) Go(group *sync.WaitGroup, f func()) { p.run.Go(group, f) }

// Turn implements tree.Host. Past its budget, the tree goes on in short steps
// until the others have spent theirs.
func (p *player) Turn() (effort int64, workers int) {
	return max(p.budget-p.used/int64(p.workers), p.budget/8, 1), p.workers
}

// finish tells the round that it need not wait for this player.
func (p *player) finish() {
	if !p.finished {
		p.finished = true
		p.scheduler.pending.Add(-1)
	}
}

// resume starts a turn of a player that is not the lead.
func (p *player) resume() {
	if p.resumed != nil {
		p.resumed <- struct{}{}
		return
	}
	p.resumed, p.paused = make(chan struct{}), make(chan struct{})
	p.run.Go(&p.scheduler.running, func() {
		defer func() {
			p.done = true
			p.finish()
			p.paused <- struct{}{}
		}()
		p.work(p.wrap(p))
	})
}

// endTurn charges the player for its turn, and returns the effort.
func (p *player) endTurn() int64 {
	effort := p.used
	p.clock += float64(effort) / p.weight()
	first := p.spent == 0
	if p.spent += effort; p.progressed.Swap(false) || first {
		p.fruitful = p.spent
	}
	p.workers, p.used, p.finished = 0, 0, false
	return effort
}

// drag returns how much longer a solver's steps take than it counts, since they miss the cache.
func (n needs) drag() float64 {
	const cached, most = 1 << 23, 4
	return max(1, min(math.Cbrt(float64(n.bytes)/cached), most))
}
