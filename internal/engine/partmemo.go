package engine

import (
	"fmt"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
)

// A partMemo is a checkpoint of the solve of an independent part.
type partMemo struct {
	run *solver.Run
	// progress is the latest. The solve of a part waits between its own solvers' turns
	// while the whole is saved, so its Standstill holds then.
	progress func() Progress
}

// keepPart has the solve of a part that takes turns go on from an earlier one, and
// leave a memo for the next.
func (s *solve) keepPart(i int, r *solver.Run, p *wcsp.Problem, variables []int, settings *Settings) {
	if s.task.Memos == nil {
		return
	}
	// The recipe gives each assignment its cost, but how much of that is in the
	// constant, and in each part, depends on how the problem's terms are stored.
	basis := func(w *pack.Writer) {
		w.Blob(slices.Concat(s.opening, s.reduction.Recipe()))
		w.Number(s.reduction.Network.Constant)
		pack.List(w, variables)
		for _, term := range p.Terms() {
			pack.List(w, term.Scope)
			w.Number(term.Function.Range())
		}
	}
	m := &partMemo{run: r, progress: func() Progress { return settings.From }}
	if earlier := s.task.Memos.Keep(fmt.Sprint("part ", i), basis, m.save); earlier != nil && m.restore(earlier, p, settings) {
		pace, before := settings.pace, int64(-1)
		settings.pace = func(total int64) { // which includes the earlier effort
			if before < 0 {
				before = total
			}
			pace(total - before)
		}
	}
	settings.Pause = func(still Standstill) { m.progress = still.Progress }
}

// save leaves out the part's memos, and then its nodes, if they do not fit.
func (m *partMemo) save(w *pack.Writer) {
	summary, all := m.run.Summary(), Progress{}
	if !summary.Proved {
		all = m.progress()
	}
	w.Number(summary.Bound)
	if w.Bool(len(summary.Solutions) > 0); len(summary.Solutions) > 0 {
		pack.List(w, summary.Solutions[0].Assignment)
	}
	start := len(w.Bytes)
	for _, progress := range [...]Progress{all, {Presolved: all.Presolved, Open: all.Open}, {}} {
		w.Bytes = w.Bytes[:start]
		if progress.Write(w); w.Room() >= 0 {
			return
		}
	}
}

func (m *partMemo) restore(r *pack.Reader, p *wcsp.Problem, settings *Settings) bool {
	bound := r.Int64()
	var best []int
	if r.Bool() {
		best = pack.ReadList(r, 0, math.MaxInt32)
		_, err := p.Evaluate(best)
		r.Require(err == nil)
	}
	progress := ReadProgress(r)
	if !r.Require(IsCost(bound) && progress.Check(p) == nil) {
		return false
	}
	if best != nil {
		Offer(m.run, p, best)
	}
	m.run.Prove(bound)
	settings.From = progress
	return true
}
