package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
)

const (
	// A solver starts only once the search has spent about as much as it needs to, so that no
	// set-up takes most of a run. Up to the effort of grace, that would gain nothing.
	grace = 1 << 27
	// Until there is a solution, those that can construct one have at least urgentShare, for so
	// many times their set-up.
	urgentShare, urgentSetUps = 16, 16
	// Beside a solver that is foremost, another waits for so many times its set-up.
	postponement = 64
)

// An entrant is a solver that has yet to start.
type entrant struct {
	rank
	needs needs
	role  role
	// memory is the part of the budget that it can use.
	memory float64
	// construct is given the bytes that are granted.
	construct func(granted int64) *solver.Solver
	// wrap turns a host on the presolved model into the one that the solver needs.
	wrap func(solver.Host) solver.Host
}

// entrant returns that of a row on a model with some features.
func (r *row) entrant(f *model.Features) entrant {
	e := entrant{rank: r.rank(f), role: r.role, memory: r.memory}
	if r.needs != nil {
		e.needs = r.needs(f)
	}
	return e
}

// enter puts a row on the roll, with a constructor that is abandoned once the run is over.
func (s *solve) enter(r *row, construct func(solver.Task) *solver.Solver, wrap func(solver.Host) solver.Host) {
	if !s.task.Uses(r.technique) {
		return
	}
	e := r.entrant(s.features)
	e.wrap = wrap
	e.construct = func(granted int64) (made *solver.Solver) {
		halt.Run(s.run.Over, func(watch *halt.Watch) {
			watch.Look()
			task := s.task
			task.Memory, task.Watch = granted, watch
			made = construct(task)
		})
		return made
	}
	s.enrol(r.name, e)
}

// enrol has an entrant wait for its time, unless it has no rank.
func (s *scheduler) enrol(name string, e entrant) {
	p := s.newPlayer(name, e)
	p.due = s.total + e.delay
	if e.role != constructs {
		p.due = max(p.due, int64(p.drag*float64(e.needs.effort-grace)))
	}
	s.roll = append(s.roll, p)
	if e.share > 0 {
		s.waiting = append(s.waiting, p)
	}
}

// isEssential reports whether a solver starts whatever memory it needs: construction
// does, and one complete solver.
func (s *scheduler) isEssential(e *entrant) bool {
	return e.role == constructs || e.role == proves && (s.aside || e.rank == favourite)
}

// admit starts the entrants whose time has come, and that the ledger has the memory for. While the
// lead stands aside, it does not leave the workers with nothing to do.
func (s *scheduler) admit() {
	s.waiting = slices.DeleteFunc(s.waiting, func(p *player) bool { return p.due <= s.total && s.start(p) })
	for s.aside && len(s.players) == 1 {
		var startable []*player
		for _, p := range s.waiting {
			if s.mayStart(p) {
				startable = append(startable, p)
			}
		}
		if startable == nil {
			return
		}
		first := slices.MinFunc(startable, func(p, q *player) int { return cmp.Compare(p.due, q.due) })
		s.start(first)
		s.waiting = slices.DeleteFunc(s.waiting, func(p *player) bool { return p == first })
	}
}

func (s *scheduler) mayStart(p *player) bool {
	fits := p.needs.bytes <= s.ledger.offer(p.memory) || s.isEssential(&p.entrant)
	return fits && (p.role != improves || s.Solved())
}

// start constructs an entrant's solver, and reports whether it waits no longer. It may have declined.
func (s *scheduler) start(p *player) bool {
	if !s.mayStart(p) {
		return false
	}
	granted := s.ledger.offer(p.memory)
	made := p.construct(granted)
	if made == nil {
		return true
	}
	if made.LongShot {
		p.rank = outsider
	}
	if made.Foremost {
		s.postpone()
	}
	p.work, p.release = made.Work, s.ledger.take(max(granted, p.needs.bytes))
	s.players = append(s.players, p)
	return true
}

// postpone has the solvers that are yet to start wait for many times their set-up.
func (s *scheduler) postpone() {
	for _, p := range s.roll {
		p.due = max(p.due, postponement*min(p.needs.effort, solver.Unlimited/postponement))
	}
}

// hasProver reports whether a complete solver other than the lead works, or is yet to.
func (s *scheduler) hasProver() bool {
	isProver := func(p *player) bool { return p.role == proves }
	return slices.ContainsFunc(s.players, isProver) || slices.ContainsFunc(s.waiting, isProver)
}

// isUrgent reports whether a player is looking for a first solution that is overdue.
func (p *player) isUrgent() bool {
	mayConstruct := p.role == constructs || p.role == proves && p.rank == favourite
	return mayConstruct && !p.Solved() && p.scheduler.total > grace && p.spent < urgentSetUps*p.needs.effort
}

// clampEffort returns an effort that fits an int everywhere.
func clampEffort(effort int64) int { return int(min(effort, math.MaxInt32)) }
