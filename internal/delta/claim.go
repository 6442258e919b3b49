package delta

import "slices"

// A claim is a share in a capacity, by a variable that has no other value there: an item's size in
// a bin, or a symbol of an all-different. Claims tell without a trial whether a value has room, and
// what is in its way.

func (v *variable) claimsOf(a int) []Share {
	if v.starts == nil {
		return nil
	}
	return v.shares[v.starts[2*a+2]:v.starts[2*a+3]]
}

// Claims returns those of a value, in the order of their counters, but for those on the bins of a Loads.
func (s *State) Claims(x, a int) []Share { return s.variables[x].claimsOf(a) }

// Room returns what a counter may still gain, which is negative if it is over its bound.
func (s *State) Room(counter int32) int64 { return s.counter[counter].width - s.counter[counter].sum }

// IsExclusive reports whether a counter has room for one claim at a time.
func (s *State) IsExclusive(counter int32) bool { return s.about[counter].exclusive }

// Holder returns the variable that claims an exclusive counter. Just one committed value must do so.
func (s *State) Holder(counter int32) int { return int(s.holders[counter]) }

// symbols spare ValueIn a search through the long counters of a variable's first claims.
type symbols struct {
	first  int32
	values []int32 // by counter from the first on: 1 + a value that adds to it, or 0
}

func (b builder) indexSymbols() {
	const shortCounter, sparsest = 32, 8
	interner := newInterner[int32]()
	for x := range b.variables {
		first, last, long := int32(len(b.counter)), int32(none), false
		for a := 0; a < b.Size(x) && b.AllShares(x) != nil; a++ {
			b.watch.Count(4)
			if claims := b.Claims(x, a); len(claims) > 0 {
				amounts, _ := b.Addends(claims[0].Counter)
				first, last, long = min(first, claims[0].Counter), max(last, claims[0].Counter), long || len(amounts) > shortCounter
			}
		}
		if !long || int(last-first) > sparsest*b.Size(x) {
			continue
		}
		values := make([]int32, last-first+1)
		for a := range b.Size(x) {
			for _, share := range b.Shares(x, a) {
				if first <= share.Counter && share.Counter <= last {
					values[share.Counter-first] = int32(a + 1)
				}
			}
		}
		b.watch.Count(len(values) + len(b.AllShares(x)))
		if b.symbols == nil {
			b.symbols = make([]symbols, len(b.variables))
		}
		b.symbols[x] = symbols{first, interner.intern(values)}
	}
}

// ValueIn returns a value with which x adds to a counter, or -1.
func (s *State) ValueIn(counter int32, x int) int {
	if s.symbols != nil {
		own := &s.symbols[x]
		s.Work += 8
		if i := uint(counter - own.first); i < uint(len(own.values)) {
			return int(own.values[i]) - 1
		}
	}
	amounts, _ := s.Addends(counter)
	for len(amounts) > 1 {
		half := len(amounts) / 2
		if int(amounts[half].Var) <= x {
			amounts = amounts[half:]
		} else {
			amounts = amounts[:half]
		}
		s.Work += 5
	}
	if len(amounts) == 0 || int(amounts[0].Var) != x {
		return none
	}
	return int(amounts[0].Value)
}

// Counterpart returns the value of y that means what value a of x does, or -1. It goes by their claims
// if it can, and otherwise by the index.
func (s *State) Counterpart(x, a, y int) int {
	if claims := s.Claims(x, a); len(claims) > 0 {
		if b := s.ValueIn(claims[0].Counter, y); b != none || s.Size(x) != s.Size(y) {
			return b
		}
	}
	if s.IsItem(x) && s.IsItem(y) && s.Size(x) != s.Size(y) {
		s.Work += s.Size(y) / 2
		return slices.Index(s.binCounters[s.variables[y].loads[0].row:][:s.Size(y)], s.binCounters[int(s.variables[x].loads[0].row)+a])
	}
	if a >= s.Size(y) {
		return none
	}
	return a
}

// Demand returns about how much room a value takes, in typical claims.
func (s *State) Demand(x, a int) (demand float64) {
	for _, claims := range s.allClaims(x, a) {
		for _, claim := range claims {
			demand += float64(claim.Adds) * float64(s.about[claim.Counter].unit)
		}
	}
	return demand
}

// Strain returns the penalty that a decision would add by coming to a value, through the claims and
// the pairs of that value and of its projections. It leaves out what it would relieve by leaving its
// own value. It may stop counting once it is past a limit.
func (s *State) Strain(x, a int, limit float64) (strain float64) {
	if a == s.Values[x] {
		return 0
	}
	v := &s.variables[x]
	s.Work += 4
	for _, claim := range v.claimsOf(a) {
		strain += s.strainOf(claim)
		if strain > limit {
			return strain
		}
	}
	if v.links == nil {
		return strain
	}
	for _, l := range v.loads[:v.claimLoads] {
		if counter := s.binCounters[int(l.row)+a]; counter != none {
			strain += s.strainOf(Share{counter, l.size})
		}
		if strain > limit {
			return strain
		}
	}
	if v.clashes != nil {
		strain += v.clashes[a]
	}
	for i := 0; i < len(v.projections) && strain <= limit; i++ {
		p := &v.projections[i]
		strain += s.Strain(p.Var, p.Of(a), limit-strain)
	}
	return strain
}

func (s *State) strainOf(claim Share) float64 {
	c := &s.counter[claim.Counter]
	s.Work += 3
	return float64(max(0, min(c.sum+int64(claim.Adds)-c.width, int64(claim.Adds)))) * float64(c.rate)
}

// Overflow is like Strain, but counts only the bins of Loads, and has y leave its own value first.
func (s *State) Overflow(x, a, y int, limit float64) (strain float64) {
	if !s.IsItem(x) || !s.IsItem(y) {
		return 0
	}
	coming, leaving := s.variables[x].links, s.variables[y].links
	left, b := leaving.loads[:leaving.claimLoads], s.Values[y]
	for _, l := range coming.loads[:coming.claimLoads] {
		s.Work += 3
		counter := s.binCounters[int(l.row)+a]
		if counter == none {
			continue
		}
		for len(left) > 0 && s.binCounters[int(left[0].row)+b] < counter {
			left = left[1:]
		}
		size := l.size
		if len(left) > 0 && s.binCounters[int(left[0].row)+b] == counter {
			size -= left[0].size
		}
		strain += s.strainOf(Share{counter, size})
		if strain > limit {
			break
		}
	}
	return strain
}

// commitClaims moves x from the holders of its committed value's counters to those of its new one's.
func (s *State) commitClaims(x int) {
	v := &s.variables[x]
	for _, claims := range [2][]Share{v.claimsOf(s.Committed[x]), v.claimsOf(s.Values[x])} {
		for _, claim := range claims {
			s.holders[claim.Counter] ^= int32(x)
		}
	}
}

// Overfull returns a counter that the value of x in the trial claims, and that is over its bound.
func (s *State) Overfull(x int) (counter int32, ok bool) {
	for _, claims := range s.allClaims(x, s.Values[x]) {
		s.Work += 4 + 3*len(claims)
		for _, claim := range claims {
			if s.Room(claim.Counter) < 0 {
				return claim.Counter, true
			}
		}
	}
	return none, false
}

// allClaims returns those of a value on the bins of Loads, and its others. They hold until the next change.
func (s *State) allClaims(x, a int) (claims [2][]Share) {
	if l := s.variables[x].links; l != nil {
		claims[0] = s.sharesIn(l.loads[:l.claimLoads], a)
	}
	claims[1] = s.Claims(x, a)
	return claims
}
