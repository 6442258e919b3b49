package cluster

import (
	"context"
	"encoding/json"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/internal/engine"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/cluster/internal/broker"
	"github.com/softac-go/softac/search/cluster/internal/ledger"
	"github.com/softac-go/softac/search/cluster/internal/wire"
	"github.com/softac-go/softac/wcsp"
)

// turnOn returns a worker's turn on a loan of a ledger, or a spare one if that is nil.
func turnOn(l *ledger.Ledger, o *search.Options, loan *ledger.Loan) *turn {
	t, s := newTurn("", nil), l.Summary()
	t.task = task{Tactics: must(tacticsOf(o)), Seed: o.Seed, Slice: time.Hour, Spare: loan == nil}
	t.open = &checkpoint.Data{Bound: s.Bound, Progress: engine.Progress{Presolved: s.Presolved, Open: []checkpoint.Node{{Bound: s.Bound}}}}
	if loan != nil {
		t.open.Open = loan.Nodes
	}
	return t
}

// ledgerOf returns the ledger of a search that is yet to start.
func ledgerOf(p *wcsp.Problem, o *search.Options) (wire.Parcel, *ledger.Ledger) {
	whole, _, _ := pack(context.Background(), p, o)
	return whole, ledger.New(whole, must(startingPoint(context.Background(), p, *o)))
}

// takeTurn has one of a crew's sessions take a turn, and returns what is left.
func takeTurn(c *crew, whole wire.Parcel, l *ledger.Ledger, t *turn) *checkpoint.Data {
	s := must(c.session(whole, t, l.Knowledge))
	defer c.putAside(s)
	return must(checkpoint.Decode(must(s.search(context.Background(), t)).Left))
}

func dismiss(c *crew) { c.retire(func(*session, int) bool { return true }) }

// The ledger and real sessions, with a network that loses, delays and repeats
// everything, and a coordinator that falls back to old snapshots.
func TestNoMishapLosesTheOptimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, o, optimum := rapid.SampledFrom([]caseDrawer{drawCase, drawLargerCase}).Draw(t, "size")(t)
		if optimum != wcsp.Forbidden {
			optimum *= model.Sign(p)
		}
		if must(startingPoint(context.Background(), p, o)) == nil {
			return
		}
		whole, l := ledgerOf(p, &o)
		crews := []*crew{{}, {}}
		defer dismiss(crews[0])
		defer dismiss(crews[1])
		type lent struct {
			*ledger.Loan
			from *ledger.Ledger // as it was then
		}
		var loans []lent
		lend := func(n int) {
			for _, loan := range l.Lend(n) {
				loans = append(loans, lent{loan, new(*l)})
			}
		}
		var solutions [][]int
		var snapshots [][]byte
		work := func(loan lent, brief bool) {
			o.Seed++
			turn := turnOn(loan.from, &o, loan.Loan)
			turn.found = func(_ wcsp.Cost, f find) { solutions = append(solutions, f.Values) }
			turn.memos.Store(rapid.Bool().Draw(t, "memos"))
			turn.news.Store(&find{Values: rapid.SampledFrom(append([][]int{nil}, solutions...)).Draw(t, "news")})
			if brief {
				turn.task.Slice, turn.task.NodeLimit = 0, rapid.SampledFrom([]int64{0, 0, 1, 3, 50}).Draw(t, "nodes")
			}
			left := takeTurn(crews[rapid.IntRange(0, 1).Draw(t, "crew")], whole, l, turn)
			if !brief || rapid.IntRange(0, 3).Draw(t, "arrives") < 3 {
				if err := l.Settle(loan.Loan, left); err != nil {
					t.Fatal(err)
				}
			}
		}
		for step := 0; step < 40 && l.Summary().Bound < l.Summary().Cutoff; step++ {
			lend(rapid.IntRange(1, 3).Draw(t, "loans"))
			loan := loans[len(loans)-1-rapid.IntRange(0, min(len(loans)-1, 4)).Draw(t, "age")]
			switch event := rapid.IntRange(0, 10).Draw(t, "event"); {
			case event == 6:
				l.Cancel(loan.Loan)
			case event == 7:
				l.Offer(rapid.SampledFrom(append([][]int{nil, {-1}}, solutions...)).Draw(t, "best"))
			case event == 8:
				snapshots = append(snapshots, l.ForSuccessor().Encode(), l.Knowledge().Encode())
			case event == 9 && snapshots != nil:
				_, l = ledgerOf(p, &o)
				if err := l.Adopt(must(checkpoint.Decode(rapid.SampledFrom(snapshots).Draw(t, "snapshot")))); err != nil {
					t.Fatal(err)
				}
			case event == 10:
				work(lent{nil, l}, true)
			default:
				work(loan, true)
			}
			if s := l.Summary(); s.Bound > optimum {
				t.Fatalf("the bound is %d, past the optimum %d", s.Bound, optimum)
			}
		}
		for _, loan := range loans {
			l.Cancel(loan.Loan)
		}
		for l.Summary().Bound < l.Summary().Cutoff {
			work(lent{l.Lend(1)[0], l}, false)
		}
		if s := l.Summary(); ledger.Cost(p, s.Best) != optimum {
			t.Fatalf("it ends with the solution %v of cost %d, want %d", s.Best, s.Cutoff, optimum)
		}
	})
}

// impostor takes tasks and answers each in its own way, until it has had enough. It then
// leaves the rest to a true worker.
func impostor(t *testing.T, s *Server, enough func(answered int) bool, answer func(ctx context.Context, job *broker.Job, id string, asked task) error) {
	b := must(broker.Open(t.Context(), s.Conn(), broker.Usual()))
	inBackground(t, func(ctx context.Context) {
		for answered := 0; !enough(answered) && ctx.Err() == nil; {
			d, _ := b.NextTask(ctx)
			if d == nil {
				continue
			}
			job := must(b.Join(ctx, d.Job))
			var asked task
			if err := json.Unmarshal(must(job.Body(ctx, d)), &asked); err != nil {
				t.Error(err)
			}
			if err := answer(ctx, job, d.ID, asked); err != nil && ctx.Err() == nil {
				t.Error(err)
			}
			d.Ack()
			answered++
		}
		_ = (&crew{broker: b, workers: 1}).work(ctx)
	})
}

func TestFaultyWorkersDoNoHarm(t *testing.T) {
	t.Parallel()
	p := dense(small)
	closed := func(asked task, best []int, cost wcsp.Cost) []byte {
		return encode(report{Left: (&checkpoint.Data{Problem: asked.Problem, Best: best, Cutoff: cost}).Encode()})
	}
	for name, answer := range map[string]func(context.Context, *broker.Job, string, task) error{
		"a task that vanishes": func(context.Context, *broker.Job, string, task) error { return nil },
		"a damaged report": func(ctx context.Context, job *broker.Job, id string, _ task) error {
			return job.SendReport(ctx, id, []byte("{"))
		},
		"an empty report": func(ctx context.Context, job *broker.Job, id string, _ task) error {
			return job.SendReport(ctx, id, []byte("{}"))
		},
		"a false cost": func(ctx context.Context, job *broker.Job, id string, asked task) error {
			return job.SendReport(ctx, id, closed(asked, make([]int, small), 0))
		},
		"a second report": func(ctx context.Context, job *broker.Job, id string, asked task) error {
			if err := job.SendReport(ctx, id, encode(report{Left: asked.Open})); err != nil {
				return err
			}
			return job.SendReport(ctx, id, closed(asked, nil, wcsp.Forbidden))
		},
		"a malformed solution": func(ctx context.Context, job *broker.Job, id string, asked task) error {
			if err := job.Improve(ctx, []byte("[99]"), func([]byte) bool { return true }); err != nil {
				return err
			}
			return job.SendReport(ctx, id, encode(report{Left: asked.Open}))
		},
		"a damaged problem": func(ctx context.Context, job *broker.Job, id string, asked task) error {
			if err := job.Store(ctx, problemObject, []byte("rubbish")); err != nil {
				return err
			}
			return job.SendReport(ctx, id, encode(report{Left: asked.Open}))
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := serve(t)
			impostor(t, s, func(n int) bool { return n == 1 }, answer)
			res, err := Cluster{Conn: s.Conn(), Slice: 10 * time.Millisecond}.Solve(t.Context(), p, unspared())
			wantOptimum(t, p, res, err)
		})
	}
}

func TestALastingFaultIsAnErrorAndLosesNoWork(t *testing.T) {
	const done = 1 << 40
	s, p, first := serve(t), dense(small), true
	c := Cluster{Conn: s.Conn()}
	var failed atomic.Bool
	impostor(t, s, func(int) bool { return failed.Load() }, func(ctx context.Context, job *broker.Job, id string, asked task) error {
		_, err := decodeTask(encode(task{Version: version + 1}))
		r := report{Error: err.Error()}
		if first {
			left := must(checkpoint.Decode(asked.Open))
			left.Nodes, left.Checks, first = done, done, false
			r = report{Left: left.Encode()}
		}
		return job.SendReport(ctx, id, encode(r))
	})
	res, err := c.Solve(t.Context(), p, plain(0))
	if err == nil || !strings.Contains(err.Error(), "of the protocol") || res.Status != search.Unknown {
		t.Errorf("got the status %v and the error %v", res.Status, err)
	}
	failed.Store(true)
	res, err = c.Solve(t.Context(), p, plain(0))
	if wantOptimum(t, p, res, err); res.Stats.Nodes <= done {
		t.Errorf("the second search counts %d nodes, so it started afresh", res.Stats.Nodes)
	}
	wantClean(t, s.Conn())
}
