package cluster

import (
	"cmp"
	"context"
	"crypto/rand"
	"math"
	"slices"
	"time"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/cluster/internal/broker"
	"github.com/softac-go/softac/search/cluster/internal/ledger"
	"github.com/softac-go/softac/wcsp"
)

// defaultMemory is what search.Options.Memory means by 0.
const defaultMemory = 1 << 30

// The limits of the default slice.
const shortestSlice, longestSlice = 2 * time.Second, time.Minute

// Memos are asked for so seldom that they take about so many bytes a second.
const memoRate = 1 << 20

// defaultSlice grows with the age of the search, since a long one has many open nodes
// to hand over, and little to lose by a minute.
func defaultSlice(age time.Duration) time.Duration {
	return min(max(age/4, shortestSlice), longestSlice)
}

// An assignment is a task on which there is no report yet.
type assignment struct {
	id        string
	loan      *ledger.Loan // nil if the task is spare
	memos     bool
	ticket    broker.Ticket
	nodeLimit int64
	due       time.Time // for an audit
	missing   bool      // from the queue, at the last audit
}

// dispatch queues a task for each idle worker, and one more for the next to finish.
// The idle ones that the pool cannot feed get spare tasks.
func (c *coordinator) dispatch(ctx context.Context, load broker.Load) error {
	queued, nodes := 0, c.nodesLeft()
	for _, a := range c.pending {
		if nodes -= a.nodeLimit; !load.Taken(a.ticket) {
			queued++
		}
	}
	idle, most := max(load.Idle, c.freed)-queued, math.MaxInt
	if c.freed = 0; c.options.NodeLimit > 0 {
		most = int(min(nodes, math.MaxInt32))
	}
	loans := c.ledger.Lend(min(idle+1, most))
	c.recall(load)
	count := max(len(loans), min(idle, most))
	for i := range count {
		a := &assignment{id: rand.Text()}
		if i < len(loans) {
			a.loan = loans[i]
		}
		if c.options.NodeLimit > 0 {
			a.nodeLimit = nodes / int64(count-i)
			nodes -= a.nodeLimit
		}
		if err := c.send(ctx, a); err != nil {
			for _, unsent := range loans[min(i, len(loans)):] {
				c.ledger.Cancel(unsent)
			}
			return err
		}
	}
	return nil
}

// recall calls back the spare tasks if there are nodes for their workers, and otherwise
// as many of the oldest loans as there are workers without nodes.
func (c *coordinator) recall(load broker.Load) {
	var spare, lent []string
	plenty := c.ledger.Bytes() > 0
	for _, a := range c.pending {
		switch {
		case a.loan == nil:
			spare = append(spare, a.id)
		case load.Taken(a.ticket):
			lent = append(lent, a.id)
		default:
			plenty = true
		}
	}
	tasks := spare
	if !plenty {
		tasks = lent[:min(len(spare), len(lent))]
	}
	if len(tasks) > 0 {
		c.job.Announce(encode(recall{Tasks: tasks, Cost: wcsp.Forbidden}))
	}
}

func (c *coordinator) send(ctx context.Context, a *assignment) (err error) {
	t, s := c.template, c.ledger.Summary()
	open := checkpoint.Data{Problem: t.Problem, Cutoff: wcsp.Forbidden, Bound: s.Bound}
	open.Presolved, open.Open = s.Presolved, []checkpoint.Node{{Bound: s.Bound}}
	if s.Best != nil {
		t.Start = nil
	}
	if a.loan != nil {
		open.Open = a.loan.Nodes
		a.memos = time.Now().After(c.nextMemos) && !slices.ContainsFunc(c.pending, func(a *assignment) bool { return a.memos })
	}
	t.Open, t.NodeLimit, t.Spare, t.Memos = open.Encode(), a.nodeLimit, a.loan == nil, a.memos
	t.Slice, t.Seed = cmp.Or(t.Slice, defaultSlice(time.Since(c.started))), t.Seed+c.issued
	// Depth first leaves few nodes open. A change starts new sessions, so it is made to last.
	if c.crowded = c.ledger.Bytes() > t.Tactics.Memory || c.crowded && c.ledger.Bytes() > t.Tactics.Memory/2; c.crowded {
		t.Tactics.Without |= uint32(search.BestFirst)
	}
	if a.ticket, err = c.job.SendTask(ctx, a.id, encode(t)); err != nil {
		return err
	}
	a.due, c.pending = time.Now().Add(2*min(t.Slice, recheckEvery/2)), append(c.pending, a)
	c.issued++
	return nil
}
