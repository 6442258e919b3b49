package cdcl

import (
	"cmp"
	"slices"
)

// clauses holds those of three literals or more end to end. Each starts with two slots
// of numbers, and then the two literals that are watched. A clause of two literals is
// only its two watches.
type clauses struct {
	arena   []Lit
	watches [][]watch
	groups  [][]Lit // of each, at most one holds
	slab    []watch // from which short lists are cut, since there are many
	sorted  []Lit

	learnt, mostLearnt    int // in slots of the arena
	nextReduction         int // in conflicts
	reductions            int
	facts                 int   // the events at the root so far
	nextLearnt, nextInput int32 // the first clauses that are yet to be vivified
	vivifiedAt            int64 // in effort
	ranks                 []rank
}

const (
	headerSlots = 2
	shortList   = 8
	// bytesPerLearnt allows for the watches, and for the arena's room to grow.
	bytesPerLearnt = 24
)

func (c *clauses) size(at int32) int32 { return int32(c.arena[at].Var) }

// glue is the number of levels in a learnt clause. It is 0 for the others, and none for
// one that is to be deleted.
func (c *clauses) glue(at int32) *int32 { return &c.arena[at].Bound }

// used is the number of the last conflict that the clause took part in.
func (c *clauses) used(at int32) *int32 { return &c.arena[at+1].Bound }

// resume is where the last search for a literal to watch ended.
func (c *clauses) resume(at int32) *Var { return &c.arena[at+1].Var }

func (c *clauses) literals(at int32) []Lit { return c.arena[at+headerSlots:][:c.size(at)] }

// A watch wakes a clause when a Var reaches a bound.
type watch struct {
	blocker Lit   // of the clause: while it is true there is nothing to do
	bound   int32 // at which the watched literal is false
	clause  int32 // its place in the arena, or a kind of binary, or firstGroup minus a group's number
}

const (
	binary       = -1
	learntBinary = -2
	firstGroup   = -3
)

func (v *view) list(bound int32) int32 { return v.first + (bound-v.least)>>(v.shift&31) }

// watch has a clause woken when l becomes false.
func (s *Solver) watch(l, blocker Lit, clause int32) {
	l = l.Not()
	list := &s.watches[s.views[l.Var].list(l.Bound)]
	if size := max(2, 2*len(*list)); len(*list) == cap(*list) && size <= shortList {
		if len(s.slab) < size {
			s.slab = make([]watch, min(max(len(s.watches), shortList), 1<<12))
		}
		*list, s.slab = append(s.slab[:0:size], *list...), s.slab[size:]
	}
	*list = append(*list, watch{blocker, l.Bound, clause})
}

// AddClause requires one of the literals to hold.
func (s *Solver) AddClause(literals ...Lit) { s.addClause(literals, 0) }

func (s *Solver) addClause(literals []Lit, glue int32) {
	s.Watch.Count(10 + len(literals))
	s.Backtrack(0)
	s.audit(literals)
	s.Effort += 150 + 50*int64(len(literals))
	open := s.sorted[:0]
	for _, l := range literals {
		if s.IsTrue(l) {
			return
		}
		if !s.IsFalse(l) {
			open = append(open, l)
		}
	}
	slices.SortFunc(open, Compare)
	open = slices.CompactFunc(open, func(a, b Lit) bool { return a.Var == b.Var }) // the weakest stays
	s.sorted = open
	for i := 1; i < len(open); i++ {
		if not := open[i].Not(); not.Var == open[i-1].Var && not.Bound >= open[i-1].Bound {
			return
		}
	}
	s.addOpen(open, glue)
}

// audit shows a clause to the Audit, if there is one.
func (s *Solver) audit(clause []Lit) {
	if s.Audit != nil {
		s.Audit(Negated(clause))
	}
}

// Compare orders literals by their Var, and then from weak to strong.
func Compare(a, b Lit) int {
	if a.Var != b.Var {
		return int(a.Var - b.Var)
	}
	return cmp.Compare(a.Bound, b.Bound)
}

// addOpen adds a clause at the root, none of whose literals is settled.
func (s *Solver) addOpen(literals []Lit, glue int32) {
	switch len(literals) {
	case 0:
		s.refuted = true
	case 1:
		s.push(literals[0], reason{by: byDecision})
	default:
		s.attach(literals, glue)
	}
}

// attach stores a clause on distinct Vars, and watches its first two literals. It returns
// the reason for the first.
func (s *Solver) attach(literals []Lit, glue int32) reason {
	at, why := int32(binary), because(literals[1].Not())
	if len(literals) > 2 {
		at = int32(len(s.arena))
		why = reason{by: byClause, a: at}
		s.arena = append(append(grown(s.Watch, s.arena, headerSlots+len(literals)), Lit{Var(len(literals)), glue}, Lit{2, int32(s.Conflicts)}), literals...)
	} else if glue > 0 {
		at = learntBinary
	}
	if glue > 0 {
		s.learnt += headerSlots + len(literals)
	}
	s.watch(literals[0], literals[1], at)
	s.watch(literals[1], literals[0], at)
	return why
}

// AddAtMostOne forbids two of the literals to hold. One that is listed twice counts twice.
func (s *Solver) AddAtMostOne(literals []Lit) {
	s.Watch.Count(10 * len(literals))
	s.Backtrack(0)
	group := slices.DeleteFunc(slices.Clone(literals), s.IsFalse)
	slices.SortFunc(group, Compare)
	if i := slices.IndexFunc(group, s.IsTrue); i >= 0 {
		for _, l := range slices.Delete(group, i, i+1) {
			s.AddClause(l.Not())
		}
		return
	}
	if len(group) <= 3 {
		for i, l := range group {
			for _, other := range group[:i] {
				s.AddClause(l.Not(), other.Not())
			}
		}
		return
	}
	for i, l := range group {
		if i > 0 && l == group[i-1] {
			s.AddClause(l.Not())
		}
		s.watch(l.Not(), False(), firstGroup-int32(len(s.groups)))
	}
	s.groups = append(s.groups, group)
	s.Effort += 100 * int64(len(group))
}

// visit wakes the clauses of a list that watch v pass a bound above old.
func (s *Solver) visit(index int32, v Var, old, bound int32) bool {
	list, lower := s.watches[index], s.lower
	kept, effort, alive := 0, 5*len(list), true
	for i := 0; i < len(list); i++ {
		w := list[i]
		list[kept] = w
		kept++
		if lower[w.blocker.Var] >= w.blocker.Bound || w.bound > bound || w.bound <= old {
			continue
		}
		switch {
		case w.clause <= firstGroup:
			alive = s.exclude(s.groups[firstGroup-w.clause], Lit{v, w.bound})
		case w.clause < 0:
			alive = s.set(w.blocker, because(Lit{v, w.bound}))
		default:
			effort += 28
			c := s.literals(w.clause)
			if c[0].Var == v.Neg() {
				c[0], c[1] = c[1], c[0]
			}
			if list[kept-1].blocker = c[0]; lower[c[0].Var] >= c[0].Bound {
				continue
			}
			resume := s.resume(w.clause)
			k, steps := notFalse(lower, c, int(*resume))
			if effort += 2 * steps; k == none {
				alive = s.set(c[0], reason{by: byClause, a: w.clause})
				break
			}
			c[1], c[k], *resume = c[k], c[1], Var(k)
			s.watch(c[1], c[0], w.clause)
			kept--
		}
		if !alive {
			kept += copy(list[kept:], list[i+1:])
			break
		}
	}
	if kept < len(list) {
		s.watches[index] = s.watches[index][:kept]
	}
	s.Effort += int64(effort)
	return alive
}

// notFalse returns the place of an unwatched literal that is not false, or none. It goes
// round from a place, and says how many it looked at.
func notFalse(lower []int32, c []Lit, from int) (k, steps int) {
	for k := from; k < len(c); k++ {
		if lower[c[k].Var^1] <= -c[k].Bound {
			return k, k - from
		}
	}
	for k := 2; k < from; k++ {
		if lower[c[k].Var^1] <= -c[k].Bound {
			return k, len(c) - from + k
		}
	}
	return none, len(c)
}

// exclude makes all literals of a group false but the one that holds.
func (s *Solver) exclude(group []Lit, holds Lit) bool {
	s.Effort += 3 * int64(len(group))
	for _, l := range group {
		if l != holds && !s.IsFalse(l) && !s.set(l.Not(), because(holds)) {
			return false
		}
	}
	return true
}
