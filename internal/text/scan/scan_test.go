package scan_test

import (
	"io"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/text/scan"
)

// trickle gives a few bytes at each Read, so that words straddle the reads.
type trickle struct {
	io.Reader
	step int
}

func (t trickle) Read(p []byte) (int, error) { return t.Reader.Read(p[:min(len(p), t.step)]) }

func scannerOf(t *rapid.T, words []string) *scan.Scanner {
	var text strings.Builder
	for _, word := range words {
		text.WriteString(word + rapid.SampledFrom([]string{" ", "\n", "\r\n", "\t ", " #1 2\r"}).Draw(t, "gap"))
	}
	s := scan.New(trickle{strings.NewReader(text.String()), rapid.IntRange(1, 200).Draw(t, "step")})
	s.SetComments("#")
	return s
}

func TestIntegersAgreeWithStrconv(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		numbers := rapid.SliceOf(rapid.Int64()).Draw(t, "numbers")
		var words []string
		for _, n := range numbers {
			words = append(words, strconv.FormatInt(n, 10))
		}
		s := scannerOf(t, words)
		for _, want := range numbers {
			if got := s.Int("a number"); got != want {
				t.Fatalf("got %d, want %d: %v", got, want, s.Err())
			}
		}
		if s.End("the last"); !s.OK() {
			t.Fatal(s.Err())
		}
	})
}

func TestRowsTakesOnlyWhatIsPlainAndInRange(t *testing.T) {
	word := rapid.StringMatching(`[0-9]|[0-9]{1,2}|0{0,12}[0-9]{1,12}|[0-9]{0,9}[-.:/é][0-9]?`)
	rapid.Check(t, func(t *rapid.T) {
		sizes := rapid.SliceOfN(rapid.SampledFrom([]int{50, 1 << 30}), 0, 3).Draw(t, "sizes")
		words := rapid.SliceOfN(word, 40, 100).Draw(t, "words")
		s := scannerOf(t, words)
		s.Preview()
		for len(words) > 0 {
			limit := rapid.IntRange(0, 5).Draw(t, "rows")
			indexes, numbers := s.Rows(limit, sizes, nil, nil)
			if len(numbers) > limit || len(indexes) != len(sizes)*len(numbers) {
				t.Fatalf("got %v and %v for %d rows", indexes, numbers, limit)
			}
			take := func(got int64, inRange bool) {
				if want, err := strconv.ParseInt(words[0], 10, 64); got != want || got < 0 || err != nil || !inRange {
					t.Fatalf("got %d for %q", got, words[0])
				}
				words = words[1:]
			}
			for i, n := range numbers {
				for k, size := range sizes {
					take(int64(indexes[i*len(sizes)+k]), indexes[i*len(sizes)+k] < size)
				}
				take(n, true)
			}
			if len(words) > 0 {
				if got := string(s.Word("a word")); got != words[0] {
					t.Fatalf("got %q, want %q", got, words[0])
				}
				words = words[1:]
			}
		}
	})
}

func TestMemoAgreesWithItsFunction(t *testing.T) {
	convert := func(word []byte) (sum int64) {
		for _, c := range word {
			sum = sum*131 + int64(c)
		}
		return sum
	}
	rapid.Check(t, func(t *rapid.T) {
		words := rapid.SliceOfN(rapid.StringMatching(`(0{7}|0{14})?[01.é\x01]{1,3}`), 5, 20).Draw(t, "words")
		for _, word := range words {
			words = append(words, slices.Repeat([]string{word}, rapid.IntRange(1, 20).Draw(t, "run"))...)
		}
		var want []int64
		for _, word := range words {
			want = append(want, convert([]byte(word)))
		}
		s, memo, cut := scannerOf(t, words), scan.NewMemo(convert), rapid.IntRange(0, len(words)).Draw(t, "cut")
		got := memo.Append(memo.Append(nil, s, cut, "a word"), s, len(words)-cut, "a word")
		if !slices.Equal(got, want) || !s.OK() {
			t.Fatalf("got %v, want %v: %v", got, want, s.Err())
		}
	})
}

func TestDecimalsAgreeWithExactArithmetic(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		word := rapid.StringMatching(`[-+]?([0-9]{1,9}\.?|[0-9]{0,9}\.[0-9]{1,9})([eE][-+]?[012]?[0-9])?`).Draw(t, "word")
		places := rapid.IntRange(0, 18).Draw(t, "places")
		d, parsed := scan.ParseDecimal([]byte(word))
		exact, _ := new(big.Rat).SetString(word)
		if digits, _ := exact.FloatPrec(); !parsed || d.Places() != digits {
			t.Fatalf("parsed %t with %d places, want %d", parsed, d.Places(), digits)
		}
		want, err := strconv.ParseInt(strings.Replace(exact.FloatString(places), ".", "", 1), 10, 64)
		if got, fits := d.Fixed(places); fits != (err == nil) || fits && got != want {
			t.Fatalf("got %d, %t; want %d, %v", got, fits, want, err)
		}
	})
}

func TestWhatIsNotADecimal(t *testing.T) {
	for _, word := range []string{"", "-", ".", "1.2.3", "e5", "1e", "1e+", "1e5x", "1e999999", "1,5", "0x10", "inf", "--1"} {
		if d, ok := scan.ParseDecimal([]byte(word)); ok {
			t.Errorf("%q parses as %v", word, d)
		}
	}
}
