package presolve

import "github.com/softac-go/softac/internal/model"

// dropConstants takes the variables from each constraint whose cost does not depend on
// them, and drops it if that cost is 0.
func (s *state) dropConstants() (count int) {
	s.rewrite(
		func(i int) bool {
			c := &s.constraints[i]
			if t := c.Table(); t != nil && c.IsHard() {
				s.work(len(t.Costs()) / 2)
			}
			cost, constant := c.Constant()
			s.infeasible = s.infeasible || constant && cost == model.Forbidden
			return constant && (cost == 0 || len(c.Scope) > 0)
		},
		func(list []model.Constraint, i int) []model.Constraint {
			count++
			return model.AppendSimplest(list, s.constraints[i])
		},
	)
	return count
}
