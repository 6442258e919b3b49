// Package branch solves integer programs by branch and cut, or by branch and price if they
// have blocks. The simplex method leads the way, but a node is closed or narrowed only by
// propagation or by a program.Certificate.
package branch

import (
	"math/rand/v2"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/relaxation/program"
	"github.com/softac-go/softac/wcsp"
)

// Options are those of a solve.
type Options struct {
	Seed       uint64
	NodeBytes  int64 // the memory of the open nodes
	CutEntries int   // about the most terms of all cuts
	Memos      *solver.Memos
}

// Counts are the statistics of a solve.
type Counts struct {
	Nodes, Pivots, Cuts, Paths int
	// Outrun says that it gave up, because other solvers had long been ahead of it.
	Outrun bool
}

// A session is what a search shares with its restarts and its neighbourhoods.
type session struct {
	Options
	Counts
	pace
	host    solver.Host
	random  *rand.Rand
	effort  int64 // so far
	pending int   // of that, what the host is yet to be told
	stopped bool
}

// Solve offers the host solutions and proves bounds, until the problem that the program
// relaxes is solved, the host says to stop, or it is outrun.
func Solve(p *program.Program, host solver.Host, options Options) Counts {
	s := &session{Options: options, host: host, random: rand.New(rand.NewPCG(options.Seed, 0))}
	halt.Run(host.Over, func(watch *halt.Watch) {
		p.Watch = watch
		if s.solve(p, program.NewDomain(p), scope{journal: openJournal(options.Memos, p)}) {
			host.Prove(wcsp.Forbidden)
		}
	})
	return s.Counts
}

// spend records effort, and reports whether to go on. Its unit is a step of an inner loop, of
// which two take about three of the host's.
func (s *session) spend(effort int) bool {
	const reportEvery = 1 << 15
	s.effort += int64(effort)
	if s.pending += effort; s.pending >= reportEvery && !s.stopped {
		s.stopped, s.pending = !s.host.Spend(s.pending*3/2), 0
	}
	return !s.stopped
}

// A scope says what a search is for: the whole problem, or a neighbourhood.
type scope struct {
	depth    int   // 0 for the whole problem
	deadline int64 // the session's effort at which a neighbourhood is given up
	journal  *journal
}

// solve searches a domain, which it narrows, and reports whether it has searched all of it.
func (s *session) solve(p *program.Program, d *program.Domain, within scope) bool {
	for restarts := 0; ; restarts++ {
		if p = p.Presolve(d, s.spend); p == nil || s.stopped {
			return p == nil
		}
		cuts, fixings, state := within.journal.follow(p)
		if state == nil || state.More() {
			search := newSearch(s, p.WithCuts(cuts), fixings, within)
			if s.stopped {
				return false
			}
			if state != nil {
				search.readState(state)
			}
			within.journal.watch(search)
			outcome := search.run(restarts)
			if s.Pivots += search.lp.Pivots; outcome != shrunk {
				return outcome == exhausted
			}
			cuts, fixings = search.heldCuts(), search.fixings()
		}
		within.journal.restart(cuts, fixings)
		p = p.WithCuts(cuts)
		d = domainOf(p, fixings)
	}
}

// domainOf returns a program's domain with some changes, which are yet to be propagated.
func domainOf(p *program.Program, fixings []program.Change) *program.Domain {
	d := program.NewDomain(p)
	for _, c := range fixings {
		d.Narrow(c)
	}
	return d
}
