package scan

import (
	"bytes"
	"errors"
	"math"
	"strconv"
)

// safeDigits is the most decimal digits that always fit an int64.
const safeDigits = 18

// Digits consumes the next word if it is a short run of digits that lies
// within the buffer: nearly every word of a large file.
func (s *Scanner) Digits() (uint64, bool) {
	n, next, ok := digitsAt(s.buf, s.pos)
	if ok {
		s.pos = next - 1
	}
	return n, ok
}

// digitsAt reads blanks, a short run of digits and one blank from buf[pos:],
// and returns the position after them.
func digitsAt(buf []byte, pos int) (n uint64, next int, ok bool) {
	i := uint(pos)
	for i < uint(len(buf)) && blank[buf[i]] {
		i++
	}
	for start := i; i < uint(len(buf)); i++ {
		c := buf[i]
		if c-'0' > 9 {
			return n, int(i) + 1, blank[c] && i-start <= safeDigits
		}
		n = n*10 + uint64(c-'0')
	}
	return 0, 0, false
}

// Int returns the next word as an integer.
func (s *Scanner) Int(what string) int64 {
	if n, ok := s.Digits(); ok {
		return int64(n)
	}
	return s.ParseInt(s.Word(what), what)
}

// Uint returns the next word as an integer that is not negative.
func (s *Scanner) Uint(what string) uint64 {
	if n, ok := s.Digits(); ok {
		return n
	}
	word := s.Word(what)
	if n, err := strconv.ParseUint(string(word), 10, 64); err == nil {
		return n
	}
	n := s.ParseInt(word, what)
	if n < 0 {
		s.Failf("%s is %d, and must not be negative", what, n)
		return 0
	}
	return uint64(n)
}

// Index returns the next word as an integer from 0 to size-1.
func (s *Scanner) Index(what string, size int) int {
	if n, ok := s.Digits(); ok {
		return s.Within(int64(n), what, size)
	}
	return s.Within(s.Int(what), what, size)
}

// Count returns the next word as an integer that an int holds on any machine
// and that is not negative.
func (s *Scanner) Count(what string) int { return s.Index(what, math.MaxInt32) }

// Within returns n if it is from 0 to size-1, and fails otherwise.
func (s *Scanner) Within(n int64, what string, size int) int {
	if uint64(n) < uint64(size) {
		return int(n)
	}
	s.outside(n, what, size)
	return 0
}

func (s *Scanner) outside(n int64, what string, size int) {
	if size == 0 {
		s.Failf("%s is %d, but there is none to choose from", what, n)
	}
	s.Failf("%s is %d, out of the range 0 to %d", what, n, size-1)
}

// ParseInt returns a word as an integer. Forms such as 12.0 and 1e3 count.
func (s *Scanner) ParseInt(word []byte, what string) int64 {
	d, ok := ParseDecimal(word)
	if ok && d.Exp == 0 {
		return d.Digits
	}
	n, err := strconv.ParseInt(string(word), 10, 64)
	switch {
	case err == nil:
		return n
	case errors.Is(err, strconv.ErrRange):
		s.TooLarge(word, what)
	case !ok || d.Places() > 0 || d.Rounded || looksGrouped(word):
		s.NotNumber(word, what, "a whole number")
	default:
		if n, ok = d.Fixed(0); ok {
			return n
		}
		s.TooLarge(word, what)
	}
	return 0
}

// looksGrouped reports whether a word such as 12.000 may mean twelve thousand.
func looksGrouped(word []byte) bool { return bytes.HasSuffix(word, []byte(".000")) }

// TooLarge fails because a number does not fit.
func (s *Scanner) TooLarge(word []byte, what string) {
	s.Failf("%s is %s, too large for 64 bits", what, Quote(word))
}

// NotNumber fails because a word is not the kind of number that was wanted,
// and names the likely cause.
func (s *Scanner) NotNumber(word []byte, what, kind string) {
	hint := ""
	switch {
	case bytes.ContainsAny(word, ",;"):
		hint = "; separate numbers with spaces, and write them with a decimal point, not a decimal comma, and no thousands separator"
	case bytes.ContainsAny(word, "\u00a0\u202f\u2009"):
		hint = "; it holds a typographic space"
	case bytes.ContainsAny(word, "\u2212\u2013"):
		hint = "; write a minus sign as a plain hyphen"
	case looksGrouped(word):
		hint = "; write it with no point and no thousands separator"
	}
	s.Failf("%s should be %s, not %s%s", what, kind, Quote(word), hint)
}
