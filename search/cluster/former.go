package cluster

import (
	"context"
	"errors"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/search/cluster/internal/broker"
)

// A formerJob is one that release ba13172 may have left for the same program under another
// name, since it searched only a part of the problem. [checkpoint.FormerTerms] says when.
type formerJob struct {
	problem *checkpoint.Fingerprint // nil if that release had the same problem
	job     *broker.Job             // nil unless it has been read
}

// readFormer takes the solution and the counts of the former job, if the server has one.
func (c *coordinator) readFormer(ctx context.Context) error {
	if c.former.problem == nil {
		return nil
	}
	job, err := c.owner.Join(ctx, jobName(*c.former.problem)+"-0")
	if err != nil {
		return unlessGone(err)
	}
	snapshot, err := job.Fetch(ctx, snapshotObject)
	if unlessGone(err) != nil {
		return err
	}
	if d, err := checkpoint.Decode(snapshot); err == nil && d.Problem == *c.former.problem {
		d.Widen(c.problem, c.template.Problem)
		if c.ledger.Adopt(d) == nil {
			c.nodesBefore = c.ledger.Summary().Nodes
		}
	}
	best, err := job.Best(ctx)
	if err != nil {
		return unlessGone(err)
	}
	c.ledger.Offer(findIn(best.Body).Values)
	c.former.job = job
	return nil
}

func unlessGone(err error) error {
	if errors.Is(err, broker.ErrGone) {
		return nil
	}
	return err
}
