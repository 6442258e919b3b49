package engine

import (
	"bytes"
	"fmt"
	"math"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/rootnode/reduce"
	"github.com/softac-go/softac/wcsp"
)

// Progress is how far a solve has come, apart from its solution and its bound. The
// zero value is the start. Its slices are never modified.
type Progress struct {
	Presolved Presolved
	// Open is what is left, in the variables that the recipe leads to. If a solution
	// beats the cutoff, then a best one lies under one of these nodes, and is no better
	// than that node's bound. That holds whatever techniques later search them.
	Open  []solver.Node
	Memos []solver.Memo
}

// Presolved is what presolve has done.
type Presolved struct {
	Recipe     []byte           // as package reduce encodes it
	Techniques solver.Technique // those that were free to rewrite the problem
	Finished   bool
	Bound      wcsp.Cost // of the root, if it finished. It proves nothing
}

// Equal reports whether two solves have the same reduced problem.
func (p Presolved) Equal(q Presolved) bool {
	return p.Finished == q.Finished && p.Techniques == q.Techniques && bytes.Equal(p.Recipe, q.Recipe)
}

// Check returns an error unless the progress can be that of a solve of the problem.
func (p *Progress) Check(problem *wcsp.Problem) error {
	sizes := make([]int, problem.NumVariables())
	for x := range sizes {
		sizes[x] = problem.Size(x)
	}
	recipe, err := reduce.ReadRecipe(p.Presolved.Recipe, sizes)
	if err != nil {
		return err
	}
	for i, node := range p.Open {
		if !IsCost(node.Bound) {
			return fmt.Errorf("open node %d has a bound that is out of range", i)
		}
		for _, d := range node.Decisions {
			if d.Var < 0 || d.Var >= len(recipe.Sizes) {
				return fmt.Errorf("open node %d is on variable %d, which is not among the problem's %d", i, d.Var, len(recipe.Sizes))
			}
			if d.Value < 0 || d.Value >= recipe.Sizes[d.Var] {
				return fmt.Errorf("open node %d has index %d for variable %d, which has %d values", i, d.Value, d.Var, recipe.Sizes[d.Var])
			}
		}
	}
	return nil
}

// IsCost reports whether c is safe to compute with.
func IsCost(c wcsp.Cost) bool {
	return c == wcsp.Forbidden || -4*wcsp.MaxTotal <= c && c <= 4*wcsp.MaxTotal
}

// Write writes the progress as checkpoints hold it.
func (p *Progress) Write(w *pack.Writer) {
	w.Int(len(p.Open))
	for _, node := range p.Open {
		w.Number(node.Bound, int64(len(node.Decisions)))
		for _, d := range node.Decisions {
			w.Int(d.Var, int(d.Op), d.Value)
		}
	}
	w.Blob(p.Presolved.Recipe)
	w.Number(int64(p.Presolved.Techniques))
	w.Bool(p.Presolved.Finished)
	w.Number(p.Presolved.Bound)
	w.Int(len(p.Memos))
	for _, memo := range p.Memos {
		w.Blob([]byte(memo.Name))
		w.Blob(memo.Basis[:])
		w.Blob(memo.Body)
	}
}

// ReadProgress reads what Write wrote. It is still to be checked against a problem.
func ReadProgress(r *pack.Reader) Progress {
	p := Progress{Open: ReadNodes(r)}
	p.Presolved = Presolved{r.Blob(), solver.Technique(r.Number(0, math.MaxUint32)), r.Bool(), r.Number(-4*wcsp.MaxTotal, 4*wcsp.MaxTotal)}
	for n := r.Len(); n > 0 && r.OK(); n-- {
		name, basis, body := r.Blob(), r.Blob(), r.Blob()
		if r.Require(len(basis) == len(pack.Digest{})) {
			p.Memos = append(p.Memos, solver.Memo{Name: string(name), Basis: pack.Digest(basis), Body: body})
		}
	}
	return p
}

// ReadNodes reads the open nodes with which a progress starts.
func ReadNodes(r *pack.Reader) []solver.Node {
	open := make([]solver.Node, r.Len())
	for i := range open {
		bound, decisions := r.Int64(), make([]run.Decision, r.Len())
		for k := range decisions {
			decisions[k] = run.Decision{Var: r.Int(0, math.MaxInt32), Op: run.Op(r.Int(0, int(run.Above))), Value: r.Int(0, math.MaxInt32)}
		}
		open[i] = solver.Node{Decisions: decisions, Bound: bound}
	}
	return open
}
