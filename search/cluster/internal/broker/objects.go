package broker

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"slices"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// maxChunk is the object store's own default.
const maxChunk = 128 << 10

// Store replaces an object. If it fails, the old object stays. The client's own Put
// cannot promise that: it names the new chunks before it knows that they are stored.
func (j *Job) Store(ctx context.Context, name string, content []byte) error {
	old, err := j.describe(ctx, name)
	if err != nil && !errors.Is(err, ErrGone) {
		return err
	}
	bucket := storePrefix + j.name
	info := jetstream.ObjectInfo{
		ObjectMeta: jetstream.ObjectMeta{Name: name}, Bucket: bucket, NUID: rand.Text(),
		Size: uint64(len(content)), Digest: digestOf(content),
	}
	for chunk := range slices.Chunk(content, min(maxChunk, j.room())) {
		if _, err := j.publish(ctx, &nats.Msg{Subject: chunkPrefix(bucket) + info.NUID, Data: chunk}); err != nil {
			j.dropChunks(ctx, info.NUID)
			return err
		}
		info.Chunks++
	}
	msg := nats.NewMsg(infoPrefix(bucket) + base64.URLEncoding.EncodeToString([]byte(name)))
	msg.Header.Set(jetstream.MsgRollup, jetstream.MsgRollupSubject)
	if msg.Data, err = json.Marshal(info); err == nil {
		_, err = j.publish(ctx, msg)
	}
	switch {
	case err == nil && old != nil:
		j.dropChunks(ctx, old.NUID)
	case Refused(err): // after any other error, either object may be the one in force
		j.dropChunks(ctx, info.NUID)
	}
	return err
}

func (j *Job) dropChunks(ctx context.Context, id string) {
	ctx, cancel := j.limit(ctx, 0)
	defer cancel()
	_ = j.chunks.Purge(ctx, jetstream.WithPurgeSubject(chunkPrefix(storePrefix+j.name)+id)) // or else they go with the job
}

// describe returns what the server knows of an object, or ErrGone.
func (j *Job) describe(ctx context.Context, name string) (*jetstream.ObjectInfo, error) {
	call, cancel := j.limit(ctx, 0)
	defer cancel()
	info, err := j.objects.GetInfo(call, name)
	if errors.Is(err, jetstream.ErrObjectNotFound) || errors.Is(err, jetstream.ErrBucketNotFound) {
		return nil, ErrGone
	}
	return info, j.explain(ctx, err)
}

// Has reports whether an object is known to exist.
func (j *Job) Has(ctx context.Context, name string) bool {
	_, err := j.describe(ctx, name)
	return err == nil
}

// Fetch returns an object, or ErrGone if it is missing or damaged. The client's own Get
// would wait for a chunk that is lost, and cannot be canceled meanwhile.
func (j *Job) Fetch(ctx context.Context, name string) (content []byte, err error) {
	info, err := j.describe(ctx, name)
	if err != nil {
		return nil, err
	}
	next := uint64(1)
	for range info.Chunks {
		call, cancel := j.limit(ctx, maxChunk)
		chunk, err := j.chunks.GetMsg(call, next, jetstream.WithGetMsgSubject(chunkPrefix(info.Bucket)+info.NUID))
		if cancel(); errors.Is(err, jetstream.ErrMsgNotFound) {
			return nil, ErrGone
		} else if err != nil {
			return nil, j.explain(ctx, err)
		}
		content, next = append(content, chunk.Data...), chunk.Sequence+1
	}
	if digestOf(content) != info.Digest {
		return nil, ErrGone
	}
	return content, nil
}

func digestOf(content []byte) string {
	sum := sha256.New()
	sum.Write(content)
	return jetstream.GetObjectDigestValue(sum)
}
