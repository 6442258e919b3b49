package cluster

import (
	"cmp"
	"context"
	"crypto/rand"
	"time"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/internal/engine"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/cluster/internal/broker"
	"github.com/softac-go/softac/search/cluster/internal/ledger"
	"github.com/softac-go/softac/wcsp"
)

// defaultMemory is what search.Options.Memory means by 0.
const defaultMemory = 1 << 30

// The limits of the default slice.
const shortestSlice, longestSlice = 2 * time.Second, time.Minute

// defaultSlice grows with the age of the search. Each task starts with no
// conflict weights, tables or cached bounds, so a problem that yields only to
// those would never yield to slices of one length.
func defaultSlice(age time.Duration) time.Duration {
	return min(max(age/4, shortestSlice), longestSlice)
}

// An assignment is a task on which there is no report yet.
type assignment struct {
	id        string
	loan      *ledger.Loan
	ticket    broker.Ticket
	nodeLimit int64
	due       time.Time // for an audit
	missing   bool      // from the queue, at the last audit
}

// dispatch queues a task for each idle worker, and one more for the next to
// finish. If the pool cannot feed the idle ones, it recalls the oldest tasks.
func (c *coordinator) dispatch(ctx context.Context, load broker.Load) error {
	wanted, nodes := load.Idle+1, c.nodesLeft()
	for _, a := range c.pending {
		if nodes -= a.nodeLimit; !load.Taken(a.ticket) {
			wanted--
		}
	}
	limited := c.options.NodeLimit > 0
	if limited {
		wanted = int(min(int64(wanted), nodes))
	}
	running, loans := c.pending, c.ledger.Lend(wanted)
	for i, loan := range loans {
		a := &assignment{id: rand.Text(), loan: loan}
		if limited {
			a.nodeLimit = nodes / int64(len(loans)-i)
			nodes -= a.nodeLimit
		}
		if err := c.send(ctx, a); err != nil {
			for _, unsent := range loans[i:] {
				c.ledger.Cancel(unsent)
			}
			return err
		}
	}
	if hungry := min(load.Idle-len(loans), len(running)); hungry > 0 {
		r := recall{Cost: wcsp.Forbidden}
		for _, a := range running[:hungry] {
			r.Tasks = append(r.Tasks, a.id)
		}
		c.job.Announce(encode(r))
	}
	return nil
}

func (c *coordinator) send(ctx context.Context, a *assignment) (err error) {
	t := c.template
	open := checkpoint.Data{Problem: t.Problem, Cutoff: wcsp.Forbidden, Bound: c.ledger.Summary().Bound, Progress: engine.Progress{Open: a.loan.Nodes}}
	t.Open, t.NodeLimit = open.Encode(), a.nodeLimit
	t.Slice = cmp.Or(t.Slice, defaultSlice(time.Since(c.started)))
	t.Tactics.Seed += c.issued // or every task would make the same random choices
	if c.ledger.Bytes() > cmp.Or(c.options.Memory, defaultMemory) {
		t.Tactics.Without |= uint32(search.BestFirst) // depth first leaves few nodes open
	}
	if a.ticket, err = c.job.SendTask(ctx, a.id, encode(t)); err != nil {
		return err
	}
	a.due, c.pending = time.Now().Add(2*min(t.Slice, recheckEvery/2)), append(c.pending, a)
	c.issued++
	return nil
}
