package scan

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// Rows is the fast path for a list of tuples. It reads up to n rows, each of
// an index below every one of the sizes and then a number, and appends them.
// It stops before a row that is anything but short plain numbers in range and
// within the buffer, so it never fails: the caller reads that row word by word.
func (s *Scanner) Rows(n int, sizes, indexes []int, numbers []int64) ([]int, []int64) {
	buf, pos := s.buf, s.pos
	n = min(n, (len(buf)-pos)/(2*len(sizes)+2))
	indexes, numbers = slices.Grow(indexes, n*len(sizes)), slices.Grow(numbers, n)
	for ; n > 0; n-- {
		row := indexes[len(indexes) : len(indexes)+len(sizes)]
		var value uint64
		for k := 0; k <= len(row); {
			if pos+8 >= len(buf) {
				return indexes, numbers
			}
			text := binary.LittleEndian.Uint64(buf[pos:]) ^ '0'*eachByte
			length := leadingDigits(text)
			if pos += length + 1; !blank[buf[pos-1]] {
				var ok bool
				if value, pos, ok = digitsAt(buf, pos-length-1); !ok {
					return indexes, numbers
				}
			} else if length == 0 {
				continue
			} else {
				value = decodeDigits(text, length)
			}
			if k < len(row) {
				if value >= uint64(sizes[k]) {
					return indexes, numbers
				}
				row[k] = int(value)
			}
			k++
		}
		indexes, numbers = indexes[:len(indexes)+len(row)], append(numbers, int64(value))
		s.pos = pos - 1
	}
	return indexes, numbers
}

const eachByte = 0x0101010101010101

// leadingDigits counts the bytes of x, from the lowest, that are 0 to 9.
func leadingDigits(x uint64) int {
	return bits.TrailingZeros64((x+0x76*eachByte|x)&(0x80*eachByte)) >> 3
}

// decodeDigits returns the number whose 1 to 8 digits are the lowest bytes of
// x. It joins neighbours into pairs, fours and the eight, with no branch.
func decodeDigits(x uint64, length int) uint64 {
	x <<= (64 - 8*length) & 63
	x = x * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	x = x * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	return x * (10000<<32 + 1) >> 32
}
