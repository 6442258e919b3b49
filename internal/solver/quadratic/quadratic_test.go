package quadratic

import (
	"bytes"
	"context"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/quadratic/cycles"
	"github.com/softac-go/softac/internal/solver/quadratic/semidefinite"
	"github.com/softac-go/softac/internal/solver/quadratic/spin"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/internal/testkit/solvertest"
	"github.com/softac-go/softac/wcsp"
)

const memory = 1 << 30

func networkOf(t rapid.TB, p *wcsp.Problem) *network.Network {
	n, err := network.From(context.Background(), p)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

// everySpins yields each choice of spins, in one slice.
func everySpins(n int) func(yield func([]int8) bool) {
	return func(yield func([]int8) bool) {
		spins := make([]int8, n)
		for set := range 1 << n {
			for v := range spins {
				spins[v] = int8(1 - set>>v&1*2)
			}
			if !yield(spins) {
				return
			}
		}
	}
}

func drawRelaxation(t *rapid.T, g *spin.Graph, spend func(int) bool) spin.Relaxation {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	if rapid.Bool().Draw(t, "cycles") {
		return cycles.New(g, random, memory, spend)
	}
	return semidefinite.New(g, random, spend)
}

func TestEnergiesAreCosts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := problems.Booleans(7, 2).Draw(t, "problem")
		n := networkOf(t, p)
		g, units := spin.Of(n)
		assignment := make([]int, p.NumVariables())
		for spins := range everySpins(g.Vertices) {
			for x := range assignment {
				assignment[x] = int(1-spins[x+1]*spins[spin.Ground]) / 2
			}
			cost, _ := p.Evaluate(assignment)
			energy := g.Energy(spins)
			if got := units.Cost(energy); min(got, n.Top) != min(cost, n.Top) || energy < units.Target(got) || got < n.Top && energy >= units.Target(got+1) {
				t.Fatalf("%v costs %d, and its energy %d stands for %d", assignment, cost, energy, got)
			}
		}
	})
}

// Each graph on a random way down the tree is held to brute force.
func TestBoundsAndTiesHold(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, _ := spin.Of(networkOf(t, problems.Booleans(9, 2).Draw(t, "problem")))
		r := drawRelaxation(t, g, func(int) bool { return true })
		for len(g.Edges) > 0 {
			least := int64(math.MaxInt64)
			for spins := range everySpins(g.Vertices) {
				least = min(least, g.Energy(spins))
			}
			target := least + rapid.Int64Range(1, 1+least/4).Draw(t, "above")
			for range rapid.IntRange(1, 6).Draw(t, "rounds") {
				if bound, _, _ := r.Tighten(target, true); bound > least {
					t.Fatalf("the bound is %d, and the least energy %d", bound, least)
				}
			}
			checkTies(t, g, r, target)
			v, w, _ := r.Branch()
			ties := spin.NewTies(g.Vertices)
			ties.Tie(v, w, rapid.Bool().Draw(t, "opposite"))
			c := g.Contract(ties)
			g, r = c.Graph, r.Contracted(c)
		}
	})
}

func checkTies(t *rapid.T, g *spin.Graph, r spin.Relaxation, target int64) {
	ties, _ := r.Ties(target)
	if ties == nil {
		t.Fatal("the ties contradict each other")
	}
	for spins := range everySpins(g.Vertices) {
		for v := range ties {
			if root := ties.Root(v); spins[v] != spins[root.Index()]*int8(root.Factor()) && g.Energy(spins) < target {
				t.Fatalf("%v are below the target, and break the tie of %d", spins, v)
			}
		}
	}
}

// A shy relaxation proves nothing about a graph of more than so many vertices, so
// that small problems have a tree.
type shy struct {
	spin.Relaxation
	vertices, most int
}

func (s shy) Tighten(target int64, closely bool) (bound int64, guess float64, ok bool) {
	if bound, guess, ok = s.Relaxation.Tighten(target, closely); s.vertices > s.most {
		return 0, -1, ok
	}
	return bound, guess, ok
}

func (s shy) Ties(target int64) (spin.Ties, int) {
	if s.vertices > s.most {
		return spin.Ties{}, 0
	}
	return s.Relaxation.Ties(target)
}

func (s shy) Contracted(c spin.Contraction) spin.Relaxation {
	return shy{s.Relaxation.Contracted(c), c.Vertices, s.most}
}

func TestTheSolverAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := problems.Booleans(12, 2).Draw(t, "problem")
		if !solvertest.Check(t, p, func(host solver.Host) { work(solver.Task{Memory: memory}, networkOf(t, p), host) }) {
			t.Fatal("no proof")
		}
	})
}

// The tree is searched in pieces, each under a relaxation of its own.
func TestAResumedTreeAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := problems.Booleans(9, 2).Draw(t, "problem")
		g, units := spin.Of(networkOf(t, p))
		if len(g.Edges) == 0 {
			return
		}
		solvertest.Check(t, p, func(host solver.Host) {
			solvertest.InPieces(host, 1<<16, func(host solver.Host, memos *solver.Memos) {
				s := &search{Meter: solver.Meter{Host: host}, units: units}
				s.node = node{graph: g, relaxation: shy{drawRelaxation(t, g, s.Spend), g.Vertices, g.Vertices - 4}, images: spin.NewTies(g.Vertices)}
				tree := &solver.Exploration{Meter: &s.Meter, Space: s}
				if tree.Keep(memos, "", basis(g), g.Vertices, g.Vertices); s.settle(false) {
					tree.Run()
				} else {
					host.Prove(wcsp.Forbidden)
				}
			})
		})
	})
}

// cut returns the problem of a maximum cut, over the pairs that weigh something.
func cut(n int, weight func(x, y int) wcsp.Cost) *wcsp.Problem {
	p := wcsp.New()
	for y := range n {
		p.AddVariable("", 2)
		for x := range y {
			if w := weight(x, y); w != 0 {
				p.Add("", wcsp.Dense([]int{2, 2}, []wcsp.Cost{0, -w, -w, 0}), x, y)
			}
		}
	}
	return p
}

// kinds returns a problem that suits each relaxation.
func kinds() map[string]*wcsp.Problem {
	const side = 20
	random := rand.New(rand.NewPCG(1, 1))
	return map[string]*wcsp.Problem{
		"frustrated cycles": cut(side*side, func(x, y int) wcsp.Cost {
			return wcsp.If(y == x+side || y == x+1 && y%side > 0, random.Int64N(2001)-1000)
		}),
		"semidefinite": cut(45, func(int, int) wcsp.Cost { return random.Int64N(2) }),
	}
}

func TestEachRelaxationProvesItsKindInFewNodes(t *testing.T) {
	for name, p := range kinds() {
		host := solvertest.NewHost(p)
		host.Effort = 1 << 30
		if work(solver.Task{Memory: memory}, networkOf(t, p), host); !host.Proved() || host.Nodes > 30 || !strings.Contains(host.Notes[0], name) {
			t.Errorf("%s: the bound is %d and the best %d, after %v", name, host.Bound(), host.Cutoff(), host.Notes)
		}
	}
}

func TestTheSolverInPiecesAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		solvertest.CheckInPieces(t, problems.Booleans(12, 2).Draw(t, "problem"), solver.Quadratic, New)
	})
}

// A contraction that ties nothing puts the edges in another order.
func TestARestoredRelaxationHoldsAndGoesOn(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, _ := spin.Of(networkOf(t, problems.Booleans(9, 2).Draw(t, "problem")))
		if len(g.Edges) == 0 {
			return
		}
		least := int64(math.MaxInt64)
		for spins := range everySpins(g.Vertices) {
			least = min(least, g.Energy(spins))
		}
		random, free := rand.New(rand.NewPCG(1, 1)), func(int) bool { return true }
		same := g.Contract(spin.NewTies(g.Vertices)).Graph
		for _, pair := range [][2]spin.Relaxation{
			{cycles.New(g, random, memory, free), cycles.New(same, random, memory, free)},
			{semidefinite.New(g, random, free), semidefinite.New(same, random, free)},
		} {
			for range rapid.IntRange(1, 3).Draw(t, "rounds") {
				pair[0].Tighten(least+1, true)
			}
			saved, again := pack.Writer{Limit: memory}, pack.Writer{Limit: memory}
			pair[0].Save(&saved)
			r := pack.NewReader(saved.Bytes)
			pair[1].Restore(r)
			if pair[1].Save(&again); !r.OK() || r.More() || !bytes.Equal(again.Bytes, saved.Bytes) {
				t.Fatalf("a %T does not restore what it saved", pair[0])
			}
			if bound, _, _ := pair[1].Tighten(least+1, true); bound > least {
				t.Fatalf("the bound is %d, and the least energy %d", bound, least)
			}
			checkTies(t, same, pair[1], least+1)
		}
	})
}

func TestTheRootInTenPiecesTakesAtMostTwiceTheEffort(t *testing.T) {
	for name, p := range kinds() {
		g, units := spin.Of(networkOf(t, p))
		var saved []solver.Memo
		// settle returns the effort that it took, and whether the root was settled.
		settle := func(host *solvertest.Host) (int64, bool) {
			task, s := solver.Task{Memory: memory, Memos: solver.NewMemos(saved, memory)}, &search{Meter: solver.Meter{Host: host}, units: units}
			root := newRoot(task, s, g)
			settled := !root.settle() || root.stage >= choseCycles
			saved = task.Memos.Save()
			return s.Spent, settled
		}
		whole, host := solvertest.NewHost(p), solvertest.NewHost(p)
		want, _ := settle(whole)
		saved = nil
		for total, settled := int64(0), false; !settled; {
			var spent int64
			host.Effort = want / 10
			spent, settled = settle(host)
			if total += spent; total > 2*want {
				t.Fatalf("%s: the pieces have taken %d, and one search takes %d", name, total, want)
			}
		}
		if host.Bound() < whole.Bound()-1 {
			t.Errorf("%s: the pieces prove %d, and one search %d", name, host.Bound(), whole.Bound())
		}
	}
}
