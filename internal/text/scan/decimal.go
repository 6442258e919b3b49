package scan

import (
	"bytes"
	"math"
)

// A Decimal is the number Digits × 10^Exp.
type Decimal struct {
	Digits  int64
	Exp     int
	Rounded bool // digits other than 0 were dropped after the 18th
}

// maxExp limits a written exponent, far past anything that a cost can be.
const maxExp = 99999

// ParseDecimal parses forms such as 12, -0.5, 7500., .25 and 2E-1.
func ParseDecimal(word []byte) (Decimal, bool) {
	var d Decimal
	word, negative := cutSign(word)
	point, seen, i := false, false, 0
	for ; i < len(word); i++ {
		digit := word[i] - '0'
		if digit > 9 {
			if word[i] != '.' || point {
				break
			}
			point = true
			continue
		}
		seen = true
		if d.Digits < 1e17 {
			d.Digits = d.Digits*10 + int64(digit)
		} else {
			d.Exp++
			d.Rounded = d.Rounded || digit != 0
		}
		if point {
			d.Exp--
		}
	}
	if negative {
		d.Digits = -d.Digits
	}
	if i == len(word) {
		return d, seen
	}
	exp, ok := parseExponent(word[i:])
	d.Exp += exp
	return d, seen && ok
}

// IsInfinity reports whether a word spells an infinity of either sign.
func IsInfinity(word []byte) bool {
	word, _ = cutSign(word)
	return bytes.EqualFold(word, []byte("inf")) || bytes.EqualFold(word, []byte("infinity"))
}

func cutSign(word []byte) (rest []byte, negative bool) {
	if len(word) > 0 && (word[0] == '-' || word[0] == '+') {
		return word[1:], word[0] == '-'
	}
	return word, false
}

func parseExponent(word []byte) (int, bool) {
	if word[0] != 'e' && word[0] != 'E' {
		return 0, false
	}
	word, negative := cutSign(word[1:])
	exp := 0
	for _, c := range word {
		if exp = exp*10 + int(c-'0'); c-'0' > 9 || exp > maxExp {
			return 0, false
		}
	}
	if negative {
		exp = -exp
	}
	return exp, len(word) > 0
}

// Places returns the fewest decimal places that hold d exactly.
func (d Decimal) Places() int {
	for d.Exp < 0 && d.Digits%10 == 0 {
		if d.Digits == 0 {
			return 0
		}
		d.Digits, d.Exp = d.Digits/10, d.Exp+1
	}
	return max(0, -d.Exp)
}

// Fixed returns d × 10^places, rounded half away from zero, and false if an
// int64 cannot hold that.
func (d Decimal) Fixed(places int) (int64, bool) {
	n, shift := d.Digits, d.Exp+places
	if shift < 0 {
		for ; shift < -1 && n != 0; shift++ {
			n /= 10
		}
		if n < 0 {
			return (n - 5) / 10, true
		}
		return (n + 5) / 10, true
	}
	for ; shift > 0 && n != 0; shift-- {
		if n > math.MaxInt64/10 || n < -math.MaxInt64/10 {
			return 0, false
		}
		n *= 10
	}
	return n, true
}

// Decimal returns the next word as a decimal number.
func (s *Scanner) Decimal(what string) Decimal { return s.ParseDecimal(s.Word(what), what) }

// ParseDecimal returns a word as a decimal number.
func (s *Scanner) ParseDecimal(word []byte, what string) Decimal {
	d, ok := ParseDecimal(word)
	if !ok {
		s.NotNumber(word, what, "a number")
		return Decimal{}
	}
	return d
}
