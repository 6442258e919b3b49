package dolls

import (
	"fmt"
	"slices"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
)

// isPassed reports whether the node that has just been entered was searched before the
// doll in hand was stopped. Nodes come in the lexicographic order of their taken items.
func (s *Search) isPassed() bool {
	order := slices.Compare(s.taken, s.reached[:min(len(s.taken), len(s.reached))])
	if order > 0 {
		s.reached = nil
	}
	return order < 0
}

// position returns the items of a node before which the doll in hand has been searched.
func (s *Search) position() []int {
	if s.reached != nil {
		return s.reached
	}
	return s.taken
}

// keep has the solved dolls, the place in the next, and the cache outlast the search,
// which has that place among those that take turns. None of them rests on the cutoff.
func (s *Search) keep(memos *solver.Memos, place int) {
	name := "dolls"
	if place > 0 {
		name = fmt.Sprint(name, " ", place)
	}
	if r := memos.Keep(name, s.describe, s.save); r != nil {
		s.restore(r)
	}
}

func (s *Search) describe(w *pack.Writer) {
	const layout = 1
	w.Int(layout, len(s.items))
	for _, it := range s.items {
		w.Int(it.Var, it.Value, len(it.groups))
		w.Number(it.Gain)
		writeWords(w, it.conflicts)
		for _, g := range it.groups {
			pack.List(w, g.earlier)
			w.Int(g.last)
		}
	}
}

func writeWords(w *pack.Writer, words []uint64) {
	for _, word := range words {
		w.Number(int64(word))
	}
}

func (s *Search) save(w *pack.Writer) {
	w.Number(s.best)
	pack.List(w, s.chosen)
	pack.List(w, s.position())
	pack.List(w, s.dolls[s.next:len(s.items)])
	if s.cache == nil {
		return
	}
	for i, gain := range s.cache.gains {
		if gain > 0 && w.Room() > pack.MaxSize*(s.cache.words+1) {
			w.Number(gain - 1)
			writeWords(w, s.cache.keys[i*s.cache.words:][:s.cache.words])
		}
	}
}

func (s *Search) restore(r *pack.Reader) {
	last := len(s.items) - 1
	best, chosen, reached := r.Number(0, wcsp.MaxTotal), pack.ReadList(r, 0, last), pack.ReadList(r, 0, last)
	dolls := pack.ReadList(r, 0, best)
	if !r.Require(len(dolls) <= len(s.items)) {
		return
	}
	s.best, s.chosen, s.reached, s.next = best, chosen, reached, len(s.items)-len(dolls)
	copy(s.dolls[s.next:], dolls)
	for key := make([]uint64, len(s.open)+1); s.cache != nil && r.More(); {
		gain := r.Number(0, best)
		for k := range key {
			key[k] = uint64(r.Int64())
		}
		if r.OK() {
			s.cache.store(key, gain)
		}
	}
}
