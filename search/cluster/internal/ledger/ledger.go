// Package ledger accounts for the open nodes of a search that others carry out.
//
// Each node is in the pool, or on loan. It leaves the ledger in two ways only:
// its bound reaches the cost of a solution that the ledger has evaluated, or its
// loan is settled, which replaces it with what is left of it in the same step as
// the solution that it was searched against is taken in. So a message that is
// lost, late or repeated can cost time, and never a proof.
//
// The nodes are in the variables of one reduced problem. Until a worker has settled
// which, they are all lent together.
//
// Costs are to be minimised, as in package checkpoint.
package ledger

import (
	"errors"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/search/cluster/internal/wire"
	"github.com/softac-go/softac/wcsp"
)

// maxLoan is the weight at which a loan takes no further node. It keeps a
// message to a few hundred kilobytes.
const maxLoan = 1 << 17

// A Ledger is the state of one search. It is for one goroutine.
type Ledger struct {
	parcel wire.Parcel
	state  checkpoint.Data // all but Problem and Open
	pool   pool
	loans  map[*Loan]struct{}
	agreed bool // whether every worker will come to the same reduced problem
}

// A Loan is some open nodes that are being searched elsewhere.
type Loan struct {
	Nodes []checkpoint.Node // the most promising last, where a search starts
	bound wcsp.Cost
}

// New returns the ledger of a search that has come as far as from, which it trusts.
// If from has a cutoff and no solution, the problem must have that cutoff too.
func New(p wire.Parcel, from *checkpoint.Data) *Ledger {
	l := &Ledger{parcel: p, state: *from, loans: map[*Loan]struct{}{}}
	l.state.Problem, l.state.Open = p.Fingerprint, nil
	l.restart(from)
	return l
}

// Adopt takes the solution of another search of the whole problem, and if that
// search has come further, goes on from there. It takes its memos too, if it has none.
// No loan may be out.
func (l *Ledger) Adopt(other *checkpoint.Data) error {
	if err := l.admit(other); err != nil {
		return err
	}
	if other.Nodes > l.state.Nodes {
		l.restart(other)
	}
	if l.state.Memos == nil {
		l.state.Memos = other.Memos
	}
	return nil
}

func (l *Ledger) restart(from *checkpoint.Data) {
	s := &l.state
	s.Nodes, s.Failures, s.Checks, s.Elapsed = from.Nodes, from.Failures, from.Checks, from.Elapsed
	l.pool, l.agreed, s.Presolved = pool{}, false, from.Presolved
	if len(from.Open) == 0 {
		l.add([]checkpoint.Node{{Bound: from.Bound}}, from.Bound)
	}
	l.add(from.Open, from.Bound)
}

// admit checks what another process says, and takes its solution.
func (l *Ledger) admit(d *checkpoint.Data) error {
	if err := d.Check(l.parcel.Problem, l.parcel.Fingerprint); err != nil {
		return err
	}
	if d.Best == nil && d.Cutoff != wcsp.Forbidden {
		return errors.New("nodes were closed against a cost for which there is no solution")
	}
	l.improve(d.Best, d.Cutoff)
	return nil
}

// Cost returns the cost to minimise of an assignment, or Forbidden if it is no
// solution of p, or is nil or malformed.
func Cost(p *wcsp.Problem, assignment []int) wcsp.Cost {
	cost, err := p.Evaluate(assignment)
	if assignment == nil || err != nil || cost == wcsp.Forbidden {
		return wcsp.Forbidden
	}
	return model.Sign(p) * cost
}

// Offer returns the Cost of an assignment, and keeps it if it is the best yet.
func (l *Ledger) Offer(assignment []int) wcsp.Cost {
	cost := Cost(l.parcel.Problem, assignment)
	l.improve(assignment, cost)
	return cost
}

func (l *Ledger) improve(solution []int, cost wcsp.Cost) {
	if cost < l.state.Cutoff {
		l.state.Best, l.state.Cutoff = solution, cost
		l.pool.keepBelow(cost)
	}
}

// add pools the nodes, to all of which the bound applies.
func (l *Ledger) add(nodes []checkpoint.Node, bound wcsp.Cost) {
	for _, node := range nodes {
		if node.Bound = max(node.Bound, bound); node.Bound < l.state.Cutoff {
			l.pool.add(node)
		}
	}
}

// Lend deals the most promising nodes into at most n loans. If there are enough,
// a share stays in the pool for whoever asks next.
func (l *Ledger) Lend(n int) []*Loan {
	if n = min(n, l.pool.Len()); n <= 0 {
		return nil
	}
	count, room := max(n, l.pool.Len()-l.pool.Len()/(n+1)), int64(n)*maxLoan
	if !l.agreed {
		n, count, room = 1, l.pool.Len(), math.MaxInt64
	}
	loans := make([]*Loan, n)
	for i := 0; i < count && (i < n || room > 0); i++ {
		node := l.pool.take()
		if i < n {
			loans[i] = &Loan{bound: node.Bound}
			l.loans[loans[i]] = struct{}{}
		}
		loans[i%n].Nodes, room = append(loans[i%n].Nodes, node), room-weight(node)
	}
	for _, loan := range loans {
		slices.Reverse(loan.Nodes)
	}
	return loans
}

// Settle replaces a loan with what is left of it, which is nothing if left has no
// open node. Whatever the loan, left's solution and bound hold for the whole problem.
// Only they count once a loan is settled or canceled. For work on no loan, it is nil.
// After an error the ledger is as it was.
func (l *Ledger) Settle(loan *Loan, left *checkpoint.Data) error {
	_, out := l.loans[loan]
	if out && l.agreed && len(left.Open) > 0 && !left.Presolved.Equal(l.state.Presolved) {
		return errors.New("its nodes are those of another reduced problem")
	}
	if err := l.admit(left); err != nil {
		return err
	}
	s := &l.state
	if s.Bound = max(s.Bound, left.Bound); !out && loan != nil {
		return nil
	}
	s.Nodes, s.Failures, s.Checks = s.Nodes+left.Nodes, s.Failures+left.Failures, s.Checks+left.Checks
	if left.Memos != nil {
		s.Memos = left.Memos
	}
	if l.close(loan) {
		l.add(left.Open, max(left.Bound, loan.bound))
		// A worker that was stopped before it read the recipe hands everything back as it was.
		if !l.agreed && (!left.Presolved.Equal(s.Presolved) || len(left.Open) != len(loan.Nodes)) {
			s.Presolved, l.agreed = left.Presolved, left.Presolved.Finished
		}
	}
	return nil
}

// Cancel returns the nodes of a loan to the pool, if it is still out.
func (l *Ledger) Cancel(loan *Loan) {
	if l.close(loan) {
		l.add(loan.Nodes, loan.bound)
	}
}

func (l *Ledger) close(loan *Loan) bool {
	_, out := l.loans[loan]
	delete(l.loans, loan)
	return out
}

// Summary returns the state of the search without its open nodes. The search is
// complete when its Bound equals its Cutoff.
func (l *Ledger) Summary() checkpoint.Data {
	bound := l.pool.floor()
	for loan := range l.loans {
		bound = min(bound, loan.bound)
	}
	l.state.Bound = min(max(l.state.Bound, bound), l.state.Cutoff)
	return l.state
}

// Snapshot is Summary with the open nodes, those on loan included, for a search
// that is not complete. It shares their decisions.
func (l *Ledger) Snapshot() *checkpoint.Data {
	d := l.Summary()
	d.Open = l.pool.nodes()
	for loan := range l.loans {
		d.Open = append(d.Open, loan.Nodes...)
	}
	return &d
}

// ForSuccessor is the Snapshot that another ledger can Adopt, without the memos.
func (l *Ledger) ForSuccessor() *checkpoint.Data {
	d := l.Snapshot()
	d.Cutoff, d.Memos = l.cost(), nil
	return d
}

// Knowledge returns the memos, with the solution that they may rest on.
func (l *Ledger) Knowledge() *checkpoint.Data {
	d := &checkpoint.Data{Problem: l.state.Problem, Best: l.state.Best, Cutoff: l.cost(), Bound: l.state.Bound}
	d.Memos = l.state.Memos
	return d
}

// cost returns that of the solution. Any other cutoff is in the problem.
func (l *Ledger) cost() wcsp.Cost {
	if l.state.Best == nil {
		return wcsp.Forbidden
	}
	return l.state.Cutoff
}

// Bytes returns about how much memory the pool takes.
func (l *Ledger) Bytes() int64 { return l.pool.weight * bytesPerWeight }
