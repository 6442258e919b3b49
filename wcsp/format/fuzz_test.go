package format_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
	"github.com/softac-go/softac/wcsp/gen"
)

var fuzzLimits = format.Limits{Bytes: 1 << 16, Variables: 200, DomainSize: 50, Values: 1000, TableSize: 5000}

// checkOutcome fails unless reading gave an Error or else a sound problem,
// which if it is small must survive being written.
func checkOutcome(t *testing.T, p *wcsp.Problem, err error) {
	if err != nil {
		if _, ok := errors.AsType[*format.Error](err); !ok || p != nil {
			t.Fatalf("got %v and the error %#v", p, err)
		}
		return
	}
	if _, err := p.Evaluate(make([]int, p.NumVariables())); err != nil {
		t.Fatal(err)
	}
	if assignments(p) <= 64 {
		roundTrip(t, p, format.CFN)
		roundTrip(t, p, format.WCSP)
	}
}

// fuzzReader fuzzes one format, or detection and decoding if that is empty.
func fuzzReader(f *testing.F, which format.Format) {
	for _, s := range samples {
		if s.format == which || which == "" {
			f.Add(s.text)
		}
	}
	for _, m := range malformed {
		if format.ByExtension(m.name) == which && len(m.text) < 1000 {
			f.Add(m.text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := format.Read(t.Context(), strings.NewReader(text), &format.Options{Format: which, Limits: fuzzLimits})
		checkOutcome(t, p, err)
	})
}

func FuzzWCSP(f *testing.F) { fuzzReader(f, format.WCSP) }
func FuzzCFN(f *testing.F)  { fuzzReader(f, format.CFN) }
func FuzzUAI(f *testing.F)  { fuzzReader(f, format.UAI) }
func FuzzLG(f *testing.F)   { fuzzReader(f, format.LG) }
func FuzzCNF(f *testing.F)  { fuzzReader(f, format.CNF) }
func FuzzWCNF(f *testing.F) { fuzzReader(f, format.WCNF) }
func FuzzQPBO(f *testing.F) { fuzzReader(f, format.QPBO) }

func FuzzORLib(f *testing.F) { fuzzReader(f, format.ORLib) }

func FuzzCALMA(f *testing.F) {
	f.Add(radio["cst.txt"], radio["DOM.TXT"], radio["var.txt"], radio["ctr.txt"], uint8(0))
	f.Fuzz(func(t *testing.T, cst, dom, vars, ctr string, criterion uint8) {
		files := radioWith(map[string]string{"cst.txt": cst, "DOM.TXT": dom, "var.txt": vars, "ctr.txt": ctr})
		p, err := format.ReadFS(t.Context(), files, "radio", &format.Options{Criterion: gen.Criterion(criterion % 4), Limits: fuzzLimits})
		checkOutcome(t, p, err)
	})
}

func FuzzDetection(f *testing.F) {
	for _, save := range savings {
		if text := save(samples[0].text); len(text) < 1000 {
			f.Add(text)
		}
	}
	fuzzReader(f, "")
}

func FuzzEvidence(f *testing.F) {
	f.Add("1\n2 0 1 1 2\n")
	f.Fuzz(func(t *testing.T, text string) {
		p, err := format.Read(t.Context(), strings.NewReader("MARKOV 2 2 3 0"), &format.Options{Evidence: strings.NewReader(text), Limits: fuzzLimits})
		checkOutcome(t, p, err)
	})
}

func FuzzSolution(f *testing.F) {
	for _, text := range solutions {
		f.Add(text)
	}
	p := solutionProblem()
	f.Fuzz(func(t *testing.T, text string) {
		if assignment, err := format.ReadSolution(strings.NewReader(text), p); err == nil {
			if _, err := p.Evaluate(assignment); err != nil {
				t.Fatal(err)
			}
		}
	})
}
