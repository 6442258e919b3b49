package checkpoint_test

import "github.com/softac-go/softac/wcsp"

var _ = later("loads", loadsModel)

func loadsModel() *wcsp.Problem {
	p := wcsp.New()
	v := tangledVars(p, 9, 3)
	numbers := []wcsp.Int{wcsp.AsInt(v[0]), wcsp.HowMany(v[1].OneOf(2)), wcsp.AsInt(v[2])}
	wcsp.Within(p, "sum", wcsp.WeightedSum(numbers, []int{3, -2, 1}), 2, 4, 1, 5)
	wcsp.Pay(p, "peak", 1, wcsp.Max(wcsp.Loads(p, "load", v[:5], []int{2, 4, -2, 6, 0}, 2, 7, 0)...))
	return p
}
