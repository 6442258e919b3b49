package msac

import (
	"cmp"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/softac-go/softac/internal/run"
)

// Unlimited is a budget that never runs out.
const Unlimited = math.MaxInt64

// soloChecks is the work, about a millisecond of it, that Search does before
// it starts further workers: most small problems never need them.
const soloChecks = 1 << 20

// Strategy says how a Tree is searched.
type Strategy struct {
	// BestFirst selects hybrid best-first search: short dives from the open
	// node of best bound. It falls back to depth-first while the open nodes take
	// more than Memory bytes.
	BestFirst bool
	Memory    int64
	// Unsound says that the spaces may cut off the optimum, so that their
	// bounds and their exhaustion prove nothing.
	Unsound bool
}

// A Tree is a search in progress: the open nodes, and the workers that take
// them. Its methods are for one goroutine.
type Tree[V any] struct {
	run       *run.Run[V]
	strategy  Strategy
	keptUnder V // the cutoff when the frontier was last weeded
	paused    atomic.Bool
	hungry    atomic.Bool // whether a worker waits while the frontier is empty

	mu       sync.Mutex // guards what follows, and each worker's floor
	wake     sync.Cond
	frontier frontier[V]
	workers  []*worker[V]
	waiting  int

	scouted  frontier[V] // the other copy of the open nodes, once Scout has made one
	scouting bool
}

// NewTree returns a tree whose open nodes are those given, or else the root.
// The run's bound rests on them: together they must hold a best solution,
// unless the run has one already.
func NewTree[V any](r *run.Run[V], strategy Strategy, open ...run.Node[V]) *Tree[V] {
	t := &Tree[V]{run: r, strategy: strategy, keptUnder: r.Order().Worst}
	t.wake.L = &t.mu
	t.frontier.asGood = r.Order().AsGood
	if strategy.BestFirst {
		t.GoBestFirst()
	}
	if len(open) == 0 {
		open = []run.Node[V]{{Bound: r.Order().Best}}
	}
	t.Replace(open)
	return t
}

// Replace drops the open nodes for others, between calls of Explore.
func (t *Tree[V]) Replace(open []run.Node[V]) {
	t.releaseAll()
	t.scouted = frontier[V]{}
	t.frontier.keep(func(V) bool { return false })
	for _, node := range open {
		t.frontier.add(Part[V]{path: node.Decisions, Bound: node.Bound})
	}
}

// GoBestFirst changes to the strategy BestFirst, between calls of Explore.
// It reports whether that was a change.
func (t *Tree[V]) GoBestFirst() bool {
	if t.frontier.bestFirst || t.run.Order().Partial {
		return false
	}
	t.frontier.bestFirst = true
	t.frontier.reorder()
	for _, w := range t.workers {
		w.patience = 0 // ends the depth-first walk that it may hold
	}
	return true
}

// IsBestFirst reports whether the strategy is BestFirst.
func (t *Tree[V]) IsBestFirst() bool { return t.frontier.bestFirst }

// Pending returns how many branches near the root the first walk has never come
// back to. What is left to search grows about exponentially with that. It is
// math.MaxInt before the first failure.
func (t *Tree[V]) Pending() int { return t.workers[0].pending }

// AddWorker adds a worker with a space of its own, at the root.
func (t *Tree[V]) AddWorker(space Space[V]) {
	t.workers = append(t.workers, &worker[V]{
		tree: t, space: space, walker: NewWalker(space, t.run.Order().AsGood), counted: space.Checks(), dive: shortestDive, pending: math.MaxInt,
	})
}

// Search explores the tree to the end with up to so many workers. newSpace is
// called for each, on this goroutine, while the other spaces are at the root.
func (t *Tree[V]) Search(workers int, newSpace func(worker int) Space[V]) {
	t.AddWorker(newSpace(0))
	if workers > 1 && !t.Explore(soloChecks, 1) {
		t.release(t.workers[0])
		for i := 1; i < workers; i++ {
			t.AddWorker(newSpace(i))
		}
	}
	t.Explore(Unlimited, len(t.workers))
}

// release takes back the walk that a worker holds, which returns its space to the root.
func (t *Tree[V]) release(w *worker[V]) {
	if w.walker.held {
		t.frontier.add(w.walker.loop(Pause, w)...)
		w.busy = false
	}
}

func (t *Tree[V]) releaseAll() {
	for _, w := range t.workers {
		t.release(w)
	}
}

// Explore searches until no node is left or the run is over, and then returns
// true; or until a worker has done a budget of checks, and then returns false.
// It uses the first so many workers, which stay where they are for the next call.
func (t *Tree[V]) Explore(budget int64, workers int) (done bool) {
	for _, w := range t.workers[workers:] {
		t.release(w)
	}
	t.paused.Store(false)
	var others sync.WaitGroup
	for _, w := range t.workers[1:workers] {
		t.run.Go(&others, func() { w.work(budget) })
	}
	defer others.Wait() // in case a user's function panics
	t.workers[0].work(budget)
	others.Wait()
	if order, cutoff := t.run.Order(), t.run.Cutoff(); order.Partial || !order.AsGood(t.keptUnder, cutoff) {
		t.frontier.keep(t.run.Admits)
		t.keptUnder = cutoff
	}
	t.prove(t.floor())
	return len(t.frontier.entries) == 0 && !t.anyBusy() || t.run.Over()
}

func (t *Tree[V]) anyBusy() bool {
	return slices.ContainsFunc(t.workers, func(w *worker[V]) bool { return w.busy })
}

// pause makes a running Explore return soon.
func (t *Tree[V]) pause() {
	t.paused.Store(true)
	t.mu.Lock()
	defer t.mu.Unlock()
	t.wake.Broadcast()
}

// Spelt out, the branches of a deep walk take space quadratic in its depth. So
// open nodes keep this many decisions in all, or else so many each.
const openDecisions, openDepth = 1 << 21, 128

// Open returns open nodes that cover what is left, between calls of Explore.
// NewTree takes them back in the same order. Where they would be very deep,
// their ancestors stand in for them, and some work is left to be done again.
func (t *Tree[V]) Open() []run.Node[V] {
	var parts []Part[V]
	for _, e := range slices.SortedFunc(slices.Values(t.frontier.entries), func(a, b openPart[V]) int { return cmp.Compare(a.age, b.age) }) {
		parts = append(parts, e.Part)
	}
	for _, w := range t.workers {
		if w.walker.held {
			parts = append(parts, w.walker.remainder(w.walker.alive)...)
		}
	}
	return spell(parts, max(openDepth, openDecisions/max(1, len(parts))), t.run.Order().AsGood)
}

// spell returns the parts as nodes of at most so many decisions.
func spell[V any](parts []Part[V], depth int, asGood func(a, b V) bool) []run.Node[V] {
	var nodes []run.Node[V]
	for _, p := range parts {
		if len(p.path) > depth {
			p.path, p.negate = p.path[:depth], false
		}
		last := len(nodes) - 1
		switch {
		case last < 0 || p.negate || !slices.Equal(nodes[last].Decisions, p.path):
			nodes = append(nodes, p.Node(nil))
		case asGood(p.Bound, nodes[last].Bound):
			nodes[last].Bound = p.Bound
		}
	}
	return nodes
}

// floor returns a bound on all that is left, or Worst if nothing is.
func (t *Tree[V]) floor() V {
	config := t.run.Order()
	if config.Partial && (len(t.frontier.entries) > 0 || t.anyBusy()) {
		return config.Best
	}
	bound := t.frontier.floor(config.Worst)
	for _, w := range t.workers {
		if w.busy && config.AsGood(w.floor, bound) {
			bound = w.floor
		}
	}
	return bound
}

func (t *Tree[V]) prove(bound V) {
	if !t.strategy.Unsound {
		t.run.Prove(bound)
	}
}

// exchange takes back what a worker has left and waits for its next node. It
// returns false if the worker should stop, and else whether to dive briefly.
func (t *Tree[V]) exchange(w *worker[V], left []Part[V]) (next Part[V], brief, ok bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.frontier.add(left...)
	w.busy = false
	defer t.wake.Broadcast()
	for !t.paused.Load() && !t.run.Over() {
		for len(t.frontier.entries) > 0 {
			if next = t.frontier.take(); t.run.Admits(next.Bound) {
				w.busy, w.floor = true, next.Bound
				t.hungry.Store(t.waiting > len(t.frontier.entries))
				return next, t.frontier.bestFirst && t.frontier.bytes < t.strategy.Memory, true
			}
		}
		if !t.anyBusy() {
			break
		}
		t.waiting++
		t.hungry.Store(true)
		t.wake.Wait()
		t.waiting--
	}
	return next, false, false
}

// feed moves a branch of a busy worker to the frontier, for a waiting one.
func (t *Tree[V]) feed(w *worker[V]) {
	part, ok := w.walker.cede()
	if !ok {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.frontier.add(part)
	t.hungry.Store(t.waiting > len(t.frontier.entries))
	t.wake.Signal()
}

// publish records that a worker's floor has risen, which may raise the bound.
func (t *Tree[V]) publish(w *worker[V], floor V) {
	t.mu.Lock()
	w.floor = floor
	bound := t.floor()
	t.mu.Unlock()
	t.prove(bound)
}
