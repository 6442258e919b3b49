package cluster

import (
	"context"
	"flag"
	"testing"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/cluster/internal/broker"
	"github.com/softac-go/softac/wcsp"
)

var variables = flag.Int("variables", 22, "the size of the problem of BenchmarkSpeedUp")

// BenchmarkSpeedUp proves one optimum in this process, and then with a server
// and one or two workers that are processes of one core each.
func BenchmarkSpeedUp(b *testing.B) {
	p := dense(*variables)
	measure := func(b *testing.B, solve func(context.Context, *wcsp.Problem, *search.Options) (search.Result, error), workers int) {
		for b.Loop() {
			res, err := solve(b.Context(), p, &search.Options{Workers: workers})
			if err != nil || res.Status != search.Optimal {
				b.Fatal(res, err)
			}
			b.ReportMetric(float64(res.Stats.Nodes), "nodes")
			b.ReportMetric(float64(res.Cost), "optimum")
		}
	}
	b.Run("no-cluster", func(b *testing.B) { measure(b, search.Solve, 1) })
	for i, name := range []string{"one-worker", "two-workers"} {
		b.Run(name, func(b *testing.B) {
			server := spawnServer(b)
			for range i + 1 {
				spawn(b, "worker", server.url)
			}
			measure(b, Cluster{Conn: connect(b, server.url)}.Solve, 0)
		})
	}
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
	d := &checkpoint.Data{Problem: checkpoint.FingerprintOf(p, nil), Cutoff: wcsp.Forbidden}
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
