package dense

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/wcsp"
)

// A cursor follows one table through the tuples of a larger scope. The scope is
// cut in two: the tuples of its last few variables make a block, whose offsets
// in the table are listed once, and the others move the block's base.
type cursor struct {
	costs   []wcsp.Cost
	strides []int // by position in the larger scope
	offsets []int32
	base    int
}

func (c *cursor) reset(sizes, scope []int, cut int, t Table) {
	c.costs, c.base = t.Costs, 0
	c.strides = append(c.strides[:0], make([]int, len(scope))...)
	stride := 1
	for _, x := range slices.Backward(t.Scope) {
		c.strides[slices.Index(scope, x)] = stride
		stride *= sizes[x]
	}
	c.offsets = append(c.offsets[:0], 0)
	for k := len(scope) - 1; k >= cut; k-- {
		inner := len(c.offsets)
		for a := 1; a < sizes[scope[k]]; a++ {
			for _, offset := range c.offsets[:inner] {
				c.offsets = append(c.offsets, offset+int32(a*c.strides[k]))
			}
		}
	}
}

// scan visits the sum of the tables over the scope, a block at a time. If onto
// is not nil, a.onto follows a table with that scope.
func (a *Algebra) scan(scope []int, tables []Table, onto []int, visit func(sums []wcsp.Cost)) {
	tables = a.GatherSmall(scope, tables)
	cut, block := len(scope), 1
	for cut > 0 && (block == 1 || block*a.Sizes[scope[cut-1]] <= blockSize) {
		cut--
		block *= a.Sizes[scope[cut]]
	}
	for len(a.cursors) < len(tables) {
		a.cursors = append(a.cursors, cursor{})
	}
	cursors := a.cursors[:len(tables)]
	for i, t := range tables {
		cursors[i].reset(a.Sizes, scope, cut, t)
	}
	if onto == nil {
		a.onto.reset(a.Sizes, scope, len(scope), Table{}) // with no offsets to list
	} else {
		a.onto.reset(a.Sizes, scope, cut, Table{Scope: onto})
	}
	a.sums = slices.Grow(a.sums[:0], block)[:block]
	a.at = append(a.at[:0], make([]int, cut)...)
	for more := true; more; {
		sum(a.sums, cursors)
		visit(a.sums)
		more = a.advance(scope, cursors) && (a.Pace == nil || a.Pace(block*(len(cursors)+1)))
	}
	for i := range cursors {
		cursors[i].costs = nil // so that the tables can be freed
	}
}

// sum sets sums to the cursors' current block.
func sum(sums []wcsp.Cost, cursors []cursor) {
	if len(cursors) < 2 {
		clear(sums)
	} else {
		first, second := cursors[0].costs[cursors[0].base:], cursors[1].costs[cursors[1].base:]
		these, those := cursors[0].offsets[:len(sums)], cursors[1].offsets[:len(sums)]
		for i := range sums {
			sums[i] = first[these[i]] + second[those[i]]
		}
		cursors = cursors[2:]
	}
	for k := range cursors {
		costs := cursors[k].costs[cursors[k].base:]
		for i, offset := range cursors[k].offsets[:len(sums)] {
			sums[i] += costs[offset]
		}
		if k%mostSummands == mostSummands-1 {
			for i, c := range sums {
				sums[i] = min(c, Infinite)
			}
		}
	}
}

// advance moves the cursors to the next block, if there is one.
func (a *Algebra) advance(scope []int, cursors []cursor) bool {
	for k := len(a.at) - 1; k >= 0; k-- {
		steps := 1
		if a.at[k]++; a.at[k] == a.Sizes[scope[k]] {
			steps, a.at[k] = 1-a.at[k], 0
		}
		for i := range cursors {
			cursors[i].base += steps * cursors[i].strides[k]
		}
		if a.onto.base += steps * a.onto.strides[k]; a.at[k] > 0 {
			return true
		}
	}
	return false
}

// GatherSmall sums the small tables first, over their own few variables, to
// save a pass over the whole scope for each.
func (a *Algebra) GatherSmall(scope []int, tables []Table) []Table {
	limit := a.Count(scope) / 4
	if len(tables) < 3 || limit < blockSize {
		return tables
	}
	tables = slices.SortedStableFunc(slices.Values(tables), func(s, t Table) int { return cmp.Compare(len(s.Costs), len(t.Costs)) })
	var small, large []Table
	var union []int
	for _, t := range tables {
		wider := slices.DeleteFunc(slices.Clone(scope), func(x int) bool {
			return !slices.Contains(union, x) && !slices.Contains(t.Scope, x)
		})
		if a.Count(wider) <= limit {
			small, union = append(small, t), wider
		} else {
			large = append(large, t)
		}
	}
	if len(small) < 2 {
		return tables
	}
	return append(large, a.Sum(union, small))
}
