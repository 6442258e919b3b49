package wcsp_test

import (
	"errors"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/testkit/semirings"
	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func TestToSemiringKeepsEveryCost(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := wcsptest.Problems(wcsptest.Shape{}).Draw(t, "p")
		if rapid.Bool().Draw(t, "any cutoff") {
			p.SetCutoff(rapid.Int64().Draw(t, "cutoff"))
		}
		converted, offset, err := wcsp.ToSemiring(p)
		if err != nil {
			t.Fatal(err)
		}
		for a, v := range semirings.Assignments(converted) {
			got := offset + v
			if v == converted.Semiring().Zero() {
				got = wcsp.Forbidden
			} else if p.Maximizes() {
				got = offset - v
			}
			if want, _ := p.Evaluate(a); got != want {
				t.Fatalf("%v costs %d, want %d", a, got, want)
			}
		}
	})
}

func TestFromSemiringKeepsEveryCost(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		top := rapid.SampledFrom([]int64{wcsp.Forbidden, 20, 6, 1}).Draw(t, "top")
		source := semirings.Weighted(top).Problems().Draw(t, "p")
		p, err := wcsp.FromSemiring(source)
		if err != nil {
			t.Fatal(err)
		}
		for a, want := range semirings.Assignments(source) {
			if got, _ := p.Evaluate(a); min(got, top) != want || got >= top && got != wcsp.Forbidden {
				t.Fatalf("%v costs %d, want %d", a, got, want)
			}
		}
	})
}

func TestConversionsRefuseWhatDoesNotFit(t *testing.T) {
	if _, err := wcsp.FromSemiring(semiring.New(semirings.Undivided(semirings.Weighted(9)).Semiring)); err == nil {
		t.Error("converted a problem over an unknown semiring")
	}
	huge := semiring.New(semiring.Weighted(wcsp.Forbidden))
	huge.Add("", []int64{1 << 60})
	if _, err := wcsp.FromSemiring(huge); !errors.Is(err, wcsp.ErrOverflow) {
		t.Errorf("got %v, want ErrOverflow", err)
	}
	wide := wcsp.New()
	x := wide.AddVariable("x", 1<<10)
	wide.Add("", wcsp.Sparse([]int{1 << 10, 1 << 10, 1 << 10}, 0, nil, nil), x, x, x)
	if _, _, err := wcsp.ToSemiring(wide); err == nil {
		t.Error("tabulated 2^30 tuples")
	}
}
