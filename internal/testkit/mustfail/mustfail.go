// Package mustfail shows that a test kit catches a fault.
package mustfail

import (
	"flag"
	"fmt"
	"regexp"
	"testing"

	"pgregory.net/rapid"
)

// Expect runs a check that should fail, and fails t unless it does so with a
// message that matches the pattern. It changes rapid's flags for the rest of t,
// so t must not be parallel.
func Expect(t *testing.T, pattern string, check func(rapid.TB)) {
	t.Helper()
	setFlag(t, "rapid.nofailfile", "true")
	setFlag(t, "rapid.shrinktime", "100ms")
	setFlag(t, "rapid.checks", "5000") // the first failure ends the run
	r := &recorder{TB: t}
	check(r)
	if !regexp.MustCompile(pattern).MatchString(r.failure) {
		t.Errorf("the failure is %q, want one that matches %q", r.failure, pattern)
	}
}

func setFlag(t *testing.T, name, value string) {
	f := flag.Lookup(name).Value
	old := f.String()
	if err := f.Set(value); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = f.Set(old) })
}

// A recorder keeps what rapid.Check reports, where a test would fail.
type recorder struct {
	rapid.TB
	failure string
}

func (r *recorder) Errorf(format string, args ...any) { r.failure += fmt.Sprintf(format, args...) }
func (r *recorder) Failed() bool                      { return r.failure != "" }
func (r *recorder) FailNow()                          {}
