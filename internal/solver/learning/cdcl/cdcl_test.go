package cdcl_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
	"github.com/softac-go/softac/internal/testkit/cdcltest"
)

func TestEveryInferenceHolds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := cdcltest.New(t, 4000)
		for range 2 + b.IntN(14) {
			b.AddAny()
		}
		b.Check()
	})
}

func TestABoundHoldsAsItFalls(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := cdcltest.New(t, 2000)
		for range b.IntN(8) {
			b.AddAny()
		}
		terms := cdcl.Merged(b.Terms(6))
		bound := b.AddBound(terms)
		for best := int64(math.MaxInt64); b.Solve(nil, math.MaxInt64) == cdcl.Solved; {
			point := b.Point()
			if point.Total(terms) >= best {
				t.Fatalf("%v does not beat %d", point, best)
			}
			best = point.Total(terms)
			b.Keep(func(p cdcltest.Point) bool { return p.Total(terms) < best })
			b.Tighten(bound, best-1)
			if b.Pause(bound, true); b.Solve([]cdcl.Lit{b.Literal()}, 1000) == cdcl.Solved && b.IntN(2) == 0 {
				b.Remove(bound)
				bound = b.AddBound(terms)
				b.Tighten(bound, best-1)
			}
			b.Pause(bound, false)
		}
		if len(b.Points) > 0 {
			t.Fatalf("it missed %v", b.Points[0])
		}
	})
}

func unlimited(int) bool { return true }

// pigeons returns a solver that has no solution, and takes many conflicts to find that out.
func pigeons(holes int, memory int64) *cdcl.Solver {
	s := cdcl.New(memory, unlimited)
	in := make([][]cdcl.Lit, holes)
	for range holes + 1 {
		var somewhere []cdcl.Lit
		for hole := range in {
			l := s.NewBool()
			somewhere, in[hole] = append(somewhere, l), append(in[hole], l)
		}
		s.AddClause(somewhere...)
	}
	for _, literals := range in {
		s.AddAtMostOne(literals)
	}
	return s
}

func TestLearntClausesStayWithinTheMemory(t *testing.T) {
	const memory = 1 << 16
	s := pigeons(12, memory)
	for s.Conflicts < 5000 {
		s.Solve(nil, 1e6)
		w := pack.Writer{Limit: math.MaxInt32}
		if s.Save(&w); len(w.Bytes) > memory/4 {
			t.Fatalf("what it has learnt in %d conflicts takes %d bytes as a memo", s.Conflicts, len(w.Bytes))
		}
	}
}

func TestConflictsDoNotAllocate(t *testing.T) {
	s := pigeons(12, 1<<16)
	for s.Conflicts < 20000 {
		s.Solve(nil, 1e7)
	}
	before := s.Conflicts
	allocations := testing.AllocsPerRun(1, func() { s.Solve(nil, 5e7) })
	if conflicts := (s.Conflicts - before) / 2; conflicts < 1000 || allocations > float64(conflicts)/100 {
		t.Errorf("%v allocations in %d conflicts", allocations, conflicts)
	}
}

func TestWhatIsRestoredIsNotLearntAgain(t *testing.T) {
	first, second := pigeons(7, 1<<30), pigeons(7, 1<<30)
	if first.Solve(nil, math.MaxInt64) != cdcl.Failed {
		t.Fatal("the pigeons fit")
	}
	w := pack.Writer{Limit: math.MaxInt32}
	first.Save(&w)
	second.Restore(pack.NewReader(w.Bytes))
	if second.Solve(nil, math.MaxInt64) != cdcl.Failed || second.Conflicts > first.Conflicts/10 {
		t.Errorf("%d conflicts after the %d of the first search", second.Conflicts, first.Conflicts)
	}
}

func TestACycleOfDifferencesFailsAtOnce(t *testing.T) {
	for _, length := range []int{2, 3, 50, 1000} {
		s := cdcl.New(1<<20, unlimited)
		closed, starts := s.NewBool(), make([]cdcl.Var, length)
		for i := range starts {
			starts[i] = s.NewVar(math.MaxInt32, cdcl.Last)
		}
		for i := 1; i < length; i++ {
			s.AddDifference(starts[i-1], 0, starts[i], cdcl.True())
		}
		s.AddDifference(starts[length-1], 1, starts[0], closed)
		if s.Solve([]cdcl.Lit{closed}, math.MaxInt64) != cdcl.Failed || s.Effort > 1e7 {
			t.Errorf("a cycle of %d took an effort of %d", length, s.Effort)
		}
		if s.Solve(nil, math.MaxInt64) != cdcl.Solved {
			t.Errorf("the open cycle of %d has no solution", length)
		}
	}
}

// Random clauses take the thousands of conflicts that reductions need, and the planted solution must outlive them.
func TestAPlantedSolutionIsNeverCutOff(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		s, planted := cdcl.New(1<<12, unlimited), cdcltest.Point{0}
		for range 60 {
			s.NewVar(3, cdcl.Active)
			planted = append(planted, random.Int64N(4))
		}
		s.Audit = func(nogood []cdcl.Lit) {
			if planted.All(nogood) {
				t.Fatalf("%v cuts it off", nogood)
			}
		}
		var clauses [][]cdcl.Lit
		for len(clauses) < 700 {
			clause := make([]cdcl.Lit, 4)
			for i := range clause {
				if clause[i] = (cdcl.Lit{Var: cdcl.Var(2 + 2*random.IntN(60)), Bound: 1 + random.Int32N(3)}); random.IntN(2) == 0 {
					clause[i] = clause[i].Not()
				}
			}
			if slices.ContainsFunc(clause, planted.Holds) {
				s.AddClause(clause...)
				clauses = append(clauses, clause)
			}
		}
		if s.Solve(nil, math.MaxInt64) != cdcl.Solved {
			t.Fatal("it found no solution")
		}
		for _, clause := range clauses {
			if !slices.ContainsFunc(clause, s.IsTrue) {
				t.Fatalf("the solution breaks %v", clause)
			}
		}
	})
}
