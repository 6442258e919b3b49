// Package broker is how a cluster uses NATS JetStream. It moves and stores
// bytes, and knows nothing of what they mean.
//
// All jobs share one work queue of tasks, so a worker need not look for them.
// Each job has a work queue of reports, an object store, and a key-value bucket.
//
// Everything here is safe for concurrent use, and every call has a time limit.
package broker

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// callTimeout limits one request to the server.
	callTimeout = 3 * time.Second
	// slowestLink, in bytes a second, gives a transfer the further time it needs.
	slowestLink = 256 << 10
	// patience is how long a server may be connected and yet fail every attempt.
	patience = 30 * time.Second
	// retryPause is the wait between attempts.
	retryPause = 100 * time.Millisecond
)

// ErrGone says that a job, or something that it stored, no longer exists.
var ErrGone = errors.New("it has been removed from the server")

// A Broker is a connection to JetStream.
type Broker struct {
	conn  *nats.Conn
	js    jetstream.JetStream
	tasks jetstream.Stream
	queue jetstream.Consumer
}

// Open creates the queue of tasks, unless it exists. It waits for a connection
// that is down, and fails at once if the server has no JetStream.
func Open(ctx context.Context, conn *nats.Conn) (*Broker, error) {
	js, err := jetstream.New(conn)
	if err != nil {
		return nil, err
	}
	b := &Broker{conn: conn, js: js}
	err = b.Persist(ctx, func() (err error) {
		b.tasks, b.queue, err = b.createQueue(ctx, taskStream, taskSubject+"*")
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("creating the queue of tasks: %w", err)
	}
	return b, nil
}

// limit returns the context of a call that moves so many bytes.
func limit(ctx context.Context, bytes int) (context.Context, context.CancelFunc) {
	return context.WithTimeout(ctx, callTimeout+time.Duration(bytes/slowestLink)*time.Second)
}

// An Outage is a run of failed attempts. The zero value is none.
type Outage struct{ since time.Time }

// Try calls op if the connection is up, and reports whether op succeeded. It
// returns an error only when further attempts are of no use. A connection that
// is down is waited for as long as it tries to reconnect.
func (b *Broker) Try(o *Outage, op func() error) (done bool, err error) {
	if b.conn.IsClosed() {
		return false, errors.Join(nats.ErrConnectionClosed, b.conn.LastError())
	}
	if b.conn.IsConnected() {
		if err = op(); isFinal(err) {
			return false, err
		}
		done = err == nil
	}
	switch {
	case done || !b.conn.IsConnected():
		*o = Outage{}
	case o.since.IsZero():
		o.since = time.Now()
	case time.Since(o.since) > patience:
		return false, errors.Join(fmt.Errorf("the server has failed every request for %v: %w", patience, err), b.conn.LastError())
	}
	return done, nil
}

func isFinal(err error) bool {
	return errors.Is(err, ErrGone) || errors.Is(err, errNoJetStream) || errors.Is(err, nats.ErrMaxPayload)
}

// Persist tries op until it succeeds, Try gives up, or ctx ends.
func (b *Broker) Persist(ctx context.Context, op func() error) error {
	var outage Outage
	for ctx.Err() == nil {
		if done, err := b.Try(&outage, op); done || err != nil {
			return err
		}
		select {
		case <-ctx.Done():
		case <-time.After(retryPause):
		}
	}
	return ctx.Err()
}
