// Package neighbourhood is large-neighbourhood search (Shaw 1998). It frees some
// variables of an assignment, keeps the others, and solves what is left: by a
// short tree search, or by dynamic programming if that is made narrow enough.
//
// It descends in turn from the best solution, from another of the pool, and from
// a shaken copy. The assignment may break hard constraints. Its nodes are those of
// its tree searches, and one for each dynamic programme.
package neighbourhood

import (
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/wcsp"
)

const (
	// A descent ends after it has freed each variable this often in vain, and tried
	// at least so many neighbourhoods.
	coverings, leastTries = 4, 8
	// typicalEffort is about that of one neighbourhood.
	typicalEffort = 1 << 20
	// A State for the search is built only once the others have spent this much on
	// each of its costs.
	delayPerCost = 64
	// With more costs than this and named constraints, a State of its own takes much
	// memory and makes few nodes. Clause learning has neighbourhoods for those.
	mostSweptCosts = 1 << 20
)

// A search descends from one assignment at a time.
type search struct {
	solver.Host
	network *network.Network
	random  *rand.Rand
	region
	methods []method
	bandit  solver.Bandit

	current []int     // replaced, never modified
	cost    wcsp.Cost // of current; Forbidden if it is no solution
	spent   int64
	stopped bool
	found   int
	values  []int // scratch, for a tuple
}

// A method is a way to choose a neighbourhood, and a way to solve it.
type method struct {
	choose func(size int)
	// solve reports whether it would gladly have had more variables.
	solve func() (easy bool)
	size  int
}

// New returns the solver of a root that has variables.
func New(task solver.Task, root *space.Root) *solver.Solver {
	n, costs := root.Network, int64(0)
	if len(n.Unary) == 0 {
		return nil
	}
	for _, f := range n.Factors {
		for _, x := range f.Scope {
			costs += int64(len(n.Unary[x]))
		}
	}
	if costs > mostSweptCosts && hasSweeps(n) {
		return nil
	}
	return &solver.Solver{Share: 1, Least: 1.0 / 32, Delay: delayPerCost * costs, Work: func(host solver.Host) {
		s := newSearch(host, root, task.Seed)
		for round := 0; !s.stopped; round++ {
			s.begin(round)
			s.descend()
		}
		host.Note(solver.Neighbourhoods, "found "+solver.Counted(s.found, "better solution")+" in neighbourhoods")
	}}
}

func hasSweeps(n *network.Network) bool {
	return slices.ContainsFunc(n.Factors, func(f network.Factor) bool { return f.Dense() == nil })
}

func newSearch(host solver.Host, root *space.Root, seed uint64) *search {
	s := &search{Host: host, network: root.Network, random: rand.New(rand.NewPCG(seed, 2)), region: newRegion(root.Network)}
	tree := &treeSolver{search: s, root: root}
	add := func(solve func() bool, choices ...func(int)) {
		for _, choose := range choices {
			s.methods = append(s.methods, method{choose, solve, 8})
		}
	}
	add(tree.solver(16), s.nearRandom, s.nearCostly, s.differing)
	add(tree.solver(128), s.nearRandom)
	if hasSweeps(s.network) {
		add(tree.solver(16), s.wholeScopes)
	} else if exact := newExactSolver(s); exact != nil {
		add(exact.solver(1<<7), s.nearRandom, s.differing)
		add(exact.solver(1<<11), s.nearCostly)
	}
	s.bandit = solver.NewBandit(len(s.methods), typicalEffort)
	return s
}

// begin picks the assignment to descend from.
func (s *search) begin(round int) {
	start, pool := s.Best(), s.Pool()
	if round%2 == 1 && len(pool) > 0 {
		start = pool[s.random.IntN(len(pool))]
	}
	if start == nil {
		start = s.current
	}
	next := make([]int, len(s.network.Unary))
	for x, costs := range s.network.Unary {
		if start != nil && start[x] >= 0 {
			next[x] = start[x]
		} else {
			next[x] = slices.Index(costs, slices.Min(costs))
		}
	}
	if s.current = next; round%4 >= 2 {
		s.nearRandom(1 + len(next)>>s.random.IntN(4))
		for _, x := range s.free {
			next[x] = s.random.IntN(len(s.network.Unary[x]))
		}
	}
	s.cost = s.evaluate(next)
}

// descend tries neighbourhoods until they stop paying, or another solver finds a better solution.
func (s *search) descend() {
	n, cutoff := len(s.current), s.Cutoff()
	for freed, tries := 0, 0; (freed < coverings*n || tries < leastTries) && !s.stopped && s.Cutoff() >= min(cutoff, s.cost); {
		i, before, spent := s.bandit.Next(), s.cost, s.spent
		m := &s.methods[i]
		m.choose(m.size)
		if step := 1 + m.size/8; m.solve() {
			m.size = min(m.size+step, n)
		} else {
			m.size = max(m.size-step, 1)
		}
		s.Spend(100)
		yield := 0.0
		if freed, tries = freed+len(s.free)+n/64, tries+1; s.cost < before {
			freed, tries, yield = 0, 0, 1
		}
		s.bandit.Report(i, s.spent-spent, yield)
	}
	s.offer()
}

// move goes on from an assignment, which it keeps, if that is no worse.
func (s *search) move(next []int) (better bool) {
	cost := s.evaluate(next)
	if better = cost < s.cost; cost <= s.cost {
		s.current, s.cost = next, cost
	}
	if better && cost < s.Cutoff() {
		s.offer()
	}
	return better
}

func (s *search) offer() {
	if s.cost != wcsp.Forbidden && s.Offer(s.current) {
		s.found++
	}
}

func (s *search) evaluate(assignment []int) wcsp.Cost {
	cost := s.network.Constant
	for x, a := range assignment {
		cost = arith.Add(cost, s.network.Unary[x][a])
	}
	for f := range s.network.Factors {
		cost = arith.Add(cost, s.factorCost(f, assignment))
	}
	return cost
}

func (s *search) factorCost(f int, assignment []int) wcsp.Cost {
	factor := &s.network.Factors[f]
	s.values, s.work = tuple.Gather(s.values[:0], assignment, factor.Scope), s.work+8*len(factor.Scope)
	return factor.Function.Cost(s.values)
}

// Spend implements solver.Host, and passes on the work done meanwhile too.
func (s *search) Spend(effort int) bool {
	effort, s.work = effort+s.work, 0
	s.spent += int64(effort)
	s.stopped = s.stopped || !s.Host.Spend(effort)
	return !s.stopped
}
