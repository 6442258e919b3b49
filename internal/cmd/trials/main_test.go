package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestRun(t *testing.T) {
	for _, c := range []struct{ application, data, want string }{
		{"colouring", "c a ring of five\np edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\n", "cost 3, bound 3"},
		{"colouring", "p edge 2 1\ne 1 3\n", "is not an edge"},
		{"colouring", "", "no line counts"},
		// The first site holds the first two customers, and the third site is too dear.
		{"facilities", "3 3\n7 10\n5 20\n20 100\n3 1 5 0\n4 1.5 5 0\n2 1 3 0\n", "cost 35.50, bound 35.50"},
		{"facilities", "1 1\n2 10\n3 1\n", "no solution"},
		{"facilities", "2 1\n2 10\n", "EOF"},
		{"sudoku", "", "want colouring or facilities"},
	} {
		path := filepath.Join(t.TempDir(), "instance")
		if err := os.WriteFile(path, []byte(c.data), 0o600); err != nil {
			t.Fatal(err)
		}
		var out strings.Builder
		if err := run(&out, []string{c.application, path}, time.Minute, false); err != nil {
			out.WriteString(err.Error())
		}
		if !strings.Contains(out.String(), c.want) {
			t.Errorf("%s of %q: got %q, want %q", c.application, c.data, &out, c.want)
		}
	}
}

func TestCheckersRefuseBrokenRules(t *testing.T) {
	if _, err := (graph{edges: [][2]int{{0, 1}}}).check([]int{4, 4}); err == nil {
		t.Error("neighbours may have one colour")
	}
	m := market{capacities: []int{2}, opening: []int{0}, demands: []int{3}, service: [][]int{{0}}}
	if _, err := m.check([]int{0}); err == nil {
		t.Error("a site may be overfull")
	}
}
