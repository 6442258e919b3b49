package cluster

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/cluster/internal/broker"
)

const (
	tickEvery = 100 * time.Millisecond
	// grace is how long a search that is over waits for what its workers have.
	grace = 300 * time.Millisecond
	// farewell is the time for last messages to a server that may be down.
	farewell = 2 * time.Second
	// maxFaults is how many reports may be errors, or not check out, before the
	// search gives up.
	maxFaults = 5
	// backlog is the most reports that are read ahead, to be answered together.
	backlog = 64
)

// A coordinator runs one search. Its ledger alone says what is left to do: the
// server only carries tasks and reports, and what it loses is sent again.
type coordinator struct {
	*course
	packed   []byte // the problem
	template task

	owner   *broker.Owner
	job     *broker.Job
	upkeep  upkeep
	pending []*assignment // oldest first
	issued  uint64        // the number of tasks so far
	faults  int

	reports     chan received
	stopReading func()
}

// received is a report on the task of that id.
type received struct {
	id   string
	body []byte
}

// run searches until there is a reason to stop, with so many workers of its own.
func (c *coordinator) run(ctx context.Context, b *broker.Broker, workers int) (err error) {
	if c.owner, err = b.NewOwner(); err != nil {
		return err
	}
	defer c.owner.Close()
	c.reports, c.stopReading = make(chan received, backlog), func() {}
	afterwards := context.WithoutCancel(ctx)
	defer func() { c.leave(afterwards, err != nil && c.ledger.Summary().Checks > 0) }()

	var crew sync.WaitGroup
	defer crew.Wait()
	working, dismiss := context.WithCancel(afterwards)
	defer dismiss()
	broken := make(chan error, 1)
	if workers > 0 {
		crew.Go(func() { broken <- work(working, b, workers) })
	}
	if err := c.loop(ctx, broken); err != nil {
		return err
	}
	if c.reason != search.Completed && c.job != nil {
		c.collect(afterwards)
	}
	return nil
}

func (c *coordinator) loop(ctx context.Context, broken <-chan error) error {
	var outage broker.Outage
	tick := time.Tick(tickEvery)
	for c.reason == search.Running {
		if _, err := c.owner.Try(&outage, func() error { return c.tend(ctx) }); err != nil {
			return err
		}
		if c.judge(ctx); c.reason != search.Running {
			break
		}
		select {
		case err := <-broken:
			return err
		case r := <-c.reports:
			err := c.receive(r)
			for n := len(c.reports); n > 0 && err == nil; n-- {
				err = c.receive(<-c.reports)
			}
			if err != nil {
				return err
			}
		case <-tick:
			c.tick()
		case <-ctx.Done():
		}
		c.judge(ctx)
	}
	return nil
}

// read passes on the job's reports from now on. It acknowledges each at once,
// since a report that this coordinator does not use is of use to no other.
func (c *coordinator) read(ctx context.Context, job *broker.Job) {
	c.stopReading()
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	var reader sync.WaitGroup
	c.stopReading = func() {
		cancel()
		reader.Wait()
	}
	reader.Go(func() {
		for ctx.Err() == nil {
			if err := c.readOne(ctx, job); err != nil { // tend notices a lasting fault, and mends it
				select {
				case <-ctx.Done():
				case <-time.After(tickEvery):
				}
			}
		}
	})
}

func (c *coordinator) readOne(ctx context.Context, job *broker.Job) error {
	d, err := job.NextReport(ctx)
	if d == nil {
		return err
	}
	body, err := job.Body(ctx, d)
	if errors.Is(err, broker.ErrGone) {
		d.Ack()
	}
	if err != nil {
		return err
	}
	select {
	case c.reports <- received{d.ID, body}:
		job.Finish(ctx, d)
	case <-ctx.Done():
		d.Decline()
	}
	return nil
}

// receive settles a task. It ignores a report on one that is not pending: a
// duplicate, or the answer to an earlier coordinator.
func (c *coordinator) receive(r received) error {
	i := slices.IndexFunc(c.pending, func(a *assignment) bool { return a.id == r.id })
	if i < 0 {
		return nil
	}
	a := c.pending[i]
	c.pending = slices.Delete(c.pending, i, i+1)
	if err := c.settle(a, r.body); err != nil {
		c.writeOff(a)
		if c.faults++; c.faults >= maxFaults {
			return fmt.Errorf("workers have failed %d tasks, the last because: %w", c.faults, err)
		}
	}
	return nil
}

func (c *coordinator) settle(a *assignment, body []byte) error {
	var r report
	if err := json.Unmarshal(body, &r); err != nil {
		return fmt.Errorf("its report is damaged: %w", err)
	}
	if r.Error != "" {
		return errors.New(r.Error)
	}
	left, err := checkpoint.Decode(r.Left)
	if err != nil {
		return err
	}
	if c.steps == nil {
		c.steps = r.Steps
	}
	return c.ledger.Settle(a.loan, left)
}

// collect takes in what the workers have done since they last reported.
func (c *coordinator) collect(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, grace)
	defer cancel()
	load, err := c.owner.Load(ctx)
	if cmp.Or(err, c.job.Withdraw(ctx)) != nil {
		return
	}
	for slices.ContainsFunc(c.pending, func(a *assignment) bool { return load.Taken(a.ticket) }) {
		c.job.Announce(encode(recall{Now: true}))
		select {
		case r := <-c.reports:
			_ = c.receive(r) // a task that failed is back in the ledger
		case <-time.After(grace / 10): // for a worker that had yet to listen
		case <-ctx.Done():
			return
		}
	}
}

// leave clears the job away, or only its tasks if it is to be kept for the next
// coordinator. If the server is down, a later search sees to it.
func (c *coordinator) leave(ctx context.Context, keep bool) {
	c.stopReading()
	if c.job == nil {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, farewell)
	defer cancel()
	_, _ = c.owner.Try(new(broker.Outage), func() error {
		defer c.job.Announce(encode(recall{Now: true}))
		if keep {
			return c.job.Withdraw(ctx)
		}
		return c.owner.Remove(ctx, c.job)
	})
}
