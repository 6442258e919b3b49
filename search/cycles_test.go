package search_test

import (
	"context"
	"math"
	"testing"

	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// The work between two looks at the context is bounded, so a count of the looks bounds all of it.
func TestACycleOfBoundsFailsAtOnceWhateverTheWidth(t *testing.T) {
	const mostLooks = 5000
	const widest = min(1<<30, math.MaxInt/16) // a sum must fit an int
	cycles := map[string]func(p *wcsp.Problem, x, y, z wcsp.Int){
		"orders": func(p *wcsp.Problem, x, y, _ wcsp.Int) {
			wcsp.Require(p, "", wcsp.Forbidden, y.Minus(x).AtLeast(1))
			wcsp.Require(p, "", wcsp.Forbidden, x.Minus(y).AtLeast(1))
		},
		"longer sums": func(p *wcsp.Problem, x, y, z wcsp.Int) {
			wcsp.Require(p, "", wcsp.Forbidden, y.Minus(x).Minus(z).AtLeast(1))
			wcsp.Require(p, "", wcsp.Forbidden, x.Times(3).Minus(y.Times(3)).Minus(z).AtLeast(1))
		},
		"equalities": func(p *wcsp.Problem, x, y, z wcsp.Int) {
			wcsp.Within(p, "", x.Minus(y.Times(2)), 0, 0, wcsp.Forbidden, wcsp.Forbidden)
			wcsp.Within(p, "", x.Minus(z.Times(2)), 1, 1, wcsp.Forbidden, wcsp.Forbidden)
		},
		"conditions": func(p *wcsp.Problem, x, y, z wcsp.Int) {
			wcsp.Require(p, "", wcsp.Forbidden, y.Minus(x).Minus(z).AtLeast(1))
			wcsp.When(p, z.AtLeast(1), func() { wcsp.Require(p, "", wcsp.Forbidden, x.Minus(y).Plus(z).AtLeast(0)) })
			wcsp.When(p, z.AtMost(0), func() { wcsp.Require(p, "", wcsp.Forbidden, x.Minus(y).AtLeast(0)) })
		},
		"a maximum": func(p *wcsp.Problem, x, y, z wcsp.Int) {
			wcsp.Require(p, "", wcsp.Forbidden, x.Minus(wcsp.Max(y, z)).AtLeast(1))
			wcsp.Require(p, "", wcsp.Forbidden, y.Minus(x).AtLeast(0))
		},
	}
	for name, state := range cycles {
		for _, width := range []int{100, 1 << 10, 1 << 13, 1 << 16, 1 << 18, 1 << 22, widest} {
			p := wcsp.New()
			state(p, wcsp.NewInt(p, "x", 0, width), wcsp.NewInt(p, "y", 0, width), wcsp.NewInt(p, "z", 0, width))
			ctx, cancel := context.WithCancel(t.Context())
			looks := 0
			ctx = run.ObserveLooks(ctx, func() {
				looks++
				if looks > mostLooks {
					cancel()
				}
			})
			res, err := search.Solve(ctx, p, &search.Options{Workers: 1})
			cancel()
			if err != nil || res.Status != search.Infeasible {
				t.Errorf("%s on %d values: %v, %v", name, width, res.Status, err)
			}
		}
	}
}
