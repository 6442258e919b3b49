package wcsp_test

import (
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func TestSolvingConstraintsAgreesWithBruteForce(t *testing.T) {
	names := rapid.SampledFrom(slices.Sorted(maps.Keys(constraints)))
	for name, add := range constraints {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			p := wcsp.New()
			p.SetMaximize(rapid.Bool().Draw(t, "maximize"))
			vars := drawVars(t, p)
			for _, v := range vars {
				wcsp.Unary(p, "", v, func(int) wcsp.Cost { return rapid.Int64Range(-4, 4).Draw(t, "unary") })
			}
			constrain(t, p, vars, add)
			for _, other := range rapid.SliceOfN(names, 0, 3).Draw(t, "others") {
				constrain(t, p, vars, constraints[other])
			}
			want, _ := wcsptest.Optimum(p)
			res, err := search.Solve(t.Context(), p, nil)
			if err != nil || res.Cost != want || res.Bound != want {
				t.Fatalf("got %+v and %v, want the cost %d", res, err, want)
			}
		}))
	}
}
