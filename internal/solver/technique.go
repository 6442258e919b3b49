package solver

// A Technique is a set of what search.Technique documents.
type Technique uint32

// The techniques. Their numbers are released.
const (
	Substitution Technique = 1 << iota
	Elimination
	Dominance
	Cliques
	MessagePassing
	Decomposition
	LocalSearch
	BestFirst
	Reordering
	Peeling
	Buckets
	Components
	AndOr
	RussianDolls
	Neighbourhoods
	Moves
	Learning
	Relaxation
	Quadratic
	LookAhead
	Triples
	Presolve

	unknown
)

// families are the techniques that stand for several algorithms.
var families = [...]struct{ name, members Technique }{
	{Elimination, Peeling | Buckets},
	{Decomposition, Components | AndOr | RussianDolls},
	{LocalSearch, Neighbourhoods | Moves},
}

// Algorithms returns t with each family replaced by its members, and without
// the bits that mean nothing.
func (t Technique) Algorithms() Technique {
	for _, f := range families {
		if t&f.name != 0 {
			t = t&^f.name | f.members
		}
	}
	return t & (unknown - 1)
}

// Families returns t with each member of a family replaced by that family.
func (t Technique) Families() Technique {
	for _, f := range families {
		if t&f.members != 0 {
			t = t&^f.members | f.name
		}
	}
	return t
}

// A Step records the use of a technique, or why it was passed over.
type Step struct {
	Technique Technique
	Note      string
}
