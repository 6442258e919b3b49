package parse

import (
	"bytes"
	"errors"
	"strconv"

	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/search/minizinc/internal/flat"
)

// A lexer reads the tokens of FlatZinc.
type lexer struct{ *scan.Scanner }

var nameEnds = scan.AllBut("_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789")

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func startsName(c byte) bool { return !nameEnds[c] && !isDigit(c) }

func startsNumber(c byte) bool { return isDigit(c) || c == '-' || c == '+' }

// sees reports whether a mark or a keyword comes next.
func (l lexer) sees(token string) bool {
	if l.Peek() != token[0] {
		return false
	}
	if len(token) == 1 { // no keyword is so short
		return true
	}
	rest, found := bytes.CutPrefix(l.Ahead(len(token)+1), []byte(token))
	return found && (len(rest) == 0 || nameEnds[token[0]] || nameEnds[rest[0]])
}

// take consumes a mark or a keyword, if it comes next.
func (l lexer) take(token string) bool {
	found := l.sees(token)
	if found {
		l.Advance(len(token))
	}
	return found
}

func (l lexer) expect(token string) {
	if !l.take(token) {
		l.unexpected(strconv.Quote(token))
	}
}

// unexpected fails because the next word is not what was wanted.
func (l lexer) unexpected(what string) {
	l.Failf("expected %s, not %s", what, scan.Quote(l.Word(what)))
}

// name reads an identifier, which is valid until the next call.
func (l lexer) name(what string) []byte {
	if !startsName(l.Peek()) {
		l.unexpected(what)
	}
	return l.Span(nameEnds)
}

// list reads items, with commas between them and perhaps after, up to a closing mark.
func (l lexer) list(closing string, item func()) {
	for l.OK() && !l.take(closing) {
		if item(); !l.take(",") {
			l.expect(closing)
			return
		}
	}
}

// farthest is the magnitude from which on an integer is read as flat.Inf.
const farthest = flat.Inf / 2

// number reads an integer, or else a float.
func (l lexer) number() (n int64, decimal scan.Decimal, float bool) {
	const longest = 400 // which holds any float64 in full
	l.Peek()
	text, length := l.Ahead(longest), 0
	if n, length := plainInteger(text); length > 0 {
		l.Advance(length)
		return n, scan.Decimal{Digits: n}, false
	}
	for ; length < len(text); length++ {
		c := text[length]
		sign := (c == '-' || c == '+') && (length == 0 || text[length-1]|0x20 == 'e')
		point := c == '.' && length+1 < len(text) && isDigit(text[length+1])
		if nameEnds[c] && !sign && !point {
			break
		}
	}
	word, base := text[:length], 10
	if bytes.ContainsAny(word, "xo") {
		base = 0
	}
	n, err := strconv.ParseInt(string(word), base, 64)
	decimal, float = scan.ParseDecimal(word)
	if !float {
		decimal = scan.Decimal{Digits: n}
	}
	if err == nil || errors.Is(err, strconv.ErrRange) {
		float = false
	} else if !float {
		l.unexpected("a number")
	}
	l.Advance(length)
	if n >= farthest || n <= -farthest {
		n = flat.Inf * max(-1, min(n, 1))
	}
	return n, decimal, float
}

// plainInteger is the fast path of number, for a few decimal digits. Otherwise the length is 0.
func plainInteger(text []byte) (n int64, length int) {
	const mostDigits = 17
	if len(text) < mostDigits+3 {
		return 0, 0
	}
	first, sign := 0, int64(1)
	if text[0] == '-' {
		first, sign = 1, -1
	}
	for length = first; length < mostDigits && isDigit(text[length]); length++ {
		n = 10*n + int64(text[length]-'0')
	}
	if next := text[length]; length == first || !nameEnds[next] || next == '.' && isDigit(text[length+1]) {
		return 0, 0
	}
	return sign * n, length
}

// skipString passes over a string in quotation marks.
func (l lexer) skipString() {
	l.Byte()
	for c := l.Byte(); c != '"'; c = l.Byte() {
		if c == '\\' {
			c = l.Byte()
		}
		if c == 0 {
			l.Missing("the end of a string")
			return
		}
	}
}
