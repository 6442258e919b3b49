// Package shop shortens the schedules of job shops, flexible ones included, by tabu search on the critical path.
//
// It keeps the order of the operations on each machine, from which their earliest times follow. A move takes an
// operation off a longest path, and puts it elsewhere on its machine or on another that it may use. The search
// steers by the makespan alone. Package delta works out the other variables, and scores the other rules,
// for each schedule that is as short as the best solution.
//
// It counts a node for each 16 moves.
package shop

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/delta"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
)

// New returns the solver, or nil if the model is no shop whose makespan has a cost.
func New(task solver.Task) *solver.Solver {
	sh := read(task.Model, task.Watch)
	if sh == nil {
		return nil
	}
	return &solver.Solver{LongShot: sh.hasOtherRules, Work: func(host solver.Host) {
		if s := newSearch(host, task, sh); s != nil {
			s.run()
			host.Note(solver.Moves, "found "+solver.Counted(s.improved, "better solution")+" by moves on the critical path")
		}
	}}
}

// newSearch returns nil if the run ends first.
func newSearch(host solver.Host, task solver.Task, sh *shop) *search {
	s := &search{schedule: newSchedule(sh), host: host, random: rand.New(rand.NewPCG(task.Seed, 1)), shortest: math.MaxInt64}
	halt.Run(host.Over, func(watch *halt.Watch) {
		derivations := slices.DeleteFunc(slices.Clone(task.Model.Definitions(watch).All()), func(d model.Derivation) bool { return sh.isDecided[d.Var] })
		s.whole = delta.New(task.Model, derivations, host.Spend, watch)
	})
	if s.whole == nil {
		return nil
	}
	return s
}

// adopt starts from an assignment, which may be nil or partial. It keeps the modes, the order of the starts and
// the other decisions.
func (s *search) adopt(assignment []int) {
	valueOf := func(x int) int {
		if x == none || assignment == nil {
			return none
		}
		return assignment[x]
	}
	for _, x := range s.whole.Decisions {
		if a := valueOf(int(x)); a >= 0 {
			s.whole.Set(int(x), a)
		}
	}
	s.whole.Settle()
	s.whole.Commit()
	starts, modes := make([]int64, len(s.operations)), make([]int, len(s.operations))
	for i, o := range s.operations {
		starts[i], modes[i] = int64(valueOf(o.start))+o.offset, slices.IndexFunc(o.modes, func(m mode) bool { return m.value == valueOf(o.choice) })
	}
	if !s.host.Solved() {
		starts = nil
	}
	s.build(starts, modes)
}

// offer gives the host the schedule, if the model allows it and it is the cheapest so far.
func (s *search) offer() {
	w := s.whole
	for i, o := range s.operations {
		if !o.isMaximum {
			w.Set(o.start, int(min(s.nodes[i].head-o.offset, int64(w.Size(o.start)-1))))
		}
		if o.choice != none {
			w.Set(o.choice, s.nodes[i].value)
		}
	}
	w.Settle()
	w.Commit()
	s.work, w.Work = s.work+int(w.Pace*float64(w.Work)), 0
	if w.Feasible() && w.Cost < s.host.Cutoff() && s.host.Offer(w.Committed) {
		s.work += 100 * len(w.Committed)
		s.improved, s.foundAt, s.shortest = s.improved+1, s.spent, s.makespan
	}
}
