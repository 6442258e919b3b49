package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

// stdinName stands for standard input wherever a file is read.
const stdinName = "-"

// readProblem reads the problem that the command line names.
func (c *command) readProblem(ctx context.Context) (*wcsp.Problem, error) {
	return untilDone(ctx, func() (*wcsp.Problem, error) {
		opts := c.reading
		opts.Warnings = warnings{c.stderr}
		if c.evidenceFile != "" {
			evidence, err := c.open(c.evidenceFile)
			if err != nil {
				return nil, err
			}
			defer evidence.Close()
			opts.Evidence = evidence
		}
		if c.file != stdinName {
			return format.ReadFile(ctx, c.file, &opts)
		}
		p, err := format.Read(ctx, c.stdin, &opts)
		return p, inFile(c.file, err)
	})
}

// readSolution reads an assignment of p from the named file.
func (c *command) readSolution(ctx context.Context, name string, p *wcsp.Problem) ([]int, error) {
	return untilDone(ctx, func() ([]int, error) {
		f, err := c.open(name)
		if err != nil {
			return nil, err
		}
		defer f.Close()
		assignment, err := format.ReadSolution(f, p)
		return assignment, inFile(name, err)
	})
}

func (c *command) open(name string) (io.ReadCloser, error) {
	if name == stdinName {
		return standardInput{io.NopCloser(c.stdin)}, nil
	}
	return os.Open(name)
}

// standardInput has a name for messages, as a file does.
type standardInput struct{ io.ReadCloser }

func (standardInput) Name() string { return displayName(stdinName) }

// warnings prints each warning of a reader as the command's errors are printed.
type warnings struct{ stderr io.Writer }

var unnamedPlace = regexp.MustCompile(`^line (\d+: warning:)`)

func (w warnings) Write(line []byte) (int, error) {
	_, err := fmt.Fprintf(w.stderr, "softac: %s", unnamedPlace.ReplaceAll(line, []byte(displayName(stdinName)+":$1")))
	return len(line), err
}

// inFile gives the name of a file to an error from reading it as a stream.
func inFile(name string, err error) error {
	if at, ok := errors.AsType[*format.Error](err); ok && at.File == "" {
		at.File = displayName(name)
	}
	return err
}

func displayName(name string) string {
	if name == stdinName {
		return "standard input"
	}
	return name
}

// untilDone returns what read returns, unless ctx ends first. Nothing can
// interrupt a read from a silent pipe or terminal, so that is left to end with
// the process.
func untilDone[T any](ctx context.Context, read func() (T, error)) (T, error) {
	type outcome struct {
		value T
		err   error
	}
	done := make(chan outcome, 1)
	go func() {
		value, err := read()
		done <- outcome{value, err}
	}()
	select {
	case o := <-done:
		return o.value, o.err
	case <-ctx.Done():
		var none T
		return none, fmt.Errorf("stopped while reading: %w", ctx.Err())
	}
}

// setLimit takes the value of a -limit flag.
func (c *config) setLimit(text string) error {
	name, number, _ := strings.Cut(strings.ToLower(text), "=")
	n, err := strconv.ParseInt(number, 10, 64)
	if err != nil || n < 1 {
		return errors.New("want a name, = and a positive whole number")
	}
	limits, capped := &c.reading.Limits, int(min(n, math.MaxInt))
	switch name {
	case "bytes":
		limits.Bytes = n
	case "variables":
		limits.Variables = capped
	case "domainsize":
		limits.DomainSize = capped
	case "values":
		limits.Values = capped
	case "tablesize":
		limits.TableSize = capped
	default:
		return errors.New("want bytes, variables, domainsize, values or tablesize before =")
	}
	return nil
}

// advice returns what to add to an error's message in the command's own terms.
func advice(err error) string {
	if errors.Is(err, format.ErrLimit) {
		return "; -limit name=number changes a limit"
	}
	return ""
}
