package buckets

import (
	"math"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/network/dense"
	"github.com/softac-go/softac/internal/network/order"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/buckets/andor"
	"github.com/softac-go/softac/internal/solver/buckets/bucket"
)

// The findings that one round leaves to the next may take one part in so many of the
// decomposition's memory. That is less than a memo may, which holds them too.
const findingsDivisor = 40

// progress is what a decomposition carries from round to round, and into a resumed search.
type progress struct {
	effort   int64 // that of the present round
	ordered  int64 // the effort of its look for an order so far
	searched int64 // the effort of its search so far, apart from that of the running one

	tree     *order.Tree   // that the findings are of
	findings []byte        // unless a search is running, which has them
	search   *andor.Search // the running one
	began    int64         // what had been spent when it started

	// The present round's plan, with its messages, if they fit in half of the memo.
	kept    *bucket.Plan
	written []byte // that of the search that this one resumes, until it is read

	earlier int64 // the effort of the search that this one resumes, halved if it never got past its tables; or 0
}

// fitsMemo reports whether a plan's messages can be saved.
func (d *decomposition) fitsMemo(p *bucket.Plan) bool {
	return p.WrittenBytes(d.algebra.Top) <= float64(d.Memos.Limit()/2)
}

// affords reports whether a plan's work is within an effort. Messages that cannot be saved
// are computed again by each resumed search. That expects to last as long as the one before
// it, and so that it comes to search at all, gives them no more. Plans mostly take less.
func (d *decomposition) affords(p *bucket.Plan, work, effort float64) bool {
	return work <= effort && (d.earlier == 0 || d.fitsMemo(p) || work <= float64(max(firstEffort, d.earlier, d.Spent)))
}

// recallPlan returns the plan that the resumed search was in, or nil if it does not suit this one.
func (d *decomposition) recallPlan(tree *order.Tree, tables []dense.Table) *bucket.Plan {
	p := bucket.ReadPlan(pack.NewReader(d.written), d.algebra, tree, tables)
	if d.written = nil; p == nil || tree != d.tree || !p.Exact && !d.Uses(solver.AndOr) || !d.fitsMemo(p) {
		return nil
	}
	d.kept = p
	d.Spend(int(p.Costs()))
	return p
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
	d.tree, d.written = d.finder.Best(), r.Blob()
	d.findings = r.Rest()
}

// describe writes every cost of the network.
func (d *decomposition) describe(w *pack.Writer) {
	const layout = 2 // which covers how package bucket splits buckets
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
	pack.List(w, tree.Order)
	var plan pack.Writer
	if d.kept != nil {
		d.kept.Write(&plan)
	} else if tree == d.tree && len(d.written) <= w.Limit/2 {
		plan.Bytes = d.written
	}
	switch w.Blob(plan.Bytes); {
	case d.search != nil:
		d.search.WriteFindings(w)
	case tree == d.tree: // what is cut off of them is only less knowledge
		w.Bytes = append(w.Bytes, d.findings[:max(0, min(len(d.findings), w.Room()))]...)
	}
}
