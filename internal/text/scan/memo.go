package scan

import (
	"encoding/binary"
	"math/bits"
)

// A Memo converts words to numbers and remembers recent results, for tables
// in which a few spellings recur and the conversion is dear.
type Memo struct {
	convert func(word []byte) int64
	slots   [1 << memoBits]memoSlot
}

const (
	memoBits = 11
	memoWord = 16 // only shorter words are remembered
)

// A memoSlot holds the bytes of a word, padded with zeros, and its number.
type memoSlot struct {
	low, high uint64
	value     int64
}

// NewMemo returns a Memo of a function that depends on its word alone.
func NewMemo(convert func(word []byte) int64) *Memo { return &Memo{convert: convert} }

// Append appends the numbers of the next n words of s to dst.
func (m *Memo) Append(dst []int64, s *Scanner, n int, what string) []int64 {
	for n > 0 && s.OK() {
		before := len(dst)
		dst = m.appendShort(dst, s, n)
		if n -= len(dst) - before; n > 0 {
			dst = append(dst, m.convert(s.Word(what)))
			n--
		}
	}
	return dst
}

// appendShort is Append for as long as the words are short and well inside the buffer.
func (m *Memo) appendShort(dst []int64, s *Scanner, n int) []int64 {
	buf, pos := s.buf, s.pos
	for n > 0 && pos+memoWord <= len(buf) {
		text := (*[memoWord]byte)(buf[pos:])
		if blank[text[0]] {
			pos++
			continue
		}
		low, high, length := firstWord(text)
		if length == memoWord || !blank[text[length]] || s.comments[text[0]] {
			break
		}
		slot := &m.slots[(low+high*31)*0x9e3779b97f4a7c15>>(64-memoBits)]
		if slot.low != low || slot.high != high {
			s.pos = pos + length
			*slot = memoSlot{low, high, m.convert(text[:length])}
			if !s.OK() {
				return dst
			}
		}
		for range min(n, repeats(buf[pos:], length+1)) {
			dst, pos, n = append(dst, slot.value), pos+length+1, n-1
		}
	}
	s.pos = pos
	return dst
}

// repeats returns how many times in a row, at least one, text holds its first
// period bytes. It may count too few.
func repeats(text []byte, period int) int {
	const enough = 256 // so that a short table does not pay for a long run
	text = text[:min(len(text), enough)]
	same := period
	for ; same+8 <= len(text); same += 8 {
		if differ := binary.LittleEndian.Uint64(text[same:]) ^ binary.LittleEndian.Uint64(text[same-period:]); differ != 0 {
			same += bits.TrailingZeros64(differ) / 8
			break
		}
	}
	if same < 2*period {
		return 1
	}
	return same / period
}

// firstWord returns the bytes before the first that is not printable ASCII,
// padded with zeros, and how many they are.
func firstWord(text *[memoWord]byte) (low, high uint64, length int) {
	low = binary.LittleEndian.Uint64(text[:8])
	if n := printable(low); n < 8 {
		return low & (1<<(8*n) - 1), 0, int(n)
	}
	high = binary.LittleEndian.Uint64(text[8:])
	n := printable(high)
	return low, high & (1<<(8*n) - 1), 8 + int(n)
}

// printable counts the bytes of x, from the lowest, that are from '!' to 0x7f.
func printable(x uint64) uint {
	return uint(bits.TrailingZeros64((x-'!'*eachByte|x)&(0x80*eachByte))) / 8
}
