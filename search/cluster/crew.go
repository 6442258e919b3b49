package cluster

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/search/cluster/internal/broker"
	"github.com/softac-go/softac/search/cluster/internal/wire"
	"github.com/softac-go/softac/wcsp"
)

// forgetAfter is how long a problem and its sessions are kept after their last task. It
// is longer than a default slice, so that two jobs can take turns.
const forgetAfter = 2 * longestSlice

// A crew is the workers of one process. They share the problems that they fetch, and
// the sessions that wait for a task.
type crew struct {
	broker  *broker.Broker
	workers int
	// found, if not nil, is told of each better solution, on any goroutine.
	found func(problem checkpoint.Fingerprint, cost wcsp.Cost, solution find)

	mu      sync.Mutex
	jobs    map[string]*site
	waiting []*session // longest first
}

// A site is a job that the crew works on.
type site struct {
	used time.Time // guarded by the crew

	mu     sync.Mutex // held during a fetch, which the others wait for
	job    *broker.Job
	parcel wire.Parcel
}

// work runs the workers until ctx ends or one of them fails.
func (c *crew) work(ctx context.Context) error {
	c.jobs = map[string]*site{}
	defer c.retire(func(*session, int) bool { return true })
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	errs := make(chan error)
	for range c.workers {
		go func() { errs <- c.takeTasks(ctx) }()
	}
	first := <-errs
	stop()
	for range c.workers - 1 {
		first = cmp.Or(first, <-errs)
	}
	return first
}

func (c *crew) takeTasks(ctx context.Context) error {
	for {
		d, err := persist(ctx, c.broker, func() (*broker.Delivery, error) { return c.broker.NextTask(ctx) })
		if d != nil {
			err = c.serve(ctx, d)
		}
		if err != nil {
			return err
		}
		if d != nil || c.broker.Answers(ctx) { // a silent server's jobs may yet go on
			c.forget()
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

// forget drops what has not been used for a while, and the sessions beyond two for each worker.
func (c *crew) forget() {
	c.retire(func(s *session, others int) bool { return others >= 2*c.workers || time.Since(s.used) > forgetAfter })
	c.mu.Lock()
	defer c.mu.Unlock()
	for job, s := range c.jobs {
		if time.Since(s.used) > forgetAfter {
			delete(c.jobs, job)
		}
	}
}

// retire closes the session that has waited longest, for as long as it is unwanted.
func (c *crew) retire(unwanted func(s *session, others int) bool) {
	for {
		s := c.take(func(s *session) bool { return s == c.waiting[0] && unwanted(s, len(c.waiting)-1) })
		if s == nil {
			return
		}
		s.close()
	}
}

// take returns the first of the waiting sessions that fits, or nil.
func (c *crew) take(fits func(*session) bool) *session {
	c.mu.Lock()
	defer c.mu.Unlock()
	i := slices.IndexFunc(c.waiting, fits)
	if i < 0 {
		return nil
	}
	s := c.waiting[i]
	c.waiting = slices.Delete(c.waiting, i, i+1)
	return s
}

// putAside has a session wait for another task.
func (c *crew) putAside(s *session) {
	c.mu.Lock()
	defer c.mu.Unlock()
	s.used, c.waiting = time.Now(), append(c.waiting, s)
}

// session returns one that suits a turn. A new one takes the place and the knowledge of
// another on the same problem, or else starts from what stored returns.
func (c *crew) session(p wire.Parcel, t *turn, stored func() *checkpoint.Data) (*session, error) {
	related := func(s *session) bool { return s.parcel.Fingerprint == p.Fingerprint }
	if s := c.take(func(s *session) bool { return related(s) && s.suits(t) }); s != nil {
		return s, nil
	}
	if s := c.take(related); s != nil {
		known := s.close()
		t.receive(p.Problem, s.best()) // with its finder's name, as the report on it may be overtaken
		return newSession(p, t, known)
	}
	return newSession(p, t, stored())
}
