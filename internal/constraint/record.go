package constraint

import (
	"encoding/binary"
	"math"

	"github.com/softac-go/softac/internal/run"
)

// A Record is lists of numbers as bytes. Each list starts with its length.
type Record []byte

// Ints appends a list.
func (r Record) Ints(values ...int) Record { return appendList(r, values) }

// Numbers appends a list.
func (r Record) Numbers(values ...int64) Record { return appendList(r, values) }

// Row appends a list.
func (r Record) Row(values []int32) Record { return appendList(r, values) }

// Text appends the length of s, and then its bytes.
func (r Record) Text(s string) Record { return append(r.Ints(len(s)), s...) }

// Flag appends a list of 0 or 1.
func (r Record) Flag(set bool) Record { return r.Ints(bit(set)) }

func (r Record) symbols(rows Symbols) Record { return appendRows(r, rows) }
func (r Record) rows(rows [][]int64) Record  { return appendRows(r, rows) }

func (r Record) condition(c Condition) Record { return r.Ints(c.Var, c.Value, int(c.Op)) }

func bit(set bool) int {
	if set {
		return 1
	}
	return 0
}

func appendRows[T int | int64](b []byte, rows [][]T) []byte {
	for _, row := range rows {
		b = appendList(b, row)
	}
	return b
}

func appendList[T int | int32 | int64](b []byte, values []T) []byte {
	b = binary.AppendVarint(b, int64(len(values)))
	for _, v := range values {
		b = binary.AppendVarint(b, int64(v))
	}
	return b
}

// A reader takes apart the record of a function of known sizes. Once it finds
// damage, it returns zeros.
type reader struct {
	rest    Record
	sizes   []int
	depth   int // of the functions that this one is inside
	damaged bool
}

func (r *reader) more() bool { return len(r.rest) > 0 }

func (r *reader) require(ok bool) {
	if !ok {
		r.rest, r.damaged = nil, true
	}
}

func (r *reader) number() int64 {
	v, n := binary.Varint(r.rest)
	r.rest = r.rest[max(n, 0):]
	r.require(n > 0)
	return v
}

// numbers reads a list of n numbers.
func (r *reader) numbers(n int) []int64 {
	r.require(r.number() == int64(n))
	values := make([]int64, n)
	for i := range values {
		values[i] = r.number()
	}
	return values
}

// ints reads a list of n numbers, each moved to the nearest int.
func (r *reader) ints(n int) []int {
	values := make([]int, n)
	for i, v := range r.numbers(n) {
		values[i] = int(clamp(v, math.MinInt, math.MaxInt))
	}
	return values
}

// count reads a number of things that are still to come.
func (r *reader) count(n int) int {
	if r.require(0 <= n && n <= len(r.rest)); r.damaged {
		return 0
	}
	return n
}

func (r *reader) text() string {
	n := r.count(r.ints(1)[0])
	text := string(r.rest[:n])
	r.rest = r.rest[n:]
	return text
}

// row returns the length of a list with a number for each of some values, or 1 if the record is too short for that.
func (r *reader) row(size int) int { return max(1, r.count(size)) }

// rows reads a number for each value.
func (r *reader) rows() [][]int64 {
	rows := make([][]int64, len(r.sizes))
	for k, size := range r.sizes {
		rows[k] = r.numbers(r.row(size))
	}
	return rows
}

// symbols reads a symbol for each value. Symbols are numbered densely, and solvers keep something
// for each up to the largest, so one that is far past the length of the record is damage.
func (r *reader) symbols() Symbols {
	rows, most := make(Symbols, len(r.sizes)), 1<<16+len(r.rest)
	for k, size := range r.sizes {
		rows[k] = r.ints(r.row(size))
		for a, symbol := range rows[k] {
			r.require(0 <= symbol && symbol/4 < most)
			rows[k][a] = symbol * bit(!r.damaged)
		}
	}
	return rows
}

// pair returns the sizes of a function that must be binary.
func (r *reader) pair() (x, y int) {
	if r.require(len(r.sizes) == 2); r.damaged {
		return 1, 1
	}
	return r.sizes[0], r.sizes[1]
}

// condition reads one on a position.
func (r *reader) condition() Condition {
	c := r.ints(3)
	r.require(0 <= c[0] && c[0] < len(r.sizes) && 0 <= c[2] && c[2] <= int(run.Above))
	return Condition{Var: c[0], Value: c[1], Op: run.Op(c[2])}
}
