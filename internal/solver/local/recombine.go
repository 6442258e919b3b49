package local

// A counter over more variables than this joins no two of them into a part.
const longestJoin = 64

// recombine splits the variables in which another solution differs into parts that
// share no constraint, and takes over each part that is cheaper (partition
// crossover). The state must be a solution.
func (s *search) recombine(other []int) {
	seen, joined := make([]bool, len(s.Values)), make([]bool, s.Rules())
	var part []int
	reach := func(x int) {
		if !seen[x] && other[x] >= 0 && other[x] != s.Values[x] {
			seen[x], part = true, append(part, x)
		}
		s.Work += 3
	}
	for _, first := range s.Decisions {
		part = part[:0]
		reach(int(first))
		for i := 0; i < len(part); i++ {
			s.Neighbours(part[i], other[part[i]], longestJoin, joined, reach)
		}
		for _, x := range part {
			if s.Inputs(x) == nil {
				s.Set(x, other[x])
			}
		}
		s.Settle()
		if s.ExtraCost < 0 && s.ExtraPenalty < tolerance {
			s.keep()
		} else {
			s.Undo()
		}
		if !s.spend() {
			return
		}
	}
}
