package format

import (
	"strconv"

	"github.com/softac-go/softac/internal/text/scan"
)

// An algebraReader reads what the OPB and LP formats have in common.
type algebraReader struct {
	program
	peek func() byte // returns the first byte of the next token, or 0
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func startsNumber(c byte) bool { return isDigit(c) || c == '.' }

// take consumes the next byte if it is c.
func (r *algebraReader) take(c byte) bool { return r.peek() == c && r.Byte() == c }

func (r *algebraReader) expect(c byte, last string) {
	if !r.take(c) {
		r.unexpected(strconv.Quote(string(c)) + " after " + last)
	}
}

// unexpected fails because the next word is not what was wanted.
func (r *algebraReader) unexpected(what string) {
	r.Failf("expected %s, not %s", what, scan.Quote(r.Word(what)))
}

// sign reads any signs, and returns their product.
func (r *algebraReader) sign() (sign int64, found bool) {
	for sign = 1; ; found = true {
		if r.take('-') {
			sign = -sign
		} else if !r.take('+') {
			return sign, found
		}
	}
}

// number reads a number and its sign.
func (r *algebraReader) number(what string) scan.Decimal {
	sign, _ := r.sign()
	if !startsNumber(r.peek()) {
		r.NotNumber(r.Word(what), what, "a number")
	}
	d := r.Numeral(what)
	d.Digits *= sign
	return d
}

// coefficient reads the number that may start a term, and gives it the sign.
func (r *algebraReader) coefficient(sign int64) (c scan.Decimal, found bool) {
	c = unit
	if found = startsNumber(r.peek()); found {
		c = r.Numeral("a coefficient")
	}
	c.Digits *= sign
	return c, found
}

var relationEnds = scan.AllBut("<>=!")

// relation reads one of the spellings.
func (r *algebraReader) relation(spellings map[string]byte) (kind byte, spelling string) {
	const what = "a relation such as >= or ="
	r.peek()
	spelling = string(r.Span(relationEnds))
	if kind = spellings[spelling]; spelling == "" {
		r.unexpected(what)
	} else if kind == 0 {
		r.Failf("expected %s, not %.40q", what, spelling)
	}
	return kind, spelling
}
