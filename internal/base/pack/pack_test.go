package pack_test

import (
	"bytes"
	"crypto/sha256"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/pack"
)

func TestWhatIsWrittenIsReadUnlessItIsCutShort(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		list, blob := rapid.SliceOf(rapid.Int32()).Draw(t, "list"), rapid.SliceOf(rapid.Byte()).Draw(t, "blob")
		number, float, flag := rapid.Int64().Draw(t, "number"), rapid.Float64().Draw(t, "float"), rapid.Bool().Draw(t, "flag")
		var w pack.Writer
		pack.List(&w, list)
		w.Number(number)
		w.Float(float)
		w.Bool(flag)
		w.Blob(blob)
		for size := range len(w.Bytes) + 1 {
			r := pack.NewReader(w.Bytes[:size])
			same := []bool{
				slices.Equal(pack.ReadList[int32](r, math.MinInt32, math.MaxInt32), list),
				r.Int64() == number, r.Float() == float, r.Bool() == flag, bytes.Equal(r.Blob(), blob),
			}
			if r.OK() != (size == len(w.Bytes)) || r.More() || r.OK() && slices.Contains(same, false) {
				t.Fatalf("of %d bytes in %d: OK is %v, and the values are the same: %v", size, len(w.Bytes), r.OK(), same)
			}
		}
	})
}

func TestAValueOutOfRangeFailsTheReader(t *testing.T) {
	var w pack.Writer
	w.Int(7, 4)
	if r := pack.NewReader(w.Bytes); r.Int(2, 6) != 2 || r.Int(3, 5) != 3 || r.OK() {
		t.Error("7 was read as a value from 2 to 6")
	}
}

func TestADigestCoversAllThatIsWritten(t *testing.T) {
	describe := func(w *pack.Writer) { pack.List(w, slices.Repeat([]int{1 << 20}, 10_000)) }
	var w pack.Writer
	if describe(&w); pack.DigestOf(describe) != sha256.Sum256(w.Bytes) {
		t.Error("the digest is not that of the bytes")
	}
}
