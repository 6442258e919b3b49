package ledger_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/internal/engine"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/search/cluster/internal/ledger"
	"github.com/softac-go/softac/search/cluster/internal/wire"
	"github.com/softac-go/softac/wcsp"
)

// Package cluster checks the ledger against brute force, with real searches.

// ladder returns the ledger of one variable whose value a costs a, with a node
// open for each of its values.
func ladder(t *testing.T, values int) (*ledger.Ledger, checkpoint.Fingerprint) {
	p, from := wcsp.New(), &checkpoint.Data{Cutoff: wcsp.Forbidden}
	costs := make([]wcsp.Cost, values)
	for a := range costs {
		costs[a] = wcsp.Cost(a)
		from.Open = append(from.Open, checkpoint.Node{Decisions: []run.Decision{{Value: a}}, Bound: costs[a]})
	}
	p.Add("", wcsp.Dense([]int{values}, costs), p.AddVariable("x", values))
	whole, _, err := wire.Pack(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	l := ledger.New(whole, from)
	from.Problem, from.Presolved.Finished, from.Nodes = whole.Fingerprint, true, 1
	if first := l.Lend(2); len(first) != 1 || len(first[0].Nodes) != values {
		t.Fatalf("the nodes were lent as %v before the reduced problem was agreed", first)
	} else if err := l.Settle(first[0], from); err != nil {
		t.Fatal(err)
	}
	return l, whole.Fingerprint
}

func TestLendDealsTheBestNodesInTurn(t *testing.T) {
	l, _ := ladder(t, 9)
	var got [][]wcsp.Cost
	for _, loan := range append(l.Lend(2), l.Lend(5)...) {
		var bounds []wcsp.Cost
		for _, node := range loan.Nodes {
			bounds = append(bounds, node.Bound)
		}
		got = append(got, bounds)
	}
	if diff := cmp.Diff([][]wcsp.Cost{{4, 2, 0}, {5, 3, 1}, {6}, {7}, {8}}, got); diff != "" {
		t.Error(diff)
	}
	if s := l.Snapshot(); l.Bytes() != 0 || len(s.Open) != 9 || s.Bound != 0 {
		t.Errorf("with all on loan: %d bytes, %d open nodes and the bound %d; want 0, 9 and 0", l.Bytes(), len(s.Open), s.Bound)
	}
}

func TestClaimsAreChecked(t *testing.T) {
	l, fingerprint := ladder(t, 4)
	loan := l.Lend(1)[0]
	before := l.Summary()
	for name, left := range map[string]checkpoint.Data{
		"another problem":     {Cutoff: wcsp.Forbidden},
		"a false cost":        {Problem: fingerprint, Best: []int{3}, Cutoff: 0},
		"a cost alone":        {Problem: fingerprint, Cutoff: 0},
		"a value too large":   {Problem: fingerprint, Best: []int{4}, Cutoff: 4},
		"a node out of range": {Problem: fingerprint, Cutoff: wcsp.Forbidden, Progress: engine.Progress{Open: []checkpoint.Node{{Decisions: []run.Decision{{Var: 1}}}}}},
	} {
		if l.Settle(loan, &left) == nil || l.Adopt(&left) == nil || !cmp.Equal(before, l.Summary()) {
			t.Errorf("%s was believed", name)
		}
	}
	foreign := checkpoint.Data{Problem: fingerprint, Cutoff: wcsp.Forbidden, Progress: engine.Progress{Open: loan.Nodes}}
	if l.Settle(loan, &foreign) == nil {
		t.Error("the nodes of another reduced problem were taken")
	}
}
