// Package checkpoint is an unfinished search as plain data, and its encoding.
//
// Its costs are always to be minimised: they are the problem's own, negated if
// it maximises. Nothing in it depends on how a release preprocesses or searches.
package checkpoint

import (
	"errors"
	"fmt"
	"time"

	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/wcsp"
)

// A Node is an open node, in the problem's own variables.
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
	// Open is what is left. If a solution costs less than Cutoff, then a best one
	// lies under one of these nodes, and costs at least that node's bound. No
	// nodes at all stand for the root.
	Open []Node

	Nodes, Failures, Checks int64
	Elapsed                 time.Duration
}

// ErrOtherProblem is the error of a checkpoint that another problem made.
var ErrOtherProblem = errors.New("the checkpoint belongs to another problem, or to other assumptions")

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
		if cost == wcsp.Forbidden || network.Sign(p)*cost != d.Cutoff {
			return fmt.Errorf("%w: its solution no longer has the cost recorded", ErrOtherProblem)
		}
	}
	if !isCost(d.Cutoff) || !isCost(d.Bound) {
		return errors.New("the checkpoint's cutoff or bound is out of range")
	}
	for i, node := range d.Open {
		if err := checkNode(p, node); err != nil {
			return fmt.Errorf("the checkpoint's open node %d %w", i, err)
		}
	}
	return nil
}

func checkNode(p *wcsp.Problem, node Node) error {
	if !isCost(node.Bound) {
		return errors.New("has a bound that is out of range")
	}
	for _, d := range node.Decisions {
		switch {
		case d.Var < 0 || d.Var >= p.NumVariables():
			return fmt.Errorf("is on variable %d, which is not among the problem's %d", d.Var, p.NumVariables())
		case d.Value < 0 || d.Value >= p.Size(d.Var):
			return fmt.Errorf("has index %d for variable %q, which has %d values", d.Value, p.VariableName(d.Var), p.Size(d.Var))
		}
	}
	return nil
}

// isCost reports whether c is safe to compute with.
func isCost(c wcsp.Cost) bool {
	return c == wcsp.Forbidden || -4*wcsp.MaxTotal <= c && c <= 4*wcsp.MaxTotal
}
