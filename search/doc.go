// Package search finds the best assignment of a problem, and proves that it is
// the best.
//
// [Solve] with nil options looks at the problem's structure and picks its own
// techniques. [Options] sets limits, heuristics and the propagator, and [Hooks]
// follow the search as it runs. A limit or an infeasible problem is a [Status]
// of the result; an error means misuse or a malformed problem.
//
// Solving never changes a problem, and any number of solves may run at once.
// With one worker and one seed, a solve repeats itself node for node.
package search
