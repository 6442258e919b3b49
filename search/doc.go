// Package search finds the best assignment of a problem, and proves that it is
// the best.
//
// [Solve] with nil options looks at the problem's structure and picks its own
// techniques. [Options] sets limits, heuristics and the propagator, and [Hooks]
// follow the search as it runs. A limit or an infeasible problem is a [Status]
// of the result; an error means misuse or a malformed problem.
//
// # Beyond the optimum
//
// [Improvements], [All], [Best] and [Diverse] yield more solutions, and [Count]
// counts them. Options.Assume and [MinMarginals] answer what-if questions,
// [Explain] says why there is no solution, and [Pareto] trades two objectives.
// A [Checkpoint] lets a search outlive its process.
//
// All of these take the Options of Solve, and their limits hold for the whole
// call. Except for Improvements, they refuse the hooks Solution, Bound and
// Checkpoint and the option Resume; and only Diverse takes a Gap.
//
// # Other valuations
//
// [SolveValued] solves any weighted problem under a valuation structure or c-semiring in the place
// of the sum, such as leximin. [SolveOver] takes tables of valuations. For a partial order there
// are [SolveValuedFront] and [SolveFront].
//
// # Concurrency
//
// Solving never changes a problem, and any number of solves may run at once.
// With one worker and one seed, a solve repeats itself node for node.
package search
