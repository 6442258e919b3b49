// Package softac finds the provably cheapest assignment of discrete variables
// under hard constraints, which must hold, and soft ones, which cost something to
// break. It suits rosters, timetables, schedules, placements, frequency plans and
// most probable explanations. This package holds only this tour; import the ones
// below.
//
// # Where to start
//
// State a problem with [github.com/softac-go/softac/wcsp], or read one with
// [github.com/softac-go/softac/wcsp/format], and give it to
// [github.com/softac-go/softac/search.Solve]. The example below does that.
//
// # The packages
//
// Most programs need only wcsp and search. Each package imports only those above
// it in this list.
//
//   - semiring: problems whose costs are not sums of integers, such as fuzzy,
//     probabilistic, ranked or paired ones, or a kind of your own.
//   - wcsp: weighted constraint problems, whose costs are sums of integers. Under
//     it, format reads and writes files and gen makes standard problems.
//   - propagate: the propagators, which raise the bound during a search and remove
//     hopeless values, and what you need to write one.
//   - search: Solve and the questions after it. Under it, plan explains, edits and
//     repairs a solution, cluster spreads one search over
//     several machines, and minizinc solves MiniZinc models.
//
// The kits semiringtest, wcsptest and propagatetest test your own semirings,
// constraints and propagators.
//
// # Any valuation structure
//
// Costs need not be summed. Any model can be solved under a valuation structure or a
// c-semiring, such as leximin fairness. The tree search is the MSAC driver (maintaining
// soft arc consistency). It runs any propagator that moves costs about by
// equivalence-preserving transformations. Each of these has a runnable example:
//
//   - Define a structure: [github.com/softac-go/softac/semiring/semiringtest], and examples/fair.
//   - Solve a model under it, and hook the driver: [github.com/softac-go/softac/search.SolveValued].
//   - Plug in a propagator, and check both in your own repository: the example AnyStructure
//     of [github.com/softac-go/softac/propagate/propagatetest].
//
// # How a solve goes
//
// Several solvers take turns. They share the best solution so far, and the bound: a
// cost that no solution can beat. When the two meet, the solution is proved optimal.
// A scheduler gives most of the time to the solvers that improve either. Each
// solution is evaluated on your model before anyone sees it.
//
// Local search changes a few variables at a time, and finds good solutions soon.
// Clause learning derives new rules from dead ends, and suits hard rules and
// schedules. Linear programming bounds sums by allowing fractions. The tree search
// suits tables of costs: it decides one variable after another, and abandons a branch
// when a propagator shows that it holds no better solution.
//
// The tree search knows nothing of cost functions, and the propagators nothing of
// search. That separation, and the propagators from AC* to xAC, follow Xiaonuo
// Gantan's thesis, Empirical Evaluation of Soft Arc Consistency Algorithms for
// Solving Constraint Optimization Problems (University of Saskatchewan, 2011).
// docs/architecture.md goes on from here.
package softac
