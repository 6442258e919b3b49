package sparse

import (
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestASetAgreesWithAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s, want := NewSet(6), map[int32]bool{}
		for _, step := range rapid.SliceOf(rapid.Int32Range(0, 12)).Draw(t, "steps") {
			switch {
			case step == 12:
				s.Clear()
				clear(want)
			case step < 6:
				s.Put(int(step), true)
				want[step] = true
			default:
				s.Put(int(step-6), false)
				delete(want, step-6)
			}
			if !slices.Equal(slices.Sorted(slices.Values(s.Members)), slices.Sorted(maps.Keys(want))) {
				t.Fatalf("the members are %v, want %v", s.Members, want)
			}
		}
	})
}
