// Package sparse has a set of small numbers that can be listed in time for its size.
package sparse

// A Set holds numbers from 0 to some limit.
type Set struct {
	// Members lists them in no order. It is there to be read.
	Members []int32
	places  []int32 // by number: 1 + its index in Members, or 0
}

// NewSet returns an empty set for the numbers below n. It never allocates again.
func NewSet(n int) Set { return Set{make([]int32, 0, n), make([]int32, n)} }

// Put adds a number, or removes it.
func (s *Set) Put(i int, member bool) {
	switch place := s.places[i]; {
	case member && place == 0:
		s.Members = append(s.Members, int32(i))
		s.places[i] = int32(len(s.Members))
	case !member && place != 0:
		last := s.Members[len(s.Members)-1]
		s.Members[place-1], s.places[last] = last, place
		s.places[i], s.Members = 0, s.Members[:len(s.Members)-1]
	}
}

// Clear removes every number.
func (s *Set) Clear() {
	for _, i := range s.Members {
		s.places[i] = 0
	}
	s.Members = s.Members[:0]
}
