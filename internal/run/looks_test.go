package run_test

import (
	"context"
	"fmt"
	"runtime/debug"
	"runtime/metrics"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/internal/testkit/steps"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// Work is steps, as package steps counts them, and memory that is allocated, since the runtime
// clears and copies that in loops of its own. A step takes a few nanoseconds.
const (
	bytesPerStep     = 8
	mostBetweenLooks = 1 << 24
	// mostAfterStop allows for the last stretch, and as much again to undo the search's decisions.
	mostAfterStop = 2 * mostBetweenLooks
	// The work is read every so many steps, and at each look that does not follow closely on a reading.
	readEvery = 1 << 16
	closely   = 1 << 8
)

func work() int64 {
	allocated := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(allocated)
	return steps.Taken() + int64(allocated[0].Value.Uint64()/bytesPerStep)
}

// A monitor follows the work of a search, and cancels it at some point.
type monitor struct {
	cancel   context.CancelFunc
	cancelAt int64 // in work
	canceled bool

	since  int64 // the work at the last look, or at the cancellation
	readAt int64 // in steps
	fault  string
}

func (m *monitor) look() {
	if !m.canceled && steps.Taken()-m.readAt >= closely {
		m.since = m.read()
	}
}

// read checks the present stretch, and returns the work so far.
func (m *monitor) read() int64 {
	now, most, what := work(), int64(mostBetweenLooks), "without a look at its context"
	m.readAt = steps.Taken()
	if m.canceled {
		most, what = mostAfterStop, "after its context was canceled"
	}
	if now-m.since > most && m.fault == "" {
		m.fault = fmt.Sprintf("does a work of over %d %s, in\n%s", most, what, debug.Stack())
	}
	if now-m.since > 64*most {
		panic("the search " + m.fault)
	}
	if now >= m.cancelAt && !m.canceled {
		m.canceled, m.since = true, now
		m.cancel()
	}
	return now
}

// An entry is a way to search a problem. Its errors and answers are for other tests.
type entry struct {
	name string
	call func(ctx context.Context, p *wcsp.Problem, opts *search.Options)
}

var (
	solve   = entry{"Solve", func(ctx context.Context, p *wcsp.Problem, opts *search.Options) { _, _ = search.Solve(ctx, p, opts) }}
	count   = entry{"Count", func(ctx context.Context, p *wcsp.Problem, opts *search.Options) { _, _, _ = search.Count(ctx, p, opts) }}
	explain = entry{"Explain", func(ctx context.Context, p *wcsp.Problem, opts *search.Options) { _, _ = search.Explain(ctx, p, opts) }}
	best    = entry{"Best", func(ctx context.Context, p *wcsp.Problem, opts *search.Options) {
		solutions, _ := search.Best(ctx, p, 3, opts)
		for range solutions {
			continue
		}
	}}
)

// check runs a search for so much work, and fails if it could have been late.
func (e entry) check(t rapid.TB, p *wcsp.Problem, budget int64) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	m := &monitor{cancel: cancel, since: work(), cancelAt: work() + budget}
	stop := steps.Every(readEvery, func() { m.read() })
	defer stop()
	e.call(run.ObserveLooks(ctx, m.look), p, &search.Options{Workers: 1})
	m.read()
	if m.fault != "" {
		t.Errorf("%s %s", e.name, m.fault)
	}
}

func TestTheWorkBetweenTwoLooksIsBounded(t *testing.T) {
	if steps.Rerun(t) {
		return
	}
	t.Run("wide", rapid.MakeCheck(func(t *rapid.T) {
		width := rapid.SampledFrom([]int{1 << 30, 1 << 30, 1 << 20, 1 << 16, 1 << 12, 1 << 8}).Draw(t, "width")
		model := problems.Wide(width).Draw(t, "model")
		entries := []entry{solve, solve, count, explain, best}
		e := entries[rapid.IntRange(0, len(entries)-1).Draw(t, "entry")]
		e.check(t, model.Problem, 2*mostBetweenLooks)
	}))
	for _, m := range largeModels {
		t.Run(m.name, func(t *testing.T) {
			p := m.problem()
			solve.check(t, p, 16*mostBetweenLooks)
			for _, e := range []entry{count, explain} {
				e.check(t, p, 2*mostBetweenLooks)
			}
		})
	}
}

// BenchmarkLongestDelay reports the longest time between two looks at the context in a search of
// three seconds, or from its limit to its return.
func BenchmarkLongestDelay(b *testing.B) {
	report := func(b *testing.B, limit time.Duration, models ...*wcsp.Problem) {
		var longest time.Duration
		for b.Loop() {
			for _, p := range models {
				longest = max(longest, longestDelay(b, p, limit))
			}
		}
		b.ReportMetric(float64(longest)/float64(time.Millisecond), "ms-delay")
	}
	for _, m := range largeModels {
		b.Run(m.name, func(b *testing.B) { report(b, 3*time.Second, m.problem()) })
	}
	b.Run("wide", func(b *testing.B) {
		var models []*wcsp.Problem
		for seed := range uint64(200) {
			models = append(models, problems.WideOf(seed, 1<<30).Problem)
		}
		report(b, 300*time.Millisecond, models...)
	})
}

func longestDelay(b *testing.B, p *wcsp.Problem, limit time.Duration) (longest time.Duration) {
	last := time.Now()
	deadline := last.Add(limit)
	ctx := run.ObserveLooks(b.Context(), func() {
		now := time.Now()
		longest, last = max(longest, now.Sub(last)), now
	})
	if _, err := search.Solve(ctx, p, &search.Options{Workers: 1, TimeLimit: limit}); err != nil {
		b.Fatal(err)
	}
	return max(longest, time.Since(last), time.Since(deadline))
}
