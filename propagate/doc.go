// Package propagate raises the lower bound of a weighted problem, and removes
// values that cannot be in a better solution, by moving costs about.
//
// A [State] is a problem during search. Its moves ([State.Project],
// [State.Extend], [State.ProjectUnary]) shift cost between functions, values
// and a constant, without changing the cost of any assignment. As no cost is
// ever negative, the constant is a lower bound. A [Propagator] chooses which
// moves to make. The built-in ones, from [NC] to [EDAC] and beyond, plug into
// the search exactly as one of your own does.
//
// A [StateOf] is the same over any fair valuation structure, for a [PluginOf] such as [FDACOf].
//
// The built-in plug-ins are safe for concurrent use. A State, and the
// Propagator, Cells and Changes made for it, belong to one goroutine at a time.
//
// Numbers of definitions and procedures are those of X. Gantan, Empirical
// Evaluation of Soft Arc Consistency Algorithms for Solving Constraint
// Optimization Problems (University of Saskatchewan, 2011).
package propagate
