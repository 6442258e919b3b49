// Package plan is for living with a solution: explaining it, editing it by hand, and
// repairing it when things change.
//
// A [Plan] holds an assignment of a problem, which need not be a solution.
//
//   - Why does it cost that? [Plan.Violations] lists each instance of a rule that costs
//     something, with the subjects that [wcsp.About] gave it. [Diff] compares two plans.
//   - What if I change this? [Plan.Try], [Plan.Apply] and [Plan.Undo] score edits in time for
//     what they touch, and [Plan.Rank] ranks the values of a variable.
//   - Something has changed. Add rules to a clone of the problem, call [wcsp.Stay], and solve
//     with the plan's assignment as Start. [Plan.Pin] keeps what is past, and [Plan.Carry] takes
//     a plan over to a problem that has been built afresh.
//   - There is no solution. [Closest] finds the plan that breaks the hard rules least.
package plan
