package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/search/cluster/internal/broker"
	"github.com/softac-go/softac/search/cluster/internal/wire"
	"github.com/softac-go/softac/wcsp"
)

// serve answers a task, and acknowledges it once the server has the report. It
// drops a task whose job is gone or has no room: the coordinator notices.
func (c *crew) serve(ctx context.Context, d *broker.Delivery) error {
	release := d.Hold()
	defer release()
	err := c.answer(ctx, d)
	if errors.Is(err, broker.ErrGone) || broker.Refused(err) {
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
	r, err := c.perform(ctx, s, d)
	if fault, ok := errors.AsType[taskError](err); ok {
		r = report{Error: fault.Error()}
	} else if err != nil {
		return err
	}
	ctx, cancel := lingering(ctx)
	defer cancel()
	if err := deliver(ctx, job, d.ID, r); err != nil {
		return err
	}
	job.Finish(ctx, d)
	return nil
}

// deliver sends a report. If the server refuses it, it goes without its memos, and
// failing that the coordinator is told why.
func deliver(ctx context.Context, job *broker.Job, id string, r report) error {
	send := func(r report) error {
		body := encode(r)
		return job.Persist(ctx, func() error { return job.SendReport(ctx, id, body) })
	}
	err := send(r)
	if !broker.Refused(err) {
		return err
	}
	if left, damage := checkpoint.Decode(r.Left); damage == nil && left.Memos != nil {
		left.Memos = nil
		r.Left = left.Encode()
		return deliver(ctx, job, id, r)
	}
	return send(report{Error: "sending a report: " + err.Error(), NoRoom: broker.NoRoom(err)})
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

// problem returns the job's problem.
func (s *site) problem(ctx context.Context, want checkpoint.Fingerprint) (wire.Parcel, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.parcel.Problem == nil || s.parcel.Fingerprint != want {
		b, err := persist(ctx, s.job.Broker, func() ([]byte, error) { return s.job.Fetch(ctx, problemObject) })
		if err != nil {
			return wire.Parcel{}, err
		}
		parcel, err := wire.Unpack(ctx, b, want)
		if ctx.Err() != nil {
			return wire.Parcel{}, ctx.Err()
		}
		if err != nil {
			return wire.Parcel{}, taskError{err}
		}
		s.parcel = parcel
	}
	return s.parcel, nil
}

// perform has a session work on a task for a slice of time.
func (c *crew) perform(ctx context.Context, s *site, d *broker.Delivery) (report, error) {
	job := s.job
	searching, stop := context.WithCancel(ctx)
	defer stop()
	t := newTurn(d.ID, stop)
	defer job.Listen(t.hear)()
	p, err := s.read(ctx, d, t)
	if err != nil {
		return report{}, err
	}
	share, stopExchanging := exchange(ctx, job, p, t)
	defer stopExchanging()
	t.found = func(cost wcsp.Cost, solution find) {
		if share(solution); c.found != nil {
			c.found(p.Fingerprint, cost, solution)
		}
	}
	t.tell = func(r report) { _ = job.SendReport(searching, d.ID, encode(r)) } // the next one says more
	session, err := c.session(p, t, func() *checkpoint.Data { return storedMemos(ctx, job, p) })
	if err != nil {
		return report{}, taskError{err}
	}
	defer c.putAside(session)
	r, err := session.search(searching, t)
	if err != nil {
		return report{}, taskError{err}
	}
	return r, nil
}

// read gives a turn its task and the job's best solution, and returns the problem.
func (s *site) read(ctx context.Context, d *broker.Delivery, t *turn) (p wire.Parcel, err error) {
	body, err := persist(ctx, s.job.Broker, func() ([]byte, error) { return s.job.Body(ctx, d) })
	if err != nil {
		return p, err
	}
	if t.task, err = decodeTask(body); err != nil {
		return p, taskError{err}
	}
	t.memos.Store(t.task.Memos)
	if p, err = s.problem(ctx, t.task.Problem); err != nil {
		return p, err
	}
	if start := t.task.Start; start != nil && len(start) != p.Problem.NumVariables() {
		return p, taskError{errors.New("the task's start does not fit its problem")}
	}
	if t.open, err = checked(t.task.Open, p); err != nil {
		return p, taskError{err}
	}
	return p, s.job.Persist(ctx, func() error { return catchUp(ctx, s.job, p, t) })
}

// catchUp gives a turn the job's best solution, if it has one.
func catchUp(ctx context.Context, job *broker.Job, p wire.Parcel, t *turn) error {
	entry, err := job.Best(ctx)
	t.receive(p.Problem, findIn(entry.Body))
	return err
}

// storedMemos returns the job's memos with their solution, or none if they cannot be had.
func storedMemos(ctx context.Context, job *broker.Job, p wire.Parcel) *checkpoint.Data {
	b, _ := job.Fetch(ctx, memosObject)
	if d, err := checked(b, p); err == nil {
		return d
	}
	return new(checkpoint.Data)
}

// checked decodes a checkpoint of p.
func checked(b []byte, p wire.Parcel) (*checkpoint.Data, error) {
	d, err := checkpoint.Decode(b)
	if err != nil {
		return nil, err
	}
	return d, d.Check(p.Problem, p.Fingerprint)
}

func decodeTask(body []byte) (t task, err error) {
	err = json.Unmarshal(body, &t)
	if t.Version != version {
		return t, fmt.Errorf("a worker speaks version %d of the protocol, and the task is in version %d", version, t.Version)
	}
	return t, err
}

// exchange keeps a turn and its job at the better of their solutions, in the background.
// A solution passed to found takes the place of any that is still waiting. The report
// carries the last one in any case.
func exchange(ctx context.Context, job *broker.Job, p wire.Parcel, t *turn) (found func(find), stop func()) {
	latest := make(chan find, 1)
	var background sync.WaitGroup
	background.Go(func() {
		for {
			select {
			case <-t.behind:
				_ = catchUp(ctx, job, p, t)
			case solution, more := <-latest:
				if !more {
					return
				}
				_ = share(ctx, job, p.Problem, solution)
			}
		}
	})
	found = func(solution find) {
		select {
		case <-latest:
		default:
		}
		latest <- solution
	}
	return found, func() {
		close(latest)
		background.Wait()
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
