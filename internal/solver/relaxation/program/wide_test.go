package program

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"
)

func (w wide) big() *big.Int {
	high := big.NewInt(w.high)
	return high.Add(high.Lsh(high, 64), new(big.Int).SetUint64(w.low))
}

func TestWideAgreesWithBig(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(bits int) int64 { return rapid.Int64Range(-1<<bits, 1<<bits).Draw(t, "number") }
		a, b, c, d, e, shift := draw(62), draw(30), draw(45), draw(45), draw(30), rapid.IntRange(0, 62).Draw(t, "shift")
		times := func(x *big.Int, y int64) *big.Int { return new(big.Int).Mul(x, big.NewInt(y)) }
		want := new(big.Int).Sub(times(big.NewInt(a), b), times(big.NewInt(c), d))
		want.Add(times(want, e), big.NewInt(a))
		got := product(a, b).minus(product(c, d)).times(e).plus(widen(a))
		if got.big().Cmp(want) != 0 || got.negative() != (want.Sign() < 0) {
			t.Fatalf("got %v, want %v", got.big(), want)
		}
		want.Neg(want.Rsh(want.Neg(want), uint(shift)))
		if want.BitLen() > 61 {
			want.SetInt64(int64(want.Sign()) << 61)
		}
		if got.ceiling(shift) != want.Int64() {
			t.Fatalf("the ceiling is %d, want %v", got.ceiling(shift), want)
		}
	})
}
