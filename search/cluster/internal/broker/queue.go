package broker

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	taskStream    = "softac-tasks"
	taskSubject   = "softac.task."   // and the job's name
	reportSubject = "softac.report." // likewise
	consumerName  = "softac"
	idHeader      = "Softac-Task"

	// maxWaiting replaces the server's default of 512 waiting workers.
	maxWaiting = 1 << 16
)

func (b *Broker) createQueue(ctx context.Context, name, subject string) (jetstream.Stream, jetstream.Consumer, error) {
	stream, created, err := b.ensure(ctx, queueLayout(name, subject))
	if lacksJetStream(err) && b.queue == nil { // later, it is a server that is shutting down
		err = fmt.Errorf("%w: %w", errNoJetStream, err)
	}
	if err != nil {
		return nil, nil, err
	}
	if !created {
		b.awaitConsumer(ctx, stream)
	}
	ctx, cancel := b.limit(ctx, 0)
	defer cancel()
	consumer, err := stream.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
		Durable: consumerName, AckPolicy: jetstream.AckExplicitPolicy, AckWait: b.AckWait,
		MaxDeliver: -1, MaxAckPending: -1, MaxWaiting: maxWaiting,
	})
	return stream, consumer, err
}

// awaitConsumer gives whoever created a queue some time to finish it. nats-server 2.9.10 shows
// a stream before it is whole, and a consumer that is added then never delivers anything.
func (b *Broker) awaitConsumer(ctx context.Context, queue jetstream.Stream) {
	ctx, cancel := b.limit(ctx, 0)
	defer cancel()
	for {
		if _, err := queue.Consumer(ctx, consumerName); !errors.Is(err, jetstream.ErrConsumerNotFound) {
			return
		}
		time.Sleep(retryPause / 10)
	}
}

// restoreQueue creates the queue of tasks again, if the server has lost it.
func (b *Broker) restoreQueue(ctx context.Context) error {
	_, _, err := b.createQueue(ctx, taskStream, taskSubject+"*")
	return err
}

// A Delivery is a message that is delivered again unless it is acknowledged.
type Delivery struct {
	Job, ID string // of the task that it is, or reports on
	msg     jetstream.Msg
	ackWait time.Duration
}

// NextTask waits a while for a task of any job, and returns nil if none comes.
func (b *Broker) NextTask(ctx context.Context) (*Delivery, error) {
	d, err := b.pull(ctx, b.queue, taskSubject)
	if err != nil && !Final(err) && ctx.Err() == nil {
		err = errors.Join(err, b.restoreQueue(ctx))
	}
	return d, err
}

func (b *Broker) pull(ctx context.Context, queue jetstream.Consumer, prefix string) (*Delivery, error) {
	ctx, cancel := context.WithTimeout(ctx, b.Pull)
	defer cancel()
	denied := b.watchPermissions()
	msg, err := queue.Next(jetstream.FetchContext(ctx))
	switch {
	case err != nil && denied() != nil:
		return nil, denied()
	case errors.Is(err, nats.ErrTimeout) || errors.Is(err, context.DeadlineExceeded):
		return nil, nil
	case err != nil:
		return nil, err
	}
	return &Delivery{strings.TrimPrefix(msg.Subject(), prefix), msg.Headers().Get(idHeader), msg, b.AckWait}, nil
}

// Hold keeps the message from being delivered again, until release is called.
func (d *Delivery) Hold() (release func()) {
	done := make(chan struct{})
	var holder sync.WaitGroup
	holder.Go(func() {
		for tick := time.Tick(d.ackWait / 5); ; {
			select {
			case <-done:
				return
			case <-tick:
				_ = d.msg.InProgress() // at worst the task is done twice
			}
		}
	})
	return func() {
		close(done)
		holder.Wait()
	}
}

// Ack removes the message from its queue. If that fails, it comes again.
func (d *Delivery) Ack() { _ = d.msg.Ack() }

// Decline has the message delivered again, at once if the server hears of it.
func (d *Delivery) Decline() { _ = d.msg.Nak() }

// A Ticket is the place of a task in the queue.
type Ticket struct {
	id       string
	sequence uint64
}

// A Load is the state of the queue of tasks at one moment.
type Load struct {
	Idle             int // the workers that wait for a task
	delivered, acked uint64
}

// Load returns the state of the queue of tasks.
func (b *Broker) Load(ctx context.Context) (Load, error) {
	ctx, cancel := b.limit(ctx, 0)
	defer cancel()
	queue, err := b.js.Consumer(ctx, taskStream, consumerName) // Info would write to the shared handle
	if err != nil {
		return Load{}, err
	}
	info := queue.CachedInfo()
	return Load{info.NumWaiting, info.Delivered.Stream, info.AckFloor.Stream}, nil
}

// Taken reports whether a worker had been given the task.
func (l Load) Taken(t Ticket) bool { return t.sequence <= l.delivered }

// Holds reports whether the queue will still deliver the task, unless a worker
// acknowledges it.
func (b *Broker) Holds(ctx context.Context, l Load, t Ticket) (bool, error) {
	if t.sequence <= l.acked {
		return false, nil
	}
	ctx, cancel := b.limit(ctx, int(b.conn.MaxPayload()))
	defer cancel()
	msg, err := b.tasks.GetMsg(ctx, t.sequence)
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return false, nil
	}
	return err == nil && msg.Header.Get(idHeader) == t.id, err // a server that lost messages reuses their numbers
}

// SendTask queues a task.
func (j *Job) SendTask(ctx context.Context, id string, body []byte) (Ticket, error) {
	sequence, err := j.send(ctx, taskSubject, id, body)
	return Ticket{id, sequence}, err
}

// SendReport queues the report on a task. If it succeeds, the server has stored it.
func (j *Job) SendReport(ctx context.Context, id string, body []byte) error {
	_, err := j.send(ctx, reportSubject, id, body)
	return j.explain(ctx, err)
}

func (j *Job) send(ctx context.Context, prefix, id string, body []byte) (uint64, error) {
	body, err := j.wrap(ctx, body)
	if err != nil {
		return 0, err
	}
	return j.publish(ctx, &nats.Msg{Subject: prefix + j.name, Header: nats.Header{idHeader: {id}}, Data: body})
}

// NextReport waits a while for a report, and returns nil if none comes. The job
// must have come from Claim.
func (j *Job) NextReport(ctx context.Context) (*Delivery, error) {
	return j.pull(ctx, j.reports, reportSubject)
}

// Body returns what was sent in a task or report of the job.
func (j *Job) Body(ctx context.Context, d *Delivery) ([]byte, error) {
	return j.unwrap(ctx, d.msg.Data())
}

// Finish acknowledges a task or report of the job, and frees what it stored.
func (j *Job) Finish(ctx context.Context, d *Delivery) {
	d.Ack()
	j.discard(ctx, d.msg.Data())
}

// Withdraw removes the job's tasks from the queue.
func (j *Job) Withdraw(ctx context.Context) error { return j.withdraw(ctx, j.name) }

func (b *Broker) withdraw(ctx context.Context, job string) error {
	ctx, cancel := b.limit(ctx, 0)
	defer cancel()
	return b.tasks.Purge(ctx, jetstream.WithPurgeSubject(taskSubject+job))
}
