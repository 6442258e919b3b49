package solvertest

import "github.com/softac-go/softac/internal/solver"

// A Piece is a host that stops its solver after so much effort, as a checkpoint does.
type Piece struct {
	solver.Host
	Effort int64  // what is left
	AtEnd  func() // called inside the Spend that uses it up
}

// Spend implements solver.Host.
func (p *Piece) Spend(effort int) bool {
	if p.Effort > 0 && p.Effort <= int64(effort) {
		p.AtEnd()
	}
	p.Effort -= int64(effort)
	return p.Effort > 0 && p.Host.Spend(effort)
}
