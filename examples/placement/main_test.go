package main

import (
	"strings"
	"testing"
)

func TestTheFailedMachineIsEmptied(t *testing.T) {
	var out strings.Builder
	if run(&out); !strings.Contains(out.String(), "\na2 []\n") {
		t.Errorf("got:\n%s", out.String())
	}
}
