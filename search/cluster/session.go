package cluster

import (
	"context"
	"errors"
	"iter"
	"time"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/internal/engine"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/search/cluster/internal/ledger"
	"github.com/softac-go/softac/search/cluster/internal/wire"
	"github.com/softac-go/softac/wcsp"
)

// A session is one solve, with all its solvers, that lasts from task to task. Only the
// tree search changes its nodes with each. So what the others have built and learnt is
// kept, as in a search of one process, and what they prove holds for the whole problem.
//
// It runs during a call of search only, and serves one goroutine at a time.
type session struct {
	parcel  wire.Parcel
	tactics tactics
	run     *solver.Run
	resume  func() (struct{}, bool)
	abort   func()

	turn    *turn
	began   time.Time // the turn
	told    time.Time // when it began, or last sent an interim report
	born    time.Time
	setUp   time.Duration // how long presolve took
	used    time.Time     // when it was put aside
	counted run.Summary[wcsp.Cost]

	// Where it stood when it last paused for a report.
	progress   engine.Progress
	steps      []solver.Step
	presolving bool
	ended      bool
}

// newSession returns a session for a turn, which starts from the solution and the memos
// of a checkpoint. The caller must close it.
func newSession(p wire.Parcel, t *turn, known *checkpoint.Data) (*session, error) {
	settings, err := t.task.Tactics.settings()
	if err != nil {
		return nil, err
	}
	s := &session{parcel: p, tactics: t.task.Tactics, turn: t, born: time.Now()}
	s.run = run.New(context.Background(), run.Config[wcsp.Cost]{
		Order: run.Order[wcsp.Cost]{AsGood: func(a, b wcsp.Cost) bool { return a <= b }, Best: model.Floor(p.Problem), Worst: wcsp.Forbidden},
		Hooks: run.Hooks[wcsp.Cost]{Solution: s.found},
	})
	settings.Branching.Seed, settings.From, settings.Lent = t.task.Seed, t.open.Progress, true
	settings.From.Memos, settings.Start = known.Memos, t.task.Start
	s.resume, s.abort = iter.Pull(func(yield func(struct{}) bool) {
		if news := s.news(); news.Values != nil { // first, as it has a solver's name
			s.run.OfferBy(news.Solver, ledger.Cost(p.Problem, news.Values), news.Values)
		}
		if known.Best != nil {
			engine.Offer(s.run, p.Problem, known.Best)
		}
		settings.Pause = func(still engine.Standstill) { s.pause(still, yield) }
		if s.steps = engine.Solve(s.run, p.Problem, settings); !s.run.Over() {
			s.run.Fail(errors.New("the search ended without a proof"))
		}
	})
	return s, nil
}

func (s *session) found(solution run.Solution[wcsp.Cost]) bool {
	if s.turn.learn(solution.Cost) {
		s.turn.found(solution.Cost, find{solution.Assignment, solution.Solver})
	}
	return true
}

// news returns a solution that has come from the job, or one with no values.
func (s *session) news() find {
	if solution := s.turn.news.Swap(nil); solution != nil {
		return *solution
	}
	return find{}
}

// best returns the session's best solution, or one with no values.
func (s *session) best() find {
	if solutions := s.run.Summary().Solutions; len(solutions) > 0 {
		return find{solutions[0].Assignment, solutions[0].Solver}
	}
	return find{}
}

// suits reports whether the session can go on with a turn on its problem.
func (s *session) suits(t *turn) bool {
	same := !s.presolving && s.progress.Presolved.Equal(t.open.Presolved)
	return !s.ended && s.tactics == t.task.Tactics && (same || t.task.Spare) // the root is the same in every reduction
}

// search runs a turn, and returns its report. The end of ctx ends the session too.
func (s *session) search(ctx context.Context, t *turn) (report, error) {
	s.turn, s.began, s.told = t, time.Now(), time.Now()
	t.learn(s.run.Cutoff())
	s.run.LimitNodes(t.task.NodeLimit)
	s.run.Prove(t.open.Bound)
	defer context.AfterFunc(ctx, s.run.Stop)()
	_, paused := s.resume()
	s.ended = !paused
	return s.report(), s.run.Summary().Err
}

// pause is called between the solvers' turns. It yields when a report is due.
func (s *session) pause(still engine.Standstill, yield func(struct{}) bool) {
	if s.run.Over() {
		s.progress = still.Progress()
		return
	}
	if news := s.news(); news.Values != nil {
		still.Offer(news.Solver, news.Values)
	}
	if still.Presolving() {
		s.setUp = time.Since(s.born)
	}
	switch t := s.turn; {
	case still.Presolving() && !t.task.Spare: // no other worker could go on from here
		if time.Since(s.told) >= t.task.Slice {
			s.note(still)
			r := s.report()
			r.Interim, s.told = true, time.Now()
			t.tell(r)
		}
	case still.Starved() || t.isOver(time.Since(s.began), still.Divisible()) && (t.task.Spare || time.Since(s.born) >= stretch*s.setUp):
		if s.note(still); !yield(struct{}{}) {
			s.run.Stop()
		} else if !s.presolving {
			still.Lend(s.turn.open.Open)
		}
	}
}

func (s *session) note(still engine.Standstill) {
	s.steps, s.presolving = still.Steps(), still.Presolving()
	if s.turn.memos.Load() {
		s.progress = still.Progress()
	} else {
		s.progress = still.Position()
	}
}

// report returns what has happened since the last report.
func (s *session) report() report {
	now, left, r := s.run.Summary(), s.state(), report{Steps: s.steps}
	r.Finder = s.best().Solver
	for _, g := range now.Gains {
		if g.IsBound {
			r.Prover = g.Solver
		}
	}
	left.Nodes, left.Failures, left.Checks = now.Nodes-s.counted.Nodes, now.Failures-s.counted.Failures, now.Checks-s.counted.Checks
	if s.counted = now; now.Proved {
		left.Progress = engine.Progress{}
	}
	if s.turn.task.Spare { // its nodes cover all that is left
		floor := left.Cutoff
		for _, node := range left.Open {
			floor = min(floor, node.Bound)
		}
		if left.Progress = (engine.Progress{}); floor > left.Bound {
			left.Bound, r.Prover = floor, treeSearch
		}
	}
	if !s.turn.memos.Load() {
		left.Memos = nil
	}
	r.Left = left.Encode()
	return r
}

func (s *session) state() *checkpoint.Data {
	now := s.run.Summary()
	d := &checkpoint.Data{Problem: s.parcel.Fingerprint, Cutoff: wcsp.Forbidden, Bound: now.Bound, Progress: s.progress}
	if len(now.Solutions) > 0 {
		d.Best, d.Cutoff = now.Solutions[0].Assignment, now.Solutions[0].Cost
	}
	return d
}

// close ends the session, and returns what another of the same problem can start from.
func (s *session) close() *checkpoint.Data {
	s.turn = newTurn("", nil) // the last one is over, and must not be told of solutions
	s.abort()
	s.run.Close()
	return s.state()
}
