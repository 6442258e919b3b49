package broker

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// Abandoned is how long a job may go without an owner before Sweep removes it.
const Abandoned = 24 * time.Hour

// Sweep removes the jobs that were last renewed before the given time, and
// whose owner does not answer.
func (b *Broker) Sweep(ctx context.Context, before time.Time) error {
	jobs, err := b.list(ctx)
	for _, j := range jobs {
		if j.renewed.Before(before) && !b.lives(ctx, j.owner) {
			err = errors.Join(err, b.remove(ctx, j.name))
		}
	}
	return err
}

// Evict makes room by removing the job that has been longest without an owner, however
// short a time that is, apart from those that Claim would take under the given name.
// It reports whether it removed one.
func (b *Broker) Evict(ctx context.Context, spared string) bool {
	jobs, _ := b.list(ctx)
	for _, j := range jobs {
		if !strings.HasPrefix(j.name, spared+"-") && !b.lives(ctx, j.owner) && b.Answers(ctx) {
			return b.remove(ctx, j.name) == nil
		}
	}
	return false
}

// A listing is a job on the server.
type listing struct {
	name    string
	owner   string // empty if its claim was never recorded
	renewed time.Time
}

// list returns the jobs that it can read, least recently renewed first.
func (b *Broker) list(ctx context.Context) (jobs []listing, err error) {
	call, cancel := b.limit(ctx, 0)
	defer cancel()
	streams := b.js.ListStreams(call, jetstream.WithStreamListSubject("$KV.*.>"))
	for info := range streams.Info() {
		if name, ours := strings.CutPrefix(info.Config.Name, keysPrefix+storePrefix); ours {
			jobs = append(jobs, listing{name: name, renewed: info.Created})
		}
	}
	var read []listing
	for _, j := range jobs {
		if b.readOwner(ctx, &j) == nil {
			read = append(read, j)
		}
	}
	slices.SortFunc(read, func(a, b listing) int { return a.renewed.Compare(b.renewed) })
	return read, streams.Err()
}

func (b *Broker) readOwner(ctx context.Context, j *listing) error {
	keys, err := b.keysOf(ctx, j.name)
	if err != nil {
		return err
	}
	ctx, cancel := b.limit(ctx, 0)
	defer cancel()
	entry, err := keys.Get(ctx, ownerKey)
	if err == nil {
		j.owner, j.renewed = string(entry.Value()), entry.Created()
	} else if !errors.Is(err, jetstream.ErrKeyNotFound) {
		return err
	}
	return nil
}

// remove deletes the owner's bucket last, so that Sweep can finish the work.
func (b *Broker) remove(ctx context.Context, job string) error {
	if err := b.withdraw(ctx, job); err != nil && !errors.Is(err, jetstream.ErrStreamNotFound) {
		return err
	}
	name := storePrefix + job
	ctx, cancel := b.limit(ctx, 0)
	defer cancel()
	for _, stream := range [...]string{name, objectsLayout(name).Name, keysLayout(name).Name} {
		if err := b.js.DeleteStream(ctx, stream); err != nil && !errors.Is(err, jetstream.ErrStreamNotFound) {
			return err
		}
	}
	return nil
}
