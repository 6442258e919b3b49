package engine

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/presolve"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
)

// A host is the solver.Host on the presolved model, for a solver that is alone.
// The scheduler gives each of several its own Spend.
type host struct {
	run     *solver.Run
	problem *wcsp.Problem
	// presolved leads from the problem to the solvers' model, in whose variables best and the pool are.
	presolved *presolve.Result
	top       wcsp.Cost // the problem's own cutoff
	best      atomic.Pointer[[]int]
	solved    atomic.Bool

	mu    sync.Mutex // guards what follows, and orders the stores to best
	pool  pool
	steps []solver.Step
}

// newHost returns one whose solvers have the problem's own variables.
func newHost(r *solver.Run, p *wcsp.Problem, start []int) *host {
	h := &host{run: r, problem: p, presolved: presolve.None(nil), top: model.Top(p)}
	if solutions := r.Summary().Solutions; len(solutions) > 0 {
		start = solutions[0].Assignment
		h.solved.Store(true)
	}
	h.best.Store(&start)
	return h
}

// adopt has the solvers work on a presolved model from now on. Call it before any has started.
func (h *host) adopt(presolved *presolve.Result) {
	h.presolved, h.pool = presolved, pool{}
	if !presolved.Renumbers() {
		return
	}
	best := presolved.Lower(h.Best())
	h.best.Store(&best)
	if h.Solved() {
		h.Offer(best) // presolve may have improved it
	}
}

func (h *host) Context() context.Context { return h.run.Context() }
func (h *host) Over() bool               { return h.run.Over() }
func (h *host) Cutoff() wcsp.Cost        { return min(h.run.Cutoff(), h.top) }
func (h *host) Bound() wcsp.Cost         { return h.run.Bound() }
func (h *host) Best() []int              { return *h.best.Load() }
func (h *host) Solved() bool             { return h.solved.Load() }
func (h *host) Spend(int) bool           { return !h.run.Over() }
func (h *host) Left() int64              { return solver.Unlimited }
func (h *host) SetProspects(float64)     {}
func (h *host) SetWide(bool)             {}
func (h *host) Fail(err error)           { h.run.Fail(err) }

func (h *host) Offer(assignment []int) bool {
	_, improved := h.offer("", assignment)
	return improved
}

// offer also returns the assignment's cost.
func (h *host) offer(by string, assignment []int) (cost wcsp.Cost, improved bool) {
	whole := h.presolved.Lift(assignment)
	cost = evaluate(h.run, h.problem, whole)
	if cost == wcsp.Forbidden {
		return cost, false
	}
	kept := append([]int{}, assignment...)
	h.mu.Lock()
	defer h.mu.Unlock()
	h.pool.add(cost, kept)
	if !h.run.OfferBy(by, cost, whole) {
		return cost, false
	}
	h.best.Store(&kept)
	h.solved.Store(true)
	return cost, true
}

func (h *host) Pool() [][]int {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.pool.solutions
}

func (h *host) Prove(bound wcsp.Cost) { h.prove("", bound) }

func (h *host) prove(by string, bound wcsp.Cost) {
	if bound >= h.top {
		bound = wcsp.Forbidden
	}
	h.run.ProveBy(by, bound)
}

func (h *host) Count(nodes, failures, checks int) {
	h.run.CountChecks(int64(checks))
	if nodes > 0 || failures > 0 {
		h.run.CountNodes(int64(nodes))
		h.run.CountFailures(int64(failures))
	}
}

func (h *host) Decided(d run.Decision, depth int, isNode, alive bool) bool {
	return h.run.Decided(d, depth, isNode, alive)
}

// Note names the family of an algorithm, as programs that read Stats.Steps expect.
func (h *host) Note(t solver.Technique, text string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.steps = append(h.steps, solver.Step{Technique: t.Families(), Note: text})
}

// Offer evaluates an assignment on the problem itself, and gives it to the run.
// It reports whether that was an improvement, which a partial assignment never is.
func Offer(r *solver.Run, p *wcsp.Problem, assignment []int) bool {
	if slices.Contains(assignment, wcsp.Unassigned) {
		return false
	}
	cost := evaluate(r, p, assignment)
	return cost != wcsp.Forbidden && r.Offer(cost, append([]int{}, assignment...))
}

// evaluate returns the cost of an assignment in the run's terms. If that fails, so does the run.
func evaluate(r *solver.Run, p *wcsp.Problem, assignment []int) wcsp.Cost {
	cost, err := p.Evaluate(assignment)
	if err != nil {
		r.Fail(err)
	}
	return arith.Scale(cost, model.Sign(p))
}
