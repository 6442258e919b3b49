package lookahead

import (
	"slices"

	"github.com/softac-go/softac/wcsp"
)

// A truth is the state of a literal. Those of two literals sum to less than 2 just if
// one is false and the other is not true.
type truth uint8

const (
	isFalse truth = 0
	isFree  truth = 1
	isTrue  truth = 2
)

// truths are by literal.
type truths []truth

func (t truths) set(l literal)   { t[l], t[l.not()] = isTrue, isFalse }
func (t truths) unset(l literal) { t[l], t[l.not()] = isFree, isFree }

// A node is what is left of the problem under some decisions.
type node struct {
	truths  truths
	paid    wcsp.Cost   // by all its assignments, but for the network's constant
	bound   wcsp.Cost   // the same, with the conflicts that were found
	units   []wcsp.Cost // by literal: the weight of the clause of it alone
	clauses []clause    // the longer ones
}

// copy makes n the same as another, in its own memory.
func (n *node) copy(from *node) {
	n.paid, n.bound = from.paid, from.bound
	n.truths, n.units, n.clauses = append(n.truths[:0], from.truths...), append(n.units[:0], from.units...), append(n.clauses[:0], from.clauses...)
}

func plus(a, b wcsp.Cost) wcsp.Cost { return min(a+b, hard) }

// A simplifier rewrites nodes into smaller ones of the same cost.
type simplifier struct {
	literals int
	pairs    []int32 // by two literals: where their clause may be
}

// simplify takes the literals that are not free out of a node's clauses, and joins
// the short clauses that can be.
func (s *simplifier) simplify(n *node) {
	old := n.clauses
	n.clauses = n.clauses[:0]
	for i := range old {
		c, size, all := old[i], int32(0), isFalse
		for _, l := range old[i].all() {
			c.literals[size], all = l, all|n.truths[l]
			size += int32(n.truths[l] & isFree)
		}
		switch c.size = size; {
		case all >= isTrue || c.weight == 0:
		case size == 0:
			n.paid = plus(n.paid, c.weight)
		case size == 1:
			n.units[c.literals[0]] = plus(n.units[c.literals[0]], c.weight)
		case size == 2:
			s.addPair(n, c)
		default:
			n.clauses = append(n.clauses, c)
		}
	}
	for l := literal(0); int(l) < len(n.units); l += 2 {
		both := n.units[l : l+2]
		if n.truths[l] == isFree {
			least := slices.Min(both)
			n.paid, both[0], both[1] = plus(n.paid, least), both[0]-least, both[1]-least
		} else {
			n.paid, both[0], both[1] = plus(n.paid, both[n.truths[l]/isTrue]), 0, 0
		}
	}
}

// addPair adds a clause of two literals. Where another differs from it in the sign of
// one of them, the weight that they share goes to the other literal alone.
func (s *simplifier) addPair(n *node, c clause) {
	a, b := c.literals[0], c.literals[1]
	resolve := func(other *clause, shared literal) {
		if other != nil && max(c.weight, other.weight) < hard/2 {
			least := min(c.weight, other.weight)
			c.weight, other.weight, n.units[shared] = c.weight-least, other.weight-least, plus(n.units[shared], least)
		}
	}
	resolve(s.pair(n, a, b.not()), a)
	resolve(s.pair(n, a.not(), b), b)
	if same := s.pair(n, a, b); same != nil {
		same.weight = plus(same.weight, c.weight)
	} else if c.weight > 0 {
		s.pairs[int(a)*s.literals+int(b)], n.clauses = int32(len(n.clauses)), append(n.clauses, c)
	}
}

// pair returns the node's clause of two literals, or nil.
func (s *simplifier) pair(n *node, a, b literal) *clause {
	if i := int(s.pairs[int(a)*s.literals+int(b)]); i < len(n.clauses) {
		if c := &n.clauses[i]; c.literals[0] == a && c.literals[1] == b && c.size == 2 {
			return c
		}
	}
	return nil
}
