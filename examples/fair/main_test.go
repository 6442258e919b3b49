package main

import (
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"
)

func TestEachPlanIsBestInItsOwnRow(t *testing.T) {
	var out strings.Builder
	if err := run(&out, 5, 5, time.Minute); err != nil {
		t.Fatal(err)
	}
	for plan, label := range []string{"total", "heaviest", "overloaded"} {
		row := regexp.MustCompile(`(?m)^ *` + label + ` +(\d+) +(\d+) +(\d+)$`).FindStringSubmatch(out.String())
		if row == nil || strings.Count(out.String(), "optimal") != 3 {
			t.Fatalf("got:\n%s", out.String())
		}
		own, _ := strconv.Atoi(row[1+plan])
		for _, cell := range row[1:] {
			if other, _ := strconv.Atoi(cell); other < own {
				t.Errorf("plan %d is not best in the row %q:\n%s", plan, label, out.String())
			}
		}
	}
}
