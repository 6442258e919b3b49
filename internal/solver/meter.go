package solver

import (
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver/msac"
)

// nodeEffort is that of a step of a search, apart from its lookups.
const nodeEffort = 40

// A Meter is a Host for a solver that works in rounds, and whose effort is the
// costs that it reads.
type Meter struct {
	Host
	Spent int64
	ended bool
}

// Spend implements Host. It counts the effort as checks too.
func (m *Meter) Spend(effort int) bool {
	m.Spent += int64(effort)
	m.Count(0, 0, effort)
	m.ended = m.ended || !m.Host.Spend(effort)
	return !m.ended
}

// Follower returns one that ends a search after so much effort.
func (m *Meter) Follower(effort int64) msac.Follower {
	end := m.Spent + effort
	return func(step msac.Step, alive bool, d run.Decision, depth, work int) msac.Verdict {
		if !m.Decided(d, depth, step == msac.Tried, alive) || !m.Spend(work+nodeEffort) || m.Spent > end {
			return msac.Abort
		}
		return msac.Proceed
	}
}
