// Package relaxation is the solver of the technique Relaxation.
package relaxation

import "github.com/softac-go/softac/internal/solver"

// New declines every problem.
func New(solver.Task) *solver.Solver { return nil }
