package cluster

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/search/cluster/internal/broker"
	"github.com/softac-go/softac/search/cluster/internal/wire"
)

// forgetAfter is how long a problem is kept after its last task.
const forgetAfter = time.Minute

// A crew is the workers of one process. They share the problems that they fetch.
type crew struct {
	broker *broker.Broker
	mu     sync.Mutex
	jobs   map[string]*site
}

// A site is a job that the crew works on.
type site struct {
	used time.Time // guarded by the crew

	mu     sync.Mutex // held during a fetch, which the others wait for
	job    *broker.Job
	parcel wire.Parcel
	setUp  time.Duration // how long the last search took to reach its first node
}

// work runs so many workers until ctx ends or one of them fails.
func work(ctx context.Context, b *broker.Broker, workers int) error {
	c := &crew{broker: b, jobs: map[string]*site{}}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	errs := make(chan error)
	for range workers {
		go func() { errs <- c.work(ctx) }()
	}
	first := <-errs
	stop()
	for range workers - 1 {
		first = cmp.Or(first, <-errs)
	}
	return first
}

func (c *crew) work(ctx context.Context) error {
	for {
		var d *broker.Delivery
		err := c.broker.Persist(ctx, func() (err error) {
			d, err = c.broker.NextTask(ctx)
			return err
		})
		if c.forget(); d != nil {
			err = c.serve(ctx, d)
		}
		if err != nil {
			return err
		}
	}
}

func (c *crew) site(job string) *site {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.jobs[job] == nil {
		c.jobs[job] = new(site)
	}
	c.jobs[job].used = time.Now()
	return c.jobs[job]
}

func (c *crew) forget() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for job, s := range c.jobs {
		if time.Since(s.used) > forgetAfter {
			delete(c.jobs, job)
		}
	}
}

// serve answers a task, and acknowledges it once the server has the report. It
// drops a task whose job is gone: if that is a mistake, the coordinator notices.
func (c *crew) serve(ctx context.Context, d *broker.Delivery) error {
	release := d.Hold()
	defer release()
	err := c.answer(ctx, d)
	if errors.Is(err, broker.ErrGone) {
		d.Ack()
		return nil
	} else if err != nil {
		d.Decline()
	}
	return err
}

func (c *crew) answer(ctx context.Context, d *broker.Delivery) error {
	s := c.site(d.Job)
	defer c.site(d.Job) // a long slice counts as use
	job, err := s.join(ctx, c.broker, d.Job)
	if err != nil {
		return err
	}
	r, err := s.perform(ctx, job, d)
	var fault taskError
	if errors.As(err, &fault) {
		r = report{Error: fault.Error()}
	} else if err != nil {
		return err
	}
	ctx, cancel := lingering(ctx)
	defer cancel()
	body := encode(r)
	if err := job.Persist(ctx, func() error { return job.SendReport(ctx, d.ID, body) }); err != nil {
		return err
	}
	job.Finish(ctx, d)
	return nil
}

// A taskError is a fault of a task, not of the server. The coordinator is told of it.
type taskError struct{ error }

// lingering returns a context that ends a little after ctx, so that a worker
// that leaves can hand back its nodes.
func lingering(ctx context.Context) (context.Context, context.CancelFunc) {
	late, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() {
		select {
		case <-late.Done():
		case <-time.After(farewell):
			cancel()
		}
	})
	return late, func() {
		stop()
		cancel()
	}
}

func (s *site) join(ctx context.Context, b *broker.Broker, name string) (*broker.Job, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.job != nil {
		return s.job, nil
	}
	job, err := persist(ctx, b, func() (*broker.Job, error) { return b.Join(ctx, name) })
	if err == nil {
		s.job = job
	}
	return job, err
}

// problem returns the job's problem, and how long it takes to preprocess.
func (s *site) problem(ctx context.Context, want checkpoint.Fingerprint) (wire.Parcel, time.Duration, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.parcel.Problem == nil || s.parcel.Fingerprint != want {
		b, err := persist(ctx, s.job.Broker, func() ([]byte, error) { return s.job.Fetch(ctx, problemObject) })
		if err != nil {
			return wire.Parcel{}, 0, err
		}
		if s.parcel, err = wire.Unpack(b, want); err != nil {
			return wire.Parcel{}, 0, taskError{err}
		}
	}
	return s.parcel, s.setUp, nil
}

// perform searches the nodes of a task for a slice of time.
func (s *site) perform(ctx context.Context, job *broker.Job, d *broker.Delivery) (report, error) {
	turn := newTurn(d.ID)
	stop := job.Listen(turn.hear)
	defer stop()
	body, err := persist(ctx, job.Broker, func() ([]byte, error) { return job.Body(ctx, d) })
	if err != nil {
		return report{}, err
	}
	if turn.task, err = decodeTask(body); err != nil {
		return report{}, taskError{err}
	}
	if turn.parcel, turn.setUp, err = s.problem(ctx, turn.task.Problem); err != nil {
		return report{}, err
	}
	best, err := persist(ctx, job.Broker, func() (broker.Entry, error) { return job.Best(ctx) })
	if err != nil {
		return report{}, err
	}
	found, stopSharing := shareAll(ctx, job, turn.parcel)
	defer stopSharing()
	r, err := turn.search(ctx, solutionIn(best.Body), found)
	if err != nil {
		return report{}, taskError{err}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.setUp = turn.setUp
	return r, nil
}

func decodeTask(body []byte) (t task, err error) {
	err = json.Unmarshal(body, &t)
	if t.Version != version {
		return t, fmt.Errorf("a worker speaks version %d of the protocol, and the task is in version %d", version, t.Version)
	}
	return t, err
}

// shareAll returns a function that has a solution shared in the background, in
// place of any that is still waiting. The report carries the last one in any case.
func shareAll(ctx context.Context, job *broker.Job, p wire.Parcel) (found func([]int), stop func()) {
	latest := make(chan []int, 1)
	var sharer sync.WaitGroup
	sharer.Go(func() {
		for solution := range latest {
			_ = share(ctx, job, p.Problem, solution)
		}
	})
	found = func(solution []int) {
		select {
		case <-latest:
		default:
		}
		latest <- solution
	}
	return found, func() {
		close(latest)
		sharer.Wait()
	}
}

// persist is Broker.Persist for an operation with a result.
func persist[T any](ctx context.Context, b *broker.Broker, op func() (T, error)) (result T, err error) {
	err = b.Persist(ctx, func() (err error) {
		result, err = op()
		return err
	})
	return result, err
}
