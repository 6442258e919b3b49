package broker

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"errors"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	storePrefix   = "softac-job-"    // and the job's name, for its stream and its two buckets
	recallSubject = "softac.recall." // and the job's name
	bestKey       = "best"

	// headroom is what a message leaves of the server's limit for its headers.
	headroom = 1 << 10
	// reference starts a message that is the name of the object with its body.
	// No body may start with it.
	reference = "@"
)

// A Job is what one search keeps on the server.
type Job struct {
	*Broker
	name    string
	keys    jetstream.KeyValue
	objects jetstream.ObjectStore
	chunks  jetstream.Stream   // of the objects
	reports jetstream.Consumer // the owner's only

	// Inherited says that the job was on the server before its owner claimed it.
	Inherited bool
}

// Join returns a job that exists, for a worker.
func (b *Broker) Join(ctx context.Context, name string) (*Job, error) {
	ctx, cancel := b.limit(ctx, 0)
	defer cancel()
	j := &Job{Broker: b, name: name}
	var errs [3]error
	j.keys, errs[0] = b.js.KeyValue(ctx, storePrefix+name)
	j.objects, errs[1] = b.js.ObjectStore(ctx, storePrefix+name)
	j.chunks, errs[2] = b.js.Stream(ctx, objectsLayout(storePrefix+name).Name)
	err := cmp.Or(errs[:]...)
	if errors.Is(err, jetstream.ErrBucketNotFound) || errors.Is(err, jetstream.ErrInvalidBucketName) || errors.Is(err, jetstream.ErrStreamNotFound) {
		return nil, ErrGone
	}
	return j, err
}

// explain returns ErrGone in place of an error that comes of the job's removal.
func (j *Job) explain(ctx context.Context, err error) error {
	if err == nil || Refused(err) {
		return err
	}
	ctx, cancel := j.limit(ctx, 0)
	defer cancel()
	if _, missing := j.js.Stream(ctx, storePrefix+j.name); errors.Is(missing, jetstream.ErrStreamNotFound) {
		return ErrGone
	}
	return err
}

// room returns the size of the largest body that fits a message.
func (j *Job) room() int {
	most := int(j.conn.MaxPayload())
	return max(most-headroom, most/2, 1)
}

// wrap returns the message for a body: itself, or a reference if it is too large.
func (j *Job) wrap(ctx context.Context, body []byte) ([]byte, error) {
	if len(body) <= j.room() {
		return body, nil
	}
	name := reference + rand.Text()
	return []byte(name), j.Store(ctx, name, body)
}

func (j *Job) unwrap(ctx context.Context, message []byte) ([]byte, error) {
	if !bytes.HasPrefix(message, []byte(reference)) {
		return message, nil
	}
	return j.Fetch(ctx, string(message))
}

func (j *Job) discard(ctx context.Context, message []byte) {
	if bytes.HasPrefix(message, []byte(reference)) {
		ctx, cancel := j.limit(ctx, 0)
		defer cancel()
		_ = j.objects.Delete(ctx, string(message)) // or else it goes with the job
	}
}

// An Entry is a version of the job's best solution. The zero value is none.
type Entry struct {
	Body     []byte // nil if there is no solution, or it is lost
	Revision uint64
	message  []byte
}

// Best returns the entry that holds the best solution.
func (j *Job) Best(ctx context.Context) (Entry, error) {
	call, cancel := j.limit(ctx, j.room())
	defer cancel()
	entry, err := j.keys.Get(call, bestKey)
	if errors.Is(err, jetstream.ErrKeyNotFound) {
		return Entry{}, nil
	} else if err != nil {
		return Entry{}, j.explain(ctx, err)
	}
	body, err := j.unwrap(ctx, entry.Value())
	if err != nil && !errors.Is(err, ErrGone) {
		return Entry{}, err
	}
	return Entry{body, entry.Revision(), entry.Value()}, nil
}

// Improve makes body the best solution by compare-and-swap, unless the entry
// holds one that it does not beat.
func (j *Job) Improve(ctx context.Context, body []byte, beats func(current []byte) bool) error {
	for {
		current, err := j.Best(ctx)
		if err != nil || !beats(current.Body) {
			return err
		}
		message, err := j.wrap(ctx, body)
		if err == nil {
			err = j.swap(ctx, bestKey, message, current.Revision)
		}
		switch {
		case err == nil:
			j.discard(ctx, current.message)
			return nil
		case !isConflict(err):
			return j.explain(ctx, err)
		}
		j.discard(ctx, message)
	}
}

// swap sets a key that is at the given revision, or is absent if that is 0.
func (j *Job) swap(ctx context.Context, key string, value []byte, revision uint64) (err error) {
	ctx, cancel := j.limit(ctx, len(value))
	defer cancel()
	if revision == 0 {
		_, err = j.keys.Create(ctx, key, value)
	} else {
		_, err = j.keys.Update(ctx, key, value, revision)
	}
	return err
}

func isConflict(err error) bool {
	return errors.Is(err, jetstream.ErrKeyExists) || errors.Is(err, jetstream.ErrKeyRevisionMismatch)
}

// Announce sends a message to the workers that listen to the job now. It is not
// stored, and may be lost.
func (j *Job) Announce(body []byte) { _ = j.conn.Publish(recallSubject+j.name, body) }

// Listen passes what is announced to hear, on another goroutine, until stop is called.
func (j *Job) Listen(hear func(body []byte)) (stop func()) {
	sub, err := j.conn.Subscribe(recallSubject+j.name, func(msg *nats.Msg) { hear(msg.Data) })
	if err != nil {
		return func() {} // as if every message were lost
	}
	return func() { _ = sub.Unsubscribe() }
}
