package andor

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/network/dense"
	"github.com/softac-go/softac/wcsp"
)

// A stand is how far an earlier search had come with a subtree that it did not finish.
type stand struct {
	context []int     // the values of the level's context
	tried   []int     // values under which the subtree costs at least
	least   wcsp.Cost // this much
}

// takeStand raises the estimates by the level's stand, if that is on the present context.
func (l *level) takeStand() {
	if l.stand == nil || !slices.Equal(l.stand.context, l.contextValues()) {
		return
	}
	for _, a := range l.stand.tried {
		l.estimates[a] = max(l.estimates[a], l.stand.least)
	}
}

func (l *level) contextValues() []int { return tuple.Gather(nil, l.s.assignment, l.cache.context) }

// currentStand returns the level's own stand while it is being searched, and else the earlier one.
func (l *level) currentStand() *stand {
	if !l.active {
		return l.stand
	}
	now := &stand{context: l.contextValues(), least: l.best.cost}
	for a, estimate := range l.estimates {
		if estimate >= now.least && a != l.best.value {
			now.tried = append(now.tried, a)
		}
	}
	return now
}

// WriteFindings writes what the search knows of subtrees, the largest first, as far as
// there is room. It holds for any search on the same tree and tables, under any messages
// and a top that is no higher. It may be called from the monitor.
func (s *Search) WriteFindings(w *pack.Writer) {
	levels := make([]*level, len(s.levels))
	for x := range levels {
		levels[x] = &s.levels[x]
	}
	slices.SortStableFunc(levels, func(a, b *level) int { return cmp.Compare(b.weight, a.weight) })
	for _, l := range levels {
		if st := l.currentStand(); st != nil && w.Room() > pack.MaxSize*(len(st.context)+len(st.tried)+4) {
			w.Int(l.x)
			w.Int(st.context...)
			pack.List(w, st.tried)
			w.Number(st.least)
		}
	}
	w.Int(-1)
	for _, l := range levels {
		l.writeCache(w)
	}
}

// writeCache writes the level, the most records that follow, and those, each of which
// starts with its value plus 2. A 0 ends them.
func (l *level) writeCache(w *pack.Writer) {
	stride := len(l.cache.key) + 2
	if l.cache.used == 0 || w.Room() < pack.MaxSize*(stride+3) {
		return
	}
	w.Int(l.x, l.cache.used)
	for record := range slices.Chunk(l.cache.records, stride) {
		if record[stride-1] != 0 && w.Room() > pack.MaxSize*stride {
			for _, word := range slices.Backward(record) {
				w.Number(int64(word))
			}
		}
	}
	w.Int(0)
}

// ReadFindings gives a search that has not started what WriteFindings wrote.
func (s *Search) ReadFindings(r *pack.Reader) {
	last := len(s.levels) - 1
	for x := r.Int(-1, last); x >= 0; x = r.Int(-1, last) {
		l := &s.levels[x]
		st := &stand{context: make([]int, len(l.cache.context))}
		for i, y := range l.cache.context {
			st.context[i] = r.Int(0, len(s.levels[y].own)-1)
		}
		if st.tried, st.least = pack.ReadList(r, 0, len(l.own)-1), r.Number(0, dense.Infinite); r.OK() {
			l.stand = st
		}
	}
	for r.More() {
		if x := r.Int(0, last); r.OK() {
			s.levels[x].readCache(r)
		}
	}
}

func (l *level) readCache(r *pack.Reader) {
	c := &l.cache
	// The records come in the order of their hashes, and would pile up in a small table.
	for count := int64(r.Int(0, 1<<30)); 3*count >= 2*int64(len(c.records)/(len(c.key)+2)); {
		if !c.grow(&l.s.room) {
			break
		}
	}
	for value := r.Int(0, len(l.own)+1); value > 0; value = r.Int(0, len(l.own)+1) {
		cost := r.Number(0, dense.Infinite)
		for k := range slices.Backward(c.key) {
			c.key[k] = uint64(r.Int64())
		}
		if r.OK() {
			c.store(outcome{cost, value - 2}, &l.s.room)
		}
	}
	l.recalled = true
}
