package propagate

import (
	"slices"

	"github.com/softac-go/softac/internal/base/queue"
	"github.com/softac-go/softac/internal/base/trail"
)

type mark struct {
	trail   int64
	pending bool // whether some change was still unread
}

// Mark remembers the present values, costs and cells for a later Backjump.
// Marks nest.
func (s *State) Mark() {
	if len(s.marks) == 0 {
		s.trail.Forget()
	}
	pending := slices.ContainsFunc(s.watchers, func(c *Changes) bool { return !c.queue.Empty() })
	s.marks = append(s.marks, mark{s.trail.Len(), pending})
}

// Backjump restores the State to the latest mark, and drops that mark
// (procedure 17). It panics if there is none.
func (s *State) Backjump() {
	if len(s.marks) == 0 {
		panic("propagate: Backjump without a Mark")
	}
	m := s.marks[len(s.marks)-1]
	s.marks = s.marks[:len(s.marks)-1]
	s.trail.Undo(m.trail)
	s.culprit = -1
	for _, c := range s.watchers {
		if c.queue.Clear(); m.pending {
			c.pushAll(len(s.variables))
		}
	}
}

// Changes lists the variables that a propagator has yet to look at: those that
// lost a value, whose unary costs changed, or that are in a function which was
// extended into.
type Changes struct{ queue queue.FIFO }

// Watch returns a new list of changes, which starts with every variable. Call
// it once, when the propagator is made. A Backjump drops the changes it undoes.
func (s *State) Watch() *Changes {
	c := &Changes{queue.NewFIFO(len(s.variables))}
	c.pushAll(len(s.variables))
	s.watchers = append(s.watchers, c)
	return c
}

func (c *Changes) pushAll(n int) {
	for x := range n {
		c.queue.Push(x)
	}
}

// Drain yields and forgets changed variables until there is none, those that
// the loop itself changes included: for x := range changes.Drain { ... }.
func (c *Changes) Drain(yield func(x int) bool) {
	for !c.queue.Empty() {
		if !yield(c.queue.Pop()) {
			return
		}
	}
}

func (s *State) touch(x int) {
	s.trail.Tidy()
	for _, c := range s.watchers {
		c.queue.Push(x)
	}
}

// Cells are integers that a Backjump restores along with the State. Whatever a
// propagator remembers about the current node belongs in them.
type Cells struct {
	values []int64
	trail  *trail.Trail
}

// NewCells returns n cells that hold 0.
func (s *State) NewCells(n int) Cells { return Cells{make([]int64, n), &s.trail} }

// Get returns the value of cell i.
func (c Cells) Get(i int) int64 { return c.values[i] }

// Set changes the value of cell i.
func (c Cells) Set(i int, v int64) { c.trail.Set(&c.values[i], v) }
