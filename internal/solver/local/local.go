// Package local is the solver of the technique Moves.
package local

import "github.com/softac-go/softac/internal/solver"

// New declines every problem.
func New(solver.Task) *solver.Solver { return nil }
