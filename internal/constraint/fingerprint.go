package constraint

import (
	"encoding/binary"
	"hash"
	"math"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

// Nothing in this file may change what it writes: fingerprints rest on it.

// Fingerprint writes to h what identifies f among functions of its sizes. That is its
// encoding, unless it had another form when fingerprints were released.
func Fingerprint(w *halt.Watch, h hash.Hash, f Constraint) {
	// A clause on the sizes that the first release had is the table of its one falsifier, or else its Sum.
	clause, ok := f.(*Clause)
	if !ok || sweep.Widest(clause.sizes) > 1<<24 {
		write(w, h, Encode(nil, f))
	} else if values, unique := clause.Falsifier(); unique {
		write(w, h, Record{}.Polynomial(ListedPolynomial(w, clause.sizes, 0, tuple.Only(values, clause.Weight))))
	} else {
		clause.writeSum(w, h)
	}
}

// writeSum writes the encoding of f.Sum() in pieces, so that it takes no memory for each value.
func (f *Clause) writeSum(w *halt.Watch, h hash.Hash) {
	const piece = 1 << 12
	r := Record{}.Text("linear")
	for k, own := range f.positions {
		r = binary.AppendVarint(r, int64(f.sizes[k]))
		for a := range f.sizes[k] {
			holds := false
			switch {
			case len(own) == 0:
			case own[0].Not:
				holds = a != own[0].Value || anyHolds(own, a)
			case own[0].Value == a:
				holds, own = true, own[1:]
			}
			r = binary.AppendVarint(r, int64(bit(holds)))
			if len(r) >= piece {
				write(w, h, r)
				r = r[:0]
			}
		}
	}
	write(w, h, r.Numbers(1, math.MaxInt64, f.Weight))
}

func write(w *halt.Watch, h hash.Hash, r Record) {
	h.Write(r)
	w.Count(len(r))
}
