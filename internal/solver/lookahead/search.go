package lookahead

import (
	"slices"

	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
)

// appeal is how much a clause of each length counts in the choice of a variable.
var appeal = [mostLiterals + 1]float64{0, 2, 2.5, 1, 0.3, 0.1, 0.03, 0.01, 0.003}

// A search is the msac.Space. Each mark has a node of its own.
type search struct {
	constant, top wcsp.Cost // the network's
	nodes         []*node
	depth         int
	simplifier
	*finder
	scores []float64 // by literal
}

func newSearch(host solver.Host, variables int, clauses []clause, constant, top wcsp.Cost) *search {
	literals := 2 * variables
	root := &node{truths: slices.Repeat(truths{isFree}, literals), units: make([]wcsp.Cost, literals), clauses: clauses}
	return &search{
		constant: constant, top: top, nodes: []*node{root},
		simplifier: simplifier{literals, make([]int32, literals*literals)}, finder: newFinder(variables, &solver.Meter{Host: host}), scores: make([]float64, literals),
	}
}

// Try implements msac.Space.
func (s *search) Try(decisions []run.Decision) bool {
	if s.depth++; s.depth == len(s.nodes) {
		s.nodes = append(s.nodes, &node{})
	}
	s.nodes[s.depth].copy(s.nodes[s.depth-1])
	return s.decide(decisions...)
}

// AddInfer implements msac.Space.
func (s *search) AddInfer(d run.Decision) bool { return s.decide(d) }

func (s *search) decide(decisions ...run.Decision) bool {
	n, top := s.nodes[s.depth], min(s.meter.Cutoff(), s.top)-s.constant
	for _, d := range decisions {
		l := literalOf(d.Var, d.Value)
		if d.Op != run.Equal {
			l = l.not()
		}
		if n.truths[l] == isFalse {
			return false
		}
		n.truths.set(l)
	}
	for changed := true; changed; {
		s.work += 12 * len(n.clauses)
		s.simplify(n)
		if n.bound = n.paid; n.bound < top {
			s.load(n)
			s.raise(top)
		}
		changed = s.pay() && n.bound < top && s.harden(top)
	}
	return n.bound < top
}

// Backjump implements msac.Space.
func (s *search) Backjump() { s.depth-- }

// Bound implements msac.Space.
func (s *search) Bound() wcsp.Cost { return s.constant + s.nodes[s.depth].bound }

// Checks implements msac.Space. The search spends its own effort.
func (s *search) Checks() int64 { return 0 }

// Branch implements msac.Space. It takes a variable that is in many short clauses with
// either sign. If only unit clauses are left, it offers what they ask for.
func (s *search) Branch() (run.Decision, bool) {
	n, gap := s.nodes[s.depth], min(s.meter.Cutoff(), s.top)-s.constant
	if len(n.clauses) == 0 {
		assignment := make([]int, len(n.units)/2)
		for x := range assignment {
			if one := literalOf(x, 1); n.truths[one] == isTrue || n.units[one] > 0 {
				assignment[x] = 1
			}
		}
		s.meter.Offer(assignment)
		return run.Decision{}, false
	}
	gap = max(1, gap-n.paid)
	for l, weight := range n.units {
		s.scores[l] = appeal[1] * float64(min(weight, gap))
	}
	for i := range n.clauses {
		c := &n.clauses[i]
		for _, l := range c.all() {
			s.scores[l] += appeal[c.size] * float64(min(c.weight, gap))
		}
	}
	best, most := n.clauses[0].literals[0], 0.0
	for l, score := range s.scores {
		if other := s.scores[l^1]; score >= other && score*other+score/1024 > most {
			best, most = literal(l), score*other+score/1024
		}
	}
	s.work += 3 * len(n.clauses)
	return run.Decision{Var: best.variable(), Value: int(best & 1), Op: run.Equal}, true
}
