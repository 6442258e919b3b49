package format

import (
	"bytes"
	"encoding/json"
	"unicode/utf8"

	"github.com/softac-go/softac/internal/text/scan"
)

// A cfnLexer splits the loose JSON of a .cfn file into words and brackets.
// Commas and colons count as white space, and the kinds of bracket are alike.
type cfnLexer struct {
	*builder
	text   []byte // of the last word read
	quoted bool
	held   bool // the last word is to be read again
	buf    []byte
}

var (
	cfnSeparators = scan.NewSet(",:")
	cfnWordEnds   = scan.NewSet(`,:[]{}"/`)
	stringBreaks  = &scan.Set{'"': true, '\\': true, '\n': true}
	nothing       = &scan.Set{}
)

// The kinds of token. A byte stands for each.
const (
	endToken   = 0
	openToken  = '['
	closeToken = ']'
	wordToken  = 'w'
)

// next returns the kind of the next token, which it leaves unread.
func (l *cfnLexer) next() byte {
	if l.held && l.OK() {
		return wordToken
	}
	c := l.Skip(cfnSeparators)
	for c == '/' && l.skipComment() {
		c = l.Skip(cfnSeparators)
	}
	switch c {
	case 0:
		return endToken
	case '[', '{':
		return openToken
	case ']', '}':
		return closeToken
	}
	return wordToken
}

// atComment reports whether a comment starts at the slash that comes next.
func (l *cfnLexer) atComment() bool {
	start := string(l.Ahead(2))
	return start == "//" || start == "/*"
}

// skipComment passes the comment that the next slash starts, if it starts one.
func (l *cfnLexer) skipComment() bool {
	if !l.atComment() {
		return false
	}
	if l.Byte(); l.Byte() == '/' {
		l.SkipLine()
		return true
	}
	for c := l.Byte(); c != '*' || string(l.Ahead(1)) != "/"; c = l.Byte() {
		if c == 0 {
			l.Missing(`the "*/" that ends a comment`)
			return false
		}
	}
	l.Byte()
	return true
}

// bareWord reads a word with no quotation marks, which may hold a slash that starts no comment.
func (l *cfnLexer) bareWord() []byte {
	word := l.Span(cfnWordEnds)
	if l.Stop() != '/' {
		return word
	}
	l.buf = append(l.buf[:0], word...)
	for l.Stop() == '/' && !l.atComment() {
		if l.buf = append(append(l.buf, l.Byte()), l.Span(cfnWordEnds)...); len(l.buf) > scan.BufferSize {
			l.Failf("a word is longer than %d bytes", scan.BufferSize)
		}
	}
	return l.buf
}

// expect fails unless the next token is of the given kind.
func (l *cfnLexer) expect(kind byte, what string) bool {
	switch l.next() {
	case kind:
		return true
	case endToken:
		l.Missing(what)
	case wordToken:
		l.Failf("expected %s, not %s", what, scan.Quote(l.word(what)))
	default:
		l.Failf("expected %s, not %q", what, l.Byte())
	}
	return false
}

func (l *cfnLexer) open(what string) {
	if l.next() == openToken || l.expect(openToken, "the bracket that opens "+what) {
		l.Byte()
	}
}

func (l *cfnLexer) close(what string) {
	if l.next() == closeToken || l.expect(closeToken, "the bracket that closes "+what) {
		l.Byte()
	}
}

// more reports whether the list being read has another item.
func (l *cfnLexer) more() bool {
	kind := l.next()
	return kind == wordToken || kind == openToken
}

// word returns the next word, quoted or not. It is valid until the next token
// is looked at.
func (l *cfnLexer) word(what string) []byte {
	switch {
	case !l.expect(wordToken, what):
		l.text = nil
	case l.held:
	default:
		if l.quoted = l.Peek() == '"'; l.quoted {
			l.buf = readString(l.Scanner, l.buf)
			l.text = l.buf
		} else {
			l.text = l.bareWord()
		}
	}
	l.held = false
	return l.text
}

// peekWord returns the next token, left unread, if it is a word.
func (l *cfnLexer) peekWord() (word []byte, ok bool) {
	if l.next() != wordToken {
		return nil, false
	}
	word, l.held = l.word(""), true
	return word, l.OK()
}

// tag consumes the name of a field if it comes next. The concise syntax leaves
// such names out, and toulbar2's tutorial has the colon within the quotation marks.
func (l *cfnLexer) tag(name string) bool {
	word, ok := l.peekWord()
	if ok && string(bytes.TrimSuffix(word, []byte(":"))) == name {
		l.held = false
		return true
	}
	return false
}

// name returns the next word as a name.
func (l *cfnLexer) name(what string) string {
	word := l.word(what)
	if !utf8.Valid(word) {
		l.Failf("%s, %s, is not UTF-8: save the file as UTF-8 or UTF-16", what, scan.Quote(word))
	} else if !l.quoted && bytes.ContainsAny(word, "\u201c\u201d\u00a0") {
		l.Failf("%s, %s, holds a typographic quotation mark or space: use plain ones", what, scan.Quote(word))
	}
	return string(word)
}

func (l *cfnLexer) integer(what string) int64 { return l.ParseInt(l.word(what), what) }

func isNumber(word []byte) bool {
	_, ok := scan.ParseDecimal(word)
	return ok
}

// longestName limits a quoted name, in bytes as written.
const longestName = 32 << 10

// readString reads a JSON string into buf, and returns what it stands for.
func readString(s *scan.Scanner, buf []byte) []byte {
	buf = append(buf[:0], s.Byte())
	escaped := false
	for s.OK() {
		buf = append(buf, s.Span(stringBreaks)...)
		switch c := s.Skip(nothing); {
		case len(buf) > longestName:
			s.Failf("a name is longer than %d bytes", longestName)
		case c == '\\':
			buf, escaped = append(buf, s.Byte(), s.Byte()), true
		case c != '"':
			s.Failf("the string that starts %s has no closing quotation mark", scan.Quote(buf[1:]))
		case escaped && utf8.Valid(buf):
			return unescape(s, append(buf, s.Byte()))
		default:
			s.Byte()
			return append(buf[:0], buf[1:]...)
		}
	}
	return nil
}

func unescape(s *scan.Scanner, quoted []byte) []byte {
	var text string
	if err := json.Unmarshal(quoted, &text); err != nil {
		s.Failf("the string %s is malformed: %w", scan.Quote(quoted), err)
	}
	return append(quoted[:0], text...)
}
