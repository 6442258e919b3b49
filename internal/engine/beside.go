package engine

import (
	"iter"
	"sync"
	"sync/atomic"
)

// A structure that promises to pay gets this many times the tree's effort.
const structureShare = 4

// startStructure starts the work on the tree decomposition, if that may pay.
// With one worker, yield gives it a turn. With more, it has a worker of its own,
// and yield returns 1 while that is busy. stop ends it.
func (e *exploration) startStructure() (yield func(effort int64) (busy int), stop func()) {
	var t *structure
	if e.uses(Elimination | Decomposition) {
		t = e.newStructure()
	}
	if t == nil || !t.promises() {
		return func(int64) int { return 0 }, func() {}
	}
	e.patience.over = true // starting again would lose the structure's work
	if e.Workers > 1 {
		return t.beside()
	}
	var allowance int64
	resume, stop := iter.Pull(func(pause func(struct{}) bool) {
		t.pause = func(effort int) bool {
			allowance -= int64(effort)
			return allowance > 0 || pause(struct{}{})
		}
		t.work()
	})
	return func(effort int64) int {
		if allowance += structureShare * effort; allowance > 0 {
			resume()
		}
		return 0
	}, stop
}

// beside runs the structure on a goroutine of its own.
func (t *structure) beside() (busy func(int64) int, stop func()) {
	var ending, ended atomic.Bool
	var working sync.WaitGroup
	t.pause = func(int) bool { return !ending.Load() }
	t.run.Go(&working, func() {
		defer ended.Store(true)
		t.work()
	})
	busy = func(int64) int {
		if ended.Load() {
			return 0
		}
		return 1
	}
	return busy, func() { ending.Store(true); working.Wait() }
}
