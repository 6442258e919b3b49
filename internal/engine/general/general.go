// Package general is the engine for problems over any c-semiring. It has three solvers take turns: the
// tree search, which gives the bound and the proof, local search, and neighbourhood search.
//
// Whether the hard rules of a valued problem can hold does not depend on its structure. So where
// the tree search has no solution soon, the integer engine finds the first, or proves that there is none.
package general

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/engine"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/network/generic"
	"github.com/softac-go/softac/internal/presolve"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/valued"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/wcsp"
)

// Techniques are those that this engine has.
const Techniques = solver.BestFirst | solver.Presolve | solver.LocalSearch | solver.Moves | solver.Neighbourhoods

// Settings say how to solve.
type Settings[V any] struct {
	valued.Tactics[V]
	// Techniques has the algorithms that are on. Those that are not this engine's serve for the first solution.
	Techniques solver.Technique
	Workers    int
	Memory     int64
	NodeLimit  int64
	// Horizon is as in engine.Settings.
	Horizon int64
	// Limited says that something other than a proof will end the run.
	Limited bool
	// Start may be nil. For a valued problem it may be partial.
	Start []int
}

// A solve is one call of SolveTables or SolveValued.
type solve[V any] struct {
	Settings[V]
	run      *run.Run[V]
	evaluate func(assignment []int) (V, error)

	// network and model make the problem's forms. Only the first is always needed.
	network   func(watch *halt.Watch) *generic.Network[V]
	model     func(watch *halt.Watch) *generic.Model[V]
	made      *generic.Model[V] // by model, once it is needed
	sizes     []int
	values    int64 // as valued.Values has them
	presolved *presolve.Result
	// feasibility is a problem with the same hard rules, or nil.
	feasibility *wcsp.Problem

	offering  sync.Mutex
	latest    atomic.Pointer[solution]
	solutions atomic.Int64 // how many the run has taken
	steps     []solver.Step
	scheduler
}

// A solution is an assignment of the presolved model.
type solution struct {
	assignment []int
	allowed    bool // whether it is known that it breaks no hard rule
}

// SolveTables works on a well-formed problem until the run is over, or the tree search has nothing left.
// It returns an account of the techniques.
func SolveTables[V any](r *run.Run[V], p *semiring.Problem[V], order semiring.CSemiring[V], settings Settings[V]) []solver.Step {
	s := &solve[V]{Settings: settings, run: r, evaluate: p.Evaluate, presolved: presolve.None(nil)}
	s.network = func(watch *halt.Watch) *generic.Network[V] { return generic.FromTables(p, order, watch) }
	s.model = func(watch *halt.Watch) *generic.Model[V] { return generic.Ranked(p, order, watch) }
	for x := range p.NumVariables() {
		s.sizes = append(s.sizes, p.Size(x))
	}
	for _, c := range p.Constraints() {
		s.values += int64(len(c.Values))
	}
	s.offerStart()
	s.work(0)
	return s.steps
}

// SolveValued is SolveTables for a valued problem. p is its problem, perhaps with further hard terms after its own.
func SolveValued[V any](r *run.Run[V], v *wcsp.Valued[V], p *wcsp.Problem, settings Settings[V]) []solver.Step {
	s := &solve[V]{Settings: settings, run: r, evaluate: evaluator(v, p), presolved: presolve.None(nil), feasibility: p}
	s.offerStart()
	m := s.prepare(v, p)
	if m == nil {
		return s.steps
	}
	s.made, s.sizes, s.values = m, m.Sizes, valued.Values(m.Model)
	s.network = func(watch *halt.Watch) *generic.Network[V] {
		return generic.Lower(m, generic.FewTuples, int(min(s.Memory/4/bytesOfValue/int64(s.Workers), mostValues)), watch)
	}
	if s.values > mostValues && (!s.Limited || !s.uses(solver.Moves) || s.needsOwnVariables()) {
		r.Fail(fmt.Errorf("search: the tree search keeps something for each value of each variable in each term, and %d are too many. "+
			"Local search takes such a problem, but proves nothing: set a limit, and no propagator or order of your own", s.values))
		return s.steps
	}
	s.work(effortOfValue * s.values)
	return s.steps
}

// evaluator returns the valuation of v under the further terms of p.
func evaluator[V any](v *wcsp.Valued[V], p *wcsp.Problem) func([]int) (V, error) {
	further := p.StatedTerms()[len(v.Problem().StatedTerms()):]
	return func(assignment []int) (V, error) {
		for _, t := range further {
			if t.Function.Cost(tuple.Gather(nil, assignment, t.Scope)) == wcsp.Forbidden {
				return v.Semiring().Zero(), nil
			}
		}
		return v.Evaluate(assignment)
	}
}

func (s *solve[V]) uses(t solver.Technique) bool { return s.Techniques&t != 0 }

func (s *solve[V]) needsOwnVariables() bool {
	return s.Plugin != nil || s.ChooseVar != nil || s.ChooseValue != nil
}

func (s *solve[V]) note(t solver.Technique, text string) {
	s.steps = append(s.steps, solver.Step{Technique: t.Families(), Note: text})
}

func (s *solve[V]) offerStart() {
	allowed := s.Start != nil && !slices.Contains(s.Start, wcsp.Unassigned) && s.Offer(s.Start)
	s.latest.Store(&solution{s.Start, allowed})
}

// prepare returns the presolved model of a valued problem, or nil if the run is over.
func (s *solve[V]) prepare(v *wcsp.Valued[V], p *wcsp.Problem) (m *generic.Model[V]) {
	stated, err := model.Stated(s.run.Context(), p)
	if err != nil || !halt.Run(s.run.Over, func(watch *halt.Watch) { m = generic.NewModel(v, stated, watch) }) {
		return nil
	}
	switch {
	case !m.IsSummable():
		s.Techniques &= solver.BestFirst
		s.note(solver.LocalSearch, "off: the costs of all accounts together are too large")
	case s.uses(solver.Presolve) && s.needsOwnVariables():
		s.note(solver.Presolve, "off: a propagator or an order of the user's needs the problem's own variables")
	case s.uses(solver.Presolve):
		return s.presolve(m)
	}
	return m
}

func (s *solve[V]) presolve(m *generic.Model[V]) *generic.Model[V] {
	presolved := presolve.Run(m.Model, presolve.Rules, func(int) bool { return !s.run.Over() })
	if presolved == nil {
		return nil
	}
	for _, note := range presolved.Notes {
		s.note(solver.Presolve, note)
	}
	start := s.latest.Load()
	s.presolved = presolved
	s.latest.Store(&solution{presolved.Lower(start.assignment), start.allowed})
	s.run.Describe(func(d run.Decision) run.Decision {
		d.Var = presolved.Source(d.Var)
		return d
	})
	return m.On(presolved.Model)
}

// Offer implements valued.Keeper.
func (s *solve[V]) Offer(assignment []int) bool {
	isSolution, _ := s.offer(assignment)
	return isSolution
}

// offer evaluates an assignment of the presolved model on the problem itself, and gives it to the run.
func (s *solve[V]) offer(assignment []int) (isSolution, isNew bool) {
	whole := s.presolved.Lift(assignment)
	value, err := s.evaluate(whole)
	if err != nil {
		s.run.Fail(err)
		return false, false
	}
	s.offering.Lock() // so that the latest solution is the best
	defer s.offering.Unlock()
	if isNew = s.run.Offer(value, whole); isNew {
		s.latest.Store(&solution{append([]int{}, assignment...), true})
		s.solutions.Add(1)
	}
	return !s.run.Order().AsGood(s.run.Order().Worst, value), isNew
}

// isSolved reports whether Best is known to break no hard rule.
func (s *solve[V]) isSolved() bool { return s.latest.Load().allowed }

// Best implements valued.Keeper.
func (s *solve[V]) Best() []int { return s.latest.Load().assignment }

// findFirst has the integer engine look for an assignment that breaks no hard rule.
func (s *solve[V]) findFirst() {
	p := s.feasibility.Clone()
	p.SetCutoff(wcsp.Forbidden)
	config := run.Config[wcsp.Cost]{
		Order: run.Order[wcsp.Cost]{AsGood: func(a, b wcsp.Cost) bool { return a <= b }, Best: model.Floor(p), Worst: wcsp.Forbidden},
		Hooks: run.Hooks[wcsp.Cost]{Solution: func(run.Solution[wcsp.Cost]) bool { return false }},
	}
	if s.NodeLimit > 0 {
		config.NodeLimit = max(1, s.NodeLimit-s.run.Summary().Nodes)
	}
	first := run.New(s.run.Context(), config)
	defer first.Close()
	settings := engine.Settings{Workers: s.Workers, Memory: s.Memory, Start: s.Start}
	settings.Plugin, settings.Techniques, settings.Branching.Seed = propagate.EDAC, s.Techniques, s.Branching.Seed
	if s.Start != nil {
		engine.Offer(first, p, s.Start)
	}
	engine.Solve(first, p, settings)
	outcome := first.Close()
	s.run.CountChecks(outcome.Checks)
	s.run.CountFailures(outcome.Failures)
	switch {
	case outcome.Err != nil:
		s.run.Fail(outcome.Err)
	case len(outcome.Solutions) > 0:
		assignment := s.presolved.Lower(outcome.Solutions[0].Assignment)
		s.latest.Store(&solution{assignment, true})
		s.Offer(assignment)
	case outcome.Proved:
		s.run.Prove(s.run.Order().Worst)
	case errors.Is(outcome.Cause, run.ErrNodeLimit):
		outcome.Nodes++ // which passes the limit here too
	}
	s.run.CountNodes(outcome.Nodes)
}
