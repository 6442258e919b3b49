package propagate

import (
	"github.com/softac-go/softac/internal/network/triples"
	"github.com/softac-go/softac/wcsp"
)

// Triples prunes by a bound on triples of variables (Sontag et al. 2008). On its first
// call it looks for frustrated cycles: rings of variables whose tables cannot all be at
// their least at once. It covers those with triples. At each call it moves costs
// through the triples, and so prunes where no move between one table and a value can.
// It also names the value to try first.
//
// It works on its own copy of the functions of two and three variables, and leaves the
// State's bound alone, so chain it after [EDAC]. It pays where a tight bound matters
// more than cheap nodes, and does best once a good solution is known.
func Triples(s *State) Propagator {
	const effortPerCheck = 4
	return &tripleBound{Relaxation: triples.New(s, func(effort int) bool {
		s.checks += int64(effort / effortPerCheck)
		return !s.interrupted()
	})}
}

type tripleBound struct {
	*triples.Relaxation
	chosen bool
}

func (t *tripleBound) Propagate() bool {
	if !t.chosen {
		t.chosen = true
		t.Root(func(wcsp.Cost) {})
	}
	return t.Relaxation.Propagate()
}
