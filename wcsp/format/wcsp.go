package format

import (
	"math"
	"slices"

	"github.com/softac-go/softac/wcsp"
)

// A wcspReader reads the .wcsp format: a header, the domain sizes, and the
// functions, each a list of tuples or a keyword with parameters.
type wcspReader struct {
	*builder
	top    uint64 // costs from here up are forbidden
	shared []*wcsp.Table
}

func readWCSP(b *builder) {
	r := wcspReader{builder: b}
	r.SetComments("#")
	r.problem.SetName(string(r.Word("the problem's name")))
	variables := r.variableCount()
	largest := r.Count("the largest domain size")
	functions := r.Count("the number of functions")
	if r.top = r.Uint("the upper bound"); r.top < math.MaxInt64 {
		r.problem.SetCutoff(wcsp.Cost(r.top))
	}
	for x := 0; x < variables && r.OK(); x++ {
		size, _ := r.marked("a domain size") // the mark of an interval changes no cost
		if size > largest {
			r.Failf("variable %d has %d values, but the header gives %d as the largest domain size", x, size, largest)
		}
		r.addVariable("", int64(size))
	}
	for i := 0; i < functions && r.OK(); i++ {
		r.function()
	}
	r.End("the last of the header's functions")
}

// marked reads a count that the format marks by a minus sign.
func (b *builder) marked(what string) (n int, negative bool) {
	signed := b.Int(what)
	return b.Within(max(signed, -signed), what, math.MaxInt32), signed < 0
}

func (r *wcspReader) function() {
	arity, share := r.marked("the arity of a function")
	r.readScope(arity)
	if r.Peek() == '-' {
		r.keywordFunction(share)
		return
	}
	fallback := r.cost("a default cost")
	var table *wcsp.Table
	if n, reuse := r.marked("the number of tuples"); reuse {
		table = r.reuse(n)
	} else {
		table = r.table(n, fallback)
	}
	if share {
		r.shared = append(r.shared, table)
	}
	r.add("", table, r.scope...)
}

func (r *wcspReader) keywordFunction(share bool) {
	if mark := r.Int("a default cost"); mark != -1 {
		r.Failf("a default cost is %d, and must not be negative", mark)
	}
	keyword := string(r.Word("the keyword that a default cost of -1 announces"))
	if share {
		r.Failf("a function given by the keyword %q cannot be shared", keyword)
	}
	if parse := r.keywordParser(keyword, r); parse != nil {
		f := parse()
		r.add("", f, r.scope...)
	}
}

func (r *wcspReader) tag(string) bool           { return false }
func (r *wcspReader) word(what string) []byte   { return r.Word(what) }
func (r *wcspReader) integer(what string) int64 { return r.Int(what) }
func (r *wcspReader) variable(what string) int  { return r.Index(what, r.problem.NumVariables()) }
func (r *wcspReader) length(name string) int    { return r.Count("the number of " + name) }
func (r *wcspReader) row(row func())            { row() }
func (r *wcspReader) more() bool                { return r.MoreOnLine() }

func (r *wcspReader) items(_ string, n int, item func()) {
	for ; n > 0 && r.OK(); n-- {
		item()
	}
}

func (r *wcspReader) cost(what string) wcsp.Cost { return r.belowTop(r.Uint(what)) }

func (r *wcspReader) belowTop(c uint64) wcsp.Cost {
	if c >= r.top {
		return wcsp.Forbidden
	}
	return wcsp.Cost(min(c, math.MaxInt64-1)) // which is too large to stay
}

func (r *wcspReader) table(listed int, fallback wcsp.Cost) *wcsp.Table {
	r.admitTable(int64(listed))
	r.startTable()
	line := r.Line()
	for len(r.costs) < listed && r.OK() {
		done := len(r.costs)
		r.tuples, r.costs = r.Rows(listed-done, r.sizes, r.tuples, r.costs)
		fresh := r.costs[done:]
		for i, c := range fresh {
			fresh[i] = r.belowTop(uint64(c))
		}
		if len(r.costs) < listed {
			r.listedTuple()
		}
	}
	return r.listed(line, fallback)
}

func (r *wcspReader) listedTuple() {
	for _, size := range r.sizes {
		r.tuples = append(r.tuples, r.Index("a value index", size))
	}
	r.costs = append(r.costs, r.cost("the cost of a tuple"))
}

// reuse returns the n-th shared table, whose default cost overrides the one
// just read, as it does in toulbar2.
func (r *wcspReader) reuse(n int) *wcsp.Table {
	if !r.OK() || n > len(r.shared) {
		r.Failf("shared table %d is used, but %d have been declared", n, len(r.shared))
		return nil
	}
	table := r.shared[n-1]
	if !slices.Equal(table.Sizes(), r.sizes) {
		r.Failf("shared table %d has the domain sizes %v, and is applied to variables of sizes %v", n, table.Sizes(), r.sizes)
	}
	return table
}
