package broker

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// TroubleSubject is where an embedded server tells of a recent failure of its disk,
// which NATS itself only logs. An empty answer says that there was none.
const TroubleSubject = "softac.trouble"

// ErrGone says that a job, or something that it stored, no longer exists.
var ErrGone = errors.New("it has been removed from the server")

var errNoJetStream = errors.New("the server does not offer JetStream to this account")

// JetStream's codes of error, for most of which its client has no name.
const (
	codeAccountFull      jetstream.ErrorCode = 10002
	codeNoLeader         jetstream.ErrorCode = 10008
	codeServerFull       jetstream.ErrorCode = 10023
	codeTooManyConsumers jetstream.ErrorCode = 10026
	codeTooManyStreams   jetstream.ErrorCode = 10027
	codeNoStorageLeft    jetstream.ErrorCode = 10047
	codeInvalidStream    jetstream.ErrorCode = 10052
	codeMessageTooLarge  jetstream.ErrorCode = 10054
	codeSubjectsOverlap  jetstream.ErrorCode = 10065
	codeStreamFull       jetstream.ErrorCode = 10077
	codeNeedsMaxBytes    jetstream.ErrorCode = 10113
	codeStreamOffline    jetstream.ErrorCode = 10118
	codeNoTier           jetstream.ErrorCode = 10120
	codeStreamTooLarge   jetstream.ErrorCode = 10122
)

func hasCode(err error, codes ...jetstream.ErrorCode) bool {
	api, ok := errors.AsType[*jetstream.APIError](err)
	return ok && slices.Contains(codes, api.ErrorCode)
}

// NoRoom reports whether err is a refusal that the removal of another job may lift.
func NoRoom(err error) bool {
	return hasCode(err, codeAccountFull, codeServerFull, codeTooManyConsumers, codeTooManyStreams, codeNoStorageLeft)
}

// Refused reports whether err is a limit of the server, which the same request would meet again.
func Refused(err error) bool {
	return NoRoom(err) || errors.Is(err, nats.ErrMaxPayload) ||
		hasCode(err, codeInvalidStream, codeMessageTooLarge, codeSubjectsOverlap, codeNeedsMaxBytes, codeNoTier, codeStreamTooLarge) ||
		hasCode(err, codeStreamFull) && strings.Contains(err.Error(), "exceeded") // and not a store that is closing
}

// Final reports whether further attempts are of no use.
func Final(err error) bool {
	return Refused(err) || errors.Is(err, ErrGone) || errors.Is(err, errNoJetStream) || errors.Is(err, nats.ErrPermissionViolation)
}

func lacksJetStream(err error) bool {
	return errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrJetStreamNotEnabled) || errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount)
}

// watchPermissions returns a function that gives the permission which the server has
// since denied us, or nil. A request that is denied gets no answer, and only times out.
func (b *Broker) watchPermissions() (denied func() error) {
	before := b.conn.LastError()
	return func() error {
		err := b.conn.LastError()
		if !errors.Is(err, nats.ErrPermissionViolation) || errors.Is(err, before) {
			return nil
		}
		inboxes, _, _ := strings.Cut(b.conn.NewInbox(), ".")
		for _, ours := range [...]string{"softac", "$JS.API.INFO", inboxes} { // the caller may use the connection too
			if strings.Contains(err.Error(), ours) {
				return err
			}
		}
		return nil
	}
}

// An Outage is a run of failed attempts. The zero value is none.
type Outage struct {
	since time.Time // from when the server has answered pings, and yet failed each attempt
	// The links on which the server has fallen silent during an attempt.
	hungLinks int
	firstHang time.Time
	lastLink  uint64
}

// mostHungLinks is how many links in a row may fall silent. A server that is out of reach
// gives no new link. One that gives them and then hangs at each request is broken:
// nats-server 2.9.10 does that for good once a write has failed.
const mostHungLinks = 3

// noteSilence records that the server has fallen silent on the link of that number. It
// returns an error if that has happened on too many, and for longer than the patience.
func (o *Outage) noteSilence(link uint64, patience time.Duration) error {
	switch {
	case o.hungLinks == 0:
		o.firstHang = time.Now()
	case link == o.lastLink:
		return nil
	}
	if o.hungLinks, o.lastLink = o.hungLinks+1, link; o.hungLinks > mostHungLinks && time.Since(o.firstHang) > patience {
		return errors.New("the server accepts connections and then hangs, as an old one does when its disk is full; make room and restart it")
	}
	return nil
}

// Try calls op if the connection is up, and reports whether op succeeded. It returns an
// error only when further attempts are of no use. A server that is down or silent, or a
// JetStream cluster that has no leader, is waited for as long as the connection lasts.
func (b *Broker) Try(ctx context.Context, o *Outage, op func() error) (done bool, err error) {
	if b.conn.IsClosed() {
		return false, errors.Join(nats.ErrConnectionClosed, b.conn.LastError())
	}
	since, link := o.since, b.link()
	if o.since = (time.Time{}); !b.conn.IsConnected() {
		return false, nil
	}
	denied := b.watchPermissions()
	switch err = op(); {
	case err == nil:
		*o = Outage{}
		return true, nil
	case Refused(err):
		return false, fmt.Errorf("the server refuses: %w", err)
	case Final(err):
		return false, err
	case denied() != nil:
		return false, denied()
	case hasCode(err, codeNoLeader, codeStreamOffline):
		return false, nil
	case !b.Answers(ctx) || b.link() != link:
		return false, o.noteSilence(link, b.Patience)
	}
	if trouble := b.ask(ctx, TroubleSubject); len(trouble) > 0 {
		return false, fmt.Errorf("the server cannot write to its disk: %s", trouble)
	}
	if since.IsZero() {
		since = time.Now()
	} else if time.Since(since) > b.Patience {
		return false, b.giveUp(ctx, err)
	}
	o.since = since
	return false, nil
}

// link returns the number of the present link to the server, which rises as the connection reconnects.
func (b *Broker) link() uint64 { return b.conn.Stats().Reconnects }

// Answers reports whether the server answers a ping.
func (b *Broker) Answers(ctx context.Context) bool {
	ctx, cancel := b.limit(ctx, 0)
	defer cancel()
	return b.conn.IsConnected() && b.conn.FlushWithContext(ctx) == nil
}

// ask returns the answer to a request, or nil if there is none.
func (b *Broker) ask(ctx context.Context, subject string) []byte {
	ctx, cancel := b.limit(ctx, 0)
	defer cancel()
	answer, err := b.conn.RequestWithContext(ctx, subject, nil)
	if err != nil {
		return nil
	}
	return append([]byte{}, answer.Data...)
}

// giveUp says why a server that answers has failed for so long, or returns nil if it
// is still worth waiting for.
func (b *Broker) giveUp(ctx context.Context, last error) error {
	call, cancel := b.limit(ctx, 0)
	defer cancel()
	switch _, err := b.js.AccountInfo(call); {
	case hasCode(err, codeNoLeader) || !b.Answers(ctx):
		return nil
	case lacksJetStream(err):
		return errors.New("the server has switched JetStream off, as it does when its disk is full; see its log")
	case errors.Is(last, context.DeadlineExceeded) || errors.Is(last, nats.ErrTimeout):
		return fmt.Errorf("the server answers, but has stored nothing for %v, as when its disk is full; see its log", b.Patience)
	}
	return fmt.Errorf("the server has failed every request for %v: %w", b.Patience, last)
}

// Persist tries op until it succeeds, Try gives up, or ctx ends.
func (b *Broker) Persist(ctx context.Context, op func() error) error {
	var outage Outage
	for ctx.Err() == nil {
		if done, err := b.Try(ctx, &outage, op); done || err != nil {
			return err
		}
		select {
		case <-ctx.Done():
		case <-time.After(retryPause):
		}
	}
	return ctx.Err()
}
