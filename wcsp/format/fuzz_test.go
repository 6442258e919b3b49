package format_test

import (
	"errors"
	"io"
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

// keywordCalls are written as a definition writes them. The last ones each suit one format.
var keywordCalls = []string{
	"wamong quad 2 «1 0» 1 1", "samong var 2 1 1 «1 0»", "wvaramong hard 2 «1 0»", "wsum hard 2 != 1", "wvarsum lin 2 <", "woverlap lin 2 == 1",
	"walldiff quad 2", "alldiff «1 0» «1 [1 2]»", "gcc «1 [0 1 2]» «1 [0 2]»", "wgcc hard 2 «1 [0 1 1]»", "wsamegcc lin 2 «1 [0 1 1]»",
	"wdiverse 1 [0 1]", "clique 1 [«1 0» «1 1»]", "knapsackp 1 [«1 [0 1]» «1 [2 3]»]", "knapsackv 1 «1 [1 2 3]»", "max 1 «1 [0 1 9]»",
	"sregular edit 2 2 «1 0» «1 1» «2 [0 1 1] [1 0 0]»",
	"ssame 2 1 1 0 1", "sgrammar var 2 2 2 0 «2 [0 1 0] [1 0 1 1]»",
	"ssame 2 [0] [1]", "sgrammar weight 2 2 2 0 [[1 0 1]] [[0 1 1 2]]",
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
	for _, d := range doubtful {
		if format.ByExtension(d.name) == which {
			f.Add(d.text)
		}
	}
	for _, call := range keywordCalls {
		switch which {
		case format.WCSP:
			f.Add("t 2 3 1 9\n2 3\n2 0 1 -1 " + asWCSP(call))
		case format.CFN:
			keyword, parameters, _ := strings.Cut(call, " ")
			f.Add("{{t <9} [2 3] {{[0 1] " + keyword + " [" + asCFN(parameters) + "]}}}")
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := format.Read(t.Context(), strings.NewReader(text), &format.Options{Format: which, Warnings: io.Discard, Limits: fuzzLimits})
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
func FuzzOPB(f *testing.F)  { fuzzReader(f, format.OPB) }
func FuzzLP(f *testing.F)   { fuzzReader(f, format.LP) }
func FuzzMPS(f *testing.F)  { fuzzReader(f, format.MPS) }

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
	f.Add("c note\no 1\ns OPTIMUM FOUND\nv x1 -2 0\n")
	f.Add("v 01\n")
	problems := []*wcsp.Problem{solutionProblem(), read(f, "soft: ;\n[1] +2 x1 x2 +1 x1 >= 2 ;", nil), wcsp.New()}
	f.Fuzz(func(t *testing.T, text string) {
		for _, p := range problems {
			if assignment, err := format.ReadSolution(strings.NewReader(text), p); err == nil {
				if _, err := p.Evaluate(assignment); err != nil {
					t.Fatal(err)
				}
			}
		}
	})
}
