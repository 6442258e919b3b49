package checkpoint_test

import "github.com/softac-go/softac/wcsp"

var _ = later("loads", loadsModel)

func loadsModel() *wcsp.Problem {
	p := wcsp.New()
	v := tangledVars(p, 9, 3)
	numbers := []wcsp.Int{wcsp.AsInt(v[0]), wcsp.HowMany(v[1].OneOf(2)), wcsp.AsInt(v[2])}
	wcsp.Within(p, "sum", wcsp.WeightedSum(numbers, []int{3, -2, 1}), 2, 4, 1, 5)
	return p
}
