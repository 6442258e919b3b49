package propagate_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/propagate/propagatetest"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func TestMessagePassingConforms(t *testing.T) {
	for name, plugin := range map[string]propagate.Plugin{
		"alone":     propagate.MessagePassing,
		"with EDAC": propagate.Chain(propagate.EDAC, propagate.MessagePassing),
	} {
		t.Run(name, func(t *testing.T) {
			propagatetest.Check(t, plugin, &propagatetest.Options{Problems: shapes(), NoFixpoint: true})
		})
	}
}

func TestMessagePassingSolvesChains(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := wcsp.New()
		for x := range 5 {
			if p.AddVariable("", 3); x > 0 {
				p.Add("", wcsp.Dense([]int{3, 3}, rapid.SliceOfN(rapid.Int64Range(0, 99), 9, 9).Draw(t, "costs")), x-1, x)
			}
		}
		if optimum, _ := wcsptest.Optimum(p); rootBound(t, p, propagate.MessagePassing) != optimum {
			t.Fatalf("the bound is %d, want %d", rootBound(t, p, propagate.MessagePassing), optimum)
		}
	})
}
