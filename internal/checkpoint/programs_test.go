package checkpoint_test

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/wcsp"
)

// A program makes random calls of release ba13172. What it draws must never change.
type program struct {
	*rand.Rand
	p          *wcsp.Problem
	vars       []wcsp.Var[int]
	ints       []wcsp.Int
	conditions []wcsp.Condition
}

func some[T any](g *program, pool []T, count int) (drawn []T) {
	for range count {
		drawn = append(drawn, pool[len(pool)-1-g.IntN(1+g.IntN(len(pool)))])
	}
	return drawn
}

func (g *program) anyVar() wcsp.Var[int]        { return some(g, g.vars, 1)[0] }
func (g *program) anyInt() wcsp.Int             { return some(g, g.ints, 1)[0] }
func (g *program) anyCondition() wcsp.Condition { return some(g, g.conditions, 1)[0] }
func (g *program) anyWeight() wcsp.Cost         { return []wcsp.Cost{wcsp.Forbidden, 1, 3, -2, 0}[g.IntN(5)] }

func (g *program) newVar() wcsp.Var[int] {
	size := []int{1, 2, 2, 3, 4, 5, 9, 70}[g.IntN(8)]
	if g.IntN(3) == 0 {
		g.ints = append(g.ints, wcsp.NewInt(g.p, "", -1, size-2))
		return g.ints[len(g.ints)-1].Var(g.p, "")
	}
	return wcsp.NewVar(g.p, "", rand.New(rand.NewPCG(g.Uint64N(2), 0)).Perm(size)...)
}

func (g *program) newCondition() wcsp.Condition {
	n := g.IntN(4)
	return []func() wcsp.Condition{
		func() wcsp.Condition { return g.anyVar().OneOf(n) },
		func() wcsp.Condition { return g.anyVar().OneOf(n).Not() },
		func() wcsp.Condition { return g.anyVar().OneOf(n, g.IntN(4)) },
		func() wcsp.Condition { return g.anyVar().Where(func(a int) bool { return a%3 != n }) },
		func() wcsp.Condition { return wcsp.Any(some(g, g.conditions, n)...) },
		func() wcsp.Condition { return wcsp.All(some(g, g.conditions, n)...) },
		func() wcsp.Condition { return g.anyCondition().Not() },
		func() wcsp.Condition { return g.anyInt().Is(n) },
		func() wcsp.Condition { return g.anyInt().AtMost(n) },
		func() wcsp.Condition { return g.anyInt().AtLeast(n) },
	}[g.IntN(10)]()
}

func (g *program) newInt() wcsp.Int {
	n := g.IntN(4)
	return []func() wcsp.Int{
		func() wcsp.Int { return wcsp.Const(n - 1) },
		func() wcsp.Int { return wcsp.IntOf(g.anyVar(), func(a int) int { return a % (2 + n) }) },
		func() wcsp.Int { return wcsp.HowMany(g.anyCondition()) },
		func() wcsp.Int { return wcsp.HowMany(some(g, g.conditions, n*n*n)...) },
		func() wcsp.Int { return wcsp.Sum(some(g, g.ints, n)...) },
		func() wcsp.Int { return g.anyInt().Times(n - 1) },
		func() wcsp.Int { return g.anyInt().Minus(g.anyInt()) },
		func() wcsp.Int { return wcsp.Max(some(g, g.ints, 1+n)...) },
		func() wcsp.Int { return wcsp.Min(g.anyInt(), wcsp.Abs(g.anyInt())) },
		func() wcsp.Int { return wcsp.Product(g.anyInt(), wcsp.HowMany(g.anyCondition())) },
		func() wcsp.Int {
			return wcsp.Element(wcsp.HowMany(g.anyVar().OneOf(0)).Times(n), some(g, g.ints, 3)...)
		},
		func() wcsp.Int { return wcsp.Distinct(some(g, g.vars, n)...) },
		func() wcsp.Int { return g.anyInt().Limit(g.p, "", -2, 4) },
	}[g.IntN(13)]()
}

func (g *program) addRule(name string) {
	n := g.IntN(5)
	[]func(){
		func() { wcsp.Require(g.p, name, g.anyWeight(), g.anyCondition()) },
		func() { wcsp.Within(g.p, name, g.anyInt(), 0, n, g.anyWeight(), 2) },
		func() { wcsp.Pay(g.p, name, wcsp.Cost(n-1), g.anyInt()) },
		func() { wcsp.When(g.p, g.anyCondition(), func() { g.addRule(name) }) },
		func() {
			wcsp.BinPacking(g.p, name, g.anyWeight(), some(g, g.vars, n), g.Perm(n), func(bin int) int { return bin%5 - 1 })
		},
		func() {
			g.vars = append(g.vars, wcsp.Map(g.p, "", g.anyVar(), func(a int) int { return a / (1 + n) }), g.anyInt().Limit(g.p, "", -9, 9).Var(g.p, ""))
			wcsp.Clause(g.p, name, 1, g.anyCondition().Var(g.p, "").Is(true))
		},
	}[g.IntN(6)]()
}

func randomProgram(seed uint64) *wcsp.Problem {
	g := &program{Rand: rand.New(rand.NewPCG(seed, 0)), p: wcsp.New(), ints: []wcsp.Int{{}}, conditions: []wcsp.Condition{{}}}
	for range 5 {
		g.vars = append(g.vars, g.newVar())
	}
	for _, name := range []string{"a", "b", "a", "b", "b", "c"} {
		for range 4 {
			g.conditions = append(g.conditions, g.newCondition())
			n := g.newInt()
			g.ints = append(g.ints, n)
		}
		g.addRule(name)
	}
	g.p.Reweight("a", 1, 2)
	g.p.SetPriority(g.IntN(2), "b")
	return g.p
}

// Release ba13172 gave this digest. If the test fails, some program's checkpoints no longer open.
func TestRandomProgramsKeepTheirFingerprints(t *testing.T) {
	const want = "86cacb8c519dc7fc"
	digest := sha256.New()
	for seed := range uint64(1500) {
		if p := randomProgram(seed); p.Err() == nil {
			fingerprint := checkpoint.FingerprintOf(nil, p, nil)
			digest.Write(fingerprint[:])
		}
	}
	if got := fmt.Sprintf("%x", digest.Sum(nil)[:8]); got != want {
		t.Errorf("the digest is %s, want %s", got, want)
	}
}
