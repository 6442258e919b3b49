// Package pack writes numbers as bytes, and reads them back within stated ranges.
// Integers are the signed varints of encoding/binary.
package pack

import (
	"crypto/sha256"
	"encoding/binary"
	"hash"
	"math"
)

// An Integer is a type whose values all fit an int64.
type Integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint8 | ~uint16 | ~uint32
}

// A Writer collects numbers. The zero value is ready for use.
type Writer struct {
	Bytes []byte
	// Limit is the size that the writer's user should stay within.
	Limit int
	sum   hash.Hash // if not nil, it takes the bytes as they come
}

// MaxSize is the most bytes that a number takes.
const MaxSize = binary.MaxVarintLen64

// Room returns the bytes that are left of the limit.
func (w *Writer) Room() int { return w.Limit - len(w.Bytes) }

// Number writes each of the values.
func (w *Writer) Number(values ...int64) {
	for _, v := range values {
		w.Bytes = binary.AppendVarint(w.Bytes, v)
	}
	if w.sum != nil && len(w.Bytes) >= 1<<12 {
		w.sum.Write(w.Bytes)
		w.Bytes = w.Bytes[:0]
	}
}

// Int writes each of the values.
func (w *Writer) Int(values ...int) {
	for _, v := range values {
		w.Number(int64(v))
	}
}

// Bool writes 0 or 1.
func (w *Writer) Bool(set bool) {
	if set {
		w.Number(1)
	} else {
		w.Number(0)
	}
}

// Float writes a number exactly.
func (w *Writer) Float(v float64) { w.Number(int64(math.Float64bits(v))) }

// Blob writes the length of b, and then b.
func (w *Writer) Blob(b []byte) {
	w.Int(len(b))
	w.Bytes = append(w.Bytes, b...)
}

// List writes the length of a list, and then its values.
func List[T Integer](w *Writer, values []T) {
	w.Int(len(values))
	for _, v := range values {
		w.Number(int64(v))
	}
}

// A Digest is a SHA-256 sum.
type Digest = [sha256.Size]byte

// DigestOf returns the sum of what describe writes, without holding it all.
func DigestOf(describe func(*Writer)) Digest {
	w := Writer{sum: sha256.New()}
	describe(&w)
	w.sum.Write(w.Bytes)
	return Digest(w.sum.Sum(nil))
}

// A Reader reads what a Writer wrote. Once a value is missing or out of range it
// has failed, and gives the least value allowed for each one after.
type Reader struct {
	rest   []byte
	failed bool
}

// NewReader returns a reader of b.
func NewReader(b []byte) *Reader { return &Reader{rest: b} }

// OK reports whether the reader has not failed.
func (r *Reader) OK() bool { return !r.failed }

// More reports whether there is something left to read.
func (r *Reader) More() bool { return len(r.rest) > 0 }

// Rest returns what is left to read.
func (r *Reader) Rest() []byte { return r.rest }

// Require makes the reader fail unless ok. It reports whether the reader is OK.
func (r *Reader) Require(ok bool) bool {
	if !ok {
		r.rest, r.failed = nil, true
	}
	return r.OK()
}

// Number reads a value from least to most.
func (r *Reader) Number(least, most int64) int64 {
	v, n := binary.Varint(r.rest)
	if !r.Require(n > 0 && least <= v && v <= most) {
		return least
	}
	r.rest = r.rest[n:]
	return v
}

// Int64 reads any value.
func (r *Reader) Int64() int64 { return r.Number(math.MinInt64, math.MaxInt64) }

// Int reads a value from least to most.
func (r *Reader) Int(least, most int) int { return int(r.Number(int64(least), int64(most))) }

// Len reads the number of some things still to come, of at least one byte each.
func (r *Reader) Len() int { return r.Int(0, len(r.rest)-1) }

// Bool reads 0 or 1.
func (r *Reader) Bool() bool { return r.Int(0, 1) == 1 }

// Float reads a number, which must be finite.
func (r *Reader) Float() float64 {
	v := math.Float64frombits(uint64(r.Int64()))
	if !r.Require(math.Abs(v) <= math.MaxFloat64) {
		return 0
	}
	return v
}

// Blob returns a copy of what Writer.Blob wrote, or nil if that was empty.
func (r *Reader) Blob() []byte {
	n := r.Len()
	if !r.Require(n <= len(r.rest)) {
		return nil
	}
	b := append([]byte(nil), r.rest[:n]...)
	r.rest = r.rest[n:]
	return b
}

// ReadList reads what List wrote, whose values must be from least to most.
func ReadList[T Integer](r *Reader, least, most T) []T {
	values := make([]T, r.Len())
	for i := range values {
		values[i] = T(r.Number(int64(least), int64(most)))
	}
	return values
}
