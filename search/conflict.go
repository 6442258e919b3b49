package search

import (
	"context"
	"slices"

	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/wcsp"
)

// A Conflict is the outcome of [Explain]: some constraints and assumptions that
// cannot hold together. Its slices belong to the caller.
type Conflict struct {
	// Status is Infeasible if there is a conflict, Feasible if the problem has a
	// solution, and Unknown if the search ended before it could tell.
	Status Status
	Reason Reason
	// Names are those of the terms in the conflict, in the problem's order.
	Names       []string
	Assumptions []wcsp.Literal
	// Cutoff says that the hard constraints can hold, but not at a cost that beats
	// the problem's or the options' cutoff. Names then has soft constraints too:
	// the cutoff is missed even if all the others cost the best that they can.
	Cutoff bool
	// Minimal says that it is proved that the conflict goes away without any one
	// of its members. A smaller conflict, with other members, may still exist.
	Minimal bool
	Stats   Stats
}

// Explain says why p has no solution under the assumptions in opts, which may be
// nil. Terms that share a name count as one constraint. Terms with no name are
// always in force, and never listed.
//
// It takes a number of searches that grows with the size of the conflict and the
// logarithm of the number of names. At a limit it returns the smallest conflict
// proved so far.
func Explain(ctx context.Context, p *wcsp.Problem, opts *Options) (Conflict, error) {
	q, err := newInquiry(ctx, question{name: "Explain", cutoff: true}, p, opts)
	if err != nil {
		return Conflict{}, err
	}
	defer q.close()
	t := newTrial(q, p)
	status, err := t.run()
	if err != nil {
		return Conflict{}, err
	}
	c := Conflict{Status: status}
	if status == Infeasible {
		if err := t.shrink(); err != nil {
			return Conflict{}, err
		}
		t.list(&c)
	}
	r := q.result()
	c.Reason, c.Minimal, c.Stats = r.Reason, status == Infeasible && !q.unproved, r.Stats
	return c, nil
}

// A trial narrows down the suspects: the names, the assumptions and the cutoff.
type trial struct {
	*inquiry
	source  *wcsp.Problem // without the assumptions
	cutoff  wcsp.Cost
	names   []string
	places  map[string]int // among the names
	cleared []bool         // for each name, then each assumption, and last the cutoff
}

func newTrial(q *inquiry, p *wcsp.Problem) *trial {
	t := &trial{inquiry: q, source: p, cutoff: p.Cutoff(), places: map[string]int{}}
	if c := q.o.Cutoff; c != nil && p.Better(*c, t.cutoff) {
		t.cutoff = *c
	}
	for _, term := range p.Terms() {
		if _, seen := t.places[term.Name]; !seen && term.Name != "" {
			t.places[term.Name], t.names = len(t.names), append(t.names, term.Name)
		}
	}
	t.cleared = append(make([]bool, len(t.names)+len(q.o.Assume)), t.cutoff == wcsp.Forbidden)
	return t
}

// shrink clears the cutoff first, so that it is blamed only if it has to be.
func (t *trial) shrink() error {
	last := len(t.cleared) - 1
	if err := t.clear(t.cleared[last:]); err != nil {
		return err
	}
	return t.clear(t.cleared[:last])
}

// clear clears a range of suspects if the conflict stays without them all, and
// otherwise tries each half.
func (t *trial) clear(suspects []bool) error {
	if !slices.Contains(suspects, false) || t.reason != Completed {
		return nil
	}
	for i := range suspects {
		suspects[i] = true
	}
	status, err := t.run()
	if status == Infeasible {
		return nil
	}
	if clear(suspects); err != nil || len(suspects) == 1 {
		return err
	}
	if err := t.clear(suspects[:len(suspects)/2]); err != nil {
		return err
	}
	return t.clear(suspects[len(suspects)/2:])
}

// run looks for any solution under the suspects that are left.
func (t *trial) run() (Status, error) {
	r, err := t.search(false, func(o Options) (Result, error) {
		p := t.remaining()
		o.Cutoff, o.Hooks.Solution = nil, func(wcsp.Cost, []int) Action { return Stop }
		r, err := solve(t.ctx, p, o, nil, floor(p))
		if r.Assignment != nil {
			r.Status = Optimal // any solution settles the question
		}
		return r, err
	})
	if r.Status == Optimal {
		return Feasible, err
	}
	return r.Status, err
}

// remaining returns the problem in which each cleared term has its best cost.
func (t *trial) remaining() *wcsp.Problem {
	p, sign := wcsp.New(), network.Sign(t.source)
	p.SetMaximize(t.source.Maximizes())
	for x := range t.source.NumVariables() {
		p.AddVariable("", t.source.Size(x))
	}
	var best wcsp.Cost
	for _, term := range t.source.Terms() {
		if i, named := t.places[term.Name]; named && t.cleared[i] {
			least, most := term.Function.Range()
			best += sign * min(sign*least, sign*most)
		} else {
			p.Add(term.Name, term.Function, term.Scope...)
		}
	}
	p.Add("", wcsp.Dense(nil, []wcsp.Cost{best}))
	var c Conflict
	if t.list(&c); c.Cutoff {
		p.SetCutoff(t.cutoff)
	}
	return assuming(p, c.Assumptions...)
}

// list puts the suspects that are left in c.
func (t *trial) list(c *Conflict) {
	c.Names, c.Assumptions = uncleared(t.names, t.cleared), uncleared(t.o.Assume, t.cleared[len(t.names):])
	c.Cutoff = !t.cleared[len(t.cleared)-1]
}

func uncleared[T any](suspects []T, cleared []bool) (left []T) {
	for i, s := range suspects {
		if !cleared[i] {
			left = append(left, s)
		}
	}
	return left
}
