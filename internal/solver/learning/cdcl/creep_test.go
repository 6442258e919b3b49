package cdcl_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/solver/learning/cdcl"
	"github.com/softac-go/softac/internal/testkit/cdcltest"
)

// A system is sums on wide variables, which hold under one condition.
type system struct {
	*cdcl.Solver
	on cdcl.Lit
}

func (s system) wide() cdcl.Var { return s.NewVar(1<<30, cdcl.Active) }

func (s system) atMost(limit int64, terms ...cdcl.Term) { s.AddSum(terms, limit, s.on) }

func (s system) equal(total int64, terms ...cdcl.Term) {
	s.atMost(total, terms...)
	for i := range terms {
		terms[i].Var = terms[i].Var.Neg()
	}
	s.atMost(-total, terms...)
}

func times(factor int64, v cdcl.Var) cdcl.Term {
	if factor < 0 {
		return cdcl.Term{Var: v.Neg(), Factor: -factor}
	}
	return cdcl.Term{Var: v, Factor: factor}
}

// ring makes each of so many variables less than the next. A padded link has a third term.
func (s system) ring(length int, sign int64, padded bool) {
	first := s.wide()
	for i, x := 1, first; i <= length; i++ {
		y := first
		if i < length {
			y = s.wide()
		}
		terms := []cdcl.Term{times(sign, x), times(-sign, y)}
		if padded {
			terms = append(terms, times(1, s.NewVar(5, cdcl.Active)))
		}
		s.atMost(-1, terms...)
		x = y
	}
}

var cycles = map[string]func(s system){
	"two sums":                func(s system) { s.ring(2, 1, true) },
	"fifty sums":              func(s system) { s.ring(50, 1, true) },
	"five hundred sums":       func(s system) { s.ring(500, -1, true) },
	"many differences":        func(s system) { s.ring(20000, 1, false) },
	"many differences, again": func(s system) { s.ring(20000, -1, false) },
	"a sum and a difference": func(s system) {
		x, y := s.wide(), s.wide()
		s.atMost(-1, times(1, x), times(-1, y))
		s.atMost(0, times(1, y), times(1, s.wide()), times(-1, x))
	},
	"an equality": func(s system) {
		x, y, total := s.wide(), s.wide(), s.wide()
		s.equal(0, times(1, x), times(1, y), times(-1, total))
		s.atMost(-1, times(1, total), times(-1, x))
	},
	"unequal factors": func(s system) {
		x, y, z := s.wide(), s.wide(), s.wide()
		s.atMost(-1, times(2, x), times(-3, y))
		s.atMost(0, times(3, y), times(-5, z))
		s.atMost(0, times(5, z), times(-2, x))
	},
	"a wide term that cancels": func(s system) {
		x, y, w := s.wide(), s.wide(), s.wide()
		s.atMost(-1, times(1, x), times(1, w), times(-1, y))
		s.atMost(-1, times(1, y), times(-1, w), times(-1, x))
	},
	"two ways round": func(s system) {
		x, y, z := s.wide(), s.wide(), s.wide()
		s.atMost(-1, times(1, x), times(1, y), times(-2, z))
		s.atMost(0, times(1, z), times(-1, x))
		s.atMost(0, times(1, z), times(-1, y))
	},
	"even and odd": func(s system) {
		x, u, v := s.wide(), s.wide(), s.wide()
		s.equal(0, times(1, x), times(-2, u))
		s.equal(1, times(1, x), times(-2, v))
	},
	"rounding": func(s system) {
		s.equal(2, times(6, s.wide()), times(-9, s.wide()), times(1, s.NewVar(1, cdcl.Active)), times(3, s.wide()), times(-4, s.NewVar(0, cdcl.Active)))
	},
	"long sums": func(s system) {
		x, y := s.wide(), s.wide()
		var flags []cdcl.Term
		for range 1000 {
			flags = append(flags, times(1, s.NewBool().Var))
		}
		s.atMost(-1, append(slices.Clip(flags), times(1, x), times(-1, y))...)
		s.atMost(-1, append(flags, times(1, y), times(-1, x))...)
	},
	"a cycle that others follow": func(s system) {
		x, y := s.wide(), s.wide()
		s.atMost(-1, times(1, x), times(1, s.wide()), times(-1, y))
		s.atMost(-1, times(1, y), times(1, s.wide()), times(-1, x))
		for range 100 {
			next := s.wide()
			s.atMost(0, times(1, y), times(1, s.NewBool().Var), times(-1, next))
			y = next
		}
	},
}

// limited returns a solver that stops after so much effort.
func limited(effort int) *cdcl.Solver {
	return cdcl.New(1<<20, func(spent int) bool {
		effort -= spent
		return effort > 0
	})
}

// To creep through these ranges would take an effort of 10^11.
func TestACycleOfSumsFailsAtOnce(t *testing.T) {
	for name, state := range cycles {
		for _, assumed := range []bool{false, true} {
			s := system{limited(1e8), cdcl.True()}
			if assumed {
				s.on = s.NewBool()
			}
			state(s)
			if s.Solve([]cdcl.Lit{s.on}, math.MaxInt64) != cdcl.Failed {
				t.Errorf("%s, assumed %v: no failure in %d conflicts", name, assumed, s.Conflicts)
			} else if assumed && s.Solve(nil, math.MaxInt64) != cdcl.Solved {
				t.Errorf("%s: no solution without its condition", name)
			}
		}
	}
}

// Each lap takes x and y a millionth of the way to 100 million.
func TestASlowCycleJumpsToItsEnd(t *testing.T) {
	s := system{limited(1e6), cdcl.True()}
	x, y := s.wide(), s.wide()
	s.atMost(-1e8, times(999_999, y), times(-1e6, x))
	s.atMost(0, times(1, x), times(-1, y))
	if !s.Propagate() || s.Lower(y) != 1e8 {
		t.Errorf("y starts at %d", s.Lower(y))
	}
}

// lattice states an equation whose least solution is millions of laps away. No total of its two
// sums shows that.
func (s system) lattice() (x cdcl.Var) {
	x = s.wide()
	s.equal(50_000_000, times(100_000_007, x), times(-100_000_006, s.wide()))
	return x
}

func TestCreepingBoundsKeepTheTrailShortAndCanBeStopped(t *testing.T) {
	for _, assumed := range []bool{false, true} {
		left, longest, greatest := int(4e8), int32(0), 0
		s := system{on: cdcl.True()}
		s.Solver = cdcl.New(1<<20, func(effort int) bool {
			left, longest, greatest = left-effort, max(longest, s.Now()), max(greatest, effort)
			return left > 0
		})
		if assumed {
			s.on = s.NewBool()
		}
		s.lattice()
		if s.Solve([]cdcl.Lit{s.on}, math.MaxInt64) != cdcl.Unknown || longest < 1<<18 {
			t.Fatalf("assumed %v: the bounds no longer creep, so this test needs a harder equation", assumed)
		}
		if longest > 1<<21 || greatest > 5e7 {
			t.Errorf("assumed %v: the trail had %d events, and one report an effort of %d", assumed, longest, greatest)
		}
	}
}

// The conflict rests on each of 100,000 events of two variables. To walk their lists for each would
// take an effort of 10^10.
func TestAConflictAfterCreepingIsNotQuadratic(t *testing.T) {
	s := system{Solver: limited(2e8)}
	s.on = s.NewBool()
	s.AddClause(s.AtMost(s.lattice(), 50_000))
	if s.Solve([]cdcl.Lit{s.on}, math.MaxInt64) != cdcl.Failed {
		t.Errorf("no failure in %d conflicts", s.Conflicts)
	}
}

func TestEarlierBoundsAreFoundInALongHistory(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		s := cdcl.New(0, unlimited)
		vars := []cdcl.Var{s.NewVar(1<<20, cdcl.Active), s.NewVar(1<<20, cdcl.Active)}
		var before []cdcltest.Point // each event
		for range 5 {
			for range random.IntN(300) {
				v := vars[random.IntN(2)]
				before = append(before, cdcltest.PointOf(s))
				s.Decide(s.AtLeast(v, s.Lower(v)+1+random.Int64N(3)))
			}
			for at, point := range before {
				if v := vars[random.IntN(2)]; s.LowerAt(v, int32(at)) != point.Value(v) {
					t.Fatalf("before event %d the bound was %d, not %d", at, point.Value(v), s.LowerAt(v, int32(at)))
				}
			}
			before = before[:random.IntN(len(before)+1)]
			s.Backtrack(len(before))
		}
	})
}

// drawLink draws a sum that ties two of the variables, and that a point misses by little or not at all.
func drawLink(random *rand.Rand, vars []cdcl.Var, near cdcltest.Point, scale int64) (terms []cdcl.Term, total int64) {
	factor := scale * (1 + random.Int64N(3))
	x, y := vars[random.IntN(len(vars))], vars[random.IntN(len(vars))]
	terms = []cdcl.Term{times(factor, x), times(-factor-random.Int64N(3)/2, y)}
	for range random.IntN(3) {
		terms = append(terms, times(1+random.Int64N(4), cdcl.Var(2+random.IntN(2*len(near)-2))))
	}
	return terms, near.Total(terms)
}

func TestEveryInferenceFromACycleHolds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := cdcltest.Empty(t)
		b.SearchCyclesEagerly()
		vars := []cdcl.Var{b.Var(14), b.Var(14), b.Var(14)}
		b.Var(1)
		b.Var(2)
		scale := []int64{1, 1, 10, 1 << 50}[b.IntN(4)]
		for i := 2 + b.IntN(6); i > 0 && len(b.Points) > 0; i-- {
			terms, total := drawLink(b.Rand, vars, b.Points[b.IntN(len(b.Points))], scale)
			limit, condition := total-b.Int64N(2), b.Guard()
			b.Keep(func(p cdcltest.Point) bool { return !p.Holds(condition) || p.Total(terms) <= limit })
			b.AddSum(terms, limit, condition)
		}
		b.Check()
	})
}

func TestCyclesOnWideRangesKeepAPlantedSolution(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		s, planted := limited(2e6), cdcltest.Point{0}
		var vars []cdcl.Var
		for range 2 + random.IntN(4) {
			vars, planted = append(vars, s.NewVar(1<<30, cdcl.Active)), append(planted, random.Int64N(1<<30))
		}
		var flags []cdcl.Lit
		for range 4 {
			flags, planted = append(flags, s.NewBool()), append(planted, random.Int64N(2))
		}
		s.Audit = func(nogood []cdcl.Lit) {
			if planted.All(nogood) {
				t.Fatalf("%v cuts it off", nogood)
			}
		}
		scale := []int64{1, 1, 1000, 1 << 27}[random.IntN(4)]
		for range 2 + random.IntN(10) {
			terms, limit := drawLink(random, vars, planted, scale)
			s.AddSum(terms, limit+random.Int64N(2))
			for i := range terms {
				terms[i].Var = terms[i].Var.Neg()
			}
			if on := flags[random.IntN(len(flags))]; planted.Holds(on) {
				s.AddSum(terms, -limit, on)
			} else {
				s.AddSum(terms, -limit-3, on)
			}
		}
		if s.Solve(flags[:random.IntN(3)], math.MaxInt64) == cdcl.Failed && planted.All(s.Core()) {
			t.Fatalf("the core %v cuts it off", s.Core())
		}
	})
}
