//go:build unix

package cluster

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/softac-go/softac/search/cluster/internal/broker"
)

// A flavour is a program that takes a configuration file of NATS as its last argument.
type flavour []string

func linked() flavour { return flavour{"env", roleVariable + "=nats", must(os.Executable())} }

// eachServer runs a test on the server that this module links, and on the system's nats-server.
func eachServer(t *testing.T, test func(*testing.T, flavour)) {
	t.Parallel()
	t.Run("linked", func(t *testing.T) {
		t.Parallel()
		test(t, linked())
	})
	t.Run("installed", func(t *testing.T) {
		t.Parallel()
		for _, name := range []string{"nats-server", "/usr/sbin/nats-server"} {
			if path, err := exec.LookPath(name); err == nil {
				test(t, flavour{"sh", "-c", `exec 3<&0; (read -r _ <&3; kill -9 -$$) 2>/dev/null & exec "$0" -c "$1"`, path}) // whose group ends with its input
				return
			}
		}
		t.Skip("nats-server is not installed")
	})
}

// withFullDisk returns a server whose files cannot grow past a few kilobytes.
func (f flavour) withFullDisk() flavour {
	return append(flavour{"sh", "-c", `ulimit -f 32 && exec "$@"`, "sh"}, f...)
}

// A node is a server in a process of its own.
type node struct {
	url     string
	process *exec.Cmd
}

// start starts a server on a free port of loopback, with JetStream and the given settings.
func (f flavour) start(t *testing.T, settings string) *node {
	dir := t.TempDir()
	config := filepath.Join(dir, "config")
	settings = fmt.Sprintf("listen: \"127.0.0.1:-1\"\nports_file_dir: %q\njetstream { store_dir: %q }\n%s", dir, dir, settings)
	check(t, os.WriteFile(config, []byte(settings), 0o600))
	n := &node{process: exec.Command(f[0], append(f[1:len(f):len(f)], config)...)}
	n.process.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	must(n.process.StdinPipe()) // so that it does not outlive the test
	check(t, n.process.Start())
	t.Cleanup(n.kill)
	eventually(t, "the server to start", func() bool {
		for _, name := range must(filepath.Glob(filepath.Join(dir, "*.ports"))) {
			if fields := strings.Split(string(must(os.ReadFile(name))), `"`); len(fields) > 4 {
				n.url = fields[3] // {"nats":["URL"], ...
			}
		}
		return n.url != ""
	})
	return n
}

func (n *node) signal(s syscall.Signal) { _ = n.process.Process.Signal(s) }

func (n *node) kill() {
	n.signal(syscall.SIGKILL)
	_ = n.process.Wait()
}

// startThree starts a JetStream cluster, and waits until it can hold three replicas.
func (f flavour) startThree(t *testing.T) (nodes []*node) {
	var addresses []string
	var held []net.Listener
	for range 3 {
		l := must(net.Listen("tcp", "127.0.0.1:0"))
		addresses, held = append(addresses, l.Addr().String()), append(held, l)
	}
	for i, address := range addresses {
		held[i].Close()
		nodes = append(nodes, f.start(t, fmt.Sprintf("server_name: n%d\ncluster { name: three, listen: %q, routes: [nats://%s, nats://%s] }",
			i, address, addresses[(i+1)%3], addresses[(i+2)%3])))
	}
	js := must(jetstream.New(connect(t, nodes[0].url)))
	eventually(t, "three replicas", func() bool {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		_, err := js.CreateStream(ctx, jetstream.StreamConfig{Name: "probe", Replicas: 3})
		return err == nil && js.DeleteStream(ctx, "probe") == nil
	})
	return nodes
}

func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !done(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("waited in vain for " + what)
		}
	}
}

// hasty returns a cluster that soon tries again, and is as patient as a test needs.
func hasty(conn *nats.Conn, patience time.Duration) timed {
	return timed{Cluster{Conn: conn, Slice: brief}, broker.Timing{Call: time.Second, Pull: time.Second / 2, AckWait: time.Second, Patience: patience}}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}
