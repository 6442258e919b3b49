// Package valued has the solvers of problems over any c-semiring. They use nothing of a structure
// but its combination and its order, and its division if it has one.
//
//   - A [Space] lets the one MSAC driver search a generic.State, under any propagator.
//   - A [Judge] has local search go by valuations instead of the sum of the costs.
//   - [Neighbourhoods] searches parts of a solution again, each with a Space.
//
// [Encode], [Thresholds] and [Reals] are for the structures that the integer engine can take instead.
package valued
