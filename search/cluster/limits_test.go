//go:build unix

package cluster

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/softac-go/softac/search/cluster/internal/broker"
)

// Here the patience never runs out, so a refusal that is retried hangs the test.

// limited starts a server with one account, and connects to it.
func limited(t *testing.T, f flavour, limits, permissions string) timed {
	server := f.start(t, fmt.Sprintf(`accounts { lab { jetstream { %s }, users: [{ user: ann, password: secret, permissions { %s } }] } }`, limits, permissions))
	c := hasty(connect(t, strings.Replace(server.url, "//", "//ann:secret@", 1)), time.Hour)
	c.Call = broker.Usual().Call
	return c
}

func TestAnAccountThatRequiresMaxBytesCanBeUsed(t *testing.T) {
	eachServer(t, func(t *testing.T, f flavour) {
		c, p := limited(t, f, "max_bytes_required: true, max_file: 64M, disk_max_stream_bytes: 4M", ""), dense(small)
		res, err := c.Solve(t.Context(), p, plain(2))
		wantOptimum(t, p, res, err)
		wantClean(t, c.Conn)
	})
}

func TestARefusalIsFinalAndLeavesNothingBehind(t *testing.T) {
	eachServer(t, func(t *testing.T, f flavour) {
		for limits, want := range map[string]string{"max_streams: 3": "maximum number of streams", "max_file: 4K": "resource limits exceeded"} {
			c := limited(t, f, limits, "")
			_, err := c.Solve(t.Context(), dense(endless), plain(1))
			wantError(t, err, want)
			wantClean(t, c.Conn)
		}
	})
}

func TestDeadJobsMakeRoomAndLivingOnesDoNot(t *testing.T) {
	eachServer(t, func(t *testing.T, f flavour) {
		for _, limits := range []string{"max_streams: 4", "max_file: 400K"} {
			c, p, ctx := limited(t, f, limits, ""), dense(small), t.Context()
			owner := must(must(broker.Open(ctx, c.Conn, c.Timing)).NewOwner())
			job := must(owner.Claim(ctx, "other", nil))
			for size := 1 << 18; size >= 1<<8; size /= 2 { // which fills any quota
				_ = job.Store(ctx, fmt.Sprint(size), make([]byte, size))
			}
			if _, err := c.Solve(ctx, p, plain(1)); !broker.NoRoom(err) || !job.Has(ctx, fmt.Sprint(1<<18)) {
				t.Fatalf("%s: beside a living job, got the error %v", limits, err)
			}
			owner.Close()
			res, err := c.Solve(ctx, p, plain(1))
			wantOptimum(t, p, res, err)
			wantClean(t, c.Conn)
		}
	})
}

func TestADeniedPermissionIsAnError(t *testing.T) {
	eachServer(t, func(t *testing.T, f flavour) {
		whole, _, _ := pack(t.Context(), dense(small), plain(1))
		name := fmt.Sprintf("%x-0", whole.Fingerprint[:8])
		work := func(c timed) error { return c.Work(t.Context(), 1) }
		solve := func(c timed) error {
			_, err := c.Solve(context.Background(), dense(small), plain(1))
			return err
		}
		for subject, use := range map[string]func(timed) error{
			"$JS.API.CONSUMER.MSG.NEXT.>":                              work,
			"$JS.API.CONSUMER.MSG.NEXT.softac-job-" + name + ".softac": solve,
			"softac.task.>": solve,
		} {
			if err := use(limited(t, f, "max_file: 64M", fmt.Sprintf("publish { deny: %q }", subject))); !errors.Is(err, nats.ErrPermissionViolation) {
				t.Errorf("without %s, got the error %v", subject, err)
			}
		}
	})
}
