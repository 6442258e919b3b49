// Soak runs the whole-solver test for some time, from the root of the module:
//
//	go run ./internal/cmd/soak -for 1h
//
// Most of the solvers' paths lie behind a threshold that a problem for brute force never
// reaches. So soak builds the test three times, with ever more of those constants shrunk,
// and runs the builds in turn. It changes no file: the compiler reads an overlay.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"
)

// batch is the number of cases that a build runs in its turn.
const batch = 200

// A build is the test with some thresholds shrunk.
type build struct {
	name       string
	shrinkings []shrinking
}

var builds = []build{{"plain", nil}, {"efforts", efforts}, {"sizes", slices.Concat(efforts, sizes)}}

func main() {
	log.SetFlags(0)
	duration := flag.Duration("for", time.Minute, "how long to go on")
	only := flag.String("build", "", "the one build to run: plain, efforts or sizes")
	seed := flag.Uint64("seed", 0, "run one batch, from this seed")
	flag.Parse()
	chosen := slices.DeleteFunc(builds, func(b build) bool { return *only != "" && b.name != *only })
	if len(chosen) == 0 {
		log.Fatalf("soak: there is no build %q", *only)
	}
	if err := soak(context.Background(), chosen, *duration, *seed); err != nil {
		log.Fatal("soak: ", err)
	}
}

func soak(ctx context.Context, chosen []build, duration time.Duration, seed uint64) error {
	dir, err := os.MkdirTemp("", "soak")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	for _, b := range chosen {
		if err := b.compile(ctx, dir); err != nil {
			return err
		}
	}
	if seed != 0 {
		return chosen[0].run(ctx, dir, seed)
	}
	cases := 0
	for start := time.Now(); time.Since(start) < duration; {
		for _, b := range chosen {
			if err := b.run(ctx, dir, rand.Uint64()); err != nil {
				return err
			}
			cases += batch
		}
		fmt.Printf("%d cases have passed in %v\n", cases, time.Since(start).Round(time.Second))
	}
	return nil
}

func (b build) binary(dir string) string { return filepath.Join(dir, b.name+".exe") }

func (b build) compile(ctx context.Context, dir string) error {
	overlay, err := writeOverlay(".", filepath.Join(dir, b.name), b.shrinkings)
	if err != nil {
		return err
	}
	if out, err := exec.CommandContext(ctx, "go", "test", "-c", "-vet=off", "-overlay", overlay, "-o", b.binary(dir), "./search").CombinedOutput(); err != nil {
		return fmt.Errorf("building %s: %w\n%s", b.name, err, out)
	}
	return nil
}

func (b build) run(ctx context.Context, dir string, seed uint64) error {
	out, err := exec.CommandContext(ctx, b.binary(dir), "-test.run=^TestWholeSolver$", "-test.timeout=10m", "-rapid.nofailfile", "-rapid.shrinktime=0",
		fmt.Sprint("-rapid.seed=", seed), fmt.Sprint("-rapid.checks=", batch)).CombinedOutput()
	if err != nil {
		return fmt.Errorf("%w\n%s\nRepeat the batch with -build %s -seed %d, or start at the failure with the seed that rapid gives above", err, out, b.name, seed)
	}
	return nil
}
