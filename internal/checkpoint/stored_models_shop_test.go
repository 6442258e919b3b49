package checkpoint_test

import "github.com/softac-go/softac/wcsp"

var _ = later("shop", func() *wcsp.Problem {
	p := wcsp.New()
	cut, ways := wcsp.Alternatives(p, "saw", wcsp.NewInt(p, "cut", 0, 5), 3, 1, 2)
	dry := wcsp.Task{Start: wcsp.NewInt(p, "dry", 0, 5), Length: 1, Extra: wcsp.NewInt(p, "slow", 0, 2)}
	cool := wcsp.Task{Start: wcsp.NewInt(p, "cool", 0, 5), Extra: wcsp.NewInt(p, "long", 1, 20), If: ways[0].If.Not()}
	wcsp.Setups(p, "bench", wcsp.Forbidden, []wcsp.Task{ways[1], dry, cool}, func(a, b int) int { return (a + 2*b) % 3 })
	wcsp.NoOverlap(p, "oven", 4, []wcsp.Task{ways[2], dry, {Start: wcsp.Const(2), Length: 1}})
	wcsp.Require(p, "order", wcsp.Forbidden, cut.Before(dry))
	wcsp.Require(p, "habit", 2, wcsp.Any(wcsp.Equal(dry.Start, cool.Start), wcsp.Less(cool.Extra, dry.Extra), wcsp.LessOrEqual(cool.End(), cut.Start)))
	wcsp.Pay(p, "makespan", 1, wcsp.Makespan(cut, dry, cool))
	wcsp.Require(p, "rota", 1, tangledVars(p, 9, 3)[0].OneOf(1))
	return p
})
