//go:build !purego

package kernel

import (
	"testing"

	"github.com/softac-go/softac/internal/base/bitset"
)

func on(tb testing.TB, set instructionSet) tileFunc {
	if set > best {
		tb.Skip("the processor lacks this instruction set")
	}
	return func(m *Matrix, first int, rows bitset.Set, plus, minus, base, out []int64) (uint64, uint64) {
		return m.tileOn(set, first, rows, plus, minus, base, out)
	}
}

func TestAVX2Tile(t *testing.T)        { checkTile(t, on(t, avx2)) }
func TestAVX512Tile(t *testing.T)      { checkTile(t, on(t, avx512)) }
func BenchmarkAVX2Tile(b *testing.B)   { benchmarkTile(b, on(b, avx2)) }
func BenchmarkAVX512Tile(b *testing.B) { benchmarkTile(b, on(b, avx512)) }
