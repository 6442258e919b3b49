package engine

// A ledger grants the memory budget to the solvers, so that together they keep to it.
type ledger struct{ budget, granted int64 }

// offer returns what it would grant a solver that can use a part of the budget.
func (l *ledger) offer(part float64) int64 {
	return max(0, min(int64(part*float64(l.budget)), l.budget-l.granted))
}

// take books some bytes, even past the budget, and returns the function that gives them back.
func (l *ledger) take(bytes int64) (release func()) {
	l.granted += bytes
	return func() { l.granted -= bytes }
}
