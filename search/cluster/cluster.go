package cluster

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"runtime"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/softac-go/softac/internal/constraint/rulebook"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/cluster/internal/broker"
	"github.com/softac-go/softac/wcsp"
)

// A Cluster is the workers that share a NATS server. Its methods are safe for
// concurrent use, and any number of searches may share one server.
type Cluster struct {
	// Conn is a connection to a server with JetStream, and stays the caller's to
	// close. A search waits for as long as the connection tries to reconnect, so
	// give it nats.MaxReconnects(-1) to outlast any restart of the server. It also
	// waits for a server that is silent. To leave that for another of a JetStream
	// cluster, or to give up on one that hangs, within seconds and not minutes,
	// set nats.PingInterval.
	//
	// If Conn is nil, Solve starts a server for the time of the call.
	Conn *nats.Conn
	// Slice is how long a worker searches before it hands back what is left, and
	// so about how much of its work a crash can lose. 0 means a quarter of the
	// time so far, from two seconds to a minute. It is stretched for a problem
	// that takes long to preprocess. Work ignores it.
	Slice time.Duration
}

// Solve is [search.Solve] on the cluster, with the same result, limits and
// cancellation. While no worker is connected, it waits.
//
// opts.Workers is the number of workers that it runs in this process. 0 means
// none, or GOMAXPROCS if Conn is nil. A search does not repeat itself node for
// node, and its Stats leave out work that was lost or done twice.
//
// It is an error to set what cannot cross to another process: ChooseVar,
// ChooseValue, the hooks Decision and Failure, or a Propagator other than None,
// NC, AC, DAC, FDAC and EDAC. So is a term that is a callback with more than
// 2^20 tuples, the options StallEffort and Hint, and priorities that do not fit in one cost.
// The other hooks run on the caller's goroutine.
//
// If a coordinator of the same problem, assumptions and cutoff has died within
// the last day, Solve carries on from what it had saved. Before Solve returns,
// it removes its job from the server. An error from the server or the workers is
// the exception: what has been done stays there to be carried on. The result then
// holds the best solution and the bound so far, with the reason Stopped, and the
// Checkpoint hook has had its last call.
func (c Cluster) Solve(ctx context.Context, p *wcsp.Problem, opts *search.Options) (search.Result, error) {
	return timed{c, broker.Usual()}.Solve(ctx, p, opts)
}

// A timed Cluster has time-outs of its own.
type timed struct {
	Cluster
	broker.Timing
}

func (c timed) Solve(ctx context.Context, p *wcsp.Problem, opts *search.Options) (search.Result, error) {
	started := time.Now()
	var o search.Options
	if opts != nil {
		o = *opts
	}
	failed := search.Result{Cost: wcsp.Forbidden}
	t, err := tacticsOf(&o)
	if err != nil {
		return failed, fmt.Errorf("cluster: %w", err)
	}
	if p.Err() == nil && rulebook.Of(p).Overflows() {
		return failed, fmt.Errorf("cluster: %w: the levels of priority must fit in one cost; search.Solve takes any", wcsp.ErrOverflow)
	}
	if c.Slice < 0 {
		return failed, errors.New("cluster: Slice is negative")
	}
	if o.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, started.Add(o.TimeLimit))
		defer cancel()
	}
	from, err := startingPoint(ctx, p, o)
	if err != nil {
		return failed, err
	}
	whole, packed, err := pack(ctx, p, &o)
	if err != nil && !errors.Is(err, ctx.Err()) {
		return failed, fmt.Errorf("cluster: %w", err)
	}
	if from == nil || err != nil { // the options hold a proof already, or ctx has ended
		before := time.Since(started)
		result, err := search.Solve(ctx, p, opts)
		result.Stats.Elapsed += before
		return result, err
	}
	co := &coordinator{
		course: newCourse(p, whole, from, &o, started), packed: packed, former: formerJob{problem: whole.Former},
		template: task{Version: version, Problem: whole.Fingerprint, Tactics: t, Seed: o.Seed, Slice: c.Slice},
	}
	if o.Start != nil {
		co.template.Start = p.Complete(o.Start)
	}
	if co.judge(ctx); co.reason == search.Running {
		err = c.host(ctx, o.Workers, co.run)
	}
	result := co.conclude(ctx)
	if err != nil && !errors.Is(err, ctx.Err()) && result.Reason != search.Completed {
		return result, fmt.Errorf("cluster: %w", err)
	}
	return result, nil
}

// host calls run with a server, and with so many workers in this process.
func (c timed) host(ctx context.Context, workers int, run func(context.Context, *broker.Broker, int) error) error {
	if c.Conn == nil {
		server, err := startServer(ServerOptions{User: "softac", Password: rand.Text()})
		if err != nil {
			return err
		}
		defer server.Close()
		c.Conn, workers = server.Conn(), cmp.Or(workers, runtime.GOMAXPROCS(0))
	}
	b, err := broker.Open(ctx, c.Conn, c.Timing)
	if err != nil {
		return err
	}
	return run(ctx, b, workers)
}

// Work searches for every coordinator on the server, with so many workers of one
// goroutine each; 0 means GOMAXPROCS. When ctx ends they hand back what is left,
// and Work returns nil. An error means that the server is of no more use: the
// connection is closed, a permission is denied, the server hangs on one link after
// another, or it has answered and yet failed every request for half a minute.
func (c Cluster) Work(ctx context.Context, workers int) error {
	return timed{c, broker.Usual()}.Work(ctx, workers)
}

func (c timed) Work(ctx context.Context, workers int) error {
	switch {
	case c.Conn == nil:
		return errors.New("cluster: Work needs a Conn")
	case workers < 0:
		return errors.New("cluster: the number of workers is negative")
	}
	b, err := broker.Open(ctx, c.Conn, c.Timing)
	if err == nil {
		err = (&crew{broker: b, workers: cmp.Or(workers, runtime.GOMAXPROCS(0))}).work(ctx)
	}
	if err != nil && !errors.Is(err, ctx.Err()) {
		return fmt.Errorf("cluster: %w", err)
	}
	return nil
}
