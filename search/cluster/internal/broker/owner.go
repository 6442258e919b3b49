package broker

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	ownerKey     = "owner"
	ownerSubject = "softac.owner." // and an owner's id

	// Abandoned is how long a job may go without an owner before Sweep removes it.
	Abandoned = 24 * time.Hour
)

var errTaken = errors.New("the job has another owner")

// An Owner is a coordinator. It answers on a subject of its own while it lives,
// so that another can tell a running job from one to carry on.
//
// Two owners of one job would take each other's reports, and so both be slow.
// Neither would be wrong.
type Owner struct {
	*Broker
	id      string
	answers *nats.Subscription
}

// NewOwner returns an owner, which the caller must Close.
func (b *Broker) NewOwner() (*Owner, error) {
	o := &Owner{Broker: b, id: rand.Text()}
	var err error
	o.answers, err = b.conn.Subscribe(ownerSubject+o.id, func(ping *nats.Msg) { _ = ping.Respond(nil) })
	return o, err
}

// Close gives up the owner's jobs, and leaves them on the server.
func (o *Owner) Close() { _ = o.answers.Unsubscribe() }

// Claim takes the first of the jobs name-0, name-1, ... that has no other living
// owner, and creates whatever the server lacks of it. It tries old first, if
// that is not nil.
func (o *Owner) Claim(ctx context.Context, name string, old *Job) (*Job, error) {
	if err := o.restoreQueue(ctx); err != nil {
		return nil, err
	}
	var j *Job
	err := errTaken
	if old != nil {
		j, err = o.claim(ctx, old.name)
	}
	for i := 0; errors.Is(err, errTaken); i++ {
		j, err = o.claim(ctx, fmt.Sprintf("%s-%d", name, i))
	}
	return j, err
}

func (o *Owner) claim(ctx context.Context, name string) (*Job, error) {
	j := &Job{Broker: o.Broker, name: name}
	call, cancel := limit(ctx, 0)
	defer cancel()
	var err error
	if j.keys, err = o.js.CreateKeyValue(call, jetstream.KeyValueConfig{Bucket: storePrefix + name}); err != nil {
		return nil, err
	}
	if err := o.Renew(ctx, j); err != nil {
		return nil, err
	}
	call, cancel = limit(ctx, 0)
	defer cancel()
	if j.objects, err = o.js.CreateObjectStore(call, jetstream.ObjectStoreConfig{Bucket: storePrefix + name}); err != nil {
		return nil, err
	}
	_, j.reports, err = o.createQueue(ctx, storePrefix+name, reportSubject+name)
	return j, err
}

// Renew records that o owns the job now, unless a living other does.
func (o *Owner) Renew(ctx context.Context, j *Job) error {
	entry, err := j.owner(ctx)
	var revision uint64
	switch {
	case errors.Is(err, jetstream.ErrKeyNotFound):
	case err != nil:
		return err
	case string(entry.Value()) != o.id && o.lives(ctx, string(entry.Value())):
		return errTaken
	default:
		revision = entry.Revision()
	}
	if err = j.swap(ctx, ownerKey, []byte(o.id), revision); isConflict(err) {
		return errTaken
	}
	return err
}

func (j *Job) owner(ctx context.Context) (jetstream.KeyValueEntry, error) {
	ctx, cancel := limit(ctx, 0)
	defer cancel()
	return j.keys.Get(ctx, ownerKey)
}

// lives reports whether an owner answers.
func (b *Broker) lives(ctx context.Context, owner string) bool {
	ctx, cancel := limit(ctx, 0)
	defer cancel()
	_, err := b.conn.RequestWithContext(ctx, ownerSubject+owner, nil)
	return err == nil
}

// Remove deletes a job from the server, unless another owns it by now.
func (o *Owner) Remove(ctx context.Context, j *Job) error {
	if err := o.Renew(ctx, j); err != nil {
		return err
	}
	return o.remove(ctx, j.name)
}

// remove deletes the owner's bucket last, so that Sweep can finish the work.
func (b *Broker) remove(ctx context.Context, job string) error {
	ctx, cancel := limit(ctx, 0)
	defer cancel()
	name := storePrefix + job
	for _, err := range []error{b.withdraw(ctx, job), b.js.DeleteStream(ctx, name), b.js.DeleteObjectStore(ctx, name)} {
		if err != nil && !errors.Is(err, jetstream.ErrStreamNotFound) && !errors.Is(err, jetstream.ErrBucketNotFound) {
			return err
		}
	}
	return b.js.DeleteKeyValue(ctx, name)
}

// Sweep removes the jobs that were last renewed before the given time, and
// whose owner does not answer.
func (b *Broker) Sweep(ctx context.Context, before time.Time) error {
	call, cancel := limit(ctx, 0)
	defer cancel()
	var jobs []*Job
	buckets := b.js.KeyValueStoreNames(call)
	for bucket := range buckets.Name() {
		if name, ours := strings.CutPrefix(bucket, storePrefix); ours {
			jobs = append(jobs, &Job{Broker: b, name: name})
		}
	}
	err := buckets.Error()
	for _, j := range jobs {
		if j.abandoned(ctx, before) {
			err = errors.Join(err, b.remove(ctx, j.name))
		}
	}
	return err
}

func (j *Job) abandoned(ctx context.Context, before time.Time) bool {
	call, cancel := limit(ctx, 0)
	defer cancel()
	var err error
	if j.keys, err = j.js.KeyValue(call, storePrefix+j.name); err != nil {
		return false
	}
	entry, err := j.owner(ctx)
	return err == nil && entry.Created().Before(before) && !j.lives(ctx, string(entry.Value()))
}
