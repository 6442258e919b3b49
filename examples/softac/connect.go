package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/url"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
)

const (
	reconnectWait = 250 * time.Millisecond
	// A link is given up, for another server or a new attempt, once it has been silent
	// for three pings.
	pingInterval = 3 * time.Second
)

// checkURLs returns an error unless -cluster lists the URLs of servers. It quotes none
// of them, as any part of a malformed one may be a password.
func checkURLs(list string) error {
	if !strings.Contains(list, "://") {
		return fmt.Errorf("-cluster needs %q or a URL such as nats://host:4222", embedded)
	}
	for text := range strings.SplitSeq(list, ",") {
		if text = strings.TrimSpace(text); !strings.Contains(text, "://") {
			text = "nats://" + text
		}
		if u, err := url.Parse(text); err != nil || strings.Contains(text, "@") && u.User == nil || strings.Contains(u.Path+u.RawQuery+u.Fragment, "@") {
			return errors.New("-cluster has a malformed URL: want nats://[user:password@]host[:port], with punctuation in the password escaped, as %2F is for /")
		}
	}
	return nil
}

func (c *clusterConfig) natsOptions() []nats.Option {
	opts := []nats.Option{
		nats.Name("softac"), nats.MaxReconnects(-1), nats.ReconnectWait(reconnectWait), nats.UserInfo(credentials()),
		nats.PingInterval(pingInterval), nats.MaxPingsOutstanding(2), nats.FlusherTimeout(3 * pingInterval),
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}), // one that matters ends the search, and is told then
	}
	if c.creds != "" {
		opts = append(opts, nats.UserCredentials(c.creds))
	}
	if c.ca != "" {
		opts = append(opts, nats.RootCAs(c.ca))
	}
	if c.cert != "" {
		opts = append(opts, nats.ClientCert(c.cert, c.key))
	}
	return opts
}

// connect connects to a server at a URL. A worker waits for one that is not there yet,
// until ctx ends.
func (c *command) connect(ctx context.Context) (*nats.Conn, error) {
	for first := true; ; first = false {
		conn, err := nats.Connect(c.cluster.server, c.cluster.natsOptions()...)
		if err == nil || !c.cluster.worker || !isOutOfReach(err) {
			return conn, err
		}
		if first {
			fmt.Fprintf(c.stderr, "softac: the server is out of reach (%v); waiting for it\n", err)
		}
		select {
		case <-ctx.Done():
			return nil, err
		case <-time.After(reconnectWait):
		}
	}
}

// isOutOfReach reports whether no server has answered, rather than one has refused.
func isOutOfReach(err error) bool {
	op, isNetwork := errors.AsType[*net.OpError](err)
	return errors.Is(err, nats.ErrNoServers) || errors.Is(err, io.EOF) || isNetwork && (op.Op == "dial" || op.Op == "read")
}
