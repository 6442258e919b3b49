package halt_test

import (
	"slices"
	"testing"

	"github.com/softac-go/softac/internal/base/halt"
)

func always() bool { return true }
func never() bool  { return false }

func TestASetUpIsAbandonedOnceItIsOver(t *testing.T) {
	var kept *halt.Watch
	looks := 0
	finished := halt.Run(func() bool { looks++; return looks >= 3 }, func(w *halt.Watch) {
		kept = w
		for range 1 << 20 {
			w.Count(1)
		}
	})
	kept.Look()
	(*halt.Watch)(nil).Count(1 << 30)
	if finished || looks != 3 {
		t.Errorf("finished: %v, after %d looks", finished, looks)
	}
	if !halt.Run(never, (*halt.Watch).Look) {
		t.Error("a set-up that ended was reported as abandoned")
	}
}

func TestAnotherPanicGoesOn(t *testing.T) {
	defer func() {
		if value := recover(); value != "mine" {
			t.Errorf("recovered %v", value)
		}
	}()
	halt.Run(always, func(*halt.Watch) { panic("mine") })
}

func TestGrowKeepsTheItemsAndCanBeAbandoned(t *testing.T) {
	items := make([]int, 100_000)
	for i := range items {
		items[i] = i
	}
	if grown := halt.Grow(nil, items, 7); !slices.Equal(grown, items) || cap(grown) < len(items)+7 {
		t.Errorf("%d items, with room for %d", len(grown), cap(grown))
	}
	if halt.Run(always, func(w *halt.Watch) { halt.Grow(w, items, 7) }) {
		t.Error("Grow made a long copy without a look")
	}
	if halt.Run(always, func(w *halt.Watch) { halt.Append(w, items, 7) }) {
		t.Error("Append made a long copy without a look")
	}
}
