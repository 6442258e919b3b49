package local

// A long cooling shows no progress until it ends, so the scheduler would take its share away. It
// claims more for as long as its cycles are worth that.
type prospects struct {
	factor float64 // of its least share
	misses int     // the cycles since one found the best solution
}

// next returns the factor after a cycle with some result. The cutoff is that from before it, and the
// floor is the bound that takes no search.
func (p *prospects) next(result, cutoff, bound, floor int64) float64 {
	const step, most, patience = 16, 512, 2
	p.misses++
	if result < cutoff {
		p.misses = 0
	}
	gap := float64(cutoff) - float64(bound)
	isNear := float64(result)-float64(cutoff) < gap/4
	open := gap / (float64(cutoff) - float64(floor)) // the part of its way that the bound has yet to go
	switch {
	case result == cutoff: // to come on the same cost again suggests that it is the optimum
		p.factor = 1
	case isNear && (p.misses < patience || open > 0.75):
		p.factor = min(step*p.factor, most)
	case isNear && open > 0.1: // a proof may come, but so may a better solution
		p.factor = 2 * step
	default:
		p.factor = max(p.factor/step, 1)
	}
	return p.factor
}
