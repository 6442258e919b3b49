package format

import (
	"bytes"
	"slices"
	"strings"

	"github.com/softac-go/softac/internal/text/scan"
)

var mpsLineEnd = &scan.Set{'\n': true}

// nextLine reads the fields of the next line that is no comment, if there is one.
func (r *mpsReader) nextLine() bool {
	for r.OK() {
		indent := r.Indent()
		switch c := r.Peek(); {
		case c == 0:
			return false
		case c == '*' && (indent == 0 || len(r.rows) == 0):
			if bytes.HasPrefix(r.Ahead(16), []byte("*SENSE:Max")) {
				r.maximizeComment = r.Line()
			}
			r.SkipLine()
		default:
			if r.split(r.Span(mpsLineEnd), indent) {
				return r.OK()
			}
		}
	}
	return false
}

// split finds the fields of a line, and reports false if it is a comment. They are its words, unless
// only the fixed columns make sense of it.
func (r *mpsReader) split(line []byte, indent int) bool {
	const most = 16
	r.flush, r.fields = indent == 0, r.fields[:0]
	for word := range strings.FieldsFuncSeq(string(line), func(c rune) bool { return c <= ' ' }) {
		if len(r.fields) > most || word[0] == '$' && r.startsComment(word) {
			break
		}
		r.fields = append(r.fields, word)
	}
	if len(r.fields) == 0 {
		return false
	}
	r.sound = r.fits(r.fields)
	if !r.sound || r.spaced {
		if fixed := r.fixedFields(line, indent); r.fits(fixed) {
			r.spaced, r.sound, r.fields = true, true, fixed
		} else if first := r.fields[0]; !r.sound && (first == "*" || first[0] == '$' && r.flush) {
			return false
		}
	}
	for _, field := range r.fields {
		if !isASCII(field) {
			r.name([]byte(field))
		}
	}
	return true
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(c rune) bool { return c > '~' })
}

// startsComment reports whether the next word of a line, which starts with $, is no name.
func (r *mpsReader) startsComment(word string) bool {
	_, isRow := r.rowByName[word]
	_, isColumn := r.byName[word]
	declares := 1 + bit(r.section == "ROWS" || r.section == "BOUNDS" || r.section == "SOS") // so many fields may hold a new name
	return len(r.fields) >= declares && !isRow && !isColumn
}

// fixedFields returns those of a line in the fixed format that are not blank, or nil if it is in another.
func (r *mpsReader) fixedFields(text []byte, indent int) (fields []string) {
	const width, numbering = 61, 72 // from which a card may have its number
	line := []rune(strings.Repeat(" ", min(indent, numbering)) + string(text) + strings.Repeat(" ", numbering))
	blank := func(from, to int) bool { return strings.Trim(string(line[from:to]), " ") == "" }
	end := 0
	for k, at := range [][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, width}} {
		field := strings.TrimSpace(string(line[at[0]:at[1]]))
		switch _, isRow := r.rowByName[field]; {
		case !blank(end, at[0]):
			return nil
		case (k == 2 || k == 4) && strings.HasPrefix(field, "$") && !isRow && r.section != "BOUNDS":
			return fields
		case k == 1 && field == "" && r.section == "COLUMNS" && len(r.columns) > 0:
			fields = append(fields, r.columns[len(r.columns)-1].name) // which goes on
		case field != "":
			fields = append(fields, field)
		}
		end = at[1]
	}
	if !blank(width, numbering) {
		return nil
	}
	return fields
}

// fits reports whether fields make a line of the current section, with names that are declared.
func (r *mpsReader) fits(f []string) bool {
	isColumn := func(name string) bool { _, ok := r.byName[name]; return ok }
	arePairs := func(f []string) bool {
		for ; len(f) >= 2; f = f[2:] {
			if _, ok := r.rowByName[f[0]]; !ok || !isNumber([]byte(f[1])) && !scan.IsInfinity([]byte(f[1])) {
				return false
			}
		}
		return true
	}
	n := len(f)
	switch r.section {
	case "ROWS":
		return n == 2 && len(f[0]) == 1
	case "COLUMNS":
		return (n == 3 || n == 5) && (arePairs(f[1:]) || r.isMarker(f))
	case "RHS", "RANGES":
		return n >= 2 && n <= 5 && arePairs(f[n%2:])
	case "BOUNDS":
		return n >= 2 && n <= 4 && len(f[0]) == 2 && (isColumn(f[n-1]) && n < 4 || n > 2 && isColumn(f[n-2]))
	case "INDICATORS":
		return n == 4 && isColumn(f[2])
	case "QUADOBJ", "QMATRIX", "QSECTION":
		return n == 3 && isColumn(f[0]) && isColumn(f[1])
	}
	return n > 0 && (f[0] != "*" || isColumn(f[0])) && f[0][0] != '$' || slices.ContainsFunc(f, isColumn)
}

func (r *mpsReader) isMarker(f []string) bool {
	if len(f) != 3 || !strings.EqualFold(strings.Trim(f[1], `'"`), "MARKER") {
		return false
	}
	_, isRow := r.rowByName[f[1]]
	return !isRow
}
