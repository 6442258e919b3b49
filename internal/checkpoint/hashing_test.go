package checkpoint

import (
	"context"
	"runtime"
	"testing"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/wcsp"
)

// longToHash returns problems whose fingerprints take millions of steps, each in another loop.
func longToHash() map[string]*wcsp.Problem {
	const size = 1 << 22
	table, clause, callbacks, terms := wcsp.New(), wcsp.New(), wcsp.New(), wcsp.New()
	wcsp.NewInt(table, "x", 0, size-1)
	table.Add("", wcsp.Sparse([]int{size}, 1, []int{5}, []wcsp.Cost{0}), 0)
	wcsp.Clause(clause, "", 1, wcsp.NewInt(clause, "x", 0, size-1).Var(clause, "x").Is(5))
	wcsp.NewInt(callbacks, "x", 0, maxRead-1)
	callbacks.Add("", wcsp.Computed([]int{maxRead}, 0, 1, func([]int) wcsp.Cost { return 1 }), 0)
	wcsp.NewInt(terms, "x", 0, 1)
	shared := wcsp.Dense([]int{2}, []wcsp.Cost{0, 1})
	for range 1 << 16 {
		terms.Add("", shared, 0)
	}
	return map[string]*wcsp.Problem{"table": table, "clause": clause, "callbacks": callbacks, "terms": terms}
}

func TestLongHashingEndsWithItsContext(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for name, p := range longToHash() {
		hash := func(w *halt.Watch) { FingerprintOf(w, p, nil) }
		if Hash(ended, hash) || Hash(OnlyHashing(ended), hash) {
			t.Errorf("%s: hashing ignored its context", name)
		}
		if !Hash(OnlyHashing(t.Context()), hash) {
			t.Errorf("%s: hashing ended early", name)
		}
	}
	if !Hash(ended, func(w *halt.Watch) { FingerprintOf(w, everyKind(unchanged), nil) }) {
		t.Error("a short hashing was abandoned")
	}
}

func TestHashingTakesNoMemoryForEachValue(t *testing.T) {
	problems := longToHash()
	for _, name := range []string{"table", "clause"} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		FingerprintOf(nil, problems[name], nil)
		runtime.ReadMemStats(&after)
		if bytes := after.TotalAlloc - before.TotalAlloc; bytes > 1<<20 {
			t.Errorf("%s: allocated %d bytes", name, bytes)
		}
	}
}
