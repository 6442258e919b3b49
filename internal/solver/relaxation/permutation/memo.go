package permutation

import (
	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/constraint"
)

// memoLayout changes with what save writes.
const memoLayout = 1

func describe(w *pack.Writer, symbols constraint.Symbols) {
	w.Int(memoLayout)
	for _, own := range symbols {
		pack.List(w, own)
	}
}

func (s *search) save(w *pack.Writer) {
	for _, placements := range s.tried {
		w.Int(len(placements))
		for _, p := range placements {
			w.Int(p.x, p.symbol)
		}
	}
}

// restore reads what save wrote of a search on so many symbols.
func (s *search) restore(r *pack.Reader, size int) {
	for r.More() {
		placements := make([]placement, r.Len())
		for k := range placements {
			placements[k] = placement{r.Int(0, len(s.assignment)-1), r.Int(0, size-1)}
		}
		s.tried = append(s.tried, placements)
	}
	if !r.OK() {
		s.tried = nil
	}
}
