// Package solvertest runs one solver alone, and holds it to brute force.
package solvertest

import (
	"context"
	"math"
	"slices"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// A Host runs one solver alone, for so much effort.
type Host struct {
	Effort int64 // what is left
	Nodes  int
	Notes  []string
	// Deaf makes it take no solution that is not below Hearing.
	Deaf    bool
	Hearing wcsp.Cost

	problem       *wcsp.Problem
	cutoff, bound wcsp.Cost
	best          []int
}

// NewHost returns one with all the effort there is.
func NewHost(p *wcsp.Problem) *Host {
	return &Host{problem: p, Effort: math.MaxInt64, cutoff: model.Top(p), bound: math.MinInt64}
}

// Context implements solver.Host.
func (h *Host) Context() context.Context { return context.Background() }

// Over implements solver.Host.
func (h *Host) Over() bool { return h.Effort <= 0 }

// Start makes an assignment the best, though it may be no solution.
func (h *Host) Start(assignment []int) {
	if !h.Offer(assignment) {
		h.best = assignment
	}
}

// Pool implements solver.Host, with the best solution alone.
func (h *Host) Pool() [][]int {
	if !h.Solved() {
		return nil
	}
	return [][]int{h.best}
}

// Decided implements solver.Host.
func (h *Host) Decided(run.Decision, int, bool, bool) bool { return !h.Over() }

// Fail implements solver.Host. It panics.
func (h *Host) Fail(err error) { panic(err) }

// Cutoff implements solver.Host.
func (h *Host) Cutoff() wcsp.Cost { return h.cutoff }

// Bound implements solver.Host.
func (h *Host) Bound() wcsp.Cost { return h.bound }

// Best implements solver.Host.
func (h *Host) Best() []int { return h.best }

// Solved implements solver.Host.
func (h *Host) Solved() bool { return h.cutoff < model.Top(h.problem) }

// Offer implements solver.Host. It panics at a malformed assignment.
func (h *Host) Offer(assignment []int) bool {
	cost, err := h.problem.Evaluate(assignment)
	if err != nil {
		panic(err)
	}
	if cost == wcsp.Forbidden {
		return false
	}
	if cost *= model.Sign(h.problem); cost >= h.cutoff || h.Deaf && cost >= h.Hearing {
		return false
	}
	h.cutoff, h.best = cost, append([]int{}, assignment...)
	return true
}

// Prove implements solver.Host.
func (h *Host) Prove(bound wcsp.Cost) { h.bound = max(h.bound, min(bound, h.cutoff)) }

// Spend implements solver.Host. It lets a solver go on after its bound has met its solution.
func (h *Host) Spend(effort int) bool {
	h.Effort -= int64(effort)
	return h.Effort > 0
}

// SetProspects implements solver.Host.
func (h *Host) SetProspects(float64) {}

// Left implements solver.Host.
func (h *Host) Left() int64 { return max(h.Effort, 0) }

// SetWide implements solver.Host.
func (h *Host) SetWide(bool) {}

// Count implements solver.Host.
func (h *Host) Count(nodes, _, _ int) { h.Nodes += nodes }

// Note implements solver.Host.
func (h *Host) Note(_ solver.Technique, text string) { h.Notes = append(h.Notes, text) }

// Proved reports whether the bound has met the cutoff.
func (h *Host) Proved() bool { return h.bound >= h.cutoff }

// Check runs a solver of a small problem, and fails if it proves anything false. It may cut
// the work short, start it from a solution, or refuse all solutions but the optimal ones,
// which a lucky early solution would otherwise hide faults behind. It reports whether the
// solver was cut short or else finished its proof.
func Check(t *rapid.T, p *wcsp.Problem, work func(solver.Host)) bool {
	h := NewHost(p)
	optimum, _ := wcsptest.Optimum(p)
	if optimum != wcsp.Forbidden {
		optimum *= model.Sign(p)
		h.Deaf, h.Hearing = rapid.Bool().Draw(t, "deaf"), optimum+1
		if rapid.Bool().Draw(t, "start") { // as near as can be to the optimum
			h.startAbove(optimum)
		}
	}
	if rapid.IntRange(0, 3).Draw(t, "cut short") == 3 {
		h.Effort = 1 << rapid.IntRange(0, 22).Draw(t, "effort")
	}
	if work(h); h.bound > optimum {
		t.Fatalf("it proved %d and found %d; the optimum is %d", h.bound, h.cutoff, optimum)
	}
	return h.Effort <= 0 || h.Proved()
}

func (h *Host) startAbove(optimum wcsp.Cost) {
	for assignment, cost := range wcsptest.Assignments(h.problem) {
		if cost == wcsp.Forbidden {
			continue
		}
		if cost *= model.Sign(h.problem); cost > optimum && cost < h.cutoff {
			h.cutoff, h.best = cost, slices.Clone(assignment)
		}
	}
}
