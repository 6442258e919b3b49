package constraint

import (
	"go/ast"
	"go/parser"
	"go/token"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint/sweep/sweeptest"
)

// forEachKind runs a property on random constraints of every kind.
func forEachKind(t *testing.T, property func(*rapid.T, Constraint)) {
	for _, kind := range Kinds() {
		t.Run(kind.Name, rapid.MakeCheck(func(t *rapid.T) {
			random, weight := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), weights.Draw(t, "weight")
			f := kind.Draw(random, sweeptest.Sizes(t), weight)
			if f == nil {
				f = kind.Draw(random, []int{1 + random.IntN(7), 1 + random.IntN(7)}, weight)
			}
			property(t, f)
		}))
	}
}

func TestEveryKindKeepsToItsRange(t *testing.T) {
	forEachKind(t, func(t *rapid.T, f Constraint) { check(t, f, f.Cost) })
}

func TestEveryKindSurvivesEncoding(t *testing.T) {
	forEachKind(t, func(t *rapid.T, f Constraint) {
		record := Encode(nil, f)
		back, err := Decode(record, f.Sizes())
		if err != nil {
			t.Fatal(err)
		}
		check(t, back, f.Cost)
		if !slices.Equal(Encode(nil, back), record) || fingerprintOf(back) != fingerprintOf(f) {
			t.Fatalf("%+v came back as %+v", f, back)
		}
		record[rapid.IntRange(0, len(record)-1).Draw(t, "at")] ^= rapid.ByteMin(1).Draw(t, "flip")
		if damaged, err := Decode(record, f.Sizes()); err == nil && !slices.Equal(damaged.Sizes(), f.Sizes()) {
			t.Fatalf("a damaged record gave the sizes %v", damaged.Sizes())
		}
	})
}

func TestEveryKindsFingerprintFollowsItsCosts(t *testing.T) {
	for _, kind := range Kinds() {
		random, sizes, seen := rand.New(rand.NewPCG(1, 2)), []int{3, 2}, map[string][]int64{}
		for range 3000 {
			f := kind.Draw(random, sizes, []int64{1, 2, Forbidden}[random.IntN(3)])
			var costs []int64
			for values, more := make([]int, 2), true; more; more = tuple.Next(sizes, values) {
				costs = append(costs, f.Cost(values))
			}
			fingerprint := fingerprintOf(f)
			if earlier, ok := seen[fingerprint]; ok && !slices.Equal(earlier, costs) {
				t.Fatalf("%s: the costs %v and %v have one fingerprint", kind.Name, earlier, costs)
			}
			seen[fingerprint] = costs
		}
	}
}

func TestEveryKindSweeps(t *testing.T) {
	forEachKind(t, func(t *rapid.T, f Constraint) { checkSweeper(t, f, scales.Draw(t, "scale"), true, false) })
}

func TestEveryKindTracks(t *testing.T) {
	forEachKind(t, func(t *rapid.T, f Constraint) { checkTracker(t, f) })
}

func checkTracker(t *rapid.T, f Function) {
	sizes := f.Sizes()
	tracker, values := Track(f), make([]int, len(sizes))
	for range 30 {
		cost, violation := tracker.Value()
		if want := f.Cost(values); violation < 0 || (violation > 0) != (want == Forbidden) || violation == 0 && cost != want {
			t.Fatalf("%v is tracked at %d with the violation %d, but costs %d", values, cost, violation, want)
		}
		for range min(len(sizes), rapid.IntRange(1, 3).Draw(t, "changes")) {
			k := rapid.IntRange(0, len(sizes)-1).Draw(t, "position")
			values[k] = rapid.IntRange(0, sizes[k]-1).Draw(t, "value")
			tracker.Set(k, values[k])
		}
	}
}

func TestEveryKindIsTheSumOfItsPieces(t *testing.T) {
	forEachKind(t, func(t *rapid.T, f Constraint) {
		if d, ok := f.(Decomposer); ok && d.Decompose() != nil {
			check(t, f, func(values []int) (sum int64) {
				for _, p := range d.Decompose() {
					sum = arith.Add(sum, p.Function.Cost(tuple.Gather(nil, values, p.Positions)))
				}
				return sum
			})
		}
	})
}

func TestEveryKindTakesOtherWeights(t *testing.T) {
	forEachKind(t, func(t *rapid.T, f Constraint) {
		g := Reweigh(f, func(weight int64) int64 { return arith.Scale(weight, 3) })
		check(t, g, scaled(f, 3))
		checkTracker(t, g)
	})
}

func TestEveryKindIsNegated(t *testing.T) {
	forEachKind(t, func(t *rapid.T, f Constraint) { check(t, Negated(f), scaled(f, -1)) })
}

func TestEveryKindThatAlwaysHoldsCostsNothing(t *testing.T) {
	forEachKind(t, func(t *rapid.T, f Constraint) {
		if AlwaysHolds(f) {
			check(t, f, func([]int) int64 { return 0 })
		}
	})
}

func TestEveryKindIsTheSumOfItsRestriction(t *testing.T) {
	forEachKind(t, func(t *rapid.T, f Constraint) {
		r, ok := f.(Restricter)
		if !ok {
			return
		}
		slots, sizes := drawSlots(t, f.Sizes())
		pieces, ok := r.Restrict(slots, sizes)
		for values, more := make([]int, len(sizes)), ok; more; more = tuple.Next(sizes, values) {
			own, sum := make([]int, len(slots)), int64(0)
			for k, slot := range slots {
				own[k] = slot.In(values)
			}
			for _, p := range pieces {
				if !slices.Equal(p.Function.Sizes(), tuple.Gather(nil, sizes, p.Positions)) {
					t.Fatalf("the piece %+v does not fit the sizes %v", p, sizes)
				}
				sum = arith.Add(sum, p.Function.Cost(tuple.Gather(nil, values, p.Positions)))
			}
			if sum != f.Cost(own) {
				t.Fatalf("%s under %v costs %d at %v, want %d", Describe(f), slots, sum, values, f.Cost(own))
			}
		}
	})
}

// drawSlots fixes some positions, maps some, and has some share a variable.
func drawSlots(t *rapid.T, old []int) (slots []tuple.Slot, sizes []int) {
	for _, size := range old {
		values := rapid.IntRange(0, size-1)
		switch way := rapid.IntRange(0, 4).Draw(t, "way"); {
		case way <= 1:
			slots, sizes = append(slots, tuple.Slot{Var: len(sizes)}), append(sizes, size)
		case way == 2:
			slots = append(slots, tuple.Fix([]int{values.Draw(t, "value")}))
		case way == 3 && len(sizes) > 0:
			x := rapid.IntRange(0, len(sizes)-1).Draw(t, "shared")
			slots = append(slots, tuple.Slot{Var: x, Map: rapid.SliceOfN(values, sizes[x], sizes[x]).Draw(t, "map")})
		default:
			mapped := rapid.SliceOfN(values, 1, size).Draw(t, "map")
			slots, sizes = append(slots, tuple.Slot{Var: len(sizes), Map: mapped}), append(sizes, len(mapped))
		}
	}
	return slots, sizes
}

// A function that is no registered kind would be taken for a user's callback,
// and its fingerprint sampled.
func TestEveryFunctionOfThePackageIsRegistered(t *testing.T) {
	files, _ := filepath.Glob("*.go")
	found := 0
	for _, name := range slices.DeleteFunc(files, func(name string) bool { return strings.HasSuffix(name, "_test.go") }) {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		for node := range ast.Preorder(file) {
			if spec, ok := node.(*ast.TypeSpec); ok && spec.Name.IsExported() && embedsAShape(spec) {
				if found++; !slices.ContainsFunc(kinds, func(k Kind) bool { return k.of.Elem().Name() == spec.Name.Name }) {
					t.Errorf("%s is not registered", spec.Name)
				}
			}
		}
	}
	if found != len(kinds) {
		t.Errorf("found %d types for %d kinds", found, len(kinds))
	}
}

func embedsAShape(spec *ast.TypeSpec) bool {
	s, ok := spec.Type.(*ast.StructType)
	return ok && slices.ContainsFunc(s.Fields.List, func(f *ast.Field) bool {
		name, ok := f.Type.(*ast.Ident)
		return ok && f.Names == nil && (name.Name == "shape" || name.Name == "banded" || name.Name == "guarded")
	})
}
