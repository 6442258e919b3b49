// Package learning is the solver of the technique Learning.
package learning

import "github.com/softac-go/softac/internal/solver"

// New declines every problem.
func New(solver.Task) *solver.Solver { return nil }
