package main

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const (
	tour = "DIMENSION : 4\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 3 4\n4 0 4\n"
	load = tour + "CAPACITY : 5\nDEMAND_SECTION\n1 0\n2 3\n3 2\n4 4\nDEPOT_SECTION\n1\n-1\nEOF\n"
	// The two windows leave no time to go from one customer to the other.
	windows = "T\nVEHICLE\nNUMBER CAPACITY\n2 9\nCUSTOMER\nCUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME\n" +
		"0 0 0 0 0 99 0\n1 1 1 1 5 6 2\n2 0 2 1 5 6 2\n"
)

func solve(t *testing.T, text string) (string, error) {
	file := filepath.Join(t.TempDir(), "day")
	if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	err := run(&out, []string{"-workers", "1", "-time", "0", file})
	return out.String(), err
}

func TestFilesAreSolved(t *testing.T) {
	for text, want := range map[string]string{tour: "optimal: it costs 14,", load: "optimal: it costs 20,", windows: "2@50\n"} {
		if got, err := solve(t, text); err != nil || !strings.Contains(got, want) {
			t.Errorf("got %q and %v, want %q", got, err, want)
		}
	}
}

func TestBadFilesAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"": "want the format", windows + "3 x": "want the format", tour[:len(tour)-3]: "two coordinates", tour + "CAPACITY 5": "a demand for each",
		strings.Replace(tour, "EUC_2D", "GEO", 1): "EUC_2D", strings.Replace(windows, "\n2 9", "\n1 9", 1): "no routes: infeasible",
	} {
		if _, err := solve(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
}

func TestADayIsMadeUpAndDrawn(t *testing.T) {
	file := filepath.Join(t.TempDir(), "day.svg")
	var out strings.Builder
	if err := run(&out, []string{"-workers", "1", "-time", "0", "-stops", "5", "-svg", file}); err != nil {
		t.Fatal(err)
	}
	var picture struct {
		Routes []struct{} `xml:"polygon"`
		Sites  []struct{} `xml:"circle"`
	}
	text, _ := os.ReadFile(file)
	if err := xml.Unmarshal(text, &picture); err != nil || len(picture.Routes) != strings.Count(out.String(), "Route #") || len(picture.Sites) != 6 {
		t.Errorf("the picture of\n%s\nis %s (%v)", out.String(), text, err)
	}
}
