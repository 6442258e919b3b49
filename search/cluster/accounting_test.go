package cluster

import (
	"context"
	"encoding/json"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/internal/engine"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/cluster/internal/broker"
	"github.com/softac-go/softac/search/cluster/internal/ledger"
	"github.com/softac-go/softac/search/cluster/internal/wire"
	"github.com/softac-go/softac/wcsp"
)

// turnOn returns a worker's turn on some nodes.
func turnOn(p wire.Parcel, o *search.Options, nodes []checkpoint.Node, bound wcsp.Cost) *turn {
	t := newTurn("")
	open := checkpoint.Data{Problem: p.Fingerprint, Cutoff: wcsp.Forbidden, Bound: bound, Progress: engine.Progress{Open: nodes}}
	t.parcel, t.task = p, task{Tactics: must(tacticsOf(o)), Slice: time.Hour, Open: open.Encode()}
	return t
}

// The ledger and real turns, with a network that loses, delays and repeats
// everything, and a coordinator that falls back to old snapshots.
func TestNoMishapLosesTheOptimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, o, optimum := drawCase(t)
		if optimum != wcsp.Forbidden {
			optimum *= network.Sign(p)
		}
		from := must(startingPoint(p, o))
		if from == nil {
			return
		}
		whole, _, _ := pack(p, &o)
		l := ledger.New(whole, from)
		var loans []*ledger.Loan
		var solutions [][]int
		var snapshots [][]byte
		work := func(loan *ledger.Loan, best []int, nodeLimit int64) {
			turn := turnOn(whole, &o, loan.Nodes, l.Summary().Bound)
			turn.task.NodeLimit = nodeLimit
			r := must(turn.search(context.Background(), best, func(s []int) { solutions = append(solutions, s) }))
			if nodeLimit == 0 || rapid.IntRange(0, 3).Draw(t, "arrives") < 3 {
				if err := l.Settle(loan, must(checkpoint.Decode(r.Left))); err != nil {
					t.Fatal(err)
				}
			}
		}
		for step := 0; step < 40 && l.Summary().Bound < l.Summary().Cutoff; step++ {
			loans = append(loans, l.Lend(rapid.IntRange(1, 3).Draw(t, "loans"))...)
			loan := loans[len(loans)-1-rapid.IntRange(0, len(loans)-1).Draw(t, "age")]
			best := rapid.SampledFrom(append([][]int{nil, {-1}}, solutions...)).Draw(t, "best")
			switch event := rapid.IntRange(0, 9).Draw(t, "event"); {
			case event == 6:
				l.Cancel(loan)
			case event == 7:
				l.Offer(best)
			case event == 8:
				snapshots = append(snapshots, l.Legacy().Encode())
			case event == 9 && snapshots != nil:
				l = ledger.New(whole, from)
				if err := l.Adopt(must(checkpoint.Decode(rapid.SampledFrom(snapshots).Draw(t, "snapshot")))); err != nil {
					t.Fatal(err)
				}
			default:
				work(loan, best, rapid.Int64Range(1, 3).Draw(t, "nodes"))
			}
			if s := l.Summary(); s.Bound > optimum {
				t.Fatalf("the bound is %d, past the optimum %d", s.Bound, optimum)
			}
		}
		for _, loan := range append(loans, l.Lend(1<<20)...) {
			work(loan, nil, 0)
		}
		if s := l.Summary(); s.Bound != s.Cutoff || ledger.Cost(p, s.Best) != optimum {
			t.Fatalf("it ends with the bound %d and the solution %v of cost %d, want %d", s.Bound, s.Best, s.Cutoff, optimum)
		}
	})
}

func TestASliceShorterThanPreprocessingMakesProgress(t *testing.T) {
	whole, _, _ := wire.Pack(dense(endless))
	turn := turnOn(whole, plain(1), []checkpoint.Node{{}}, 0)
	turn.task.Slice = time.Nanosecond
	left := must(checkpoint.Decode(must(turn.search(t.Context(), nil, func([]int) {})).Left))
	if len(left.Open) < 2 {
		t.Errorf("the root came back as %v", left.Open)
	}
}

// impostor takes the first n tasks and answers each in its own way. It then
// leaves the rest to a true worker.
func impostor(t *testing.T, s *Server, n int, answer func(ctx context.Context, job *broker.Job, id string, asked task) error) {
	b := must(broker.Open(t.Context(), s.Conn()))
	inBackground(t, func(ctx context.Context) {
		for n > 0 && ctx.Err() == nil {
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
			n--
		}
		_ = work(ctx, b, 1)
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
			impostor(t, s, 1, answer)
			res, err := Cluster{Conn: s.Conn(), Slice: 10 * time.Millisecond}.Solve(t.Context(), p, plain(0))
			wantOptimum(t, p, res, err)
		})
	}
}

func TestALastingFaultIsAnErrorAndLosesNoWork(t *testing.T) {
	const done = 1 << 40
	s, p, first := serve(t), dense(small), true
	c := Cluster{Conn: s.Conn()}
	impostor(t, s, 1+maxFaults, func(ctx context.Context, job *broker.Job, id string, asked task) error {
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
	res, err = c.Solve(t.Context(), p, plain(0))
	if wantOptimum(t, p, res, err); res.Stats.Nodes <= done {
		t.Errorf("the second search counts %d nodes, so it started afresh", res.Stats.Nodes)
	}
	wantClean(t, s.Conn())
}
