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

	"github.com/nats-io/nats.go"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/cluster/internal/broker"
	"github.com/softac-go/softac/wcsp"
)

const (
	tickEvery = 100 * time.Millisecond
	// grace is how long a search that is over waits for what its workers have, and
	// savingGrace how long if that goes into a checkpoint.
	grace, savingGrace = 300 * time.Millisecond, 3 * time.Second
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

	owner     *broker.Owner
	job       *broker.Job
	former    formerJob
	upkeep    upkeep
	pending   []*assignment // oldest first
	issued    uint64        // the number of tasks so far
	faults    int
	freed     int  // the spare tasks that have ended since the last dispatch, whose workers are about to be idle
	crowded   bool // whether the open nodes take too much memory
	nextMemos time.Time

	// local is the best solution of this process's workers, which needs no server to get here.
	local struct {
		sync.Mutex
		cost     wcsp.Cost
		solution find
	}

	reports     chan received
	broken      chan error // from the crew or the reader, which have given up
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
	c.reports, c.broken, c.stopReading = make(chan received, backlog), make(chan error, 1), func() {}
	afterwards := context.WithoutCancel(ctx)
	defer func() {
		c.takeLocal()
		c.leave(afterwards, err != nil && c.ledger.Summary().Checks > 0)
	}()

	var working sync.WaitGroup
	defer working.Wait()
	employed, dismiss := context.WithCancel(afterwards)
	defer dismiss()
	if workers > 0 {
		working.Go(func() { c.fail((&crew{broker: b, workers: workers, found: c.found}).work(employed)) })
	}
	if err = c.loop(ctx); c.reason != search.Completed && c.job != nil {
		c.collect(afterwards)
	}
	return err
}

// fail ends the loop with an error, from any goroutine.
func (c *coordinator) fail(err error) {
	select {
	case c.broken <- err:
	default:
	}
}

func (c *coordinator) found(problem checkpoint.Fingerprint, cost wcsp.Cost, solution find) {
	c.local.Lock()
	defer c.local.Unlock()
	if problem == c.template.Problem && (c.local.solution.Values == nil || cost < c.local.cost) {
		c.local.cost, c.local.solution = cost, solution
	}
}

func (c *coordinator) takeLocal() {
	c.local.Lock()
	defer c.local.Unlock()
	if c.local.solution.Values != nil && c.local.cost < c.ledger.Summary().Cutoff {
		c.offer(c.local.solution)
	}
}

func (c *coordinator) loop(ctx context.Context) error {
	var outage broker.Outage
	tick := time.Tick(tickEvery)
	for c.reason == search.Running {
		if _, err := c.owner.Try(ctx, &outage, func() error { return c.tend(ctx) }); err != nil {
			return err
		}
		c.takeLocal()
		if c.judge(ctx); c.reason != search.Running {
			break
		}
		select {
		case err := <-c.broken:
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
			if err := c.readOne(ctx, job); errors.Is(err, nats.ErrPermissionViolation) {
				c.fail(fmt.Errorf("reading reports: %w", err))
				return
			} else if err != nil { // tend notices a lasting fault, and mends it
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
	interim, err := c.settle(a, r.body)
	if interim && err == nil {
		return nil
	}
	if c.pending = slices.Delete(c.pending, i, i+1); a.loan == nil {
		c.freed++
	}
	if err != nil {
		c.writeOff(a)
		if c.faults++; c.faults >= maxFaults {
			return fmt.Errorf("workers have failed %d tasks, the last because: %w", c.faults, err)
		}
	}
	return nil
}

// settle takes in a report, and says whether the worker keeps the task.
func (c *coordinator) settle(a *assignment, body []byte) (interim bool, err error) {
	var r report
	if err := json.Unmarshal(body, &r); err != nil {
		return false, fmt.Errorf("its report is damaged: %w", err)
	}
	if r.Error != "" {
		c.upkeep.wantsRoom = c.upkeep.wantsRoom || r.NoRoom
		return false, errors.New(r.Error)
	}
	left, err := checkpoint.Decode(r.Left)
	if err != nil {
		return false, err
	}
	loan := a.loan
	if r.Interim {
		loan, a.nodeLimit = nil, max(0, a.nodeLimit-left.Nodes)
	}
	if err := c.ledger.Settle(loan, left); err != nil {
		return false, err
	}
	c.credit(r.Finder, r.Prover, left.Bound)
	if len(r.Steps) > len(c.steps) || left.Bound >= left.Cutoff {
		c.steps = r.Steps
	}
	if left.Memos != nil {
		c.upkeep.memosStored, c.nextMemos = false, time.Now().Add(time.Duration(len(r.Left))*(time.Second/memoRate))
	}
	return r.Interim, nil
}

// collect takes in what the workers have done since they last reported.
func (c *coordinator) collect(ctx context.Context) {
	call, cancel := context.WithTimeout(ctx, grace)
	defer cancel()
	load, err := c.owner.Load(call)
	if cmp.Or(err, c.job.Withdraw(call)) != nil {
		return
	}
	last, deadline := recall{Now: true}, time.After(grace)
	if c.options.Hooks.Checkpoint != nil {
		deadline = time.After(savingGrace)
		if i := slices.IndexFunc(c.pending, func(a *assignment) bool { return a.loan != nil }); i >= 0 {
			last.Tasks = []string{c.pending[i].id}
		}
	}
	for slices.ContainsFunc(c.pending, func(a *assignment) bool { return load.Taken(a.ticket) }) {
		c.job.Announce(encode(last))
		select {
		case r := <-c.reports:
			_ = c.receive(r) // a task that failed is back in the ledger
		case <-time.After(grace / 10): // for a worker that had yet to listen
		case <-deadline:
			return
		}
	}
}

// leave clears the job away, or only its tasks if it is to be kept for the next
// coordinator, as it is if this one has yet to read what an earlier one left. If the
// server is down, a later search sees to it.
func (c *coordinator) leave(ctx context.Context, keep bool) {
	c.stopReading()
	if c.job == nil {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, farewell)
	defer cancel()
	_, _ = c.owner.Try(ctx, new(broker.Outage), func() error {
		defer c.job.Announce(encode(recall{Now: true}))
		if keep || c.job.Inherited && !c.upkeep.tookOver {
			return c.job.Withdraw(ctx)
		}
		if c.former.job != nil {
			_ = c.owner.Remove(ctx, c.former.job) // it stays if its coordinator lives
		}
		return c.owner.Remove(ctx, c.job)
	})
}
