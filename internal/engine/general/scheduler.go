package general

import (
	"slices"

	"github.com/softac-go/softac/internal/solver"
)

const (
	// turn is the effort that each of a solver's workers gets at a time.
	turn = 1 << 22
	// A solver has its fresh share until it has spent stallFactor times what it had at its last better
	// solution, counting a turn more. From then on its share falls with the square of that.
	stallFactor = 8
)

// A player is one of the solvers that take turns.
type player struct {
	// play has each of its workers spend about some effort. It returns false if it has nothing left to try.
	play func(effort int64) (more bool)
	// isReady reports whether it can play now.
	isReady func() bool
	// It has the share fresh while it finds better solutions, and never less than least.
	fresh, least float64

	used, usedAtGain int64
	clock            float64 // what it has used, divided by its share at the time
}

func (p *player) share() float64 {
	freshness := min(1, stallFactor*float64(p.usedAtGain+turn)/float64(p.used+1))
	return max(p.least, p.fresh*freshness*freshness)
}

// A scheduler gives the next turn to the player that is furthest behind its share.
type scheduler struct {
	players []*player
	spent   int64 // by each worker
}

// next returns that player, or nil if none is ready.
func (s *scheduler) next() (next *player) {
	for _, p := range s.players {
		if p.isReady() && (next == nil || p.clock < next.clock) {
			next = p
		}
	}
	for _, p := range s.players {
		if next != nil { // one that waits saves nothing up
			p.clock = max(p.clock, next.clock)
		}
	}
	return next
}

// give gives a player a turn. gains counts the better solutions so far.
func (s *scheduler) give(p *player, gains func() int64) {
	before := gains()
	if !p.play(turn) {
		s.players = slices.DeleteFunc(s.players, func(other *player) bool { return other == p })
	}
	p.clock += turn / p.share()
	p.used += turn
	s.spent += turn
	if gains() > before {
		p.usedAtGain = p.used
	}
}

// left returns the effort that each worker of a player can count on before a horizon, which may be 0 for
// none. That is half of its share of the rest, since a user's operations may take longer than they are
// counted at, and a cooling that is cut short is lost.
func (s *scheduler) left(p *player, horizon int64) int64 {
	if horizon == 0 {
		return solver.Unlimited
	}
	shares := 0.0
	for _, other := range s.players {
		shares += other.share()
	}
	return int64(float64(max(0, horizon-s.spent)) * p.share() / shares / 2)
}
