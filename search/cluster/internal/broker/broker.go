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
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// slowestLink, in bytes a second, gives a transfer the further time it needs.
	slowestLink = 256 << 10
	// retryPause is the wait between attempts.
	retryPause = 100 * time.Millisecond
)

// Timing is how long things may take.
type Timing struct {
	// Call limits one request to the server.
	Call time.Duration
	// Pull limits a wait for a message, because a server that restarts forgets who was waiting.
	Pull time.Duration
	// AckWait is how long the server waits to hear from the holder of a message
	// before it delivers the message again.
	AckWait time.Duration
	// Patience is how long a server may answer and yet fail every attempt.
	Patience time.Duration
}

// Usual returns the timing for real networks.
func Usual() Timing {
	return Timing{Call: 3 * time.Second, Pull: 2 * time.Second, AckWait: 5 * time.Second, Patience: 30 * time.Second}
}

// A Broker is a connection to JetStream.
type Broker struct {
	Timing
	conn  *nats.Conn
	js    jetstream.JetStream
	tasks jetstream.Stream
	queue jetstream.Consumer
}

// Open creates the queue of tasks, unless it exists. It waits for a connection
// that is down, and fails at once if the server has no JetStream.
func Open(ctx context.Context, conn *nats.Conn, timing Timing) (*Broker, error) {
	js, err := jetstream.New(conn)
	if err != nil {
		return nil, err
	}
	b := &Broker{Timing: timing, conn: conn, js: js}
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
func (b *Broker) limit(ctx context.Context, bytes int) (context.Context, context.CancelFunc) {
	return context.WithTimeout(ctx, b.Call+time.Duration(bytes/slowestLink)*time.Second)
}

// publish returns the sequence number under which the server has stored a message.
func (b *Broker) publish(ctx context.Context, msg *nats.Msg) (uint64, error) {
	ctx, cancel := b.limit(ctx, len(msg.Data))
	defer cancel()
	ack, err := b.js.PublishMsg(ctx, msg, jetstream.WithRetryAttempts(0))
	if err != nil {
		return 0, err
	}
	return ack.Sequence, nil
}
