package local

// A counter over more variables than this joins no two of them into a part.
const longestJoin = 64

// recombine splits the variables in which another solution differs into parts that
// share no constraint, and takes over each part that is cheaper (partition
// crossover). The state must be a solution.
func (s *search) recombine(other []int) {
	seen, joined := make([]bool, len(s.variables)), make([]bool, len(s.counters)+len(s.tracked))
	var part []int
	reach := func(x int) {
		if !seen[x] && other[x] >= 0 && other[x] != s.values[x] {
			seen[x], part = true, append(part, x)
		}
		s.work += 3
	}
	for _, first := range s.searched {
		part = part[:0]
		reach(int(first))
		for i := 0; i < len(part); i++ {
			s.neighbours(part[i], other[part[i]], joined, reach)
		}
		for _, x := range part {
			if s.variables[x].definition < 0 {
				s.set(x, other[x])
			}
		}
		if s.settle(); s.extraCost < 0 && s.extraPenalty < tolerance {
			s.keep()
		} else {
			s.undo()
		}
		if !s.spend() {
			return
		}
	}
}

// neighbours calls reach for the variables that a change of x to a concerns. It
// passes over the counters and trackers that are marked, and marks the others.
func (s *search) neighbours(x, a int, joined []bool, reach func(y int)) {
	v := &s.variables[x]
	for i := range v.arcs {
		reach(int(v.arcs[i].other))
	}
	lists := [3][]share{v.multiples}
	if v.starts != nil {
		lists[1], lists[2] = v.sharesOf(a), v.sharesOf(s.values[x])
	}
	for _, shares := range lists {
		for _, share := range shares {
			if c := &s.counters[share.counter]; !joined[share.counter] && (c.upper == 1 || len(c.amounts) <= longestJoin) {
				joined[share.counter] = true
				for _, amount := range c.amounts {
					reach(int(amount.x))
				}
				for _, multiple := range c.multiples {
					reach(multiple.Var)
				}
			}
		}
	}
	for _, slot := range v.slots {
		if i := len(s.counters) + int(slot.term); !joined[i] {
			joined[i] = true
			for _, y := range s.tracked[slot.term].scope {
				reach(y)
			}
		}
	}
	for _, d := range v.feeds {
		reach(s.definitions[d].variable)
	}
}
