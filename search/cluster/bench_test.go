package cluster

import (
	"context"
	"flag"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/cluster/internal/broker"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

// BenchmarkSpeedUp proves each optimum on one thread of this process, and then with a
// server and two workers that are processes of one core each.
func BenchmarkSpeedUp(b *testing.B) {
	file := func(name string) func(*testing.B) *wcsp.Problem {
		return func(b *testing.B) *wcsp.Problem {
			dir := os.Getenv("SOFTAC_INSTANCES")
			if dir == "" {
				b.Skip("SOFTAC_INSTANCES is not set")
			}
			return must(format.ReadFile(b.Context(), filepath.Join(dir, name), nil))
		}
	}
	for _, c := range []struct {
		name    string
		problem func(*testing.B) *wcsp.Problem
	}{
		{"dense", func(*testing.B) *wcsp.Problem { return dense(21) }},
		{"roster", func(*testing.B) *wcsp.Problem { return roster(15, 28) }},
		{"maxsat", file("clauses/planning-satellite02.wcnf.xz")},
		{"linkage", file("linkage/pedigree9.uai.xz")},
	} {
		measure := func(b *testing.B, solve func(context.Context, *wcsp.Problem, *search.Options) (search.Result, error), workers int) {
			p := c.problem(b)
			for b.Loop() {
				res := must(solve(b.Context(), p, &search.Options{Workers: workers, TimeLimit: *limit}))
				b.ReportMetric(float64(res.Stats.Nodes), "nodes")
				b.ReportMetric(float64(res.Cost), "cost")
				b.ReportMetric(float64(res.Bound), "bound")
			}
		}
		b.Run(c.name+"/one-thread", func(b *testing.B) { measure(b, search.Solve, 1) })
		b.Run(c.name+"/two-workers", func(b *testing.B) {
			server := spawnServer(b)
			spawn(b, "worker", server.url)
			spawn(b, "worker", server.url)
			measure(b, Cluster{Conn: connect(b, server.url)}.Solve, 0)
		})
	}
}

var limit = flag.Duration("limit", time.Minute, "the time limit of each search of BenchmarkSpeedUp")

// roster returns three shifts to fill each day, with rests, runs of work and random wishes.
func roster(staff, days int) *wcsp.Problem {
	const off, shifts, longestRun = 0, 3, 4
	type past struct{ shift, run int }
	rested := func(before past, shift int) (past, wcsp.Cost) {
		if shift == off {
			return past{}, wcsp.If(before.run == 1, 5)
		}
		return past{shift, min(before.run+1, longestRun)}, wcsp.If(shift < before.shift || before.run == longestRun, wcsp.Forbidden)
	}
	p, random, teams := wcsp.New(), rand.New(rand.NewPCG(1, 1)), make([][]wcsp.Var[int], days)
	for range staff {
		var row []wcsp.Var[int]
		for day := range days {
			slot := wcsp.NewVar(p, "", off, 1, 2, 3)
			row, teams[day] = append(row, slot), append(teams[day], slot)
			wishes := []wcsp.Cost{random.Int64N(5), random.Int64N(5), random.Int64N(5), random.Int64N(5)}
			p.Add("wish", wcsp.Dense([]int{shifts + 1}, wishes), p.NumVariables()-1)
		}
		wcsp.Among(p, "load", wcsp.Forbidden, row, days*4/7, days*5/7, 1, 2, 3)
		wcsp.Sequence(p, "rest", row, past{}, rested, nil)
	}
	for _, team := range teams {
		for shift := 1; shift <= shifts; shift++ {
			wcsp.Among(p, "cover", 20, team, staff/5, staff/5, shift)
		}
	}
	return p
}

// BenchmarkHandOver has a true coordinator lend its nodes, over loopback, to a
// worker that decodes them and hands them back without a search. One operation is
// one task there and back. Only some of the open nodes are in any one task, so the
// metrics give its size.
func BenchmarkHandOver(b *testing.B) {
	for _, size := range []struct {
		name string
		open int
	}{{"few", 1}, {"hundreds", 300}, {"thousands", 9000}} {
		b.Run(size.name, func(b *testing.B) {
			server, p := spawnServer(b), dense(endless)
			o := plain(0)
			o.Resume = must(sealed(deepNodes(p, size.open)))
			inBackground(b, func(ctx context.Context) { must(Cluster{Conn: connect(b, server.url)}.Solve(ctx, p, o)) })
			echo := echoer(b, server.url)
			echo()
			var nodes, bytes int
			for b.Loop() {
				n, size := echo()
				nodes, bytes = nodes+n, bytes+size
			}
			b.ReportMetric(float64(nodes)/float64(b.N), "nodes/task")
			b.ReportMetric(float64(bytes)/float64(nodes), "B/node")
			b.ReportMetric(float64(b.Elapsed())/float64(nodes), "ns/node")
		})
	}
}

// deepNodes returns a checkpoint with so many open nodes of 30 decisions.
func deepNodes(p *wcsp.Problem, n int) *checkpoint.Data {
	d := &checkpoint.Data{Problem: checkpoint.FingerprintOf(nil, p, nil), Cutoff: wcsp.Forbidden}
	for i := range n {
		node := checkpoint.Node{Bound: wcsp.Cost(i % 100)}
		for x := range 30 {
			node.Decisions = append(node.Decisions, run.Decision{Var: x, Value: (i + x) % p.Size(x)})
		}
		d.Open = append(d.Open, node)
	}
	return d
}

// echoer returns a function that makes a worker's requests for one task, and
// returns the task's nodes and bytes.
func echoer(b *testing.B, url string) func() (nodes, bytes int) {
	ctx := b.Context()
	queue, s := must(broker.Open(ctx, connect(b, url), broker.Usual())), new(site)
	return func() (nodes, bytes int) {
		var d *broker.Delivery
		for d == nil {
			d = must(queue.NextTask(ctx))
		}
		job := must(s.join(ctx, queue, d.Job))
		body := must(job.Body(ctx, d))
		must(job.Best(ctx))
		open := must(checkpoint.Decode(must(decodeTask(body)).Open))
		open.Presolved.Finished, open.Nodes, open.Checks = true, 1, 1 // or the coordinator would neither share nodes out nor take snapshots
		if err := job.SendReport(ctx, d.ID, encode(report{Left: open.Encode()})); err != nil {
			b.Fatal(err)
		}
		job.Finish(ctx, d)
		return len(open.Open), len(body)
	}
}
