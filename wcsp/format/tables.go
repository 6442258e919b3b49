package format

import (
	"math/bits"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/wcsp"
)

// A list of tuples is stored as a dense table when that has at most tinyTable
// costs, or at most denseRatio for each tuple listed.
const (
	tinyTable  = 32
	denseRatio = 16
)

// tables turns costs into tables. Files repeat one table many times, as the
// clauses of a formula or the edges of an image do, so equal tables are made
// once and shared.
type tables struct {
	tuples []int       // the listed tuples of the table being read, end to end
	costs  []wcsp.Cost // their costs, or all the costs of a full table
	filled []wcsp.Cost
	made   map[uint64]*wcsp.Table
}

func (t *tables) startTable() { t.tuples, t.costs = t.tuples[:0], t.costs[:0] }

// listedTable returns the table of the listed tuples, dense or sparse as suits it.
func (t *tables) listedTable(sizes []int, fallback wcsp.Cost) *wcsp.Table {
	count, ok := tuple.Count(sizes, max(tinyTable, denseRatio*min(len(t.costs), 1<<26)))
	if !ok {
		return t.sparse(sizes, fallback)
	}
	t.filled = slices.Grow(t.filled[:0], count)[:count]
	filled, tuples := t.filled, t.tuples
	for i := range filled {
		filled[i] = fallback
	}
	for _, c := range t.costs {
		filled[tuple.Index(sizes, tuples)] = c
		tuples = tuples[len(sizes):]
	}
	return t.dense(sizes, filled)
}

// listed is listedTable on the scope, with a warning at the line if a tuple is listed twice.
func (b *builder) listed(line int, fallback wcsp.Cost) *wcsp.Table {
	if !b.OK() {
		return nil
	}
	if values, found := b.repeated(len(b.sizes)); found {
		b.Warnf(line, "the tuple of value indexes %v is listed twice, and its later cost holds", values)
	}
	return b.listedTable(b.sizes, fallback)
}

// repeated returns a tuple that is listed twice. Most lists are in order, and so need no search.
func (t *tables) repeated(arity int) (values []int, found bool) {
	row := func(i int) []int { return t.tuples[i*arity : (i+1)*arity] }
	rising := 1
	for rising < len(t.costs) && slices.Compare(row(rising-1), row(rising)) < 0 {
		rising++
	}
	if rising >= len(t.costs) {
		return nil, false
	}
	// An open hash table of the rows' numbers, from 1.
	slots := make([]int32, 2<<bits.Len(uint(len(t.costs))))
	for i := range t.costs {
		at := int(hash(0, row(i)) >> 33)
		for ; slots[at%len(slots)] != 0; at = at%len(slots) + 1 {
			if slices.Equal(row(int(slots[at%len(slots)])-1), row(i)) {
				return row(i), true
			}
		}
		slots[at%len(slots)] = int32(i + 1)
	}
	return nil, false
}

// dense is wcsp.Dense, shared.
func (t *tables) dense(sizes []int, costs []wcsp.Cost) *wcsp.Table {
	key := hash(hash(0, sizes), costs)
	if old := t.made[key]; old != nil {
		if _, sparse := old.Default(); !sparse && slices.Equal(old.Sizes(), sizes) && slices.Equal(old.Costs(), costs) {
			return old
		}
	}
	return t.keep(key, wcsp.Dense(sizes, costs))
}

// sparse is wcsp.Sparse of the listed tuples, shared.
func (t *tables) sparse(sizes []int, fallback wcsp.Cost) *wcsp.Table {
	key := hash(hash(hash(uint64(fallback)+1, sizes), t.tuples), t.costs)
	if old := t.made[key]; old != nil && t.isListed(old, sizes, fallback) {
		return old
	}
	return t.keep(key, wcsp.Sparse(sizes, fallback, t.tuples, t.costs))
}

// isListed reports whether old stores just the listed tuples, in their order.
func (t *tables) isListed(old *wcsp.Table, sizes []int, fallback wcsp.Cost) bool {
	if c, sparse := old.Default(); !sparse || c != fallback ||
		!slices.Equal(old.Sizes(), sizes) || !slices.Equal(old.Costs(), t.costs) {
		return false
	}
	rest := t.tuples
	for values := range old.Tuples() {
		if !slices.Equal(values, rest[:len(values)]) {
			return false
		}
		rest = rest[len(values):]
	}
	return true
}

// remembered caps the tables kept for sharing, so that looking one up stays cheap.
const remembered = 1 << 14

func (t *tables) keep(key uint64, table *wcsp.Table) *wcsp.Table {
	if t.made == nil || len(t.made) == remembered {
		t.made = map[uint64]*wcsp.Table{}
	}
	t.made[key] = table
	return table
}

// hash mixes numbers into h. A collision costs only a missed chance to share.
func hash[T int | int64](h uint64, numbers []T) uint64 {
	const odd = 0x9e3779b97f4a7c15
	for _, n := range numbers {
		h = bits.RotateLeft64(h, 7) + (uint64(n)+1)*odd
	}
	return (h ^ h>>29) * odd
}
