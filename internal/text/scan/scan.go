// Package scan splits text into words and numbers for the file readers. It
// works in one reused buffer and allocates nothing for a token.
package scan

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// BufferSize is how much is read at once, and so the length of the longest word.
const BufferSize = 64 << 10

// A Set is a set of bytes.
type Set [256]bool

// NewSet returns the set of the white space and the given bytes.
func NewSet(more string) *Set {
	set := blank
	for i := range len(more) {
		set[more[i]] = true
	}
	return &set
}

var blank = Set{' ': true, '\n': true, '\t': true, '\v': true, '\f': true}

// A Scanner reads tokens from UTF-8 text with any kind of line ending.
//
// It keeps its first failure. From then on it is at the end of its input and
// its methods return zeros, so a reader need check [Scanner.OK] only in loops
// and before it uses a number as an index.
type Scanner struct {
	comments Set

	src     io.Reader // nil once it is used up
	buf     []byte    // the unread text is buf[pos:]
	pos     int
	offset  int64 // bytes that came before buf
	lines   int   // line ends that came before buf[counted:]
	counted int
	afterCR bool // the last byte read was a carriage return
	padded  bool // an end-of-file mark was read
	err     error
	errLine int

	revisited int
	warnings  []Warning
}

// New returns a Scanner that reads from src.
func New(src io.Reader) *Scanner {
	return &Scanner{src: src, buf: make([]byte, 0, BufferSize)}
}

// SetComments gives the bytes that turn the rest of a line into a comment when
// they start a word.
func (s *Scanner) SetComments(starts string) {
	s.comments = Set{}
	for i := range len(starts) {
		s.comments[starts[i]] = true
	}
}

// OK reports whether nothing has failed.
func (s *Scanner) OK() bool { return s.err == nil }

// Err returns the first failure, or nil.
func (s *Scanner) Err() error { return s.err }

// Fail records err at the current line, unless it is nil or not the first.
func (s *Scanner) Fail(err error) {
	if s.err == nil && err != nil {
		s.err, s.errLine = err, s.Line()
		s.src, s.buf, s.pos = nil, nil, 0
	}
}

// Failf is Fail with the arguments of [fmt.Errorf].
func (s *Scanner) Failf(format string, args ...any) {
	if s.err == nil {
		s.Fail(fmt.Errorf(format, args...))
	}
}

// Revisit makes an earlier line the current one, for the failures and warnings
// of a reader that has come to the end of the text and now builds what it read.
func (s *Scanner) Revisit(line int) { s.revisited = line }

// Line returns the line, counted from 1, of the failure or else of the last
// byte read.
func (s *Scanner) Line() int {
	switch {
	case s.err != nil:
		return s.errLine
	case s.revisited > 0:
		return s.revisited
	}
	s.countLines()
	if s.src == nil && s.pos == len(s.buf) {
		return 1 + s.lines - bytes.Count(s.buf[len(bytes.TrimRight(s.buf, " \t\n")):], newline)
	}
	return 1 + s.lines
}

var newline = []byte{'\n'}

func (s *Scanner) countLines() {
	s.lines, s.counted = s.lines+bytes.Count(s.buf[s.counted:s.pos], newline), s.pos
}

// Offset returns the number of bytes consumed.
func (s *Scanner) Offset() int64 { return s.offset + int64(s.pos) }

// Preview returns as much of the unread text as the buffer holds.
func (s *Scanner) Preview() []byte {
	if s.err == nil {
		s.discard()
	}
	for len(s.buf) < cap(s.buf) && s.fill() {
		continue
	}
	return s.buf[s.pos:]
}

// fill reads more text, and reports whether there was any. It may move the
// unread text to the front of the buffer.
func (s *Scanner) fill() bool {
	if s.src == nil {
		return false
	}
	if len(s.buf) == cap(s.buf) {
		if s.pos == 0 {
			s.Failf("a word is longer than %d bytes", BufferSize)
			return false
		}
		s.discard()
	}
	kept := len(s.buf)
	for len(s.buf) == kept { // the LF after a CR counts for nothing
		n, err := io.ReadAtLeast(s.src, s.buf[kept:cap(s.buf)], 1)
		if errors.Is(err, io.EOF) {
			s.src = nil
			return false
		}
		s.buf = s.buf[:kept+s.unifyLineEnds(s.buf[kept:kept+n])]
		s.dropPadding(kept)
		if s.Fail(err); s.err != nil {
			return false
		}
	}
	return true
}

// discard moves the unread text to the front of the buffer.
func (s *Scanner) discard() {
	s.countLines()
	s.offset += int64(s.pos)
	s.buf, s.pos, s.counted = s.buf[:copy(s.buf, s.buf[s.pos:])], 0, 0
}

// unifyLineEnds turns CR and CR LF into LF, and returns the new length of the text.
func (s *Scanner) unifyLineEnds(text []byte) (n int) {
	if !s.afterCR && bytes.IndexByte(text, '\r') < 0 {
		return len(text)
	}
	for _, c := range text {
		if c != '\n' || !s.afterCR {
			text[n] = c
			n++
		}
		if s.afterCR = c == '\r'; s.afterCR {
			text[n-1] = '\n'
		}
	}
	return n
}

// dropPadding blanks the NUL and Ctrl-Z bytes with which old systems end a
// file, and fails if text follows them.
func (s *Scanner) dropPadding(from int) {
	const ctrlZ = 0x1a
	text := s.buf[from:]
	if !s.padded && bytes.IndexByte(text, 0) < 0 && bytes.IndexByte(text, ctrlZ) < 0 {
		return
	}
	for i, c := range text {
		if c == 0 || c == ctrlZ {
			text[i], s.padded = ' ', true
		} else if s.padded && !blank[c] {
			s.pos = from + i
			s.Failf("a NUL or Ctrl-Z byte stands before the end: the file is damaged, or is not text")
			return
		}
	}
}

// Span consumes the bytes before the first one in stop, and returns them. They
// are valid until the next call on s.
func (s *Scanner) Span(stop *Set) []byte {
	n := 0
	for {
		rest := s.buf[s.pos:]
		for n < len(rest) && !stop[rest[n]] {
			n++
		}
		if n < len(rest) || !s.fill() {
			break
		}
	}
	if s.err != nil {
		return nil
	}
	s.pos += n
	return s.buf[s.pos-n : s.pos]
}

// Stop returns the byte at which Span has just stopped, or 0 at the end. It leaves
// what Span returned valid.
func (s *Scanner) Stop() byte {
	if s.pos == len(s.buf) {
		return 0
	}
	return s.buf[s.pos]
}

// Skip consumes comments and the bytes in the set. It returns the next byte
// without consuming it, or 0 at the end.
func (s *Scanner) Skip(set *Set) byte {
	for s.pos < len(s.buf) || s.fill() {
		switch c := s.buf[s.pos]; {
		case set[c]:
			s.pos++
		case s.comments[c]:
			s.SkipLine()
		default:
			return c
		}
	}
	return 0
}

// SkipLine consumes the rest of the line, but not its end.
func (s *Scanner) SkipLine() {
	for s.pos < len(s.buf) || s.fill() {
		if n := bytes.IndexByte(s.buf[s.pos:], '\n'); n >= 0 {
			s.pos += n
			return
		}
		s.pos = len(s.buf)
	}
}

// Byte consumes one byte and returns it, or 0 at the end.
func (s *Scanner) Byte() byte {
	if s.pos == len(s.buf) && !s.fill() {
		return 0
	}
	s.pos++
	return s.buf[s.pos-1]
}

// Peek returns the first byte of the next word, or 0 if there is none.
func (s *Scanner) Peek() byte { return s.Skip(&blank) }

var inlineBlank = Set{' ': true, '\t': true, '\v': true, '\f': true}

// MoreOnLine reports whether another word stands on the current line.
func (s *Scanner) MoreOnLine() bool {
	c := s.Skip(&inlineBlank)
	return c != 0 && c != '\n'
}

// Indent is for the start or the end of a line. It goes on to the next word, and returns how many blanks
// stand before that on its line.
func (s *Scanner) Indent() int {
	for {
		start := s.Offset()
		if s.Skip(&inlineBlank) != '\n' {
			return int(min(s.Offset()-start, BufferSize))
		}
		s.pos++
	}
}

// Word returns the next word, which is valid until the next call on s. Here
// and in the other methods, what describes the token for an error message.
func (s *Scanner) Word(what string) []byte {
	if s.Peek() == 0 {
		s.Missing(what)
		return nil
	}
	return s.Span(&blank)
}

// Missing fails because the text has ended too soon.
func (s *Scanner) Missing(what string) {
	s.Failf("the file ends where %s should be: %w", what, io.ErrUnexpectedEOF)
}

// End fails unless the text has ended; last describes what should end it.
func (s *Scanner) End(last string) {
	if s.Peek() != 0 {
		s.Failf("%s follows %s: a count disagrees with the content", Quote(s.Span(&blank)), last)
	}
}

// Quote returns a word as it should appear in a message.
func Quote(word []byte) string {
	const longest = 40
	if len(word) > longest {
		return fmt.Sprintf("%q...", word[:longest])
	}
	return fmt.Sprintf("%q", word)
}
