//go:build !purego

package kernel

import (
	"unsafe"

	"golang.org/x/sys/cpu"

	"github.com/softac-go/softac/internal/base/bitset"
)

type instructionSet int

const (
	portable instructionSet = iota
	avx2
	avx512
)

// best is set once, and is the widest instruction set that the processor has.
var best = func() instructionSet {
	switch x := &cpu.X86; {
	case !x.HasAVX2 || !x.HasBMI1:
		return portable
	case x.HasAVX512F && x.HasAVX512DQ:
		return avx512
	default:
		return avx2
	}
}()

// A pass is the argument of the assembly routines. They may write up to Slack
// lanes past cols, and may set the mask bits of those lanes.
type pass struct {
	table              unsafe.Pointer // the first column of the first row
	stride             int            // in bytes
	cols               int
	rows               *uint64
	words              int
	plus, minus        *int64
	base, out          *int64
	positive, negative uint64 // results
}

// The narrow routines return false, and no result, if a weight needs more than
// 29 bits. wideAVX2 takes 32 columns at most, the others 64.

//go:noescape
func narrowAVX2(p *pass) bool

//go:noescape
func wideAVX2(p *pass)

//go:noescape
func narrowAVX512(p *pass) bool

//go:noescape
func wideAVX512(p *pass)

func (m *Matrix) tile(first int, rows bitset.Set, plus, minus, base, out []int64) (positive, negative uint64) {
	return m.tileOn(best, first, rows, plus, minus, base, out)
}

func (m *Matrix) tileOn(set instructionSet, first int, rows bitset.Set, plus, minus, base, out []int64) (positive, negative uint64) {
	var p pass
	p.cols, p.rows, p.words = min(64, m.cols-first), unsafe.SliceData(rows), len(rows)
	p.plus, p.minus, p.base, p.out = unsafe.SliceData(plus), unsafe.SliceData(minus), &base[first], &out[first]
	if m.narrow != nil {
		p.table, p.stride = unsafe.Pointer(&m.narrow[first]), 4*m.stride
		if set == avx512 && narrowAVX512(&p) || set == avx2 && narrowAVX2(&p) {
			return p.positive, p.negative
		}
		return m.portableTile(first, rows, plus, minus, base, out)
	}
	p.table, p.stride = unsafe.Pointer(&m.wide[first]), 8*m.stride
	switch set {
	case avx512:
		wideAVX512(&p)
		return p.positive, p.negative
	case avx2:
		rest := p.cols - 32
		p.cols = min(p.cols, 32)
		wideAVX2(&p)
		if rest <= 0 {
			return p.positive, p.negative
		}
		positive, negative = p.positive, p.negative
		p.table, p.cols, p.base, p.out = unsafe.Pointer(&m.wide[first+32]), rest, &base[first+32], &out[first+32]
		wideAVX2(&p)
		return positive | p.positive<<32, negative | p.negative<<32
	default:
		return m.portableTile(first, rows, plus, minus, base, out)
	}
}

//go:noescape
func combineAVX2(out *Vector, weights *float32, rows *Vector, count int)

func combine(out *Vector, weights []float32, rows []Vector) {
	if best == portable || len(rows) == 0 {
		portableCombine(out, weights, rows)
		return
	}
	combineAVX2(out, &weights[0], &rows[0], len(rows))
}

//go:noescape
func relaxAVX2(near, far *float32, arcs *Arc, count, stride, lanes int, toll float32)

func relax(near, far []float32, arcs []Arc, toll float32, stride, lanes int) {
	if best == portable || len(arcs) == 0 {
		portableRelax(near, far, arcs, toll, stride, lanes)
		return
	}
	relaxAVX2(&near[0], &far[0], &arcs[0], len(arcs), stride, lanes, toll)
}
