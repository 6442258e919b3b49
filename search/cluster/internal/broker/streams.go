package broker

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	// replicas is the fewest that outlast the loss of one.
	replicas = 3
	// mostQuota is what streams take their shares of if the account has more, or no limit.
	mostQuota = 4 << 30
)

// A layout is the configuration of a stream.
type layout struct {
	jetstream.StreamConfig
	// If the account requires a limit on each stream, it gets one part in so many of the quota.
	divisor int64
}

func queueLayout(name, subject string) layout {
	return layout{jetstream.StreamConfig{Name: name, Subjects: []string{subject}, Retention: jetstream.WorkQueuePolicy}, 32}
}

// Buckets are streams as NATS lays them out, but without direct reads, which a replica
// that lags could answer.

func keysLayout(bucket string) layout {
	return layout{jetstream.StreamConfig{
		Name: keysPrefix + bucket, Subjects: []string{"$KV." + bucket + ".>"}, MaxMsgsPerSubject: 1, AllowRollup: true, DenyDelete: true,
	}, 64}
}

func objectsLayout(bucket string) layout {
	return layout{jetstream.StreamConfig{
		Name: "OBJ_" + bucket, Subjects: []string{chunkPrefix(bucket) + ">", infoPrefix(bucket) + ">"}, AllowRollup: true,
	}, 8}
}

const keysPrefix = "KV_"

func chunkPrefix(bucket string) string { return "$O." + bucket + ".C." }
func infoPrefix(bucket string) string  { return "$O." + bucket + ".M." }

// ensure returns a stream, and whether this call created it. One that exists keeps the
// limits that an operator may have given it. Either gets replicas if the server can.
func (b *Broker) ensure(ctx context.Context, l layout) (stream jetstream.Stream, created bool, err error) {
	call, cancel := b.limit(ctx, 0)
	defer cancel()
	clustered := b.conn.ConnectedClusterName() != ""
	if stream, err = b.js.Stream(call, l.Name); err == nil && clustered && stream.CachedInfo().Config.Replicas == 1 {
		config := stream.CachedInfo().Config
		config.Replicas = replicas
		_, _ = b.js.UpdateStream(call, config) // or else it serves as it is
	}
	if !errors.Is(err, jetstream.ErrStreamNotFound) {
		return stream, false, err
	}
	if clustered {
		stream, err = b.create(ctx, l, replicas)
	}
	// It is still missing if the server is alone, or has refused the replicas.
	if _, answered := errors.AsType[*jetstream.APIError](err); answered && !hasCode(err, codeNoLeader) {
		stream, err = b.create(ctx, l, 1)
	}
	if hasCode(err, jetstream.JSErrCodeStreamNameInUse, codeSubjectsOverlap) { // another may have been quicker
		if theirs, missing := b.js.Stream(call, l.Name); missing == nil {
			return theirs, false, nil
		}
	}
	return stream, err == nil, err
}

func (b *Broker) create(ctx context.Context, l layout, replicas int) (jetstream.Stream, error) {
	ctx, cancel := b.limit(ctx, 0)
	defer cancel()
	l.Replicas, l.Storage, l.Discard = replicas, jetstream.FileStorage, jetstream.DiscardNew
	l.Description = rand.Text() // or else two that create it at once would both succeed
	stream, err := b.js.CreateStream(ctx, l.StreamConfig)
	if !hasCode(err, codeNeedsMaxBytes) {
		return stream, err
	}
	account, err := b.js.AccountInfo(ctx)
	if err != nil {
		return nil, err
	}
	limits, copies := account.Limits, int64(replicas)
	if tier, ok := account.Tiers[fmt.Sprint("R", replicas)]; ok { // whose quota counts one replica only
		limits, copies = tier.Limits, 1
	}
	l.MaxBytes = within(within(mostQuota, limits.MaxStore/copies)/l.divisor, limits.StoreMaxStreamBytes)
	return b.js.CreateStream(ctx, l.StreamConfig)
}

// within returns the lesser of n and a limit, of which there is none unless it is positive.
func within(n, limit int64) int64 {
	if limit > 0 {
		return min(n, limit)
	}
	return n
}
