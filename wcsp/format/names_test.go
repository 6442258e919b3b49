package format_test

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/softac-go/softac/wcsp/format"
)

var keywordNames = strings.Fields(`min max minimize Maximize st st. s.t. subject such bound bounds Bounds free inf Infinity gen general Generals int
	integers bin binary Binaries semi semis sos end End lazy user pwl S1 e E1
	NAME ROWS COLUMNS RHS RANGES BOUNDS ENDATA OBJSENSE OBJNAME QSECTION QCMATRIX CSECTION SOS MARKER N UP IF MAX`)

// In each layout, @ stands for the name of a variable or a constraint. It is an integer or a binary
// beside the integer x and the binary y, first or last in each section.
var layouts = map[string]string{
	"HiGHS":          "max\n obj: +2 @ +1 x +4 y -1\nst\n @: +1 @ +1 x +1 y <= +3\nbounds\n @ <= 2\n x <= 2\nbin\n y\ngen\n @\n x\nsemi\nend\n",
	"HiGHS, binary":  "max\n obj: +2 @ +1 x +4 y\nst\n c: +1 @ +1 x +1 y <= +3\nbounds\n x <= 2\nbin\n y\n @\ngen\n x\nsemi\nend\n",
	"HiGHS, general": "max\n obj: +2 @ +1 x\nst\nbounds\n @ <= 2\n x <= 2\nbin\ngen\n x\n @\nsemi\nend\n",
	"PuLP":           "Maximize\nOBJ: 2 @ + x + 4 y\nSubject To\n@: @ + x + y <= 3\nBounds\n 0 <= @ <= 2\n 0 <= x <= 2\nGenerals\nx\n@\nBinaries\ny\nEnd\n",
	"PuLP, first":    "Maximize\nOBJ: 2 @ + x + 4 y\nSubject To\nBounds\n 0 <= @ <= 2\n 0 <= x <= 2\nGenerals\n@\nx\nBinaries\ny\nEnd\n",
	"PuLP, binary":   "Maximize\nOBJ: 2 @ + x + 4 y\nSubject To\nBounds\n 0 <= x <= 2\nGenerals\nx\nBinaries\ny\n@\nEnd\n",
	"wrapped": "Maximize\n 2\n @\n + x + 4 y\nSubject To\n @\n + x <= 3\n c:\n @ + y\n >= 1\n d: x +\n @\n >= 1\n @ - y <= 1\n @ <= 2\n" +
		"Bounds\n @ free\n -1 <=\n @\n @\n <= 2\n x <= 2\nGeneral\n @ x\nBinary\n y\nEnd\n",
	"alone": "Minimize\n @\nSubject To\n @ >= 1\nBounds\n @ <= 2\nGeneral\n @\nEnd\n",
	"MPS": "NAME @\nROWS\n N o\n L @\nCOLUMNS\n @ o 2 @ 1\n x o 1\n x @ 1\nRHS\n @ 3\nRANGES\n @ @ 2\n" +
		"BOUNDS\n UI @ @ 2\n BV @ x\nQUADOBJ\n @ @ 2\nENDATA\n",
}

func TestAnyKeywordMayBeAName(t *testing.T) {
	for layout, text := range layouts {
		plain := read(t, strings.ReplaceAll(text, "@", "plain"), nil)
		want := solutionsOf(t, plain, plain.NumVariables())
		for _, name := range keywordNames {
			p, err := format.Read(t.Context(), strings.NewReader(strings.ReplaceAll(text, "@", name)), nil)
			if err != nil {
				t.Errorf("%s, %s: %v", layout, name, err)
			} else if got := solutionsOf(t, p, p.NumVariables()); !maps.Equal(got, want) {
				t.Errorf("%s, %s: got %v, want %v", layout, name, got, want)
			}
		}
	}
}

func TestAFileMayBeIndentedAsAWhole(t *testing.T) {
	for layout, text := range layouts {
		text = strings.ReplaceAll(text, "@", "gen")
		indented := fmt.Sprint("\n    ", strings.ReplaceAll(text, "\n", "\n    "))
		if got, want := costsOf(read(t, indented, nil)), costsOf(read(t, text, nil)); got != want {
			t.Errorf("%s: got %s, want %s", layout, got, want)
		}
	}
}

func TestNamesInFixedColumnsMayHoldSpaces(t *testing.T) {
	const text = `NAME
ROWS
 N  the cost
 G  row 1     $ a note
COLUMNS
    x         the cost            2.
              row 1               1.
    x 1       the cost            3.   row 1               1.
RHS
    RHS 1     row 1               1.
BOUNDS
 BV BND       x
 BV BND       x 1
ENDATA
`
	for _, end := range []string{"\n", "\r\n", "\r"} {
		if p := read(t, strings.ReplaceAll(text, "\n", end), nil); costsOf(p) != "- 3 2 5" || p.VariableName(1) != "x 1" {
			t.Errorf("with %q, the costs are %s, and the second variable is %q", end, costsOf(p), p.VariableName(1))
		}
	}
}
