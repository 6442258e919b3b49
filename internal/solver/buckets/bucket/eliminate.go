package bucket

import (
	"context"
	"slices"

	"github.com/softac-go/softac/internal/network/dense"
	"github.com/softac-go/softac/wcsp"
)

// A Message is what a mini-bucket leaves when its variable is minimised away.
// For any subtree, the messages that leave it sum to a lower bound on its cost.
type Message struct {
	dense.Table // its scope runs from the root down
	From        int
}

// Run computes the messages that the plan lacks, from the tables that it was made for.
// It returns them all, or nil if it was stopped, as it is by the end of the context.
func (p *Plan) Run(ctx context.Context, a *dense.Algebra, tables []dense.Table, stopped func() bool) []Message {
	c := &cutter{ctx: ctx, Algebra: a}
	tables = slices.Clip(tables)
	for _, m := range p.messages {
		tables = append(tables, m.Table)
	}
	for _, minis := range p.buckets[p.finished:] {
		inputs := make([][]dense.Table, len(minis))
		for k, m := range minis {
			for _, i := range m.inputs {
				inputs[k] = append(inputs[k], tables[i])
			}
		}
		if len(minis) > 1 {
			match(c, minis, inputs)
		}
		for k, m := range minis {
			if tables = append(tables, c.eliminate(m.scope, inputs[k])); stopped() || ctx.Err() != nil {
				return nil
			}
		}
		p.finish(tables[len(tables)-len(minis):])
	}
	return p.messages
}

// finish takes the messages of the next bucket.
func (p *Plan) finish(tables []dense.Table) {
	for k, m := range p.buckets[p.finished] {
		p.messages = append(p.messages, Message{tables[k], m.scope[len(m.scope)-1]})
	}
	p.finished++
}

// match adds to each mini-bucket a correction, so that they all have the same
// min-marginal on the variables that they share. The corrections sum to 0.
func match(c *cutter, minis []mini, inputs [][]dense.Table) {
	shared := slices.Clone(minis[0].scope)
	for _, m := range minis[1:] {
		shared = slices.DeleteFunc(shared, func(x int) bool { return !slices.Contains(m.scope, x) })
	}
	marginals := make([]dense.Table, len(minis))
	for k, m := range minis {
		marginals[k] = c.minOnto(m.scope, inputs[k], shared)
		inputs[k] = append(inputs[k], marginals[k])
	}
	for i := range marginals[0].Costs {
		var total wcsp.Cost
		for _, m := range marginals {
			total = min(total+m.Costs[i], dense.Infinite)
		}
		for k, m := range marginals {
			if total >= c.Top {
				m.Costs[i] = dense.Infinite
				continue
			}
			share := total / wcsp.Cost(len(minis)-k)
			m.Costs[i], total = share-m.Costs[i], total-share
		}
	}
}
