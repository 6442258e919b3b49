package heap

import (
	"cmp"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestPopReturnsTheLeast(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		entries := rapid.IntRange(1, 20)
		want := rapid.SliceOf(entries).Draw(t, "start")
		h := slices.Clone(want)
		Init(h, cmp.Less)
		for _, push := range rapid.SliceOfN(rapid.Bool(), 40, 40).Draw(t, "pushes") {
			if push || len(want) == 0 {
				entry := entries.Draw(t, "entry")
				Push(&h, entry, cmp.Less)
				want = append(want, entry)
				continue
			}
			slices.Sort(want)
			if got := Pop(&h, cmp.Less); got != want[0] {
				t.Fatalf("popped %d of %v", got, want)
			}
			if left := h[:len(h)+1][len(h)]; left != 0 {
				t.Fatalf("%d stays reachable past the end", left)
			}
			want = want[1:]
		}
		if slices.Sort(want); !slices.Equal(slices.Sorted(slices.Values(h)), want) {
			t.Fatalf("it holds %v, want %v", h, want)
		}
	})
}
