// Package delta keeps the cost of an assignment up to date as it changes, in time for what
// each change touches. Local search runs on it, and so does the scoring of a plan's edits.
//
// A [State] is a whole assignment of a model, which may break hard constraints. The caller sets
// the decisions, and the State works out the derived variables. Changes are a trial until they are
// committed or undone:
//
//	s.Set(x, a)
//	s.Set(y, b)
//	s.Settle()
//	if s.ExtraPenalty <= 0 && s.ExtraCost < 0 {
//		s.Commit()
//	} else {
//		s.Undo()
//	}
//
// Each constraint is kept in one of three forms:
//
//   - A counter is a sum with bounds. Clauses, counts, the loads of bins and each symbol of an
//     all-different are counters. A value's shares are what it adds to them.
//   - A pair is a table on two variables.
//   - A tracker is any other function, which follows its own tuple.
//
// The hard ones are rules. A rule that is broken has a violation, which grows with how far it is from
// holding, and the penalty is the sum of the violations, each times its rule's rate.
//
// An [Itemizer] puts all that back in terms of the model's constraints.
package delta
