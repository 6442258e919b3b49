package branch

import (
	"slices"

	"github.com/softac-go/softac/internal/base/heap"
	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/solver/relaxation/program"
	"github.com/softac-go/softac/internal/solver/relaxation/simplex"
)

// writeState writes the paths, the basis, the pseudo-costs and the tree: as many of them as fit.
func (s *search) writeState(w *pack.Writer) {
	w.Int(s.nodes)
	for _, write := range []func(*pack.Writer){s.writePaths, s.writeBasis, s.pseudo.write, s.tree.write} {
		length := len(w.Bytes)
		if write(w); w.Room() < 0 {
			w.Bytes = w.Bytes[:length]
			return
		}
	}
}

// readState goes on from what writeState wrote. The program has the cuts that were held.
func (s *search) readState(r *pack.Reader) {
	nodes := r.Int(0, 1<<31-1)
	s.readPaths(r)
	s.readBasis(r)
	s.pseudo.read(r)
	if s.tree.read(r, s.program) {
		s.nodes = nodes
	}
}

func (r *relaxation) writePaths(w *pack.Writer) {
	if r.master == nil {
		return
	}
	for _, y := range r.master.centre {
		w.Float(y)
	}
	w.Int(len(r.master.paths))
	for _, p := range r.master.paths {
		w.Number(int64(p.block), p.cost)
		w.Int(len(p.columns))
		for _, j := range p.columns {
			w.Int(int(j))
		}
	}
}

func (r *relaxation) readPaths(from *pack.Reader) {
	if r.master == nil {
		return
	}
	for i := range r.master.centre {
		r.master.centre[i] = from.Float()
	}
	for range from.Len() {
		p := path{block: from.Int(0, len(r.program.Blocks)-1), cost: from.Int64()}
		if p.columns = pack.ReadList(from, 0, int32(len(r.x)-1)); from.OK() {
			r.master.add(p)
		}
	}
}

// writeBasis numbers the cuts as if the program had only those that are held.
func (r *relaxation) writeBasis(w *pack.Writer) {
	numbers, next := make([]int32, r.lp.Rows()), int32(len(r.program.Rows)-len(r.program.Cuts()))
	for k := range numbers {
		switch {
		case r.master != nil:
			numbers[k] = int32(k)
		case r.program.Rows[r.held[k].row].Cut:
			numbers[k] = next
			next++
		default:
			numbers[k] = r.held[k].row
		}
	}
	basis := r.lp.Basis()
	for at, k := range basis.Rows {
		basis.Rows[at] = numbers[k]
	}
	pack.List(w, basis.Rows)
	pack.List(w, basis.Columns)
}

func (r *relaxation) readBasis(from *pack.Reader) {
	distinct := func(list []int32) bool { return len(slices.Compact(slices.Sorted(slices.Values(list)))) == len(list) }
	basis := simplex.Basis{
		Rows:    pack.ReadList(from, 0, int32(len(r.program.Rows)+len(r.program.Blocks)-1)),
		Columns: pack.ReadList(from, 0, int32(r.lp.Columns()-1)),
	}
	switch {
	case !from.Require(len(basis.Rows) == len(basis.Columns) && distinct(basis.Rows) && distinct(basis.Columns)):
	case r.master != nil:
		r.lp.SetBasis(basis)
	default:
		r.restore(basis)
	}
}

func (p *pseudoCosts) write(w *pack.Writer) {
	for _, means := range slices.Concat([][2]mean{p.all}, p.columns) {
		for _, m := range means {
			w.Float(m.sum)
			w.Float(m.count)
		}
	}
}

func (p *pseudoCosts) read(r *pack.Reader) {
	means := make([][2]mean, 1+len(p.columns))
	for j := range means {
		means[j] = [2]mean{{r.Float(), r.Float()}, {r.Float(), r.Float()}}
	}
	if r.OK() {
		p.all, p.columns = means[0], means[1:]
	}
}

// write writes the open nodes and their ancestors, each after its parent, once the root is split.
func (t *tree) write(w *pack.Writer) {
	open := slices.Concat(t.queue, t.stack)
	if t.current != nil {
		open = append(open, t.current)
	}
	if len(open) == 0 || open[0].parent == nil {
		return
	}
	numbers, nodes := map[*node]int{nil: 0}, []*node(nil)
	for _, n := range open {
		first := len(nodes)
		for ; n != nil && numbers[n] == 0; n = n.parent {
			nodes = append(nodes, n)
		}
		slices.Reverse(nodes[first:])
		for k := first; k < len(nodes); k++ {
			numbers[nodes[k]] = k + 1
		}
	}
	w.Int(len(nodes))
	for _, n := range nodes {
		w.Number(int64(numbers[n.parent]), n.bound)
		w.Bool(n.up)
		w.Float(n.from)
		w.Float(n.value)
		program.WriteChanges(w, n.changes)
	}
}

// read makes the leaves of what write wrote the open nodes, and reports whether it could.
func (t *tree) read(r *pack.Reader, p *program.Program) bool {
	nodes := make([]*node, 1+r.Len())
	for k := 1; k < len(nodes); k++ {
		n := &node{parent: nodes[r.Int(min(k-1, 1), k-1)], bound: r.Int64(), up: r.Bool(), from: r.Float(), value: r.Float()}
		if n.changes, nodes[k] = p.ReadChanges(r), n; n.parent != nil && r.Require(len(n.changes) > 0) {
			n.depth = n.parent.depth + 1
			n.parent.open++
		}
	}
	if !r.Require(len(nodes) > 2) {
		return false
	}
	for _, n := range nodes[1:] {
		if n.open == 0 {
			heap.Push(&t.queue, n, before)
		} else {
			t.count(n)
		}
	}
	return true
}
