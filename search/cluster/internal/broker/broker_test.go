package broker_test

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/softac-go/softac/search/cluster/internal/broker"
)

const maxPayload = 4096

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// connect starts a server with a small limit on messages.
func connect(t *testing.T, jetStream bool) *nats.Conn {
	s := must(server.NewServer(&server.Options{DontListen: true, NoSigs: true, JetStream: jetStream, StoreDir: t.TempDir(), MaxPayload: maxPayload}))
	s.Start()
	t.Cleanup(s.Shutdown)
	conn := must(nats.Connect("", nats.InProcessServer(s), nats.Timeout(time.Minute)))
	t.Cleanup(conn.Close)
	return conn
}

func claim(t *testing.T, b *broker.Broker) (*broker.Owner, *broker.Job) {
	owner := must(b.NewOwner())
	return owner, must(owner.Claim(t.Context(), "job", nil))
}

func next(t *testing.T, b *broker.Broker) (d *broker.Delivery) {
	for d == nil {
		d = must(b.NextTask(t.Context()))
	}
	return d
}

func TestBodiesOfAnySizeArrive(t *testing.T) {
	ctx := t.Context()
	b := must(broker.Open(ctx, connect(t, true), broker.Usual()))
	_, job := claim(t, b)
	for _, size := range []int{0, maxPayload - 1024, maxPayload - 1023, maxPayload, 20 * maxPayload} {
		body := bytes.Repeat([]byte("x"), size)
		ticket := must(job.SendTask(ctx, "id", body))
		if load := must(b.Load(ctx)); load.Taken(ticket) || !must(b.Holds(ctx, load, ticket)) {
			t.Fatal("a new task is taken, or not held")
		}
		next(t, b).Decline()
		d := next(t, b)
		joined := must(b.Join(ctx, d.Job))
		if got := must(joined.Body(ctx, d)); d.ID != "id" || !bytes.Equal(got, body) || !must(b.Load(ctx)).Taken(ticket) {
			t.Fatalf("%d bytes arrived as %d, for task %q", size, len(got), d.ID)
		}
		joined.Finish(ctx, d)
		for must(b.Holds(ctx, must(b.Load(ctx)), ticket)) { // the server takes acknowledgements in its own time
			time.Sleep(time.Millisecond)
		}
		if _, err := joined.Body(ctx, d); size > maxPayload && !errors.Is(err, broker.ErrGone) {
			t.Errorf("the object of a finished task gave %v", err)
		}
	}
}

func TestTheBestOfManyWritersStays(t *testing.T) {
	ctx := t.Context()
	_, job := claim(t, must(broker.Open(ctx, connect(t, true), broker.Usual())))
	var writers sync.WaitGroup
	for i := range 16 {
		body := fmt.Appendf(nil, "%02d", i)
		writers.Go(func() {
			if err := job.Improve(ctx, body, func(current []byte) bool { return bytes.Compare(body, current) > 0 }); err != nil {
				t.Error(err)
			}
		})
	}
	writers.Wait()
	if got := must(job.Best(ctx)).Body; string(got) != "15" {
		t.Errorf("the entry is %q, want 15", got)
	}
	large := bytes.Repeat([]byte("9"), 3*maxPayload)
	check(t, job.Improve(ctx, large, func([]byte) bool { return true }))
	if got := must(job.Best(ctx)).Body; !bytes.Equal(got, large) {
		t.Errorf("a large entry came back with %d bytes", len(got))
	}
}

func TestOnlyAnOwnerlessJobIsTakenOverOrSwept(t *testing.T) {
	ctx := t.Context()
	b := must(broker.Open(ctx, connect(t, true), broker.Usual()))
	first, job := claim(t, b)
	check(t, job.Store(ctx, "mark", []byte("first")))
	has := func(j *broker.Job) bool {
		_, err := j.Fetch(ctx, "mark")
		if !errors.Is(err, broker.ErrGone) {
			check(t, err)
		}
		return err == nil
	}
	if _, other := claim(t, b); has(other) {
		t.Error("a job with a living owner was taken")
	}
	first.Close()
	check(t, b.Sweep(ctx, time.Now().Add(-time.Hour)))
	heir, inherited := claim(t, b)
	if !has(inherited) {
		t.Error("a job whose owner has just died was not carried on")
	}
	check(t, b.Sweep(ctx, time.Now().Add(time.Hour)))
	if first.Remove(ctx, job) == nil || !has(job) {
		t.Error("a job with a living owner was removed")
	}
	heir.Close()
	check(t, b.Sweep(ctx, time.Now().Add(time.Hour)))
	if _, err := b.Join(ctx, "job-0"); !errors.Is(err, broker.ErrGone) || !errors.Is(job.SendReport(ctx, "id", nil), broker.ErrGone) {
		t.Errorf("an abandoned job is still there: %v", err)
	}
}

// The stream has room for the new object's description, but not for its last chunk.
func TestARefusedChunkLeavesTheOldObject(t *testing.T) {
	ctx, conn := t.Context(), connect(t, true)
	_, job := claim(t, must(broker.Open(ctx, conn, broker.Usual())))
	js := must(jetstream.New(conn))
	stream := must(js.Stream(ctx, "OBJ_softac-job-job-0"))
	config := stream.CachedInfo().Config
	for _, chunks := range []int{1, 2, 5} {
		const chunk = maxPayload - 1<<10
		config.MaxBytes = int64(chunks*chunk - 1<<8)
		must(js.UpdateStream(ctx, config))
		check(t, job.Store(ctx, "snapshot", []byte("old")))
		if err := job.Store(ctx, "snapshot", make([]byte, chunks*chunk)); !broker.Refused(err) {
			t.Errorf("%d chunks over the limit gave %v", chunks, err)
		}
		if got, err := job.Fetch(ctx, "snapshot"); string(got) != "old" || must(stream.Info(ctx)).State.Msgs != 2 {
			t.Fatalf("the old object is %q, with the error %v and %d messages", got, err, stream.CachedInfo().State.Msgs)
		}
	}
	check(t, stream.Purge(ctx, jetstream.WithPurgeSubject("$O.*.C.>"))) // as the first release left it
	if _, err := job.Fetch(ctx, "snapshot"); !errors.Is(err, broker.ErrGone) {
		t.Errorf("an object without its chunks gave %v", err)
	}
}

func TestUselessServers(t *testing.T) {
	conn := connect(t, false)
	if _, err := broker.Open(t.Context(), conn, broker.Usual()); err == nil || !strings.Contains(err.Error(), "does not offer JetStream") {
		t.Errorf("a server without JetStream gave %v", err)
	}
	conn.Close()
	if _, err := broker.Open(t.Context(), conn, broker.Usual()); !errors.Is(err, nats.ErrConnectionClosed) {
		t.Errorf("a closed connection gave %v", err)
	}
}
