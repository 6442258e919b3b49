package main

import (
	"regexp"
	"strings"
	"testing"
)

// Each goal has several best plans, so the test leaves the free channels open.
func TestReport(t *testing.T) {
	const plan = ` \(optimal\)\n  harbour  \d\n  airport  1\n  castle   \d\n  station  \d\n  hill     \d\n  farm     \d\n`
	want := `^least interference on 5 channels: 11` + plan +
		`lowest top channel, with no interference: 6` + plan +
		`fewest channels, with no interference: 3` + plan + `$`
	var out strings.Builder
	if report(&out); !regexp.MustCompile(want).MatchString(out.String()) {
		t.Errorf("the report is\n%s", &out)
	}
}
