package cdcl

// A Var is an integer variable, or the negative of one. A variable runs from 0 up, so
// its negative runs up to 0. A Boolean is a variable that ends at 1.
type Var int32

// Neg returns the variable whose value is minus that of v.
func (v Var) Neg() Var { return v ^ 1 }

// Index numbers the variables from 0. A variable shares it with its negative.
func (v Var) Index() int { return int(v >> 1) }

// Negative reports whether v is the negative of a variable.
func (v Var) Negative() bool { return v&1 == 1 }

// A Lit says that a variable is at least a bound. It is plain data, so that a bound costs
// nothing until a clause holds it.
type Lit struct {
	Var   Var
	Bound int32
}

// Not returns the literal that holds when l does not.
func (l Lit) Not() Lit { return Lit{l.Var.Neg(), 1 - l.Bound} }

// Negated returns the negation of each literal.
func Negated(literals []Lit) []Lit {
	negations := make([]Lit, len(literals))
	for i, l := range literals {
		negations[i] = l.Not()
	}
	return negations
}

// Zero is a variable of every solver, whose only value is 0.
const Zero Var = 0

// True returns the literal that always holds.
func True() Lit { return Lit{Zero, 0} }

// False returns the literal that never holds.
func False() Lit { return True().Not() }

// AtLeast returns the literal v >= bound. It is True or False if the root settles it.
func (s *Solver) AtLeast(v Var, bound int64) Lit {
	switch {
	case bound <= int64(s.root[v]):
		return True()
	case bound > -int64(s.root[v.Neg()]):
		return False()
	}
	return Lit{v, int32(bound)}
}

// AtMost returns the literal v <= bound. It is True or False if the root settles it.
func (s *Solver) AtMost(v Var, bound int64) Lit { return s.AtLeast(v.Neg(), -bound) }

// Lower returns the least value that v has left.
func (s *Solver) Lower(v Var) int64 { return int64(s.lower[v]) }

// Upper returns the greatest value that v has left.
func (s *Solver) Upper(v Var) int64 { return -int64(s.lower[v.Neg()]) }

// Fixed reports whether v has one value left.
func (s *Solver) Fixed(v Var) bool { return s.lower[v] == -s.lower[v.Neg()] }

// Range returns the bounds of v at the root.
func (s *Solver) Range(v Var) (lower, upper int64) {
	return int64(s.root[v]), -int64(s.root[v.Neg()])
}

// IsTrue reports whether l holds.
func (s *Solver) IsTrue(l Lit) bool { return s.lower[l.Var] >= l.Bound }

// IsFalse reports whether l cannot hold.
func (s *Solver) IsFalse(l Lit) bool { return s.lower[l.Var^1] > -l.Bound }
