package main

import (
	"strings"
	"testing"
)

func TestTheShedTakesSixteenDays(t *testing.T) {
	var out strings.Builder
	if run(&out); !strings.Contains(out.String(), "optimal: 16 days, and 900 for walls\n") {
		t.Errorf("got:\n%s", out.String())
	}
}
