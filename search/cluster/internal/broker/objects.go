package broker

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"io"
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
	bucket, sum := storePrefix+j.name, sha256.New()
	sum.Write(content)
	info := jetstream.ObjectInfo{
		ObjectMeta: jetstream.ObjectMeta{Name: name}, Bucket: bucket, NUID: rand.Text(),
		Size: uint64(len(content)), Digest: jetstream.GetObjectDigestValue(sum),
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

// Fetch returns an object, or ErrGone if it is missing or damaged.
func (j *Job) Fetch(ctx context.Context, name string) ([]byte, error) {
	info, err := j.describe(ctx, name)
	if err != nil {
		return nil, err
	}
	ctx, cancel := j.limit(ctx, int(info.Size))
	defer cancel()
	if err := j.checkChunks(ctx, info); err != nil {
		return nil, err
	}
	object, err := j.objects.Get(ctx, name)
	if err != nil {
		return nil, err
	}
	defer object.Close()
	content, err := io.ReadAll(object)
	if errors.Is(err, jetstream.ErrDigestMismatch) {
		return nil, ErrGone
	}
	return content, err
}

// checkChunks returns ErrGone if an object has lost all its chunks, for which the client
// would wait in vain. An earlier release leaves such an object when a chunk is refused.
func (j *Job) checkChunks(ctx context.Context, info *jetstream.ObjectInfo) error {
	if info.Chunks == 0 {
		return nil
	}
	_, err := j.chunks.GetLastMsgForSubject(ctx, chunkPrefix(info.Bucket)+info.NUID)
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return ErrGone
	}
	return err
}
