package constraint

import (
	"crypto/sha256"
	"testing"

	"pgregory.net/rapid"
)

func fingerprintOf(f Constraint) string {
	h := sha256.New()
	Fingerprint(nil, h, f)
	return string(h.Sum(nil))
}

func TestClauseHasTheFingerprintOfItsSum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sizes := append(rapid.SliceOfN(rapid.SampledFrom([]int{1, 2, 3, 5, 5000}), 1, 3).Draw(t, "sizes"), 2)
		literal := rapid.Custom(func(t *rapid.T) Literal {
			k := rapid.IntRange(0, len(sizes)-2).Draw(t, "position") // the last is free, so no falsifier is unique
			return Literal{k, rapid.IntRange(0, sizes[k]-1).Draw(t, "value"), rapid.Bool().Draw(t, "not")}
		})
		f := NewClause(sizes, rapid.SliceOfN(literal, 0, 6).Draw(t, "literals"), rapid.SampledFrom([]int64{-2, 3, Forbidden}).Draw(t, "weight"))
		if want := sha256.Sum256(Encode(nil, f.Sum())); fingerprintOf(f) != string(want[:]) {
			t.Fatal("the fingerprints differ")
		}
	})
}
