package run

import (
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
)

func usersCode() { panic("the user's value") }

func TestAnUnrecoveredPanicShowsTheStackOfItsGoroutine(t *testing.T) {
	if os.Getenv("SOFTAC_PANIC") != "" {
		var group sync.WaitGroup
		r := New(t.Context(), Config[int]{})
		r.Go(&group, usersCode)
		group.Wait()
		r.Close()
	}
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run", t.Name())
	child.Env = append(os.Environ(), "SOFTAC_PANIC=1")
	if out, _ := child.CombinedOutput(); !strings.Contains(string(out), "usersCode") || !strings.Contains(string(out), "the user's value") {
		t.Errorf("got:\n%s", out)
	}
}
