package solvertest

import "github.com/softac-go/softac/internal/solver"

// InPieces runs a solver again and again until it has a proof or the host stops it. Each
// run is cut short inside a Spend, as by a checkpoint, and hands its memos to the next.
// The first has so much effort, and each later one half as much again.
func InPieces(host solver.Host, effort int64, work func(solver.Host, *solver.Memos)) {
	var saved []solver.Memo
	for ; host.Spend(0) && host.Bound() < host.Cutoff(); effort += effort / 2 {
		memos := solver.NewMemos(saved, 1<<20)
		p := &piece{Host: host, effort: effort, atEnd: func() { saved = memos.Save() }}
		if work(p, memos); p.effort > 0 {
			return
		}
	}
}

type piece struct {
	solver.Host
	effort int64 // what is left
	atEnd  func()
}

func (p *piece) Spend(effort int) bool {
	if p.effort > 0 && p.effort <= int64(effort) {
		p.atEnd()
	}
	p.effort -= int64(effort)
	return p.effort > 0 && p.Host.Spend(effort)
}
