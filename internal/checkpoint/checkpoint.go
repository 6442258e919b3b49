// Package checkpoint is an unfinished search as plain data, and its encoding.
//
// Its costs are always to be minimised: they are the problem's own, negated if
// it maximises. Nothing in it but the memos, which a search can do without, depends on
// how a release preprocesses or searches.
package checkpoint

import (
	"errors"
	"fmt"
	"time"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/engine"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/wcsp"
)

// A Node is an open node.
type Node = run.Node[wcsp.Cost]

// Data is what a search needs in order to go on.
type Data struct {
	Problem Fingerprint
	// Best is the best solution found, or nil.
	Best []int
	// Cutoff is what the closed nodes were searched against: the cost of Best,
	// or else the cutoff that the search was given, or else Forbidden.
	Cutoff wcsp.Cost
	// Bound is proved: no solution costs less.
	Bound wcsp.Cost
	// Progress has what is left, in which no nodes at all stand for the root.
	engine.Progress

	Nodes, Failures, Checks int64
	Elapsed                 time.Duration
}

// ErrOtherProblem is the error of a checkpoint that another problem made.
var ErrOtherProblem = errors.New("the checkpoint belongs to another problem, or to other assumptions")

// Upgrade makes d fit p, whose fingerprint under the assumptions is given, if release ba13172
// made it for the same program, and so for the [FormerTerms] of p.
func (d *Data) Upgrade(w *halt.Watch, p *wcsp.Problem, assumptions []wcsp.Literal, fingerprint Fingerprint) {
	if d.Problem == fingerprint {
		return
	}
	if terms, cutoff := FormerTerms(p); terms != nil && d.Problem == fingerprintOf(w, p, terms, cutoff, assumptions) {
		d.Widen(p, fingerprint)
	}
}

// Widen turns a search of the [FormerTerms] of p into one of p, whose fingerprint is given. The counts
// still hold, and the solution at its cost in p. The bound, the open nodes and the memos are given up.
func (d *Data) Widen(p *wcsp.Problem, fingerprint Fingerprint) {
	d.Problem, d.Bound, d.Progress = fingerprint, model.Floor(p), engine.Progress{}
	d.Cutoff = wcsp.Forbidden // no node is closed against it any more
	if d.Best == nil {
		return
	}
	switch cost, err := p.Evaluate(d.Best); {
	case err != nil: // which Check reports
	case cost == wcsp.Forbidden: // only its rounded cost was within the cutoff
		d.Best = nil
	default:
		d.Cutoff = model.Sign(p) * cost
	}
}

// Check returns an error unless d fits p, whose fingerprint is given.
func (d *Data) Check(p *wcsp.Problem, fingerprint Fingerprint) error {
	if d.Problem != fingerprint {
		return ErrOtherProblem
	}
	if d.Best != nil {
		cost, err := p.Evaluate(d.Best)
		if err != nil {
			return fmt.Errorf("the checkpoint's solution: %w", err)
		}
		if cost == wcsp.Forbidden || model.Sign(p)*cost != d.Cutoff {
			return fmt.Errorf("%w: its solution no longer has the cost recorded", ErrOtherProblem)
		}
	}
	if !engine.IsCost(d.Cutoff) || !engine.IsCost(d.Bound) {
		return errors.New("the checkpoint's cutoff or bound is out of range")
	}
	if err := d.Progress.Check(p); err != nil {
		return fmt.Errorf("%w: %w", errDamaged, err)
	}
	return nil
}
