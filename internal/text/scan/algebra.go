package scan

import "bytes"

// These methods serve the formats that are written as algebra, in which tokens
// need no space between them.

// AllBut returns the set of every byte but the given ones.
func AllBut(these string) *Set {
	var set Set
	for c := range set {
		set[c] = bytes.IndexByte([]byte(these), byte(c)) < 0
	}
	return &set
}

// WithNonASCII returns a set that also has every byte of a character outside ASCII.
func (s Set) WithNonASCII() *Set {
	for c := '~' + 1; int(c) < len(s); c++ {
		s[c] = true
	}
	return &s
}

// Ahead returns the next n bytes, or as many as there are, and leaves them unread.
// They are valid until the next call on s.
func (s *Scanner) Ahead(n int) []byte {
	for len(s.buf)-s.pos < n && s.fill() {
		continue
	}
	return s.buf[s.pos:min(s.pos+n, len(s.buf))]
}

// Advance consumes n of the bytes that Ahead has just returned.
func (s *Scanner) Advance(n int) { s.pos = min(s.pos+n, len(s.buf)) }

// longestToken is how far Label and Numeral look ahead.
const longestToken = 1 << 10

// Label consumes a name and the colon after it, if they come next on the line,
// and returns the name. The set that ends a name holds the colon.
func (s *Scanner) Label(stop *Set) string {
	name, length := s.label(stop)
	s.Advance(length)
	return string(name)
}

// HasLabel reports whether Label would find one.
func (s *Scanner) HasLabel(stop *Set) bool {
	_, length := s.label(stop)
	return length > 0
}

func (s *Scanner) label(stop *Set) (name []byte, length int) {
	text, n := s.Ahead(longestToken), 0
	for n < len(text) && !stop[text[n]] {
		n++
	}
	rest, found := bytes.CutPrefix(bytes.TrimLeft(text[n:], " \t"), []byte(":"))
	if n == 0 || !found {
		return nil, 0
	}
	return text[:n], len(text) - len(rest)
}

// Numeral reads a number with no sign, which a name may follow at once.
func (s *Scanner) Numeral(what string) Decimal {
	text, n := s.Ahead(longestToken), 0
	digitAt := func(i int) bool { return i < len(text) && text[i]-'0' <= 9 }
	for ; n < len(text); n++ {
		if c := text[n]; c|0x20 == 'e' && digitAt(n+2) && (text[n+1] == '-' || text[n+1] == '+') {
			n++
		} else if !digitAt(n) && c != '.' && c != ',' && (c|0x20 != 'e' || !digitAt(n+1)) {
			break
		}
	}
	if n == longestToken {
		s.TooLarge(text, what)
		return Decimal{}
	}
	s.Advance(n)
	return s.ParseDecimal(text[:n], what)
}
