package search_test

import (
	"context"
	"errors"
	"io"
	"iter"
	"log/slog"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/constraint/rulebook"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// mostAllocated is what a call may allocate in all: half a byte for each value of a range of 2^30.
// Most take under a megabyte, but one search in which bounds creep takes about a hundred.
const mostAllocated = 1 << 29

// allocatedBy returns the bytes that the process allocates during a call.
func allocatedBy(call func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	call()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

// A wideCall is a model on wide ranges, and the options to ask about it with.
type wideCall struct {
	*rapid.T
	model problems.WideModel
	o     *search.Options
}

// An entryPoint is a function of the package.
type entryPoint struct {
	name string
	call func(ctx context.Context, c wideCall) error
	// refusal is a part of the error that docs/modelling.md allows it on ranges of over 2^24 values.
	refusal string
	// lists says that docs/modelling.md allows it to list a range of up to 2^24 values.
	lists bool
}

var entryPoints = []entryPoint{
	{name: "Solve", call: func(ctx context.Context, c wideCall) error {
		if sometimes(c.T, "gap") {
			c.o.Gap = 0.01
		}
		if sometimes(c.T, "log") {
			c.o.Hooks = search.LogHooks(slog.New(slog.NewTextHandler(io.Discard, nil)), c.model.Problem)
		}
		_, err := search.Solve(ctx, c.model.Problem, c.o)
		return err
	}},
	{name: "Resume", call: func(ctx context.Context, c wideCall) error {
		if slices.ContainsFunc(c.model.Terms(), hasCostlyDefault) {
			c.o.TimeLimit = 20 * time.Millisecond // its fingerprint may take seconds
		}
		var last *search.Checkpoint
		c.o.Hooks.Checkpoint = keepLast(c.T, &last)
		_, first := search.Solve(ctx, c.model.Problem, c.o)
		c.o.Resume = last
		_, second := search.Solve(ctx, c.model.Problem, c.o)
		return errors.Join(first, second)
	}},
	{name: "Improvements", call: func(ctx context.Context, c wideCall) error {
		return drain(search.Improvements(ctx, c.model.Problem, c.o))
	}},
	{name: "All", call: func(ctx context.Context, c wideCall) error {
		return drain(search.All(ctx, c.model.Problem, c.o))
	}},
	{name: "Count", call: func(ctx context.Context, c wideCall) error {
		_, _, err := search.Count(ctx, c.model.Problem, c.o)
		return err
	}},
	{name: "Best", call: func(ctx context.Context, c wideCall) error {
		return drain(search.Best(ctx, c.model.Problem, 3, c.o))
	}},
	{name: "Diverse", call: func(ctx context.Context, c wideCall) error {
		return drain(search.Diverse(ctx, c.model.Problem, 3, 2, c.o))
	}},
	{name: "Explain", call: func(ctx context.Context, c wideCall) error {
		_, err := search.Explain(ctx, c.model.Problem, c.o)
		return err
	}},
	{name: "MinMarginals of a small variable", call: func(ctx context.Context, c wideCall) error {
		_, _, err := search.MinMarginals(ctx, c.model.Problem, len(c.model.Ranges), c.o)
		return err
	}},
	{name: "MinMarginals of a range", refusal: "too many for MinMarginals", lists: true, call: func(ctx context.Context, c wideCall) error {
		_, _, err := search.MinMarginals(ctx, c.model.Problem, 0, c.o)
		return err
	}},
	{name: "Pareto", refusal: "too many for Pareto", lists: true, call: func(ctx context.Context, c wideCall) error {
		second := c.model.Clone()
		second.SetMaximize(!c.model.Maximizes())
		c.o.Cutoff = nil
		_, err := search.Pareto(ctx, c.model.Problem, second, c.o)
		return err
	}},
}

// hasCostlyDefault reports whether a term is a sparse table whose default is not 0.
func hasCostlyDefault(term wcsp.Term) bool {
	table, ok := term.Function.(*wcsp.Table)
	if !ok {
		return false
	}
	fallback, _ := table.Default()
	return fallback != 0
}

func drain(solutions iter.Seq[solution], outcome search.Outcome) error {
	solutions(func(solution) bool { return true })
	_, err := outcome()
	return err
}

// needsTree reports whether the options leave a problem to the tree search.
func needsTree(o *search.Options) bool {
	learns := o.Without&search.Learning == 0 && (o.Propagator == nil || o.With&search.Learning != 0)
	return !learns || o.ChooseVar != nil || o.ChooseValue != nil
}

func TestRangesTakeNoMemoryForEachValue(t *testing.T) {
	for _, entry := range entryPoints {
		t.Run(entry.name, func(t *testing.T) {
			rapid.Check(t, func(t *rapid.T) { checkMemory(t, entry) })
		})
	}
}

func checkMemory(t *rapid.T, entry entryPoint) {
	// Code that lists values up to some limit shows only on ranges below that limit.
	narrower := !entry.lists && sometimes(t, "narrower")
	width := 1 << 30
	if narrower {
		width = rapid.SampledFrom([]int{1 << 20, 1 << 24}).Draw(t, "width")
	}
	model := problems.Wide(width).Draw(t, "model")
	o := anyOptions(t, model.Problem)
	o.NodeLimit = 100
	if sometimes(t, "assume") {
		o.Assume = anyAssumptions(t, model.Problem)
	}
	if narrower || !sometimes(t, "tree") {
		spareTree(o)
	}
	var err error
	bytes := allocatedBy(func() { err = entry.call(t.Context(), wideCall{t, model, o}) })
	switch {
	case bytes > mostAllocated:
		t.Fatalf("allocated %d bytes", bytes)
	case err == nil:
	case entry.refusal != "" && strings.Contains(err.Error(), entry.refusal):
	case entry.name == "Best" && rulebook.Of(model.Problem).Overflows() && errors.Is(err, wcsp.ErrOverflow):
	case needsTree(o) && strings.Contains(err.Error(), "the tree search keeps a cost for each value"):
	default:
		t.Fatal(err)
	}
}
