package lower

import (
	"github.com/softac-go/softac/search/minizinc/internal/flat"
	"github.com/softac-go/softac/wcsp"
)

// element returns the entry, of so many, that an index counts to from 1.
func (b *builder) element(result flat.Interval, index flat.Var, count int, entry func(k int64) amount) wcsp.Int {
	valid := b.indexes(index, count)
	if len(valid) == 0 {
		b.hard(wcsp.Any())
		return wcsp.Int{}
	}
	var entries []amount
	for k := valid[0].Lo; k <= valid.Hull().Hi && b.spend(b.line, 1); k++ {
		entries = append(entries, entry(k))
	}
	at := b.limited(b.ranged(index), valid.Hull())
	return b.entry(result, at.Minus(b.constantOf(valid[0].Lo)), entries...)
}

// indexes returns the values of v that count to one of so many entries.
func (b *builder) indexes(v flat.Var, count int) flat.Domain {
	return b.Domain(v).Within(flat.Interval{Lo: 1, Hi: int64(count)})
}

// ranged returns v as a range variable if it can be one, which all the elements that it counts to share.
func (b *builder) ranged(v flat.Var) wcsp.Int {
	n, hull := &b.numbers[v], b.Domain(v).Hull()
	if b.isWide(hull) {
		return b.number(v)
	}
	if n.ranged == nil {
		n.ranged = new(b.limited(b.number(v), hull))
	}
	if n.variable == nil && !b.isView(v) {
		n.variable = new(n.ranged.Var(b.problem, b.name))
	}
	return *n.ranged
}

// link ties an index into a matrix to its row and its column value by value. The sum that
// defines it says the same, but prunes only their bounds.
func (b *builder) link(index flat.Var) {
	c := b.of[index]
	if c == nil || !isSum(c) || b.numbers[index].ranged != nil || len(c.Args) != 2 || b.isView(index) || b.width(index) > b.widest {
		return
	}
	rows, columns := b.Domain(c.Args[0]), b.Domain(c.Args[1])
	if count := flat.Product(rows.Hull().Size(), columns.Hull().Size()); count > b.costTuples || !b.spend(b.line, 3*count) {
		return
	}
	var cells [][]int64
	for row := range rows.Values() {
		for column := range columns.Values() {
			at, _ := c.Function.Value([]int64{row, column})
			cells = append(cells, []int64{row, column, at})
		}
	}
	b.ranged(index)
	b.addListed(cells, b.variable(c.Args[0]), b.variable(c.Args[1]), b.variable(index))
}

// addEntry adds that an index counts to an entry with some value. A clause for each entry
// prunes the index where that value is gone, which bounds do not.
func (b *builder) addEntry(index flat.Var, entries []flat.Var, value int64) {
	b.confine([]flat.Var{index}, flat.Interval{Lo: 1, Hi: int64(len(entries))})
	at := b.number(index)
	if !b.isView(index) && !b.isListed(index) {
		at = b.ranged(index)
	}
	for k := range b.indexes(index, len(entries)).Values() {
		b.hard(wcsp.Any(at.Is(int(k)).Not(), b.number(entries[k-1]).Is(b.int(value))))
	}
}

// addLookup adds that an index counts to an entry that equals a variable, as a table of pairs.
func (b *builder) addLookup(f flat.Lookup, index, result flat.Var) {
	b.confine([]flat.Var{index}, flat.Interval{Lo: 1, Hi: int64(len(f.Entries))})
	x, image := b.resting(index)
	var pairs [][]int64
	for _, value := range b.valuesOf(x) {
		if entry, ok := f.Value([]int64{int64(image(value))}); ok {
			pairs = append(pairs, []int64{int64(value), entry})
		}
	}
	b.addListed(pairs, x, b.columns(pairs, 1, result)[0])
}
