// Package semiring models constraint problems over any algebra of preferences:
// costs, degrees of truth, probabilities, priorities, several objectives at
// once, or one of your own.
//
// A [Semiring] says how preferences are combined along one assignment (Times)
// and gathered across assignments (Plus). In a [CSemiring], Plus keeps the
// better, so there is a best assignment to look for. A totally ordered one is
// easiest to write as a [Valuation] and convert with [FromValuation].
//
// wcsp.NewValued puts any model of package wcsp under such a structure. [Leximin], [MinMax]
// and [OWA] share costs fairly among its subjects.
//
// A [Problem] has a table of valuations for each constraint. It is built
// as in package wcsp: [NewVar], [Unary], [Binary] and
// [Nary] speak in your own values, an assignment is a []int of value indexes,
// and the first mistake is kept for [Problem.Err]. Then
//
//   - search.SolveOver finds a best assignment, and search.SolveFront all the
//     valuations that no other beats;
//   - [Problem.Sum] and [Problem.Marginals] sum over assignments exactly,
//     by variable elimination;
//   - [Problem.XAC] estimates the marginals by message passing.
//
// Package semiringtest checks that a structure obeys the laws these rely on.
// Structures and their values are immutable and safe for concurrent use, and
// yours must be too.
package semiring
