package broker

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	ownerKey     = "owner"
	ownerSubject = "softac.owner." // and an owner's id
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

// claim leaves nothing behind of a new job that the server refuses.
func (o *Owner) claim(ctx context.Context, name string) (*Job, error) {
	_, created, err := o.ensure(ctx, keysLayout(storePrefix+name))
	if err != nil {
		return nil, err
	}
	j := &Job{Broker: o.Broker, name: name, Inherited: !created}
	if err = o.furnish(ctx, j); err != nil && created && (Refused(err) || ctx.Err() != nil) {
		late, cancel := context.WithTimeout(context.WithoutCancel(ctx), o.Pull)
		defer cancel()
		_ = o.Remove(late, j) // or else a later search sees to it
	}
	return j, err
}

// furnish takes a job whose keys exist, and creates the rest of it.
func (o *Owner) furnish(ctx context.Context, j *Job) (err error) {
	bucket := storePrefix + j.name
	if j.keys, err = o.keysOf(ctx, j.name); err != nil {
		return err
	}
	if err := o.Renew(ctx, j); err != nil {
		return err
	}
	if j.chunks, _, err = o.ensure(ctx, objectsLayout(bucket)); err != nil {
		return err
	}
	if _, j.reports, err = o.createQueue(ctx, bucket, reportSubject+j.name); err != nil {
		return err
	}
	ctx, cancel := o.limit(ctx, 0)
	defer cancel()
	j.objects, err = o.js.ObjectStore(ctx, bucket)
	return err
}

func (b *Broker) keysOf(ctx context.Context, job string) (jetstream.KeyValue, error) {
	ctx, cancel := b.limit(ctx, 0)
	defer cancel()
	return b.js.KeyValue(ctx, storePrefix+job)
}

// Renew records that o owns the job now, unless a living other does.
func (o *Owner) Renew(ctx context.Context, j *Job) error {
	revision, err := o.mayOwn(ctx, j.keys)
	if err != nil {
		return err
	}
	if err = j.swap(ctx, ownerKey, []byte(o.id), revision); isConflict(err) {
		return errors.New("the job's owner changed while it was read") // the next attempt sees to whom
	}
	return err
}

// mayOwn returns the revision of a job's entry for its owner, or errTaken.
func (o *Owner) mayOwn(ctx context.Context, keys jetstream.KeyValue) (uint64, error) {
	call, cancel := o.limit(ctx, 0)
	defer cancel()
	switch entry, err := keys.Get(call, ownerKey); {
	case errors.Is(err, jetstream.ErrKeyNotFound):
		return 0, nil
	case err != nil:
		return 0, err
	case string(entry.Value()) != o.id && o.lives(ctx, string(entry.Value())):
		return 0, errTaken
	default:
		return entry.Revision(), nil
	}
}

// lives reports whether an owner answers.
func (b *Broker) lives(ctx context.Context, owner string) bool {
	return owner != "" && b.ask(ctx, ownerSubject+owner) != nil
}

// Remove deletes a job from the server, unless another owns it by now. It stores
// nothing, so it works when there is no room.
func (o *Owner) Remove(ctx context.Context, j *Job) error {
	keys, err := o.keysOf(ctx, j.name)
	if err == nil {
		_, err = o.mayOwn(ctx, keys)
	}
	if err != nil {
		return err
	}
	return o.remove(ctx, j.name)
}
