package bucket

import (
	"math"
	"math/bits"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/network/dense"
	"github.com/softac-go/softac/internal/network/order"
	"github.com/softac-go/softac/wcsp"
)

// Costs returns a number that the costs in all the plan's messages do not exceed.
func (p *Plan) Costs() float64 { return p.Bytes / 8 }

// WrittenBytes returns about the most that Write takes, if the messages are under a top.
func (p *Plan) WrittenBytes(top wcsp.Cost) float64 {
	return p.Costs() * float64(bits.Len64(uint64(top))/7+1)
}

// Write writes the plan and its messages so far. It may be called while Run waits.
func (p *Plan) Write(w *pack.Writer) {
	w.Float(min(p.limit, math.MaxFloat64))
	w.Int(p.finished)
	for _, m := range p.messages {
		for _, c := range m.Costs {
			if c >= dense.Infinite {
				c = -1 // which takes one byte
			}
			w.Number(c)
		}
	}
}

// ReadPlan reads what Write wrote, or returns nil. The tree and the tables must be the
// same, and the top no higher.
func ReadPlan(r *pack.Reader, a *dense.Algebra, tree *order.Tree, tables []dense.Table) *Plan {
	limit, finished := r.Float(), r.Int(0, len(tree.Order))
	if !r.OK() {
		return nil
	}
	p := NewPlan(a, tree, tables, limit)
	for _, minis := range p.buckets[:finished] {
		messages := make([]dense.Table, len(minis))
		for k, m := range minis {
			messages[k] = readTable(r, a, m.scope[:len(m.scope)-1])
		}
		p.finish(messages)
	}
	if !r.Require(!r.More()) {
		return nil
	}
	return p
}

func readTable(r *pack.Reader, a *dense.Algebra, scope []int) dense.Table {
	if !r.Require(a.Count(scope) <= float64(len(r.Rest()))) {
		return dense.Table{}
	}
	costs := make([]wcsp.Cost, int(a.Count(scope)))
	for i := range costs {
		if costs[i] = r.Number(-1, dense.Infinite); costs[i] < 0 {
			costs[i] = dense.Infinite
		}
	}
	return dense.Table{Scope: scope, Costs: costs}
}
