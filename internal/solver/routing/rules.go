package routing

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/delta"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver/routing/instance"
)

// mostTried is the most insertions of a stop that are put to the other rules.
const mostTried = 4

// rules score the constraints that the instance does not cover. Their state has a trial of its own,
// which follows the plan's. The methods of a nil *rules do nothing.
type rules struct {
	*delta.State
	set    instance.Setter
	free   []int32 // the decisions that the routes do not make
	weight float64 // of a unit of penalty
	nodes  []int32 // scratch
}

// newRules returns nil if the instance covers the whole model.
func newRules(in *instance.Instance, watch *halt.Watch) *rules {
	if len(in.Rest.Constraints) == 0 {
		return nil
	}
	isRouted, uses := make([]bool, len(in.Rest.Sizes)), in.Rest.Uses(watch)
	for x := range in.Variables {
		isRouted[x] = true
	}
	derivations := slices.DeleteFunc(in.Rest.Definitions(watch).All(), func(d model.Derivation) bool { return isRouted[d.Var] })
	r := &rules{State: delta.New(in.Rest, derivations, nil, watch), weight: float64(in.Never)}
	r.free = slices.DeleteFunc(slices.Clone(r.Decisions), func(x int32) bool { return isRouted[x] || len(uses.Of(int(x))) == 0 })
	r.set = func(x, a int) {
		if len(uses.Of(x)) > 0 {
			r.Set(x, a)
		}
	}
	return r
}

// write passes on the route of a vehicle.
func (r *rules) write(p *plan, vehicle int32) {
	if r != nil {
		r.writeNodes(p, p.routes[vehicle].nodes)
	}
}

func (r *rules) writeNodes(p *plan, nodes []int32) {
	p.WriteRoute(r.set, nodes)
	p.work += 40 * len(nodes)
}

// writeChange passes on a route as it would be after a change.
func (r *rules) writeChange(p *plan, c change) {
	nodes := p.routes[c.vehicle].nodes
	r.nodes = append(append(append(r.nodes[:0], nodes[:c.from]...), c.stops...), nodes[c.to:]...)
	r.writeNodes(p, r.nodes)
}

// writeTrial passes on all that the plan's trial has changed.
func (r *rules) writeTrial(p *plan) {
	if r == nil {
		return
	}
	for _, v := range p.touched {
		r.write(p, v)
	}
	for _, stop := range p.toggled {
		if p.routeOf[stop] == none {
			p.WriteIdle(r.set, stop)
		}
	}
}

// extra returns what the trial adds, with a broken rule at a price above any cost.
func (r *rules) extra() float64 {
	const rounding = 1e-9
	if r == nil {
		return 0
	}
	r.Settle()
	if math.Abs(r.ExtraPenalty) < rounding {
		return float64(r.ExtraCost)
	}
	return float64(r.ExtraCost) + r.weight*r.ExtraPenalty
}

func (r *rules) undo() {
	if r != nil {
		r.Undo()
	}
}

// decide tries other values for a few of the free decisions, and keeps those that are no worse.
func (r *rules) decide(random *rand.Rand) {
	const tries = 8
	for i := 0; r != nil && i < min(tries, 2*len(r.free)); i++ {
		x := int(r.free[random.IntN(len(r.free))])
		before, old, a := r.extra(), r.Values[x], random.IntN(r.Size(x))
		if step := 1 + random.IntN(1+r.Size(x)>>random.IntN(16)); random.IntN(2) == 0 {
			a = int(max(0, min(int64(old)+int64(step)*(2*random.Int64N(2)-1), int64(r.Size(x)-1))))
		}
		r.Set(x, a)
		if r.extra() > before {
			r.Set(x, old)
		}
	}
}

// findUnderRules is given the cheapest insertion of a stop. It puts that to the other rules, and unless
// they are content, the next cheapest too. It returns the best, with their part in its price.
func (s *search) findUnderRules(next insertion, stop, partner int32) (best insertion) {
	f, r := &s.finder, s.rules
	before, least := r.extra(), math.Inf(1)
	for next.vehicle != none {
		r.writeChange(s.plan, s.spell(next, stop, partner))
		after := r.extra()
		r.write(s.plan, next.vehicle)
		if total := float64(next.price) + after - before; total < least {
			best, least = next, total
		}
		if len(f.barred) == mostTried-1 || after <= min(before, 0) && r.Feasible() {
			break
		}
		if s.Vehicles > 1 && s.random.IntN(4) > 0 {
			next.at = 0
		}
		f.barred = append(f.barred, next)
		next = s.find(stop, partner)
	}
	s.WriteIdle(r.set, stop)
	if partner != none {
		s.WriteIdle(r.set, partner)
	}
	f.barred, best.price = f.barred[:0], int64(max(-r.weight, min(least, 2*r.weight)))
	return best
}

// rulesAllow reports whether some changes, which have a price, lower the cost under the other rules too.
// If so, it has passed them on.
func (s *search) rulesAllow(changes []change, price int64) bool {
	before := s.rules.extra()
	for _, c := range changes {
		s.rules.writeChange(s.plan, c)
	}
	if s.rules.extra()-before+float64(price) < 0 {
		return true
	}
	for _, c := range changes {
		s.rules.write(s.plan, c.vehicle)
	}
	return false
}
