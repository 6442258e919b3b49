// Package queue has the work lists of propagation. Each holds the integers
// below a fixed n, at most once each, and never allocates after it is made.
package queue

import (
	"math/bits"

	"github.com/softac-go/softac/internal/base/bitset"
)

// A FIFO returns its members in the order they came.
type FIFO struct {
	next       []int32 // of a member, the following one or last; of others, absent
	head, tail int32
}

// Members are stored plus one, so that fresh memory is an empty queue.
const (
	absent = 0
	last   = -1
)

// NewFIFO returns an empty queue.
func NewFIFO(n int) FIFO { return FIFO{next: make([]int32, n+1)} }

// Empty reports whether the queue has no member.
func (q *FIFO) Empty() bool { return q.tail == 0 }

// Has reports whether i is a member.
func (q *FIFO) Has(i int) bool { return q.next[i+1] != absent }

// Push adds i unless it is a member.
func (q *FIFO) Push(i int) {
	if q.next[i+1] != absent {
		return
	}
	q.next[i+1] = last
	if q.tail == 0 {
		q.head = int32(i + 1)
	} else {
		q.next[q.tail] = int32(i + 1)
	}
	q.tail = int32(i + 1)
}

// Pop removes and returns the oldest member. The queue must not be empty.
func (q *FIFO) Pop() int {
	i := q.head
	if q.head = q.next[i]; q.head == last {
		q.tail = 0
	}
	q.next[i] = absent
	return int(i - 1)
}

// Clear empties the queue.
func (q *FIFO) Clear() {
	for !q.Empty() {
		q.Pop()
	}
}

// A Max returns its greatest member first.
type Max struct {
	members bitset.Set
	top     int // no word above this one has a member
	count   int
}

// NewMax returns an empty queue.
func NewMax(n int) Max { return Max{members: bitset.New(n)} }

// Empty reports whether the queue has no member.
func (q *Max) Empty() bool { return q.count == 0 }

// Push adds i unless it is a member.
func (q *Max) Push(i int) {
	if !q.members.Has(i) {
		q.members.Add(i)
		q.top = max(q.top, i>>6)
		q.count++
	}
}

// Pop removes and returns the greatest member. The queue must not be empty.
func (q *Max) Pop() int {
	for q.members[q.top] == 0 {
		q.top--
	}
	i := q.top<<6 + bits.Len64(q.members[q.top]) - 1
	q.members.Remove(i)
	if q.count--; q.count == 0 {
		q.top = 0
	}
	return i
}

// Clear empties the queue.
func (q *Max) Clear() {
	for !q.Empty() {
		q.Pop()
	}
}
