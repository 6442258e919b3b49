package cluster

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/cluster/internal/broker"
	"github.com/softac-go/softac/wcsp"
)

// The test binary plays the other processes too, when this variable is set.
const roleVariable = "SOFTAC_CLUSTER_TEST_ROLE"

func TestMain(m *testing.M) {
	role := os.Getenv(roleVariable)
	if role == "" {
		os.Exit(m.Run())
	}
	go play(role, os.Args[1:])
	_, _ = io.Copy(io.Discard, os.Stdin) // so as not to outlive the test
}

// play prints one line when the process is ready.
func play(role string, args []string) {
	switch role {
	case "server":
		fmt.Println(must(StartServer(&ServerOptions{Listen: args[0], Dir: args[1]})).URL())
	case "jammed":
		fmt.Println(jam())
	case "nats":
		config := must(server.ProcessConfigFile(args[0]))
		config.NoSigs = true
		must(server.NewServer(config)).Start()
	case "worker":
		c := Cluster{Conn: dial(args[0])}
		fmt.Println("connected")
		panic(c.Work(context.Background(), 1))
	case "coordinator":
		must(Cluster{Conn: dial(args[0]), Slice: brief}.Solve(context.Background(), dense(medium), midway(1, func() {
			fmt.Println("midway")
			select {}
		})))
		panic("the search ended too soon")
	}
}

func dial(url string) *nats.Conn {
	return must(nats.Connect(url, nats.MaxReconnects(-1), nats.RetryOnFailedConnect(true), nats.ReconnectWait(50*time.Millisecond),
		nats.Timeout(10*time.Second), nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {})))
}

func connect(t testing.TB, url string) *nats.Conn {
	conn := dial(url)
	t.Cleanup(conn.Close)
	return conn
}

// spawn starts a process of one core, and returns its first line and a function
// that kills it as kill -9 does.
func spawn(t testing.TB, role string, args ...string) (line string, kill func()) {
	t.Helper()
	cmd := exec.Command(must(os.Executable()), args...)
	cmd.Env = append(os.Environ(), roleVariable+"="+role, "GOMAXPROCS=1")
	return launch(t, cmd)
}

func launch(t testing.TB, cmd *exec.Cmd) (line string, kill func()) {
	t.Helper()
	cmd.Stderr = os.Stderr
	must(cmd.StdinPipe())
	out := must(cmd.StdoutPipe())
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	kill = func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	}
	t.Cleanup(kill)
	line, err := bufio.NewReader(out).ReadString('\n')
	if err != nil {
		t.Fatalf("%v did not start: %v", cmd, err)
	}
	return strings.TrimSpace(line), kill
}

// A daemon is a server in a process of its own.
type daemon struct {
	url, dir string
	kill     func()
}

func spawnServer(t testing.TB) *daemon {
	d := &daemon{url: "localhost:0", dir: t.TempDir(), kill: func() {}}
	d.restart(t)
	return d
}

func (d *daemon) restart(t testing.TB) {
	d.kill()
	d.url, d.kill = spawn(t, "server", strings.TrimPrefix(d.url, "nats://"), d.dir)
}

// brief is a slice that cuts a medium problem into many tasks.
const brief = 4 * time.Millisecond

// midway returns options that call act once, after the first report. Until then
// the hooks hold the search up, so that no machine finishes it first.
func midway(workers int, act func()) *search.Options {
	o := plain(workers)
	dawdle := func() search.Action {
		if act != nil {
			time.Sleep(tickEvery)
		}
		return search.Continue
	}
	o.Hooks.Solution = func(wcsp.Cost, []int) search.Action { return dawdle() }
	o.Hooks.Bound = func(wcsp.Cost) search.Action { return dawdle() }
	o.Hooks.Progress = func(sofar search.Result) search.Action {
		if act != nil && sofar.Stats.Nodes > 0 {
			act()
			act = nil
		}
		return search.Continue
	}
	return o
}

// The first worker holds the whole search when it finds a solution.
func TestKillWorker(t *testing.T) {
	t.Parallel()
	server, p, o := spawnServer(t), dense(medium+1), unspared()
	_, kill := spawn(t, "worker", server.url)
	o.Hooks.Solution = func(wcsp.Cost, []int) search.Action {
		if kill != nil {
			kill()
			kill = nil
			spawn(t, "worker", server.url)
		}
		return search.Continue
	}
	conn := connect(t, server.url)
	res, err := Cluster{Conn: conn, Slice: time.Hour}.Solve(t.Context(), p, o)
	wantOptimum(t, p, res, err)
	wantClean(t, conn)
}

func TestKillCoordinator(t *testing.T) {
	t.Parallel()
	server, p, o := spawnServer(t), dense(medium), plain(0)
	_, kill := spawn(t, "coordinator", server.url)
	kill()
	server.restart(t) // so that the snapshot comes from the disk
	hired := false
	o.Hooks.Progress = func(sofar search.Result) search.Action {
		if !hired && sofar.Stats.Nodes > 0 { // which, with no worker yet, it has inherited
			hired = true
			spawn(t, "worker", server.url)
		}
		return search.Continue
	}
	o.TimeLimit = 45 * time.Second
	conn := connect(t, server.url)
	res, err := Cluster{Conn: conn, Slice: brief}.Solve(t.Context(), p, o)
	wantOptimum(t, p, res, err)
	wantClean(t, conn)
}

func TestKillServer(t *testing.T) {
	t.Parallel()
	for name, loseStore := range map[string]bool{"with its store": false, "without its store": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server, p, killed := spawnServer(t), dense(medium), false
			spawn(t, "worker", server.url)
			spawn(t, "worker", server.url)
			conn := connect(t, server.url)
			res, err := Cluster{Conn: conn, Slice: brief}.Solve(t.Context(), p, midway(0, func() {
				if killed = true; loseStore {
					server.dir = t.TempDir()
				}
				server.restart(t)
			}))
			wantOptimum(t, p, res, err)
			wantClean(t, conn)
			if !killed {
				t.Error("the search ended too soon")
			}
		})
	}
}

// Unlike the tests above, this one kills while the coordinator is not in a hook.
func TestKillAtAnyMoment(t *testing.T) {
	t.Parallel()
	server, p := spawnServer(t), dense(medium+1)
	_, killWorker := spawn(t, "worker", server.url)
	conn := connect(t, server.url)
	var res search.Result
	var err error
	done := make(chan struct{})
	inBackground(t, func(ctx context.Context) {
		defer close(done)
		res, err = Cluster{Conn: conn, Slice: brief}.Solve(ctx, p, plain(1))
	})
	for range 6 {
		time.Sleep(rand.N(200 * time.Millisecond))
		if rand.N(2) == 0 {
			server.restart(t)
		} else {
			killWorker()
			_, killWorker = spawn(t, "worker", server.url)
		}
	}
	<-done
	wantOptimum(t, p, res, err)
}

// jam has an embedded server fail to write during a purge, if its files are limited to a
// few kilobytes. It closes the server, and returns the error that a client was given.
func jam() error {
	s, ctx := must(StartServer(nil)), context.Background()
	defer s.Close()
	timing := broker.Timing{Call: time.Second, Patience: time.Minute}
	b, js := must(broker.Open(ctx, s.Conn(), timing)), must(jetstream.New(s.Conn()))
	stream := must(js.CreateStream(ctx, jetstream.StreamConfig{Name: "jam", Subjects: []string{"a", "b"}}))
	for _, subject := range "a" + strings.Repeat("b", 400) { // which fit, but not with a record of each removal
		must(js.Publish(ctx, string(subject), nil))
	}
	return b.Persist(ctx, func() error {
		call, cancel := context.WithTimeout(ctx, timing.Call)
		defer cancel()
		return stream.Purge(call, jetstream.WithPurgeSubject("b"))
	})
}
