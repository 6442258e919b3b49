package location

import "github.com/softac-go/softac/internal/base/pack"

// memoLayout changes with what save writes.
const memoLayout = 1

func (m *instance) describe(w *pack.Writer) {
	w.Int(memoLayout, m.shift, len(m.clients))
	for _, f := range m.facilities {
		w.Int(f.variable, f.closed, int(f.state))
	}
}

// save writes the multipliers and the trail.
func (s *search) save(w *pack.Writer) {
	pack.List(w, s.centre)
	for _, c := range s.trail {
		pack.List(w, c.closed)
		w.Int(int(c.opened))
	}
}

func (s *search) restore(r *pack.Reader) {
	last := len(s.facilities) - 1
	centre, trail := pack.ReadList[int64](r, 0, 1<<60), []choice(nil)
	for r.More() {
		trail = append(trail, choice{pack.ReadList(r, 0, int32(last)), int32(r.Int(none, last))})
	}
	if r.Require(len(centre) == len(s.centre)) {
		s.centre, s.trail = centre, trail
	}
}
