package checkpoint_test

import "github.com/softac-go/softac/wcsp"

var _ = later("rules", rulesModel)

func rulesModel() *wcsp.Problem {
	p := wcsp.New()
	v := tangledVars(p, 9, 3)
	p.Declare(1, "none", "first")
	wcsp.About(p, v[0].Subject("colour"), func() {
		wcsp.Require(p, "first", 2, wcsp.Any(v[0].Is(1).Condition(p), v[1].IsNot(7).Condition(p).Not()))
	})
	wcsp.Clause(p, "sum", 5, wcsp.AsInt(v[2]).Plus(wcsp.AsInt(v[3])).AtLeast(3).Literal(p), v[4].OneOf(2).Literal(p))
	wcsp.Clause(p, "true", 5, v[5].IsNot(7), v[6].Is(0))
	return p
}
