package rows

import "github.com/softac-go/softac/internal/solver"

// A clock passes effort on to the host.
type clock struct {
	solver.Host
	pending int
	spent   int64
	stopped bool
}

// tick reports whether the solver may go on.
func (c *clock) tick() bool {
	c.stopped = c.stopped || !c.Spend(c.pending)
	c.spent, c.pending = c.spent+int64(c.pending), 0
	return !c.stopped
}

// The efforts of the steps that take most of the time.
const (
	effortOfWindow, effortOfStep, effortOfChange = 300, 100, 100
	effortOfValue, effortOfShare, effortOfSum    = 16, 3, 8
	effortOfProbe                                = 30
)
