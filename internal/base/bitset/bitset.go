// Package bitset holds sets of small integers as bits in words. Hot loops
// walk the words themselves.
package bitset

import "math/bits"

// A Set has member i when bit i%64 of word i/64 is set.
type Set []uint64

// Words returns the length of a Set that can hold the integers below n.
func Words(n int) int { return (n + 63) >> 6 }

// New returns an empty set that can hold the integers below n.
func New(n int) Set { return make(Set, Words(n)) }

// Has reports whether i is a member.
func (s Set) Has(i int) bool { return s[i>>6]>>(i&63)&1 != 0 }

// Add makes i a member.
func (s Set) Add(i int) { s[i>>6] |= 1 << (i & 63) }

// Remove makes i no member.
func (s Set) Remove(i int) { s[i>>6] &^= 1 << (i & 63) }

// First returns the least member, or -1.
func (s Set) First() int {
	for w, word := range s {
		if word != 0 {
			return w<<6 + bits.TrailingZeros64(word)
		}
	}
	return -1
}

// Count returns the number of members.
func (s Set) Count() int {
	n := 0
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// All yields the members in increasing order. It reads each word once, so the
// loop may remove the member that it was given.
func (s Set) All(yield func(int) bool) {
	for w, word := range s {
		for ; word != 0; word &= word - 1 {
			if !yield(w<<6 + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}
