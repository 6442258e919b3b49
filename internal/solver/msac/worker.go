package msac

import "github.com/softac-go/softac/internal/run"

// A best-first dive ends after so many failures. The number adapts, so that
// getting back to open nodes takes a small share of the work.
const (
	shortestDive = 1
	longestDive  = 1 << 14
	// A dive may also take one in so many of the failures so far. Jumping about
	// costs more than the way back: it blurs what the heuristics have learnt.
	diveShare = 8
	// But only short dives raise the bound, so after this many failures they get
	// that share of all.
	longSearch = 1 << 16
	// Dives lengthen if that share is above 1/mostReplay, and shorten if it is
	// below 1/leastReplay.
	mostReplay, leastReplay = 25, 50
)

// A worker takes nodes from a tree and walks them. It is their Monitor.
type worker[V any] struct {
	tree   *Tree[V]
	space  Space[V]
	walker *Walker[V]
	buffer []run.Decision

	busy  bool // guarded by the tree, like floor
	floor V

	counted   int64 // the space's checks that the run knows of
	allowance int64 // the checks left in this call of Explore
	patience  int64 // the failures left in this dive
	dive      int64
	failed    int64 // the failures in all
	spared    int64 // those allowed to short dives in a long search
	walks     int64
	pending   int   // the fewest branches pending at a failure of its first walk, or math.MaxInt
	replayed  int64 // the checks spent on entering nodes
	walked    int64 // and on everything
}

func (w *worker[V]) work(budget int64) {
	t := w.tree
	defer func() { // if a user's function panics, nobody must wait for this worker
		if w.busy {
			t.pause()
		}
	}()
	w.allowance, w.counted = budget, w.space.Checks()
	var left []Part[V]
	if w.walker.held {
		left = w.walker.loop(Proceed, w)
	}
	for !w.walker.held {
		part, brief, ok := t.exchange(w, left)
		if !ok {
			return
		}
		w.patience, w.walks = Unlimited, w.walks+1
		if brief {
			w.adapt()
			t.publish(w, part.Bound)
		}
		node := part.Node(w.buffer)
		w.buffer = node.Decisions
		left = w.walker.Walk(node, w)
	}
}

func (w *worker[V]) adapt() {
	switch {
	case w.replayed*mostReplay > w.walked:
		w.dive = min(2*w.dive, longestDive)
	case w.replayed*leastReplay < w.walked:
		w.dive = max(w.dive/2, shortestDive)
	}
	w.patience = max(w.dive, w.failed/diveShare)
	if w.tree.scouting || w.failed > longSearch && w.spared*diveShare < w.failed {
		w.patience, w.spared = w.dive, w.spared+w.dive
	}
}

// After implements Monitor.
func (w *worker[V]) After(step Step, alive bool) Verdict {
	t, run := w.tree, w.tree.run
	w.count(step)
	if !Follow(run, w.walker, step, alive) {
		return Abort
	}
	if floor := w.walker.Floor(); !run.Order().Partial && !run.Order().AsGood(floor, w.floor) {
		t.publish(w, floor)
	}
	if !alive {
		if w.patience, w.failed = w.patience-1, w.failed+1; w.walks == 1 {
			w.pending = min(w.pending, len(w.walker.choices))
		}
	}
	if t.hungry.Load() {
		t.feed(w)
	}
	switch {
	case run.Over():
		return Pause
	case step == Entered: // always take a step, so that every call makes progress
		return Proceed
	case w.allowance <= 0:
		t.pause()
		return Hold
	case t.paused.Load():
		return Hold
	case w.patience <= 0:
		return Pause
	}
	return Proceed
}

func (w *worker[V]) count(step Step) {
	checks := w.space.Checks() - w.counted
	w.tree.run.CountChecks(checks)
	w.counted += checks
	w.walked += checks + 1
	w.allowance -= checks + 1
	if step == Entered {
		w.replayed += checks
	}
}
