package presolve

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/wcsp"
)

// itemsIn returns a problem with a variable for each item, and the items' sizes.
func itemsIn(items, bins int) (p *wcsp.Problem, vars []wcsp.Var[int], sizes []int) {
	p, values := wcsp.New(), make([]int, bins)
	for b := range values {
		values[b] = b
	}
	for i := range items {
		vars, sizes = append(vars, wcsp.NewVar(p, "", values...)), append(sizes, 1+i*i%17)
	}
	return p, vars, sizes
}

func TestSumsThatWereWrittenByHandBecomeLoads(t *testing.T) {
	const items, bins = 200, 30
	p, vars, sizes := itemsIn(items, bins)
	random := rand.New(rand.NewPCG(1, 2))
	for _, b := range random.Perm(bins) {
		var arriving, signed []wcsp.Int
		for i, v := range vars {
			inside := wcsp.HowMany(v.OneOf(b))
			if i%bins != b {
				arriving = append(arriving, inside.Times(sizes[i]))
			}
			signed = append(signed, inside.Times(sizes[i]-9))
		}
		wcsp.Require(p, "room", wcsp.Forbidden, wcsp.Const(400+b).Minus(wcsp.Sum(arriving...)).AtLeast(0))
		wcsp.Within(p, "balance", wcsp.Sum(signed...), -3, b, 2, 2)
		wcsp.Linear(p, "least", 5, vars, 40, 90, func(i, value int) int64 { return wcsp.If(value == b, int64(sizes[i])) })
	}
	plain := modeltest.Of(p)
	m := Run(plain, Solutions, always).Model
	if len(m.Constraints) != 3 || m.Features(nil).Counts[model.Loads] != 3 || m.Features(nil).LoadSize > 3*items+3*bins+(3+bins)*bins {
		t.Fatalf("%d constraints are left, with the features %+v", len(m.Constraints), *m.Features(nil))
	}
	assignment := make([]int, items)
	for range 50 {
		for i := range assignment {
			assignment[i] = random.IntN(1 + random.IntN(bins))
		}
		if got, want := m.Cost(assignment), plain.Cost(assignment); got != want {
			t.Fatalf("%v costs %d, want %d", assignment, got, want)
		}
	}
}

func TestAnItemThatFitsOneBinIsFixed(t *testing.T) {
	p, vars, sizes := itemsIn(100, 20)
	sizes[7], sizes[8] = 500, 300
	wcsp.BinPacking(p, "", wcsp.Forbidden, vars, sizes, func(b int) int { return 100 + 400*int(wcsp.If(b == 3, 1)) + 250*int(wcsp.If(b == 5, 1)) })
	r := Run(modeltest.Of(p), Rules, always)
	if whole := r.Lift(make([]int, 98)); len(r.Model.Sizes) != 98 || !slices.Equal(whole[7:9], []int{3, 5}) || r.Model.Constraints[0].Kind != model.Loads {
		t.Errorf("%d variables are left, and stand for %v", len(r.Model.Sizes), whole)
	}
}

func TestSizesLoseTheirCommonFactor(t *testing.T) {
	const mebibyte = 1 << 20
	for weight, spare := range map[wcsp.Cost]int{wcsp.Forbidden: 1000, 3: 0} {
		p, vars, sizes := itemsIn(100, 20)
		bytes := make([]int, len(sizes))
		for i, size := range sizes {
			bytes[i] = size * mebibyte
		}
		wcsp.BinPacking(p, "", weight, vars, bytes, func(int) int { return 90*mebibyte + spare })
		f := Run(modeltest.Of(p), Rules, always).Model.Constraints[0].Loads()
		if f.Items[3].Size != int64(sizes[3]) || f.Bins[0].High != 90 || f.Weight != constraint.Penalty(weight, mebibyte) {
			t.Errorf("with the weight %d, an item is %+v, a bin %+v and the new weight %d", weight, f.Items[3], f.Bins[0], f.Weight)
		}
	}
}

func TestLoadsTakeEffortForItemsPlusBins(t *testing.T) {
	packing := func(items, bins int) *wcsp.Problem {
		p, vars, sizes := itemsIn(items, bins)
		wcsp.BinPacking(p, "", wcsp.Forbidden, vars, sizes, func(int) int { return 300 })
		wcsp.Pay(p, "", 1, wcsp.Max(wcsp.Loads(p, "", vars, sizes, vars[0].Values()...)...))
		wcsp.Require(p, "", wcsp.Forbidden, vars[0].OneOf(1))
		return p
	}
	if small, large := effortOf(packing(1000, 100)), effortOf(packing(4000, 400)); large > 5*small {
		t.Errorf("four times the items and bins took the effort from %d to %d", small, large)
	}
}

func TestLoadsThatAreOnlyBoundedNeedNoVariables(t *testing.T) {
	const items, bins = 200, 30
	p, vars, cores := itemsIn(items, bins)
	bytes := make([]int, items)
	for i := range bytes {
		bytes[i] = math.MaxInt/2>>(bits.UintSize/4) - i*i // with 64 bits, a load needs several variables
	}
	memory := wcsp.Loads(p, "", vars, bytes, vars[0].Values()...)
	for b, load := range wcsp.Loads(p, "", vars, cores, vars[0].Values()...) {
		wcsp.Within(p, "", load, 20, 170+b, 1, wcsp.Forbidden)
		wcsp.Require(p, "", wcsp.Forbidden, memory[b].Minus(load.Times(3)).AtMost(20*bytes[0]))
	}
	plain := modeltest.Of(p)
	r := Run(plain, Solutions, always)
	if len(r.Model.Sizes) != items || len(r.Model.Constraints) != 3 {
		t.Fatalf("%d variables and %d constraints are left", len(r.Model.Sizes), len(r.Model.Constraints))
	}
	dealt := make([]int, items)
	for i := range dealt {
		dealt[i] = i % (bins - 1)
	}
	if got, want := r.Model.Total(dealt), plain.Total(p.Complete(dealt)); got != want || want == model.Forbidden || !slices.Equal(r.Lift(dealt), p.Complete(dealt)) {
		t.Errorf("dealing the items out costs %d, want %d", got, want)
	}
}
