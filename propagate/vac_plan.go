package propagate

import (
	"github.com/softac-go/softac/internal/base/bitset"
	"github.com/softac-go/softac/wcsp"
)

// A plan is the moves that carry cost along an R-path into the bound, counted
// in quanta. VAC's second phase finds the largest quantum λ that leaves no cost
// negative, and its third makes the moves.
type plan struct {
	*rPath
	need      [][]int64   // by variable and value: the quanta that it passes on
	flow      [][][]int64 // by arc and value: the quanta projected, less those extended
	most      []int64     // by arc: the greatest need that it serves
	functions []int       // those with a flow
	inPlan    bitset.Set  // the same, as a set
}

// maxQuanta keeps sums of needs in range. They can double at each step.
const maxQuanta = 1 << 40

func newPlan(s *State) *plan {
	path := newRPath(s)
	return &plan{
		rPath: path, need: s.vectorsByVariable(), flow: s.vectorsByArc(),
		most: make([]int64, len(path.arcs)), inPlan: bitset.New(s.NumFunctions()),
	}
}

// raise moves as much as it can through the wiped-out variable into the bound,
// and mends Bool(P). It returns the gain; if that is 0, nothing has changed.
func (p *plan) raise(wipedOut int) (gain wcsp.Cost) {
	p.trace(wipedOut)
	lambda := p.count(wipedOut)
	for _, f := range p.functions {
		if lambda = p.keepInRange(f, lambda); lambda > 0 {
			lambda = p.keepNonNegative(f, lambda)
		}
	}
	before := p.s.bound
	if lambda > 0 && p.s.Err() == nil {
		p.move(lambda)
		p.s.ProjectUnary(wipedOut)
		p.mend()
	}
	p.erase()
	return p.s.bound - before
}

// count fills in the needs and flows, and returns the greatest quantum that
// the unary costs can pay for.
func (p *plan) count(wipedOut int) (lambda wcsp.Cost) {
	s := p.s
	lambda = s.top - s.bound
	for a := range s.variables[wipedOut].live.All {
		p.need[wipedOut][a] = 1
	}
	for _, st := range p.steps {
		need, f := p.need[st.x][st.a], st.arc.Function
		if need > maxQuanta || s.err != nil {
			return 0
		}
		if st.time == 0 {
			lambda = min(lambda, s.Unary(st.x, st.a)/need)
			continue
		}
		if !p.inPlan.Has(f) {
			p.inPlan.Add(f)
			p.functions = append(p.functions, f)
		}
		p.flow[f][st.arc.Position][st.a] += need
		loan := p.drawn(st.arc, need)
		for _, l := range p.lenders[st.from:st.to] {
			p.lend(Arc{f, l.position}, l.value, loan)
		}
	}
	return lambda
}

// drawn notes a projection, and returns the most quanta that it and the later
// ones can draw from one cheap tuple. In a table, such a tuple serves only one.
func (p *plan) drawn(arc Arc, need int64) (quanta int64) {
	if p.isTable(arc.Function) {
		return need
	}
	most := p.mostOf(arc.Function)
	most[arc.Position] = max(most[arc.Position], need)
	for _, n := range most {
		quanta = min(quanta+n, maxQuanta+1)
	}
	return quanta
}

func (p *plan) mostOf(f int) []int64 { return p.most[p.first[f]:][:len(p.flow[f])] }

// lend has a value extend at least so many quanta into a function.
func (p *plan) lend(arc Arc, a int, quanta int64) {
	flow := &p.flow[arc.Function][arc.Position][a]
	if more := quanta + *flow; more > 0 {
		*flow -= more
		need := &p.need[p.s.variableOf(arc)][a]
		*need = min(*need+more, maxQuanta+1)
	}
}

// keepInRange lowers lambda until the function's deltas stay far from overflow.
func (p *plan) keepInRange(f int, lambda wcsp.Cost) wcsp.Cost {
	limit := wcsp.MaxTotal / wcsp.Cost(len(p.flow[f]))
	for k, flows := range p.flow[f] {
		for a, flow := range flows {
			if delta := p.s.functions[f].delta[k][a]; flow > 0 {
				lambda = min(lambda, (limit-max(delta, 0))/flow)
			} else if flow < 0 {
				lambda = min(lambda, (limit+min(delta, 0))/-flow)
			}
		}
	}
	return max(lambda, 0)
}

// keepNonNegative lowers lambda until every tuple of f can pay for its flows.
func (p *plan) keepNonNegative(f int, lambda wcsp.Cost) wcsp.Cost {
	if p.isTable(f) {
		return p.keepTableNonNegative(f, lambda)
	}
	// The least cost is concave in lambda, so Newton's method closes in on the
	// answer from above. Halving takes over where the function gives only bounds.
	const newtonSteps = 8
	for i := 0; lambda > 0 && p.s.Err() == nil; i++ {
		least := p.leastAfter(f, lambda)
		if least >= 0 {
			break
		}
		if slope := min(p.leastAfter(f, lambda-1), 0) - least; slope > 0 && i < newtonSteps {
			lambda -= (slope - least - 1) / slope
		} else {
			lambda /= 2
		}
	}
	return max(lambda, 0)
}

func (p *plan) keepTableNonNegative(f int, lambda wcsp.Cost) wcsp.Cost {
	for k, flows := range p.flow[f] {
		others, live := p.flow[f][1-k], p.s.variables[p.s.Scope(f)[1-k]].live
		for a, flow := range flows {
			if flow <= 0 {
				continue
			}
			for b := range live.All {
				if quanta := flow + others[b]; quanta > 0 {
					lambda = min(lambda, p.s.pairCost(Arc{f, k}, a, b)/quanta)
				}
			}
		}
	}
	return lambda
}

// leastAfter bounds what the tuples that f projects from would then cost.
func (p *plan) leastAfter(f int, lambda wcsp.Cost) wcsp.Cost {
	weights, least := p.weights.shapedFor(p.s, f), p.least.shapedFor(p.s, f)
	for k, flows := range p.flow[f] {
		for a, flow := range flows {
			weights[k][a] = -lambda * flow
		}
	}
	p.s.MinMarginals(f, weights, least)
	lowest := wcsp.Forbidden
	for k, flows := range p.flow[f] {
		for a, flow := range flows {
			if flow > 0 && least[k][a] != wcsp.Forbidden {
				lowest = min(lowest, least[k][a]+weights[k][a])
			}
		}
	}
	return lowest
}

// move makes every projection and then every extension. Tuples are negative in
// between, which is why it cannot use Project: that might remove a value.
func (p *plan) move(lambda wcsp.Cost) {
	s := p.s
	for _, st := range p.steps {
		if st.time == 0 {
			continue
		}
		if flow := p.flow[st.arc.Function][st.arc.Position][st.a]; flow > 0 {
			s.shift(st.arc, st.a, lambda*flow)
			s.touch(st.x)
			s.culprit = st.arc.Function
		}
	}
	for _, f := range p.functions {
		for k, flows := range p.flow[f] {
			for a, flow := range flows {
				if flow < 0 {
					s.Extend(Arc{f, k}, a, -lambda*flow)
				}
			}
		}
	}
}

// mend takes back the deletions that the moves may have left without a reason.
func (p *plan) mend() {
	for _, st := range p.steps {
		p.revive(st.x, st.a)
	}
	for _, f := range p.functions {
		p.doubt(f, true)
	}
	p.settle()
}

func (p *plan) erase() {
	for _, st := range p.steps {
		p.need[st.x][st.a] = 0
	}
	for _, f := range p.functions {
		p.inPlan.Remove(f)
		clear(p.mostOf(f))
		for _, flows := range p.flow[f] {
			clear(flows)
		}
	}
	p.functions = p.functions[:0]
}
