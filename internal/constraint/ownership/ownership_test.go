package ownership_test

import (
	"slices"
	"testing"

	"github.com/softac-go/softac/internal/constraint/ownership"
	"github.com/softac-go/softac/wcsp"
)

// ownersByTerm returns the owners of each term of p that has no name.
func ownersByTerm(p *wcsp.Problem) (owners [][]string) {
	ownersOf := ownership.Of(p).Owners()
	for _, term := range p.Terms() {
		if term.Name == "" {
			owners = append(owners, ownersOf(term.Scope))
		}
	}
	return owners
}

func TestAChecksOwnersAreTheRulesThatUseIt(t *testing.T) {
	p := wcsp.New()
	i, j, x := wcsp.NewInt(p, "i", 0, 5), wcsp.NewInt(p, "j", 0, 5), wcsp.NewInt(p, "x", 0, 3)
	chosen, price := wcsp.Element(i, x, j), wcsp.Element(j, wcsp.Const(7), wcsp.Const(2))
	expect := func(p *wcsp.Problem, lapsed int, want ...[]string) {
		t.Helper()
		if got := ownersByTerm(p); !slices.EqualFunc(got, want, slices.Equal) || len(ownership.Of(p).Lapsed()) != lapsed {
			t.Errorf("got the owners %v and %d lapsed checks, want %v and %d", got, len(ownership.Of(p).Lapsed()), want, lapsed)
		}
	}
	wcsp.Pay(p, "a", 1, chosen)
	wcsp.Pay(p, "b", 1, wcsp.Max(chosen, price))
	expect(p, 0, []string{"a", "b"}, []string{"b"}, nil) // the Max forbids nothing

	q := p.Clone()
	q.Drop("b")
	expect(q, 1, []string{"a"}, nil)
	q.Drop("a")
	expect(q, 2, nil, nil)
	wcsp.Pay(q, "b", 1, price)
	expect(q, 1, nil, []string{"b"}, nil)

	chosen.Var(p, "b")
	expect(p, 0, nil, []string{"b"}, nil, nil)
}
