package trail_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/trail"
)

// The oracle copies the cells at each mark.
func TestUndoAgreesWithCopying(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var tr trail.Trail
		var marks []int64
		var copies [][]int64
		cells := make([]int64, 50)
		t.Repeat(map[string]func(*rapid.T){
			"write": func(t *rapid.T) {
				for i := range rapid.SampledFrom([]int{1, 70, 9000}).Draw(t, "writes") {
					tr.Set(&cells[i%len(cells)], tr.Len())
				}
				tr.Tidy()
			},
			"mark":   func(*rapid.T) { marks, copies = append(marks, tr.Len()), append(copies, slices.Clone(cells)) },
			"forget": func(*rapid.T) { tr.Forget(); marks, copies = nil, nil },
			"undo": func(t *rapid.T) {
				if len(marks) == 0 {
					t.Skip("no mark")
				}
				i := rapid.IntRange(0, len(marks)-1).Draw(t, "mark")
				if tr.Undo(marks[i]); !slices.Equal(cells, copies[i]) || tr.Len() != marks[i] {
					t.Fatalf("got %v at length %d, want %v at %d", cells, tr.Len(), copies[i], marks[i])
				}
				marks, copies = marks[:i], copies[:i]
			},
		})
	})
}
