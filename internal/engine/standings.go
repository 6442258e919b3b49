package engine

import (
	"math"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/wcsp"
)

// standings are the players' accounts in an earlier solve, by their place on the roll.
// Without them every solve would start with the first turns of the first players, and
// a search that is often resumed would never come to the others.
type standings struct {
	earlier  []standing
	restored int // the players that have had theirs
}

type standing struct {
	played                    bool
	due, spent, fruitful      int64
	clock                     float64
	ownCost, ownBound, gained wcsp.Cost
}

// keepStandings has the scheduler's accounts outlast the solve.
func (s *solve) keepStandings() {
	const most = 1 << 60
	basis := func(w *pack.Writer) {
		for _, row := range s.table {
			w.Number(int64(row.technique & s.Techniques))
			w.Bool(row.onModel != nil)
			w.Bool(row.onRoot != nil)
		}
	}
	r := s.task.Memos.Keep("scheduler", basis, s.writeStandings)
	if r == nil {
		return
	}
	s.total = r.Number(0, most)
	for s.total > 0 && r.More() { // a solve that never started has none
		s.standings.earlier = append(s.standings.earlier, standing{r.Bool(), r.Number(0, most), r.Number(0, most), r.Number(0, most), r.Float(), r.Int64(), r.Int64(), r.Number(0, math.MaxInt64)})
	}
	s.restoreStandings()
}

func (s *solve) writeStandings(w *pack.Writer) {
	w.Number(s.total)
	for i := range max(len(s.roll), len(s.standings.earlier)) {
		var st standing
		if i >= len(s.roll) {
			st = s.standings.earlier[i]
		} else {
			p := s.roll[i]
			st = standing{true, p.due, p.spent, p.fruitful, p.clock, p.ownCost.Load(), p.ownBound.Load(), p.gained.Load()}
		}
		w.Bool(st.played)
		w.Number(st.due, st.spent, st.fruitful)
		w.Float(st.clock)
		w.Number(st.ownCost, st.ownBound, st.gained)
	}
}

// restoreStandings gives the players that are new on the roll their accounts.
func (s *solve) restoreStandings() {
	for all := &s.standings; all.restored < len(s.roll); all.restored++ {
		s.restoreStanding(all.restored)
	}
}

// restoreStanding gives the player at a place on the roll its account, if it had one.
func (s *solve) restoreStanding(place int) {
	if place >= len(s.standings.earlier) {
		return
	}
	if p, st := s.roll[place], s.standings.earlier[place]; st.played {
		p.due, p.spent, p.fruitful, p.clock = min(p.due, st.due), st.spent, st.fruitful, st.clock
		p.ownCost.Store(st.ownCost)
		p.ownBound.Store(st.ownBound)
		p.gained.Store(st.gained)
	}
}
