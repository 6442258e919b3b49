package buckets

import (
	"math"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/network/order"
	"github.com/softac-go/softac/internal/solver/buckets/andor"
)

// The findings that one round leaves to the next may take one part in so many of the
// memory budget. That is less than a memo may, which holds them too.
const findingsDivisor = 80

// progress is what a decomposition carries from round to round, and into a resumed search.
// Tables are too large for that, and are computed again.
type progress struct {
	effort   int64 // that of the present round
	ordered  int64 // the effort of its look for an order so far
	searched int64 // the effort of its search so far, apart from that of the running one

	tree     *order.Tree   // that the findings are of
	findings []byte        // unless a search is running, which has them
	search   *andor.Search // the running one
	began    int64         // what had been spent when it started

	earlier int64 // the effort of the search that this one resumes, halved if it never got past its tables; or 0
}

// affordable returns the effort for the tables of the present round. A
// resumed search expects to last as long as the one before it, and so that it comes to
// search at all, it gives its tables no more than that. Plans mostly take less.
func (d *decomposition) affordable() int64 {
	if d.earlier == 0 {
		return d.effort
	}
	return min(d.effort, max(firstEffort, d.earlier, d.Spent))
}

// recall gives a new search the findings of the last, if their tree is the same.
func (d *decomposition) recall(search *andor.Search, tree *order.Tree) {
	if tree == d.tree {
		search.ReadFindings(pack.NewReader(d.findings))
	}
	d.search, d.tree, d.findings, d.began = search, tree, nil, d.Spent
}

// shelve keeps the findings of a search that has been stopped, and lets its tables go.
func (d *decomposition) shelve() {
	w := pack.Writer{Limit: int(min(d.Memory/findingsDivisor, 1<<29))}
	if !d.Over() || d.Memos != nil {
		d.search.WriteFindings(&w)
	}
	d.search, d.findings, d.searched = nil, w.Bytes, d.searched+d.Spent-d.began
}

// keep has the progress outlast the search.
func (d *decomposition) keep() {
	r := d.Memos.Keep("buckets", d.describe, d.save)
	if r == nil {
		return
	}
	effort, ordered := r.Number(firstEffort, mostEffort), r.Number(0, mostEffort)
	searched, earlier := r.Number(0, 4*mostEffort), r.Number(0, math.MaxInt64)
	d.finder = order.NewFinder(d.algebra.Sizes, d.network.Scopes(), d.Seed+uint64(effort+ordered)) // or it would try the same orders again
	if !d.finder.Adopt(pack.ReadList(r, 0, len(d.network.Unary)-1)) {
		return
	}
	d.effort, d.ordered, d.searched, d.earlier = effort, ordered, searched, max(earlier, 1)
	d.tree, d.findings = d.finder.Best(), r.Rest()
}

// describe writes every cost of the network.
func (d *decomposition) describe(w *pack.Writer) {
	const layout = 1
	w.Int(layout, len(d.network.Unary))
	for _, costs := range d.network.Unary {
		pack.List(w, costs)
	}
	for _, f := range d.network.Factors {
		if pack.List(w, f.Scope); f.Dense() != nil {
			w.Number(f.Dense()...)
			continue
		}
		values := make([]int, len(f.Scope))
		for more := !d.Over(); more; more = tuple.Next(f.Function.Sizes(), values) {
			w.Number(f.Function.Cost(values))
		}
	}
}

func (d *decomposition) save(w *pack.Writer) {
	tree, searched := d.finder.Best(), d.searched
	if d.effort == 0 { // it has not started on its rounds
		return
	}
	if d.search != nil {
		searched += d.Spent - d.began
	}
	spent := d.Spent
	if d.began == 0 {
		spent /= 2
	}
	w.Number(d.effort, d.ordered, searched, spent)
	switch pack.List(w, tree.Order); {
	case d.search != nil:
		d.search.WriteFindings(w)
	case tree == d.tree: // what is cut off of them is only less knowledge
		w.Bytes = append(w.Bytes, d.findings[:max(0, min(len(d.findings), w.Room()))]...)
	}
}
