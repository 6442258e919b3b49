package cluster

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
)

// This looks at the configuration only, so that nothing listens even if it fails.
func TestBeyondLoopbackNeedsCredentials(t *testing.T) {
	for listen, loopback := range map[string]bool{
		"": true, "localhost:0": true, "127.0.0.1:0": true, "[::1]:0": true,
		":0": false, "0.0.0.0:0": false, "[::]:0": false, "192.0.2.1:0": false, "localhost.example:0": false,
	} {
		if _, err := (ServerOptions{Listen: listen}).config(); (err == nil) != loopback {
			t.Errorf("%q without credentials gave %v", listen, err)
		}
		if _, err := (ServerOptions{Listen: listen, User: "ann"}).config(); err == nil {
			t.Errorf("%q without a password was allowed", listen)
		}
		if _, err := (ServerOptions{Listen: listen, User: "ann", Password: "secret"}).config(); err != nil {
			t.Errorf("%q with credentials gave %v", listen, err)
		}
	}
}

func selfSigned() (server, client *tls.Config) {
	public, private, _ := ed25519.GenerateKey(nil)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	der, roots := must(x509.CreateCertificate(rand.Reader, template, template, public, private)), x509.NewCertPool()
	roots.AddCert(must(x509.ParseCertificate(der)))
	return &tls.Config{Certificates: []tls.Certificate{{Certificate: [][]byte{der}, PrivateKey: private}}}, &tls.Config{RootCAs: roots}
}

func TestCredentialsAndTLS(t *testing.T) {
	serverTLS, clientTLS := selfSigned()
	s := must(StartServer(&ServerOptions{User: "ann", Password: "secret", TLS: serverTLS}))
	t.Cleanup(s.Close)
	if _, err := nats.Connect(s.URL(), nats.Secure(clientTLS), nats.UserInfo("ann", "guess")); !errors.Is(err, nats.ErrAuthorization) {
		t.Errorf("a wrong password gave %v", err)
	}
	conn := must(nats.Connect(s.URL(), nats.Secure(clientTLS), nats.UserInfo("ann", "secret")))
	t.Cleanup(conn.Close)
	if _, err := conn.TLSConnectionState(); err != nil {
		t.Error(err)
	}
	hire(t, conn, 1)
	res, err := Cluster{Conn: s.Conn()}.Solve(t.Context(), dense(small), plain(0))
	wantOptimum(t, dense(small), res, err)
}

func TestAServerThatCannotStart(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(file, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for want, o := range map[string]ServerOptions{
		"listen":       {Listen: strings.TrimPrefix(serve(t).URL(), "nats://")},
		"missing port": {Listen: "localhost"},
		"0 to 65535":   {Listen: "localhost:65536"},
		"director":     {Dir: file},
	} {
		if _, err := StartServer(&o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gave %v, want an error about %q", o, err, want)
		}
	}
}

func TestCloseRemovesTheTemporaryDirectory(t *testing.T) {
	s := must(StartServer(nil))
	must(os.Stat(s.temporary))
	s.Close()
	if _, err := os.Stat(s.temporary); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("got %v", err)
	}
}

func TestAStoreServesOneServerAtATime(t *testing.T) {
	t.Parallel()
	other := spawnServer(t)
	if _, err := StartServer(&ServerOptions{Dir: other.dir}); err == nil || !strings.Contains(err.Error(), "in use by another server") {
		t.Errorf("a store that another process has open gave %v", err)
	}
	other.kill()
	for range 2 {
		must(StartServer(&ServerOptions{Dir: other.dir})).Close()
	}
}
