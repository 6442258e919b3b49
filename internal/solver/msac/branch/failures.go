package branch

// Failures returns how many failures each function has caused under any of the
// branchers of one problem.
func Failures(branchers []*Brancher) []int64 {
	sums := make([]int64, len(branchers[0].failures))
	for _, b := range branchers {
		for f, count := range b.failures {
			sums[f] += count
		}
	}
	return sums
}

// Recall has b count as its own what Failures returned in an earlier search. It
// takes effect with the next Share.
func (b *Brancher) Recall(failures []int64) { copy(b.failures, failures) }
