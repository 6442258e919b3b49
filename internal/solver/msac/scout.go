package msac

import "slices"

// Scout is Explore for the sake of the bound. It makes short best-first dives in a
// copy of the open nodes, which it keeps for the next call. So the search proper stays
// depth-first, which ends sooner. It ends once the copy has outgrown the memory.
// The spaces must be sound.
func (t *Tree[V]) Scout(budget int64, workers int) (done bool) {
	if t.HasScouted() && t.scouted.bytes >= t.strategy.Memory {
		return false
	}
	t.releaseAll()
	if !t.HasScouted() {
		t.scouted = t.frontier
		t.scouted.entries, t.scouted.bestFirst = slices.Clone(t.frontier.entries), true
		t.scouted.reorder()
	}
	t.frontier, t.scouted, t.scouting = t.scouted, t.frontier, true
	done = t.Explore(budget, workers)
	t.releaseAll()
	t.frontier, t.scouted, t.scouting = t.scouted, t.frontier, false
	return done
}

// HasScouted reports whether Scout has made its copy.
func (t *Tree[V]) HasScouted() bool { return t.scouted.bestFirst }
