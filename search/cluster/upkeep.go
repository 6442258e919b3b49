package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/search/cluster/internal/broker"
	"github.com/softac-go/softac/wcsp"
)

const (
	// auditEvery is the period of the check for lost tasks. A task is first
	// looked for when it is overdue or after recheckEvery, and then that often.
	auditEvery   = time.Second
	recheckEvery = 10 * time.Second
	// Snapshots are at least snapshotEvery apart, and take at most one part in
	// snapshotShare of the coordinator's time.
	snapshotEvery = time.Second
	snapshotShare = 20
)

// upkeep is what the coordinator believes of the server.
type upkeep struct {
	sound       bool // the job is whole and ours; any error casts doubt on that
	sent        bool // the stored problem, if there is one, is ours
	tookOver    bool // what an earlier coordinator left has been read
	memosStored bool
	wantsRoom   bool // a worker has found none

	revision uint64    // of the entry for the best solution, when last read
	entry    wcsp.Cost // what that entry costs
	recalled wcsp.Cost // the best cost that workers have been told of

	nextExchange, nextAudit, nextSnapshot time.Time
	snapshotOf                            int64 // the checks that had been made by the last snapshot
}

// tend does all that the coordinator has to do on the server now.
func (c *coordinator) tend(ctx context.Context) error {
	err := c.tendOnce(ctx)
	if err != nil {
		c.upkeep.sound = false
	}
	if broker.NoRoom(err) && c.owner.Evict(ctx, c.name()) {
		return errors.New("the server had no room") // and may have now
	}
	if errors.Is(err, broker.ErrGone) {
		return errors.New("the job has been removed from the server") // which, for its owner, is not final
	}
	return err
}

func (c *coordinator) tendOnce(ctx context.Context) error {
	if c.upkeep.wantsRoom {
		c.upkeep.wantsRoom = false
		if c.owner.Evict(ctx, c.name()) {
			c.faults--
		}
	}
	if !c.upkeep.sound {
		if err := c.install(ctx); err != nil {
			return fmt.Errorf("setting up the job: %w", err)
		}
	}
	if err := c.exchangeBest(ctx); err != nil {
		return err
	}
	load, err := c.owner.Load(ctx)
	if err != nil {
		return err
	}
	if err := c.dispatch(ctx, load); err != nil {
		return err
	}
	if err := c.audit(ctx, load); err != nil {
		return err
	}
	c.storeMemos(ctx)
	return c.storeSnapshot(ctx)
}

// name returns that of the job, less the number that tells it from others of its problem.
func (c *coordinator) name() string { return jobName(c.template.Problem) }

func jobName(problem checkpoint.Fingerprint) string { return fmt.Sprintf("%x", problem[:8]) }

// install claims the job, and gives the server whatever it lacks of it.
func (c *coordinator) install(ctx context.Context) error {
	job, err := c.owner.Claim(ctx, c.name(), c.job)
	if err != nil {
		return err
	}
	c.job = job
	if !c.upkeep.tookOver {
		if err := c.takeOver(ctx); err != nil {
			return err
		}
	}
	if !c.upkeep.sent || !job.Has(ctx, problemObject) {
		if err := job.Store(ctx, problemObject, c.packed); err != nil {
			return err
		}
	}
	c.read(ctx, job)
	c.upkeep = upkeep{sound: true, sent: true, tookOver: true, entry: wcsp.Forbidden, recalled: wcsp.Forbidden}
	return nil
}

// takeOver carries on from an earlier coordinator, if there was one. The nodes
// of its tasks are in its snapshot, so the tasks themselves are dropped.
func (c *coordinator) takeOver(ctx context.Context) error {
	if err := c.readFormer(ctx); err != nil {
		return err
	}
	_ = c.owner.Sweep(ctx, time.Now().Add(-broker.Abandoned)) // other jobs are no reason to fail
	if err := c.job.Withdraw(ctx); err != nil {
		return err
	}
	c.job.Announce(encode(recall{Now: true}))
	for _, object := range [...]string{snapshotObject, memosObject} {
		b, err := c.job.Fetch(ctx, object)
		if err != nil && !errors.Is(err, broker.ErrGone) {
			return err // rather than start afresh, and overwrite it
		}
		if earlier, err := checkpoint.Decode(b); err == nil && c.ledger.Adopt(earlier) == nil { // else it starts afresh
			c.nodesBefore = c.ledger.Summary().Nodes
		}
	}
	c.inherit()
	c.upkeep.tookOver = true
	return nil
}

// exchangeBest brings the ledger and the shared entry to the better of their
// solutions, and tells the workers of it.
func (c *coordinator) exchangeBest(ctx context.Context) error {
	u := &c.upkeep
	if time.Now().Before(u.nextExchange) {
		return nil
	}
	u.nextExchange = time.Now().Add(tickEvery / 2)
	entry, err := c.job.Best(ctx)
	if err != nil {
		return err
	}
	if entry.Revision != u.revision {
		u.revision, u.entry = entry.Revision, c.offer(findIn(entry.Body))
	}
	s := c.ledger.Summary()
	if s.Best == nil {
		return nil
	}
	if s.Cutoff < u.entry {
		if err := share(ctx, c.job, c.problem, find{s.Best, c.finder}); err != nil {
			return err
		}
	}
	if s.Cutoff < u.recalled {
		u.recalled = s.Cutoff
		c.job.Announce(encode(recall{Cost: s.Cutoff}))
	}
	return nil
}

// audit renews the claim on the job, and takes back the tasks that have left the
// queue without a report. One miss is not enough: the report may be on its way.
func (c *coordinator) audit(ctx context.Context, load broker.Load) error {
	if time.Now().Before(c.upkeep.nextAudit) {
		return nil
	}
	if err := c.owner.Renew(ctx, c.job); err != nil {
		return err
	}
	for i, a := range slices.Backward(c.pending) {
		if time.Now().Before(a.due) {
			continue
		}
		held, err := c.owner.Holds(ctx, load, a.ticket)
		if err != nil {
			return err
		}
		if held {
			a.due = time.Now().Add(recheckEvery)
		} else if a.missing {
			c.pending = slices.Delete(c.pending, i, i+1)
			c.writeOff(a)
		}
		a.missing = !held
	}
	c.upkeep.nextAudit = time.Now().Add(auditEvery)
	return nil
}

// writeOff takes back a task that has come to nothing. What the server holds of
// the job may be the cause, so that is sent again.
func (c *coordinator) writeOff(a *assignment) {
	c.ledger.Cancel(a.loan)
	c.upkeep.sound, c.upkeep.sent = false, false
}

func (c *coordinator) storeSnapshot(ctx context.Context) error {
	u, began, s := &c.upkeep, time.Now(), c.ledger.Summary()
	if began.Before(u.nextSnapshot) || s.Checks == u.snapshotOf || s.Bound == s.Cutoff {
		return nil
	}
	d := c.ledger.ForSuccessor()
	d.Elapsed += time.Since(c.started)
	if err := c.job.Store(ctx, snapshotObject, d.Encode()); err != nil {
		return err
	}
	u.snapshotOf, u.nextSnapshot = s.Checks, began.Add(max(snapshotEvery, snapshotShare*time.Since(began)))
	return nil
}

// storeMemos leaves the latest memos for new sessions, which can do without them.
func (c *coordinator) storeMemos(ctx context.Context) {
	if c.upkeep.memosStored {
		return
	}
	if d := c.ledger.Knowledge(); d.Memos != nil {
		_ = c.job.Store(ctx, memosObject, d.Encode())
	}
	c.upkeep.memosStored = true
}
