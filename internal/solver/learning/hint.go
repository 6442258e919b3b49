package learning

import (
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
)

const (
	// headStart is the effort for which FollowHint searches, beside as much as its set-up took.
	headStart = 1 << 27
	// longestLook is the effort after which a pick settles for the best variable that it has seen.
	longestLook = 1 << 15
)

// FollowHint searches in the order of some phases until it has a solution, or for a short while.
func FollowHint(task solver.Task, host solver.Host, phases []solver.Phase) {
	o := newOptimiser(task, host)
	if o.Stopped() {
		return
	}
	o.hint.phases, o.Brancher = phases, &o.hint
	o.search(nil, 2*o.Effort+headStart)
	if o.Report(); o.Refuted() {
		host.Prove(host.Cutoff())
	}
}

// A hint is the strategy that decides in the user's order. What that leaves open is the solver's to decide.
type hint struct {
	o      *optimiser
	phases []solver.Phase

	// These hold until the solver backtracks.
	phase, first int      // all variables before this one of this phase are fixed
	rest         cdcl.Lit // the second half of a decision for a value between the bounds
}

// work is a descent under the hint.
func (h *hint) work(until int64) bool {
	h.Reset()
	h.o.Brancher = h
	h.o.descent.descend(until)
	h.o.Brancher = nil
	return true
}

// Reset implements cdcl.Brancher.
func (h *hint) Reset() { h.phase, h.first, h.rest = 0, 0, cdcl.True() }

// Next implements cdcl.Brancher.
func (h *hint) Next() (cdcl.Lit, bool) {
	if !h.o.IsTrue(h.rest) && !h.o.IsFalse(h.rest) {
		return h.rest, true
	}
	for ; h.phase < len(h.phases); h.phase, h.first = h.phase+1, 0 {
		f := &h.phases[h.phase]
		for ; h.first < len(f.Vars); h.first++ {
			if least, greatest := h.o.model.Bounds(f.Vars[h.first]); least < greatest {
				return h.decision(h.pick(f), f.Try), true
			}
		}
	}
	return cdcl.Lit{}, false
}

// pick returns an open variable of the present phase.
func (h *hint) pick(f *solver.Phase) int {
	if f.Pick == solver.InOrder {
		return f.Vars[h.first]
	}
	o := h.o
	best, lowest := -1, int64(0)
	for k, until := h.first, o.Effort+longestLook; k < len(f.Vars) && o.Effort < until; k++ {
		x := f.Vars[k]
		least, greatest := o.model.Bounds(x)
		var score int64
		switch {
		case least == greatest:
			continue
		case f.Pick == solver.FewestValues:
			score = int64(o.model.Count(x))
		case f.Pick == solver.MostValues:
			score = -int64(o.model.Count(x))
		case f.Pick == solver.LowestValue:
			score = f.Offsets[k] + int64(least)
		default:
			score = -f.Offsets[k] - int64(greatest)
		}
		if best < 0 || score < lowest {
			best, lowest = x, score
		}
	}
	return best
}

// decision returns a literal on an open variable that is neither true nor false.
func (h *hint) decision(x int, try solver.Try) cdcl.Lit {
	o := h.o
	least, greatest := o.model.Bounds(x)
	v, middle, value := o.model.Integer(x), int64(least+(greatest-least)/2), least
	switch {
	case try == solver.TryLowerHalf && v != cdcl.Zero:
		return o.AtMost(v, middle)
	case try == solver.TryUpperHalf && v != cdcl.Zero:
		return o.AtLeast(v, middle+1)
	case try == solver.TryHighest || try == solver.TryUpperHalf:
		value = greatest
	case try == solver.TryMedian:
		value = o.model.Nth(x, (o.model.Count(x)-1)/2)
	case try == solver.TryRandom:
		value = o.model.Nth(x, o.random.IntN(o.model.Count(x)))
	}
	both := o.model.Is(x, value)
	if o.IsTrue(both[0]) {
		return both[1]
	}
	h.rest = both[1]
	return both[0]
}
