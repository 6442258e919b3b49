package search

import (
	"context"
	"slices"

	"github.com/softac-go/softac/internal/constraint/ownership"
	"github.com/softac-go/softac/internal/engine"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/learning"
	"github.com/softac-go/softac/wcsp"
)

// A Conflict is the outcome of [Explain]: some constraints and assumptions that
// cannot hold together. Its slices belong to the caller.
type Conflict struct {
	// Status is Infeasible if there is a conflict, Feasible if the problem has a
	// solution, and Unknown if the search ended before it could tell, or could prove
	// nothing for the reason that [ResultOf.Caveat] gives.
	Status Status
	Reason Reason
	// Names are those of the terms in the conflict, in the problem's order.
	Names []string
	// Instances are those of the named rules that take part. An instance that has subjects is
	// listed only if it is needed, and the others of its rule all together.
	Instances   []wcsp.Instance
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

// Explain says why p has no solution under the assumptions in opts, which may be nil.
// It finds the rules that clash, and then which of their instances do, among those that
// [wcsp.About] has given subjects. Terms with no name are always in
// force, and never listed. But the limit that a [wcsp.Element] puts on its index counts as
// part of each constraint that uses it.
//
// It first drops the names that play no part in clause learning's proof, and then tries
// to drop each of the others. Where clause learning cannot tell, it runs searches,
// whose number grows with the size of the conflict and the logarithm of the number of
// names. At a limit Explain returns the smallest conflict proved so far.
func Explain(ctx context.Context, p *wcsp.Problem, opts *Options) (Conflict, error) {
	q, err := newInquiry(ctx, question{name: "Explain", cutoff: true}, p, opts)
	if err != nil {
		return Conflict{}, err
	}
	defer q.close()
	q.unranked = true
	t := newTrial(q, p)
	status, err := t.run()
	if err != nil {
		return Conflict{}, err
	}
	if status == Infeasible && q.result().Caveat != "" {
		status = Unknown
	}
	c := Conflict{Status: status}
	if status == Infeasible {
		if err := t.shrink(); err != nil {
			return Conflict{}, err
		}
		t.list(&c)
		if c.Instances, err = t.narrow(); err != nil {
			return Conflict{}, err
		}
	}
	r := q.result()
	c.Reason, c.Minimal, c.Stats = r.Reason, status == Infeasible && !q.unproved, r.Stats
	return c, nil
}

// A trial narrows down the suspects: the names, the assumptions and the cutoff.
type trial struct {
	*inquiry
	source   *wcsp.Problem // without the assumptions
	assumed  *wcsp.Problem // with them
	assume   []wcsp.Literal
	cutoff   wcsp.Cost
	names    []string
	groups   [][]int            // by term: the names that it belongs to, if any
	verdicts []learning.Verdict // for each name, then each assumption, and last the cutoff
}

func newTrial(q *inquiry, p *wcsp.Problem) *trial {
	t := &trial{inquiry: q, source: p, assumed: q.problem, assume: q.o.Assume, cutoff: p.Cutoff()}
	if c := q.o.Cutoff; c != nil && p.Better(*c, t.cutoff) {
		t.cutoff = *c
	}
	t.names, t.groups = groupTerms(p)
	t.suspectAll()
	return t
}

func (t *trial) suspectAll() {
	t.verdicts = make([]learning.Verdict, len(t.names)+len(t.assume)+1)
	if t.cutoff == wcsp.Forbidden {
		t.verdicts[len(t.verdicts)-1] = learning.Cleared
	}
}

// narrow returns the instances of a conflict that has been shrunk. Those with subjects are the
// suspects of a second trial, on what remains of the problem.
func (t *trial) narrow() ([]wcsp.Instance, error) {
	var instances []wcsp.Instance
	var suspects []int // by instance: its place among the second trial's names, or -1
	second, groups := &trial{inquiry: t.inquiry}, make([][]int, len(t.groups))
	for _, in := range t.source.Instances() {
		if in.Rule == "" || !t.inForce(in.Terms[0]) {
			continue
		}
		suspect := -1
		if len(in.Subjects) > 0 {
			suspect, second.names = len(second.names), append(second.names, in.Rule)
			for _, term := range in.Terms {
				groups[term] = []int{suspect}
			}
		}
		instances, suspects = append(instances, in), append(suspects, suspect)
	}
	if second.names == nil || t.reason != Completed {
		return instances, nil
	}
	second.source = t.remaining()
	second.assumed, second.cutoff = second.source, second.source.Cutoff()
	for term := range groups {
		if t.inForce(term) {
			second.groups = append(second.groups, groups[term])
		}
	}
	second.groups = append(second.groups, make([][]int, len(second.source.Terms())-len(second.groups))...)
	second.suspectAll()
	err := second.shrink()
	var needed []wcsp.Instance
	for i, in := range instances {
		if suspects[i] < 0 || second.verdicts[suspects[i]] != learning.Cleared {
			needed = append(needed, in)
		}
	}
	return needed, err
}

// inForce reports whether a term belongs to a name that has not been cleared, or to none.
func (t *trial) inForce(term int) bool {
	names := t.groups[term]
	return len(names) == 0 || slices.ContainsFunc(names, func(name int) bool { return t.verdicts[name] != learning.Cleared })
}

// groupTerms returns the names of p's terms, and for each term the places of those that it
// belongs to: its own, or for a hidden term those of the rules that own it.
func groupTerms(p *wcsp.Problem) (names []string, groups [][]int) {
	places := map[string][]int{}
	for _, term := range p.Terms() {
		if places[term.Name] == nil && term.Name != "" {
			places[term.Name], names = []int{len(names)}, append(names, term.Name)
		}
	}
	ownersOf := ownership.Of(p).Owners()
	groups = make([][]int, len(p.Terms()))
	for i, term := range p.Terms() {
		groups[i] = places[term.Name]
		for _, owner := range ownersOf(term.Scope) {
			groups[i] = append(groups[i], places[owner]...)
		}
	}
	return names, groups
}

// shrink clears the cutoff first, so that it is blamed only if it has to be.
func (t *trial) shrink() error {
	if last := len(t.verdicts) - 1; t.verdicts[last] != learning.Cleared {
		if err := t.clear([]int{last}); err != nil {
			return err
		}
	}
	if err := t.judge(); err != nil {
		return err
	}
	var open []int
	for i, verdict := range t.verdicts[:len(t.verdicts)-1] {
		if verdict == learning.Suspected {
			open = append(open, i)
		}
	}
	return t.clear(open)
}

// judge takes the verdicts of clause learning on the names and the assumptions.
func (t *trial) judge() error {
	c := learning.Case{Cutoff: wcsp.Forbidden, Count: len(t.verdicts) - 1, Memory: t.o.Memory}
	if t.reason != Completed || c.Count == 0 || settings(&t.o).Techniques&solver.Learning == 0 {
		return nil
	}
	if t.verdicts[c.Count] != learning.Cleared {
		c.Cutoff = model.Sign(t.source) * model.Clamp(t.cutoff)
	}
	c.Groups = slices.Clip(t.groups)
	for i := range t.assume { // their terms come last
		c.Groups = append(c.Groups, []int{len(t.names) + i})
	}
	_, err := t.search(false, func(o Options) (Result, error) {
		p := wcsp.New() // the run only keeps the limits
		o.Cutoff, o.Start = nil, nil
		return t.running(p, func(r *solver.Run, _ engine.Settings) {
			var err error
			if c.Model, err = model.New(r.Context(), t.assumed); err != nil {
				return
			}
			copy(t.verdicts, learning.Judge(c, r))
			if !r.Over() {
				r.Prove(wcsp.Forbidden)
			}
		})(o)
	})
	return err
}

// clear clears some suspects if the conflict stays without them all, and otherwise
// tries each half.
func (t *trial) clear(suspects []int) error {
	if len(suspects) == 0 || t.reason != Completed {
		return nil
	}
	t.declare(suspects, learning.Cleared)
	status, err := t.run()
	if status == Infeasible {
		return nil
	}
	if t.declare(suspects, learning.Suspected); err != nil || len(suspects) == 1 {
		return err
	}
	if err := t.clear(suspects[:len(suspects)/2]); err != nil {
		return err
	}
	return t.clear(suspects[len(suspects)/2:])
}

func (t *trial) declare(suspects []int, verdict learning.Verdict) {
	for _, i := range suspects {
		t.verdicts[i] = verdict
	}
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
	p, sign := wcsp.New(), model.Sign(t.source)
	p.SetMaximize(t.source.Maximizes())
	for x := range t.source.NumVariables() {
		wcsp.NewInt(p, "", 0, t.source.Size(x)-1)
	}
	var best wcsp.Cost
	for i, term := range t.source.Terms() {
		if !t.inForce(i) {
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
	c.Names, c.Assumptions = uncleared(t.names, t.verdicts), uncleared(t.assume, t.verdicts[len(t.names):])
	c.Cutoff = t.verdicts[len(t.verdicts)-1] != learning.Cleared
}

func uncleared[T any](suspects []T, verdicts []learning.Verdict) (left []T) {
	for i, s := range suspects {
		if verdicts[i] != learning.Cleared {
			left = append(left, s)
		}
	}
	return left
}
