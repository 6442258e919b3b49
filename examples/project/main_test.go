package main

import (
	"encoding/xml"
	"io"
	"strings"
	"testing"
)

func TestTheShedTakesSixteenDays(t *testing.T) {
	var out strings.Builder
	if run(&out); !strings.Contains(out.String(), "optimal: 16 days, and 900 for walls\n") {
		t.Errorf("got:\n%s", out.String())
	}
}

func TestTheChartHasABarForEachJobThatRuns(t *testing.T) {
	var chart struct {
		Bars []struct{} `xml:"rect"`
	}
	if err := xml.Unmarshal(run(io.Discard), &chart); err != nil || len(chart.Bars) != len(jobs)-1 {
		t.Errorf("it has %d bars (%v), want %d", len(chart.Bars), err, len(jobs)-1)
	}
}
