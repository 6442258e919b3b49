// Package softac finds the provably cheapest assignment of discrete variables
// under hard and soft constraints: rosters, timetables, schedules, placements,
// frequency plans, most probable explanations. This package holds only this tour; import the
// ones below.
//
// # Where to start
//
// State a problem with [github.com/softac-go/softac/wcsp], or read one with
// [github.com/softac-go/softac/wcsp/format], and give it to
// [github.com/softac-go/softac/search.Solve]. The example below does that.
//
// # The packages
//
// Imports run one way, from the bottom of this list to the top.
//
//   - semiring: problems whose valuations are not sums of integers, such as
//     fuzzy, probabilistic, ranked or paired ones, and algebras of your own.
//   - wcsp: the weighted model. Under it, format reads and writes files and gen
//     makes standard problems.
//   - propagate: a problem in the middle of search, the moves that shift its
//     costs, and the propagators that choose those moves to raise a lower bound.
//   - search: Solve and the questions after it. Under it, cluster spreads one
//     search over several machines, and minizinc solves MiniZinc models.
//
// The kits semiringtest, wcsptest and propagatetest check your own structures,
// transformations and propagators against brute force.
//
// # How a solve goes
//
// Several solvers take turns, and share their best solution and their bound. Local
// search finds good solutions soon. Clause learning suits hard rules and schedules, and
// linear programming suits sums. For tables of costs, rules that keep an optimum make
// the problem smaller, and one branch-and-bound loop then takes decisions while a
// propagator bounds them. A scheduler gives most of the time to whichever solver is
// getting somewhere. Each solution is evaluated on your model before anyone sees it.
//
// The loop knows nothing of cost functions, and the propagators nothing of
// search. That separation, and the algorithms from AC* to xAC, follow Xiaonuo
// Gantan's thesis, Empirical Evaluation of Soft Arc Consistency Algorithms for
// Solving Constraint Optimization Problems (University of Saskatchewan, 2011).
// docs/architecture.md goes on from here.
package softac
