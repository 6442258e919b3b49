package format

import (
	"bytes"
	"errors"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/softac-go/softac/internal/text/scan"
)

// ByExtension returns the format that a file's extension stands for, in any letter
// case and before any .gz, .xz or .bz2, or "" if it stands for none.
func ByExtension(name string) Format {
	switch ext := Format(extension(name)); ext {
	case Softac, WCSP, CFN, UAI, LG, CNF, WCNF, QPBO, OPB, LP, MPS:
		return ext
	case "qubo":
		return QPBO
	case "wbo":
		return OPB
	}
	return ""
}

func extension(name string) string {
	return strings.ToLower(strings.TrimPrefix(path.Ext(trimCompression(name)), "."))
}

func trimCompression(name string) string {
	if ext := path.Ext(name); slices.Contains([]string{".gz", ".xz", ".bz2"}, strings.ToLower(ext)) {
		return strings.TrimSuffix(name, ext)
	}
	return name
}

// refuseForeign fails on toulbar2's other tables of numbers, which could pass for clauses.
func refuseForeign(b *builder, name string) {
	kind := map[string]string{"pre": "pedigree", "ped": "pedigree", "bep": "satellite scheduling"}[extension(name)]
	if c := b.Peek(); kind != "" && (isDigit(c) || c == '#') && !readsAsWCSP(b, b.Preview()) {
		b.Failf("toulbar2's %s format is not supported: have it save the problem as wcsp (-z), or if the file is something else, name its format", kind)
	}
}

const undecided = "neither the name nor the content tells the format: name it"

// byContent tells the format from the start of the text, which it leaves unread.
func byContent(b *builder) Format {
	text := b.Preview()
	lines := firstLines(text, 5, "#")
	first := lines[0]
	switch bare := firstLines(text, 3, "#c"); {
	case len(first) == 0:
	case len(first) == 2 && first[0] == "softac" && !hasWCSPHeader(lines):
		return Softac
	case strings.ContainsRune("{[", rune(first[0][0])) || strings.HasPrefix(first[0], "//") && !hasWCSPHeader(lines):
		return CFN
	case startsWith(first, "MARKOV", "BAYES") || startsWith(bare[0], "MARKOV", "BAYES") && !hasWCSPHeader(lines):
		return UAI
	case strings.HasPrefix(first[0], "<") && !hasWCSPHeader(lines):
		b.Failf("XML, as of XCSP, is not supported")
		return ""
	case startsWith(first, "FILE:"):
		return ORLib
	case strings.ContainsRune("cph", rune(first[0][0])):
		return clausesOrWCSP(b, text)
	case looksLikeWCSP(first):
		return WCSP
	case !numeric(first):
		return programFormat(b, text)
	case len(first) == 2 && len(lines[1]) == 2:
		return ORLib
	case !slices.ContainsFunc(lines[:3], isNotClause):
		return WCNF
	case len(first) == 2 && len(lines[1]) == 3 || isBQP(text):
		return QPBO
	}
	b.Failf(undecided)
	return ""
}

// clausesOrWCSP decides for a text whose first word may be a name, or the start of a
// comment, a header or a hard clause.
func clausesOrWCSP(b *builder, text []byte) Format {
	lines, bare := firstLines(text, 5, "#"), firstLines(text, 3, "#c")
	word := lines[0][0]
	switch {
	case startsWith(bare[0], "p") && startsWith(bare[0][1:], "qubo"):
		return QPBO
	case startsWith(bare[0], "p") && startsWith(bare[0][1:], "cnf", "wcnf"):
		return WCNF // whose reader follows a "p cnf" line too
	case !hasWCSPHeader(lines) && (word[0] == 'c' || word == "h"):
		return WCNF
	case !hasWCSPHeader(lines):
	case word[0] != 'c' && word != "h":
		return WCSP
	default:
		clauses := bare[0] != nil && !slices.ContainsFunc(firstLines(text[:bytes.LastIndexByte(text, '\n')+1], 100, "#c"), isNotClause)
		switch tables := readsAsWCSP(b, text); {
		case tables && clauses:
			b.Failf("the content reads both as wcsp and as wcnf: name the format")
			return ""
		case tables || !clauses && len(word) > 1:
			return WCSP
		}
		return WCNF
	}
	b.Failf(undecided)
	return ""
}

// readsAsWCSP reports whether the text is a .wcsp file, or is long and starts as one.
func readsAsWCSP(b *builder, text []byte) bool {
	long := len(text) == scan.BufferSize
	if long {
		text = text[:bytes.LastIndexAny(text, " \t\n")+1]
	}
	trial := newBuilder(b.settings)
	trial.Scanner = scan.New(bytes.NewReader(text))
	readWCSP(trial)
	return trial.OK() || long && errors.Is(trial.Err(), io.ErrUnexpectedEOF)
}

// programFormat decides for a text that starts with neither a number nor the mark of another format.
func programFormat(b *builder, text []byte) Format {
	first := firstLines(text, 1, `*\`)[0]
	switch {
	case startsWith(first, "NAME", "ROWS", "OBJSENSE", "OBJNAME"):
		return MPS
	case len(first) > 0 && lpGoal.MatchString(first[0]) && !startsWith(first[1:], ":"):
		return LP
	case opbHeader.Match(text) || opbStart.MatchString(strings.Join(first, " ")) || text[0] == '*' && bytes.Contains(text, []byte(";")):
		return OPB
	case hasWCSPHeader(firstLines(text, 5, "#")) && isNotClause(first):
		return WCSP
	}
	b.Failf(undecided)
	return ""
}

// firstLines returns the words of the first n lines that are not blank, and start
// with none of the bytes that mark a comment. Lines that the text lacks are nil.
func firstLines(text []byte, n int, comments string) [][]string {
	lines := make([][]string, 0, n)
	for line := range bytes.Lines(text) {
		if words := strings.Fields(string(line)); len(words) > 0 && strings.IndexByte(comments, words[0][0]) < 0 {
			if lines = append(lines, words); len(lines) == n {
				break
			}
		}
	}
	return lines[:n]
}

// startsWith reports whether the first word of a line is one of these, in any letter case.
func startsWith(line []string, words ...string) bool {
	return len(line) > 0 && slices.ContainsFunc(words, func(word string) bool { return strings.EqualFold(line[0], word) })
}

// hasWCSPHeader reports whether the lines start with a word and four numbers.
func hasWCSPHeader(lines [][]string) bool {
	words := slices.Concat(lines...)
	return len(words) >= 5 && numeric(words[1:5])
}

// looksLikeWCSP reports whether a line is such a header, and no clause.
func looksLikeWCSP(line []string) bool {
	return hasWCSPHeader([][]string{line}) && (isNotClause(line) || !numeric(line[:1]))
}

func isNotClause(line []string) bool {
	return len(line) > 0 && line[0][0] != 'c' && line[len(line)-1] != "0"
}

func numeric(words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return !isNumber([]byte(word)) })
}
