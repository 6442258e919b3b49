package main

import (
	"context"
	"strings"
	"testing"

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
