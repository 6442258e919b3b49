package general

import (
	"context"
	"iter"
	"math/rand/v2"

	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/valued"
	"github.com/softac-go/softac/wcsp"
)

// A host is the solver.Host of one worker of a search for solutions, which it runs as a coroutine.
// Solutions are judged by their valuations, so in integer costs it knows no cutoff and takes no bound.
type host[V any] struct {
	solve  *solve[V]
	player *player
	floor  wcsp.Cost
	size   int // about the effort of an evaluation
	random *rand.Rand

	resume    func() (struct{}, bool)
	stop      func()
	yield     func(struct{}) bool
	allowance int64            // what is left of its turns
	onSpend   func(effort int) // may be nil
	stopped   bool
	found     int
}

func newHost[V any](t *team[V], seed uint64) *host[V] {
	m := t.solve.made
	h := &host[V]{solve: t.solve, player: t.player, floor: m.Floor(), size: valued.EffortOfOffer(m.Model), random: rand.New(rand.NewPCG(seed, 5))}
	h.resume, h.stop = iter.Pull(func(yield func(struct{}) bool) {
		h.yield = yield
		t.work(h, seed)
	})
	return h
}

// play has the worker spend some more effort, and reports whether it has more to do.
func (h *host[V]) play(effort int64) (more bool) {
	h.allowance += effort
	if h.allowance <= 0 {
		return true
	}
	_, more = h.resume()
	return more
}

func (h *host[V]) Spend(effort int) bool {
	if h.onSpend != nil {
		h.onSpend(effort)
	}
	h.allowance -= int64(effort)
	h.stopped = h.Over() || h.allowance <= 0 && !h.yield(struct{}{})
	return !h.Over()
}

func (h *host[V]) Context() context.Context { return h.solve.run.Context() }
func (h *host[V]) Over() bool               { return h.stopped || h.solve.run.Over() }
func (h *host[V]) Left() int64              { return h.solve.left(h.player, h.solve.Horizon) }
func (h *host[V]) Solved() bool             { return h.solve.isSolved() }
func (h *host[V]) Fail(err error)           { h.solve.run.Fail(err) }

// Best returns any solution of a front.
func (h *host[V]) Best() []int {
	if s := h.solve; s.run.Order().Partial && s.solutions.Load() > 0 {
		front := s.run.Summary().Solutions
		return s.presolved.Lower(front[h.random.IntN(len(front))].Assignment)
	}
	return h.solve.Best()
}

func (h *host[V]) Offer(assignment []int) bool {
	h.allowance -= int64(h.size)
	_, isNew := h.solve.offer(assignment)
	if isNew {
		h.found++
	}
	return isNew
}

func (h *host[V]) Count(nodes, failures, checks int) {
	h.solve.run.CountNodes(int64(nodes))
	h.solve.run.CountFailures(int64(failures))
	h.solve.run.CountChecks(int64(checks))
}

func (h *host[V]) Decided(d run.Decision, depth int, isNode, alive bool) bool {
	return h.solve.run.Decided(d, depth, isNode, alive)
}

func (h *host[V]) Cutoff() wcsp.Cost             { return wcsp.Forbidden }
func (h *host[V]) Bound() wcsp.Cost              { return h.floor }
func (h *host[V]) Pool() [][]int                 { return nil }
func (h *host[V]) Prove(wcsp.Cost)               {}
func (h *host[V]) SetProspects(float64)          {}
func (h *host[V]) SetWide(bool)                  {}
func (h *host[V]) Note(solver.Technique, string) {}
