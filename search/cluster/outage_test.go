//go:build unix

package cluster

import (
	"context"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/cluster/internal/broker"
	"github.com/softac-go/softac/wcsp"
)

// The silence lasts for longer than the patience and two requests.
func TestASilentServerIsWaitedFor(t *testing.T) {
	eachServer(t, func(t *testing.T, f flavour) {
		const patience = 3 * time.Second
		server, p, silenced := f.start(t, ""), dense(medium), false
		worker := hasty(connect(t, server.url), patience)
		inBackground(t, func(ctx context.Context) {
			if err := worker.Work(ctx, 1); err != nil {
				t.Error(err)
			}
		})
		res, err := hasty(connect(t, server.url), patience).Solve(t.Context(), p, midway(0, func() {
			silenced = true
			server.signal(syscall.SIGSTOP)
			time.AfterFunc(patience+5*worker.Call, func() { server.signal(syscall.SIGCONT) })
		}))
		if wantOptimum(t, p, res, err); !silenced {
			t.Error("the search ended too soon")
		}
	})
}

// Each round has a queue to create, and a task that must come through it.
func TestProcessesMayStartAtTheSameMoment(t *testing.T) {
	eachServer(t, func(t *testing.T, f flavour) {
		server, ctx := f.start(t, ""), t.Context()
		var conns []*nats.Conn
		for range 16 {
			conns = append(conns, connect(t, server.url))
		}
		js := must(jetstream.New(conns[0]))
		for round := 0; round < 100 && !t.Failed(); round++ {
			var opening sync.WaitGroup
			for _, conn := range conns {
				opening.Go(func() {
					time.Sleep(rand.N(2 * time.Millisecond))
					if _, err := broker.Open(ctx, conn, broker.Usual()); err != nil {
						t.Errorf("round %d: %v", round, err)
					}
				})
			}
			opening.Wait()
			b := must(broker.Open(ctx, conns[0], broker.Usual()))
			must(js.Publish(ctx, "softac.task.job", nil))
			eventually(t, "the task", func() bool { return must(b.NextTask(ctx)) != nil })
			check(t, js.DeleteStream(ctx, "softac-tasks"))
		}
	})
}

// The node that dies leads the queue of tasks.
func TestThreeServersOutlastTheLossOfOne(t *testing.T) {
	eachServer(t, func(t *testing.T, f flavour) {
		nodes, p, killed := f.startThree(t), dense(medium), false
		c := hasty(connect(t, nodes[0].url), time.Minute)
		js := must(jetstream.New(c.Conn))
		o := midway(1, func() {
			var leader int
			for info := range js.ListStreams(t.Context()).Info() {
				if info.Config.Replicas != 3 {
					t.Errorf("%s has %d replicas", info.Config.Name, info.Config.Replicas)
				}
				if info.Config.Name == "softac-tasks" {
					leader = max(0, slices.Index([]string{"n0", "n1", "n2"}, info.Cluster.Leader))
				}
			}
			nodes[leader].kill()
			killed = true
		})
		res, err := c.Solve(t.Context(), p, o)
		if wantOptimum(t, p, res, err); !killed {
			t.Error("the search ended too soon")
		}
	})
}

// wantKept checks that a search whose server fails keeps what it has found.
func wantKept(t *testing.T, c timed, cause string) {
	p, o := dense(small+1), plain(1)
	o.Propagator, o.Start = propagate.None, make([]int, p.NumVariables()) // which takes many slices
	var last *search.Checkpoint
	o.Hooks.Checkpoint = func(c *search.Checkpoint) search.Action {
		last = c
		return search.Continue
	}
	res, err := c.Solve(t.Context(), p, o)
	if wantError(t, err, cause); res.Status != search.Feasible || res.Reason != search.Stopped || last == nil {
		t.Fatalf("got %+v and the checkpoint %v", res, last)
	}
	first := wcsp.Forbidden
	must(search.Solve(t.Context(), p, &search.Options{Resume: last, Hooks: search.Hooks{Solution: func(cost wcsp.Cost, _ []int) search.Action {
		first = cost
		return search.Stop
	}}}))
	if first != res.Cost {
		t.Errorf("the checkpoint has a solution of %d, and the result one of %d", first, res.Cost)
	}
}

// The oldest nats-server hangs when a write fails, which shows once the link is dropped.
func TestAFullDiskIsNamed(t *testing.T) {
	eachServer(t, func(t *testing.T, f flavour) {
		conn := must(nats.Connect(f.withFullDisk().start(t, "").url, nats.MaxReconnects(-1), nats.ReconnectWait(brief), nats.PingInterval(time.Second)))
		defer conn.Close()
		wantKept(t, hasty(conn, time.Second), "disk")
	})
}

func TestTheEmbeddedServerSaysWhyItCannotWrite(t *testing.T) {
	t.Parallel()
	server := flavour{"env", roleVariable + "=server", must(os.Executable()), "localhost:0", t.TempDir()}.withFullDisk()
	url, _ := launch(t, exec.Command(server[0], server[1:]...))
	wantKept(t, hasty(connect(t, url), time.Hour), syscall.EFBIG.Error())
}

func TestAServerThatAFullDiskHasJammedSaysSoAndCloses(t *testing.T) {
	t.Parallel()
	server := flavour{"env", roleVariable + "=jammed", must(os.Executable())}.withFullDisk()
	if said, _ := launch(t, exec.Command(server[0], server[1:]...)); !strings.Contains(said, syscall.EFBIG.Error()) {
		t.Errorf("got the error %q", said)
	}
}
