package lns

import (
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/presolve"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
)

// A partHost is the host of a worker on one presolved sub-model. Its solutions and
// bounds are its own; its effort, counts and errors are the descent's.
type partHost struct {
	solver.Host
	descent   *descent
	part      *model.Part
	presolved *presolve.Result

	best         []int
	cost, cutoff model.Cost // of best; and what the worker must beat
	effort       int64      // what is left
	proved       bool
}

// newPartHost starts from the values that the centre has in a part.
func newPartHost(d *descent, part *model.Part, presolved *presolve.Result, centre []int, w Worker) *partHost {
	h := &partHost{Host: d.host, descent: d, part: part, presolved: presolved, best: presolved.Lower(centre), effort: w.Effort}
	h.cost = presolved.Model.Cost(h.best) // presolve may have improved it
	h.cutoff = h.cost
	if w.Sideways {
		h.cutoff++
	}
	return h
}

func (h *partHost) Cutoff() model.Cost { return h.cutoff }
func (h *partHost) Bound() model.Cost  { return h.presolved.Model.Floor() }
func (h *partHost) Best() []int        { return h.best }
func (h *partHost) Solved() bool       { return true }
func (h *partHost) Pool() [][]int      { return nil }
func (h *partHost) Over() bool {
	return h.proved || h.effort <= 0 || h.descent.stopped || h.Host.Over()
}

func (h *partHost) SetProspects(float64)          {}
func (h *partHost) Left() int64                   { return solver.Unlimited }
func (h *partHost) SetWide(bool)                  {}
func (h *partHost) Note(solver.Technique, string) {}

func (h *partHost) Offer(assignment []int) bool {
	cost := h.presolved.Model.Cost(assignment)
	if cost >= h.cutoff {
		return false
	}
	h.best, h.cost, h.cutoff = append([]int{}, assignment...), cost, cost
	return true
}

func (h *partHost) Prove(bound model.Cost) { h.proved = h.proved || bound >= h.cutoff }

func (h *partHost) Spend(effort int) bool {
	h.effort -= int64(effort)
	return h.descent.spend(effort) && !h.Over()
}

func (h *partHost) Decided(d run.Decision, depth int, isNode, alive bool) bool {
	d.Var = h.part.Variables[h.presolved.Source(d.Var)]
	return h.Host.Decided(d, depth, isNode, alive)
}
