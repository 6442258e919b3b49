package cluster

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/gofrs/flock"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/softac-go/softac/search/cluster/internal/broker"
)

// longestWait is how long a server may take to start, or to stop.
const longestWait = 10 * time.Second

// ServerOptions set up an embedded server. The zero value listens on a free port
// of the loopback interface, and keeps nothing once it is closed. For accounts,
// keys or replication, run nats-server itself.
type ServerOptions struct {
	// Listen is the address, as host:port. Port 0 picks a free one. Any host but
	// localhost or a loopback address needs a User and a Password.
	Listen string
	// User and Password, if set, are required of every client. Without TLS they
	// cross the network in the clear.
	User, Password string
	// TLS, if not nil, is required of every client.
	TLS *tls.Config
	// Dir is where the server keeps its jobs, so that they outlast a crash of
	// this process. If it is empty, a temporary directory serves until Close.
	// It is an error if another server of this package has it open.
	Dir string
}

// A Server is a NATS server with JetStream in this process. It is safe for
// concurrent use.
type Server struct {
	nats      *server.Server
	conn      *nats.Conn
	url       string
	temporary string
	lock      *flock.Flock // on a directory of the caller's
}

// StartServer starts a server, which the caller must Close. opts may be nil.
func StartServer(opts *ServerOptions) (*Server, error) {
	s, err := startServer(*cmp.Or(opts, new(ServerOptions)))
	if err != nil {
		return nil, fmt.Errorf("cluster: %w", err)
	}
	return s, nil
}

func startServer(o ServerOptions) (*Server, error) {
	config, err := o.config()
	if err != nil {
		return nil, err
	}
	s := new(Server)
	if o.Dir == "" {
		if s.temporary, err = os.MkdirTemp("", "softac-"); err != nil {
			return nil, err
		}
		config.StoreDir = s.temporary
	} else if s.lock, err = lockStore(o.Dir); err != nil {
		return nil, err
	}
	if err := s.start(config); err != nil {
		s.Close()
		return nil, fmt.Errorf("starting the server: %w", err)
	}
	return s, nil
}

// lockStore claims a directory until the lock is released, or the process ends.
func lockStore(dir string) (*flock.Flock, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, fmt.Errorf("making the server's directory: %w", err)
	}
	lock := flock.New(filepath.Join(dir, "softac.lock"))
	if locked, err := lock.TryLock(); err != nil {
		return nil, fmt.Errorf("locking the server's directory: %w", err)
	} else if !locked {
		return nil, fmt.Errorf("the directory %s is in use by another server", dir)
	}
	return lock, nil
}

func (o ServerOptions) config() (*server.Options, error) {
	host, service, err := net.SplitHostPort(cmp.Or(o.Listen, "localhost:0"))
	if err != nil {
		return nil, fmt.Errorf("the address to listen on: %w", err)
	}
	port, err := strconv.ParseUint(service, 10, 16)
	if err != nil {
		return nil, fmt.Errorf("the port to listen on is %q, want 0 to 65535", service)
	}
	if host == "localhost" {
		host = "127.0.0.1" // whatever the resolver would say
	}
	switch address, _ := netip.ParseAddr(host); {
	case (o.User == "") != (o.Password == ""):
		return nil, errors.New("the server needs both a user and a password, or neither")
	case o.User == "" && !address.IsLoopback():
		return nil, fmt.Errorf("the server will not listen on %q, beyond loopback, without a user and a password", o.Listen)
	}
	return &server.Options{
		Host: host, Port: cmp.Or(int(port), server.RANDOM_PORT), Username: o.User, Password: o.Password, TLSConfig: o.TLS,
		JetStream: true, StoreDir: o.Dir, NoSigs: true,
	}, nil
}

func (s *Server) start(config *server.Options) (err error) {
	if s.nats, err = server.NewServer(config); err != nil {
		return err
	}
	var log serverLog
	s.nats.SetLogger(&log, false, false)
	s.nats.Start()
	if fatal := log.fatal.Load(); fatal != nil {
		return errors.New(*fatal)
	}
	if !s.nats.ReadyForConnections(longestWait) {
		return fmt.Errorf("it is not ready after %v", longestWait)
	}
	s.url = s.nats.ClientURL()
	s.conn, err = nats.Connect(s.nats.Addr().String(), nats.InProcessServer(s.nats), nats.UserInfo(config.Username, config.Password),
		nats.Timeout(longestWait), nats.MaxReconnects(-1), nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}))
	if err != nil {
		return err
	}
	_, err = s.conn.Subscribe(broker.TroubleSubject, func(question *nats.Msg) { _ = question.Respond(diskTrouble(&log, config.StoreDir)) })
	return err
}

// URL returns the address that the server listens on, as nats.Connect takes it.
func (s *Server) URL() string { return s.url }

// Conn returns a connection to the server from within this process. Close closes it.
func (s *Server) Conn() *nats.Conn { return s.conn }

// Close stops the server, and removes its temporary directory if it has one. It waits
// for at most ten seconds, as a server whose disk is full may never stop. Until it does,
// its Dir stays in use.
func (s *Server) Close() {
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		s.stop()
	}()
	select {
	case <-stopped:
	case <-time.After(longestWait):
	}
	if s.temporary != "" {
		os.RemoveAll(s.temporary)
	}
}

func (s *Server) stop() {
	if s.conn != nil {
		s.conn.Close()
	}
	if s.nats != nil {
		s.nats.Shutdown()
		s.nats.WaitForShutdown()
	}
	if s.lock != nil {
		s.lock.Close()
	}
}
