package problems

import (
	"fmt"
	"testing"
)

func TestWideModelsAreSoundAndVaried(t *testing.T) {
	for _, width := range []int{1, 4, 1 << 30} {
		kinds := map[string]bool{}
		for seed := range uint64(500) {
			m := WideOf(seed, width)
			if _, err := m.Evaluate(make([]int, m.NumVariables())); err != nil {
				t.Fatalf("%#v: %v", m, err)
			}
			for _, term := range m.Terms() {
				kinds[fmt.Sprintf("%T", term.Function)] = true
			}
		}
		if len(kinds) < 12 {
			t.Errorf("at a width of %d, the only functions are %v", width, kinds)
		}
	}
}
