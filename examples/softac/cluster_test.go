package main

import (
	"bufio"
	"context"
	"io"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/softac-go/softac/search/cluster"
)

const meetingSolved = `^{"status":"optimal","reason":"completed","objective":5.00,"bound":5.00,`

func TestEmbeddedCluster(t *testing.T) {
	softac(t, "", "-cluster", "embedded", "-json", meeting).want(t, exitOK, meetingSolved, nothing)
	softac(t, "", "-cluster", "embedded", "-listen", "localhost:0", "-store", t.TempDir(), "-slice", "1ms", "-propagator", "nc", "-json", meeting).
		want(t, exitOK, meetingSolved, `^softac: listening on nats://127.0.0.1:\d+\n$`)
	softac(t, "", "-cluster", "embedded", "-worker", "-time", "1ms").want(t, exitOK, nothing, "listening on")
	softac(t, "", "-cluster", "embedded", "-propagator", "xac", meeting).want(t, exitBadInput, nothing, "Propagator cannot be sent to another process")
}

func TestWorkerJoinsAServer(t *testing.T) {
	server, err := cluster.StartServer(&cluster.ServerOptions{User: "lab", Password: "secret"})
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	url := server.URL()
	t.Setenv("NATS_USER", "lab")
	t.Setenv("NATS_PASSWORD", "guess")
	softac(t, "", "-cluster", url, meeting).want(t, exitBadInput, nothing, "connecting to the cluster: .*Authorization")
	t.Setenv("NATS_PASSWORD", "secret")
	softac(t, "", "-cluster", url, "-nats-creds", "absent.creds", meeting).want(t, exitBadInput, nothing, "absent.creds")
	softac(t, "", "-cluster", url, "-time", "300ms", meeting).want(t, exitOK, `status +unknown \(time limit\)`, nothing)

	ctx, interrupt := context.WithCancel(t.Context())
	worker := make(chan outcome)
	go func() { worker <- runWith(ctx, nil, "-worker", "-cluster", url, "-workers", "1") }()
	softac(t, "", "-cluster", url, "-json", meeting).want(t, exitOK, meetingSolved, "")
	interrupt()
	(<-worker).want(t, exitOK, nothing, nothing)
}

func TestAWorkerWaitsForItsServer(t *testing.T) {
	first, err := cluster.StartServer(nil) // for a free port
	if err != nil {
		t.Fatal(err)
	}
	first.Close()
	url := first.URL()
	softac(t, "", "-worker", "-cluster", url, "-time", "1ms").want(t, exitBadInput, nothing, "(?s)waiting for it.*connecting to the cluster")

	ctx, interrupt := context.WithCancel(t.Context())
	said, stderr := io.Pipe()
	exit := make(chan int)
	go func() {
		exit <- run(ctx, []string{"-worker", "-cluster", url, "-workers", "1"}, streams{stderr: stderr})
	}()
	if line, _ := bufio.NewReader(said).ReadString('\n'); !strings.Contains(line, "waiting for it") {
		t.Fatalf("the worker says %q", line)
	}
	said.Close()
	server, err := cluster.StartServer(&cluster.ServerOptions{Listen: strings.TrimPrefix(url, "nats://")})
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	softac(t, "", "-cluster", url, "-json", meeting).want(t, exitOK, meetingSolved, "")
	if interrupt(); <-exit != exitOK {
		t.Error("the worker failed")
	}
}

// onLog is a standard error that acts when a word is first written to it.
type onLog struct {
	strings.Builder
	word string
	act  func()
}

func (l *onLog) Write(b []byte) (int, error) {
	if l.act != nil && strings.Contains(string(b), l.word) {
		l.act()
		l.act = nil
	}
	return l.Builder.Write(b)
}

// The server comes back wanting a password, which ends the connection.
func TestAnErrorOfTheClusterLosesNothing(t *testing.T) {
	server, err := cluster.StartServer(nil)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { server.Close() }()
	problem, file, url := dense(t, 14), filepath.Join(t.TempDir(), "state"), server.URL()
	var stdout strings.Builder
	stderr := &onLog{word: "solution", act: func() {
		server.Close()
		if server, err = cluster.StartServer(&cluster.ServerOptions{Listen: strings.TrimPrefix(url, "nats://"), User: "lab", Password: "secret"}); err != nil {
			t.Fatal(err)
		}
	}}
	exit := run(t.Context(), []string{"-cluster", url, "-workers", "1", "-verbose", "-json", "-checkpoint", file, problem}, streams{stdout: &stdout, stderr: stderr})
	found := reportOf(t, stdout.String())
	if exit != exitBadInput || found.Status != "feasible" || !strings.Contains(stderr.String(), "connection closed") {
		t.Fatalf("it exits with %d and prints %s%s", exit, &stdout, stderr)
	}
	softac(t, "", "-verbose", "-nodes", "1", "-checkpoint", file, problem).want(t, exitOK, "feasible", " solution "+found.Objective.String()+"\n")
}

func TestADeadLinkIsNoticedWithinSeconds(t *testing.T) {
	o := nats.GetDefaultOptions()
	for _, set := range new(clusterConfig).natsOptions() {
		if err := set(&o); err != nil {
			t.Fatal(err)
		}
	}
	if silence := o.PingInterval * time.Duration(o.MaxPingsOut+1); silence > 10*time.Second || o.FlusherTimeout > 10*time.Second {
		t.Errorf("a link may be silent for %v, and a write blocked for %v", silence, o.FlusherTimeout)
	}
}

// These only parse, as below.
func TestAMalformedURLIsNotEchoed(t *testing.T) {
	for _, url := range []string{
		"ann:secret@localhost", "nats://ann:secret@localhost:x", "nats://ann:secret%@localhost", "nats://ann:secret,1@localhost",
		"nats://ann:12/secret@localhost", "nats://ann:12#secret@localhost", "nats://ann:secret@[::1",
	} {
		if err := new(config).parse([]string{"-cluster", url, "FILE"}); err == nil || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s gave %v", url, err)
		}
	}
	if err := new(config).parse([]string{"-cluster", "nats://ann:se%2Fcret@localhost:1, localhost:2,", "FILE"}); err != nil {
		t.Error(err)
	}
}

// These only parse, so that nothing is dialled even if one is let through.
func TestClusterUsage(t *testing.T) {
	for args, want := range map[string]string{
		"-worker":                                  "-worker needs -cluster",
		"-slice 1s FILE":                           "-slice needs -cluster",
		"-cluster FILE":                            `needs "embedded" or a URL`,
		"-cluster embedded":                        "give one problem file",
		"-cluster embedded -worker FILE":           "takes no problem file",
		"-cluster embedded -worker -seed 1":        "-seed does not go with -worker",
		"-cluster embedded -worker -workers -1":    "negative",
		"-cluster embedded -slice -1s FILE":        "negative",
		"-cluster embedded -count FILE":            "-count does not go with -cluster",
		"-cluster embedded -check x FILE":          "-check does not go with -cluster",
		"-cluster embedded -nats-ca x FILE":        "-nats-ca is for a server at a URL",
		"-cluster embedded -nats-cert x FILE":      "go together",
		"-cluster nats://host -listen host:1 FILE": "-listen needs -cluster embedded",
	} {
		if err := new(config).parse(strings.Fields(args)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %q", args, err, want)
		}
	}
}
