package cluster

import (
	"cmp"
	"fmt"
	"os"
	"strings"
	"sync/atomic"
	"time"
)

// probeBytes is about the most that the server writes at once.
const probeBytes = 128 << 10

// diskTrouble returns why a server cannot write to its directory, or nil if it can. The
// log is not enough: nats-server 2.15.3 deadlocks without a word if a purge meets a full disk.
func diskTrouble(log *serverLog, dir string) []byte {
	if entry := log.write.Load(); entry != nil && time.Since(entry.at) < time.Minute {
		return []byte(entry.text)
	}
	if err := probe(dir); err != nil {
		return []byte(err.Error())
	}
	return nil
}

// probe writes a file, and removes it. One that cannot be opened says nothing of the
// disk: the process may only be short of descriptors.
func probe(dir string) error {
	f, err := os.CreateTemp(dir, "softac.probe")
	if err != nil {
		return nil
	}
	defer os.Remove(f.Name())
	_, err = f.Write(make([]byte, probeBytes))
	return cmp.Or(err, f.Close())
}

// A serverLog is a server.Logger that prints nothing. It keeps the first fatal error,
// and the latest failure to write.
type serverLog struct {
	fatal atomic.Pointer[string]
	write atomic.Pointer[logEntry]
}

type logEntry struct {
	text string
	at   time.Time
}

func (l *serverLog) Fatalf(format string, v ...any) {
	l.fatal.CompareAndSwap(nil, new(fmt.Sprintf(format, v...)))
}

func (l *serverLog) Errorf(format string, v ...any) {
	if _, cause, found := strings.Cut(fmt.Sprintf(format, v...), "ritical write error: "); found {
		l.write.Store(&logEntry{cause, time.Now()})
	}
}

func (*serverLog) Noticef(string, ...any) {}
func (*serverLog) Warnf(string, ...any)   {}
func (*serverLog) Debugf(string, ...any)  {}
func (*serverLog) Tracef(string, ...any)  {}
