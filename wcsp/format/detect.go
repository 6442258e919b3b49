package format

import (
	"bytes"
	"path"
	"slices"
	"strings"

	"github.com/softac-go/softac/wcsp/format/internal/scan"
)

// ByExtension returns the format that a file's extension stands for, in any letter
// case and before any .gz or .xz, or "" if it stands for none.
func ByExtension(name string) Format {
	ext := Format(strings.ToLower(strings.TrimPrefix(path.Ext(trimCompression(name)), ".")))
	switch ext {
	case WCSP, CFN, UAI, LG, CNF, WCNF, QPBO, OPB:
		return ext
	case "wbo":
		return OPB
	}
	return ""
}

func trimCompression(name string) string {
	if ext := path.Ext(name); strings.EqualFold(ext, ".gz") || strings.EqualFold(ext, ".xz") {
		return strings.TrimSuffix(name, ext)
	}
	return name
}

// byContent tells the format from the first lines, which it leaves unread.
func byContent(s *scan.Scanner) Format {
	lines := firstLines(s.Preview(), 3)
	first := lines[0]
	switch {
	case len(first) == 0:
	case first[0][0] == '{' || first[0][0] == '[':
		return CFN
	case first[0][0] == '*':
		return OPB
	case strings.EqualFold(first[0], "MARKOV") || strings.EqualFold(first[0], "BAYES"):
		return UAI
	case strings.EqualFold(first[0], "FILE:"):
		return ORLib
	case looksLikeWCSP(first):
		return WCSP
	case first[0][0] == 'c' || first[0] == "p" || first[0] == "h":
		return WCNF // whose reader follows a "p cnf" line too
	case !numeric(first):
	case len(first) == 2 && len(lines[1]) == 2:
		return ORLib
	case !slices.ContainsFunc(lines, isNotClause):
		return WCNF
	case len(first) == 2 && len(lines[1]) == 3:
		return QPBO
	}
	s.Failf("neither the name nor the content tells the format: name it")
	return ""
}

// firstLines returns the words of the first n lines that are neither blank
// nor # comments. Lines that the text lacks are nil.
func firstLines(text []byte, n int) [][]string {
	lines := make([][]string, 0, n)
	for line := range bytes.Lines(text) {
		if words := strings.Fields(string(line)); len(words) > 0 && words[0][0] != '#' {
			if lines = append(lines, words); len(lines) == n {
				break
			}
		}
	}
	return lines[:n]
}

// looksLikeWCSP reports whether a line starts with a name and four numbers,
// and is neither a comment nor a clause.
func looksLikeWCSP(line []string) bool {
	return len(line) >= 5 && numeric(line[1:5]) && line[0] != "c" &&
		(isNotClause(line) || line[0] != "h" && !numeric(line[:1]))
}

func isNotClause(line []string) bool {
	return len(line) > 0 && line[0][0] != 'c' && line[len(line)-1] != "0"
}

func numeric(words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool {
		_, ok := scan.ParseDecimal([]byte(word))
		return !ok
	})
}
