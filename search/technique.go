package search

import (
	"fmt"
	"strings"
)

// A Technique is a set of the things that a search can do beyond plain
// depth-first branch and bound. A technique that is on is still used only where
// the problem's structure suits it; [Stats.Steps] says what was.
//
// Some techniques are families, which stand for all their members. A [Step] names
// the family of a member.
type Technique uint32

const (
	// Substitution removes a variable that a hard constraint makes a function
	// of another.
	Substitution Technique = 1 << iota
	// Elimination is Peeling and Buckets: dynamic programming.
	Elimination
	// Dominance removes values that another value is always as good as
	// (dead-end elimination), and fixes the variables that a minimum cut decides.
	Dominance
	// Cliques joins Boolean variables that exclude each other into one variable.
	// Decisions on that cannot be told in the problem's own variables, so it is
	// off when a hook asks for decisions or failures.
	Cliques
	// MessagePassing raises the bound at the root, and reads a solution off it.
	MessagePassing
	// Decomposition is Components, AndOr and RussianDolls, which solve parts of a
	// problem on their own and remember their costs.
	Decomposition
	// LocalSearch is Neighbourhoods and Moves, which look for good solutions near
	// those that they have.
	LocalSearch
	// BestFirst dives from the open node of least bound, so that the proved
	// bound rises as the search runs.
	BestFirst
	// Reordering has costs flow towards the variables with many neighbours and
	// few values, which tend to be decided first, instead of towards those of
	// least index. It also sorts large domains whose values were listed in no order.
	// Results and hooks keep the problem's own indexes.
	Reordering
	// Peeling eliminates the variables that have few neighbours.
	Peeling
	// Buckets eliminates all variables, when the tables fit the memory budget.
	Buckets
	// Components solves parts that share no constraint apart.
	Components
	// AndOr searches the subtrees of a tree decomposition apart.
	AndOr
	// RussianDolls solves ever larger nested parts of a selection problem.
	RussianDolls
	// Neighbourhoods searches again a few variables of a good assignment at a time.
	Neighbourhoods
	// Moves changes a whole assignment a little at a time, and repairs the hard
	// constraints that it breaks.
	Moves
	// Learning derives clauses from failures, and bounds from the sets of soft
	// constraints that cannot all hold.
	Learning
	// Relaxation bounds sums, automata and circuits by linear programming, and costs
	// on variables that all differ by assignment problems, and branches on those bounds.
	Relaxation
	// Quadratic solves problems of Boolean variables and pairs, such as cuts, QUBO and
	// Max-2-SAT, by frustrated cycles and semidefinite bounds.
	Quadratic
	// LookAhead bounds dense problems of Boolean variables by the disjoint conflicts
	// that unit propagation finds.
	LookAhead
	// Triples raises the bound at the root by moving costs through triples of variables,
	// and searches under them if that closes most of the gap.
	Triples
	// Presolve simplifies the model before any solver sees it. It removes the variables that
	// are fixed, unused, or aliases of others, the helper variables of sums, and the constraints
	// that are repeated or always hold.
	Presolve

	// AllTechniques is every technique, those of later releases included.
	AllTechniques = ^Technique(0)
)

var techniqueNames = [...]string{
	"substitution", "elimination", "dominance", "cliques", "message-passing", "decomposition", "local-search", "best-first",
	"reordering", "peeling", "buckets", "components", "and-or", "russian-dolls",
	"neighbourhoods", "moves", "learning", "relaxation", "quadratic", "look-ahead", "triples", "presolve",
}

// String returns the names of the techniques, such as "elimination,best-first",
// or "none".
func (t Technique) String() string {
	var names []string
	for i, name := range techniqueNames {
		if t&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	if names == nil {
		return "none"
	}
	return strings.Join(names, ",")
}

// MarshalText returns the same text as String.
func (t Technique) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText reads what String returns, and also "all".
func (t *Technique) UnmarshalText(text []byte) error {
	var set Technique
	for name := range strings.SplitSeq(string(text), ",") {
		one, err := parseTechnique(strings.TrimSpace(name))
		if err != nil {
			return err
		}
		set |= one
	}
	*t = set
	return nil
}

func parseTechnique(name string) (Technique, error) {
	switch name {
	case "all":
		return AllTechniques, nil
	case "none":
		return 0, nil
	}
	for i, known := range techniqueNames {
		if name == known {
			return 1 << i, nil
		}
	}
	return 0, fmt.Errorf("unknown technique %q, want all, none or some of %v", name, AllTechniques)
}
