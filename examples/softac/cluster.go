package main

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/cluster"
	"github.com/softac-go/softac/wcsp"
)

const embedded = "embedded"

// clusterConfig is what the command line says of a search on several machines.
type clusterConfig struct {
	server string // embedded, URLs, or empty for no cluster
	worker bool
	slice  time.Duration

	listen, store        string
	creds, ca, cert, key string
}

func (c *clusterConfig) define(flags *flag.FlagSet) {
	flags.StringVar(&c.server, "cluster", "", "search through the NATS `server` at a URL, or through one that is started here: "+embedded)
	flags.BoolVar(&c.worker, "worker", false, "search for others on the -cluster until interrupted, with no FILE")
	flags.DurationVar(&c.slice, "slice", 0, "the `duration` after which a worker of the -cluster hands back what is left (default: from 2s, growing to 1m)")
	flags.StringVar(&c.listen, "listen", "", "the `host:port` of the embedded server; beyond loopback it needs NATS_USER and NATS_PASSWORD")
	flags.StringVar(&c.store, "store", "", "the `directory` in which the embedded server's jobs outlast a crash")
	flags.StringVar(&c.creds, "nats-creds", "", "connect with the NATS credentials in `file`")
	flags.StringVar(&c.ca, "nats-ca", "", "trust the server by the TLS authorities in `file`")
	flags.StringVar(&c.cert, "nats-cert", "", "the `file` of the TLS certificate of this client, or of the embedded server")
	flags.StringVar(&c.key, "nats-key", "", "the `file` of the key to -nats-cert")
}

// validate checks the flags that have been given, and the number of files.
func (c *clusterConfig) validate(flags *flag.FlagSet, files int) (err error) {
	flags.Visit(func(f *flag.Flag) { err = cmp.Or(err, c.admit(f.Name)) })
	switch {
	case err != nil:
		return err
	case c.worker && files > 0:
		return errors.New("-worker takes no problem file")
	case c.slice < 0:
		return errors.New("-slice must not be negative")
	case (c.cert == "") != (c.key == ""):
		return errors.New("-nats-cert and -nats-key go together")
	case c.server != "" && c.server != embedded:
		return checkURLs(c.server)
	}
	return nil
}

// admit returns an error if a flag would have no effect.
func (c *clusterConfig) admit(name string) error {
	among := func(names string) bool { return strings.Contains(" "+names+" ", " "+name+" ") }
	switch {
	case c.server == "" && among("worker slice listen store nats-creds nats-ca nats-cert nats-key"):
		return fmt.Errorf("-%s needs -cluster", name)
	case c.server != embedded && among("listen store"):
		return fmt.Errorf("-%s needs -cluster %s", name, embedded)
	case c.server == embedded && among("nats-creds nats-ca"):
		return fmt.Errorf("-%s is for a server at a URL", name)
	case c.server != "" && among("convert check count all best marginals pareto"):
		return fmt.Errorf("-%s does not go with -cluster", name)
	case c.worker && !among("cluster worker workers time listen store nats-creds nats-ca nats-cert nats-key"):
		return fmt.Errorf("-%s does not go with -worker, which takes its orders from the coordinator", name)
	}
	return nil
}

// credentials come from the environment, where other users cannot read them.
func credentials() (user, password string) { return os.Getenv("NATS_USER"), os.Getenv("NATS_PASSWORD") }

// join returns the cluster, and a function that leaves it.
func (c *command) join(ctx context.Context) (joined cluster.Cluster, leave func(), err error) {
	joined.Slice = c.cluster.slice
	if c.cluster.server != embedded {
		if joined.Conn, err = c.connect(ctx); err != nil {
			return joined, nil, fmt.Errorf("connecting to the cluster: %w", err)
		}
		return joined, joined.Conn.Close, nil
	}
	server, err := c.cluster.serve()
	if err != nil {
		return joined, nil, err
	}
	if c.cluster.listen != "" || c.cluster.worker {
		fmt.Fprintf(c.stderr, "softac: listening on %s\n", server.URL())
	}
	joined.Conn = server.Conn()
	return joined, server.Close, nil
}

func (c *clusterConfig) serve() (*cluster.Server, error) {
	opts := cluster.ServerOptions{Listen: c.listen, Dir: c.store}
	opts.User, opts.Password = credentials()
	if c.cert != "" {
		pair, err := tls.LoadX509KeyPair(c.cert, c.key)
		if err != nil {
			return nil, fmt.Errorf("-nats-cert and -nats-key: %w", err)
		}
		opts.TLS = &tls.Config{Certificates: []tls.Certificate{pair}}
	}
	return cluster.StartServer(&opts)
}

// work searches for others until ctx ends.
func (c *command) work(ctx context.Context) error {
	joined, leave, err := c.join(ctx)
	if err != nil {
		return err
	}
	defer leave()
	return joined.Work(ctx, c.searching.Workers)
}

// search is search.Solve, on the cluster if there is one. A search that the cluster cuts
// short has a result all the same, and the error is told after that.
func (j *job) search(ctx context.Context, p *wcsp.Problem, opts *search.Options) (search.Result, error) {
	if j.cluster.server == "" {
		return search.Solve(ctx, p, opts)
	}
	joined, leave, err := j.join(ctx)
	if err != nil {
		return search.Result{}, err
	}
	defer leave()
	o := *opts
	if j.cluster.server == embedded {
		o.Workers = cmp.Or(o.Workers, runtime.GOMAXPROCS(0))
	} else {
		o.Hooks.Progress = j.explainWaits(joined.Conn, o)
	}
	res, err := joined.Solve(ctx, p, &o)
	if err != nil && res.Reason != search.Running {
		j.unsaved, err = errors.Join(j.unsaved, err), nil
	}
	return res, err
}

// explainWaits returns the Progress hook of o, made to say what a search that
// stands still is waiting for.
func (c *command) explainWaits(conn *nats.Conn, o search.Options) func(search.Result) search.Action {
	const usual = 5 * time.Second // for a first report
	began, said, checks, heard := time.Now(), "", int64(-1), o.Workers > 0
	return func(sofar search.Result) search.Action {
		heard, checks = heard || checks >= 0 && sofar.Stats.Checks != checks, sofar.Stats.Checks
		news := ""
		if !conn.IsConnected() {
			news = "the server is out of reach; waiting for it"
		} else if !heard && time.Since(began)-usual > c.cluster.slice {
			news = "no worker has reported yet; start some with softac -worker -cluster URL"
		}
		if news != "" && news != said {
			fmt.Fprintf(c.stderr, "%-*s\n", c.columns-1, "softac: "+news)
		}
		if said = news; o.Hooks.Progress == nil {
			return search.Continue
		}
		return o.Hooks.Progress(sofar)
	}
}
