package checkpoint

import (
	"crypto/sha256"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// Users keep checkpoints across releases: never rewrite the golden file.
func TestVersion1StaysReadable(t *testing.T) {
	golden, err := os.ReadFile("testdata/version1.checkpoint")
	if err != nil {
		t.Fatal(err)
	}
	for _, b := range [][]byte{golden, specimen().Encode()} {
		got, err := Decode(b)
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(specimen(), got); diff != "" {
			t.Error(diff)
		}
	}
}

func TestDamageIsAnError(t *testing.T) {
	good := specimen().Encode()
	for i := range good {
		flipped := slices.Clone(good)
		flipped[i] ^= 1 << (i % 8)
		for _, b := range [][]byte{good[:i], flipped} {
			if _, err := Decode(b); err == nil {
				t.Errorf("damage at byte %d goes unseen", i)
			}
		}
	}
	good[len(magic)] = 3
	if _, err := Decode(good); err == nil || !strings.Contains(err.Error(), "version 3") {
		t.Errorf("a later version gives %v", err)
	}
}

// FuzzDecode mends the checksum, so as to reach what lies behind it.
func FuzzDecode(f *testing.F) {
	for _, d := range []*Data{specimen(), {}, {Best: []int{}}} {
		b := d.Encode()
		f.Add(b[:len(b)-sha256.Size])
	}
	p := everyKind(unchanged)
	f.Fuzz(func(t *testing.T, body []byte) {
		sum := sha256.Sum256(body)
		d, err := Decode(slices.Concat(body, sum[:]))
		if err != nil {
			return
		}
		_ = d.Check(p, d.Problem) // must not panic
		if again, err := Decode(d.Encode()); err != nil || !cmp.Equal(d, again) {
			t.Errorf("%+v comes back as %+v, %v", d, again, err)
		}
	})
}
