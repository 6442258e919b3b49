// Package wcsp models weighted constraint problems: variables with finite
// domains, and cost functions whose sum is to be made as small (or as large)
// as it can be.
//
// There are two layers over one [Problem]. The typed layer ([NewVar], [Unary],
// [Binary], [Nary] and the named constraints) speaks in your own values. The
// index layer ([Problem.AddVariable], [Problem.Add], [Table]) numbers variables
// and values from 0, and suits readers and large generated models. An
// assignment is a []int that holds a value index for each variable; [Var.In]
// turns it back into a value.
//
// Each call adds a [Term] of the sum. One that costs [Forbidden] when it
// is broken is a hard constraint, and one that costs less is a soft one.
//
// On the typed layer, an [Int] is an integer variable or an expression, and a
// [Condition] is a statement about variables. [Require], [Within] and [Pay] turn those
// into terms, [When] makes any term conditional, and a [Task] is for schedules.
//
// A rule is all that is added under one name. [About] gives its instances subjects, for
// package search/plan to explain a solution by, and [Problem.Declare] gives it a priority.
//
// Building calls return no error. A Problem remembers the first mistake made
// on it, and [Problem.Err], [Problem.Evaluate] and the solver report it.
//
// Building calls change the Problem, so make them from one goroutine at a time.
// They keep none of the slices that they are given.
package wcsp
