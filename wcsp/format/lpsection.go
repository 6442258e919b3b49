package format

import (
	"bytes"
	"regexp"
	"strings"
	"unicode"
)

// The LP format reserves no word, and tools write variables that are called "gen" or "end". This
// file tells such a name at the start of a line from the heading of a section.

// An lpSection is a kind of section.
type lpSection int

const (
	lpUnsupported lpSection = iota
	lpObjective
	lpConstraints
	lpBounds
	lpSets
	lpEnd
	lpIntegers // this and the rest list variables
	lpBinaries
	lpSemis
)

var lpSections = map[string]lpSection{
	"subject to": lpConstraints, "such that": lpConstraints, "s.t.": lpConstraints, "st": lpConstraints, "st.": lpConstraints,
	"lazy constraints": lpConstraints, "user cuts": lpConstraints,
	"bound": lpBounds, "bounds": lpBounds, "sos": lpSets, "end": lpEnd,
	"gen": lpIntegers, "general": lpIntegers, "generals": lpIntegers, "int": lpIntegers, "integer": lpIntegers, "integers": lpIntegers,
	"bin": lpBinaries, "binary": lpBinaries, "binaries": lpBinaries,
	"semi": lpSemis, "semis": lpSemis, "semi-continuous": lpSemis,
}

var lpKeyword = regexp.MustCompile(`^(?i)(subject[ \t]+to|such[ \t]+that|s\.t\.|st\.?|bounds?|general[ \t]+constraints?|gen(?:cons|erals?)?|int(?:egers?)?|` +
	`bin(?:ary|aries)?|semi-continuous|semis?|sos|lazy[ \t]+constraints|user[ \t]+cuts|pwl(?:obj)?|scenario|end)(?:[\s\\:]|$)`)

func sectionOf(keyword []byte) lpSection {
	return lpSections[strings.Join(strings.Fields(strings.ToLower(string(keyword))), " ")]
}

// lpLayout is what the reader has seen of how the file is laid out.
type lpLayout struct {
	section       lpSection
	heading       string // as the section's was spelt
	headingIndent int
	listed        map[int]bool // the columns that this section has listed
	bounded       map[int]bool // the columns that a section of bounds has named
	indentsLists  bool         // the latest name to start a line of a list stood deeper than its heading

	fresh  int64 // the offset of the last token that was seen to start a line
	indent int   // of that token
}

// A sighting is a keyword at the start of a line, and what follows it.
type sighting struct {
	word       []byte
	section    lpSection
	rest, next []byte // of its line, and the next line that holds anything
	nextIndent int
	repeated   bool // a later line that is near holds just the word
}

// keyword returns the keyword that starts a section here, or nil. If operand is true, the name of a
// variable would go on with what has been read.
func (r *lpReader) keyword(operand bool) []byte {
	if c := r.peek(); r.fresh != r.Offset() || strings.IndexByte("sbgilupe", c|0x20) < 0 {
		return nil
	}
	match := lpKeyword.FindSubmatch(r.Ahead(lpLookahead))
	if match == nil {
		return nil
	}
	s := sighting{word: match[1], section: sectionOf(match[1])}
	first := true
	for line := range bytes.Lines(r.Ahead(lpLookahead)[len(s.word):]) {
		line, _, _ = bytes.Cut(line, []byte(`\`))
		if first {
			s.rest, first = bytes.TrimSpace(line), false
			continue
		}
		words := bytes.TrimSpace(line)
		if len(s.next) == 0 {
			s.next, s.nextIndent = words, bytes.Index(line, words)
		}
		s.repeated = s.repeated || bytes.Equal(words, s.word)
	}
	if r.isName(s, operand) {
		return nil
	}
	return s.word
}

func startsWithAny(text []byte, these string) bool {
	return len(text) > 0 && strings.IndexByte(these, text[0]) >= 0
}

// isName reports whether a keyword stands for a variable or a label.
func (r *lpReader) isName(s sighting, operand bool) bool {
	words := bytes.Fields(s.word)
	c, known := r.byName[string(words[0])]
	deeper := r.indent > r.headingIndent
	// These sections may start with a sign, and so look like the rest of a sum.
	signed := s.section == lpConstraints && r.section == lpObjective || s.section == lpBounds && r.section != lpBounds
	switch {
	case len(words) > 1:
		return known && r.section >= lpIntegers
	case string(s.rest) == ":":
		return (r.section == lpConstraints || r.section == lpSets) && !signed && bytes.ContainsAny(s.next, "+-<>=:") || deeper && r.section <= lpConstraints
	case startsWithAny(s.rest, ":<>=^*") || r.section == lpBounds && bytes.EqualFold(s.rest, []byte("free")):
		return true
	case r.section >= lpIntegers:
		return known && !r.listed[c] && r.continuesList(s, r.bounded[c])
	case operand && r.section != lpObjective:
		return true
	case len(s.rest) > 0:
		return startsWithAny(s.rest, "+-") && (known || !signed)
	case startsWithAny(s.next, "<>="):
		return true
	case startsWithAny(s.next, "+-"):
		return !signed || deeper && (known || operand)
	}
	return operand && (deeper && (known || !signed) || (deeper || s.section != lpConstraints) && sectionOf(s.next) == lpConstraints)
}

// continuesList is isName for a known variable within a list. If nothing tells, it is one.
func (r *lpReader) continuesList(s sighting, bounded bool) bool {
	switch {
	case r.indent > r.headingIndent && (s.section != lpEnd || len(s.next) > 0):
		return true
	case s.section == lpEnd:
		return len(s.next)+len(s.rest) > 0
	case r.indentsLists || len(s.rest) == 0 && s.nextIndent > r.indent:
		return false
	case bounded && r.section == lpIntegers && s.repeated: // a binary would need no bounds
		return true
	case s.repeated && len(r.listed) > 0:
		return false
	}
	sameCase := unicode.IsUpper(rune(s.word[0])) == unicode.IsUpper(rune(r.heading[0]))
	if sameCase && s.section > lpEnd && s.section != r.section && !bytes.EqualFold(s.next, []byte("end")) && r.doubted != r.Offset() {
		r.doubted = r.Offset()
		r.Warnf(r.Line(), "%q is read as the variable of that name, and not as a section: indent the variables, or spell the section another way", s.word)
	}
	return true
}
