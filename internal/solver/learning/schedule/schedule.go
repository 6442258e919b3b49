// Package schedule places tasks one after another, each as early as its predecessors and the
// resources allow. That takes a small part of the time of a search that propagates each step.
package schedule

import (
	"cmp"
	"math"
	"slices"
)

// An Arc says that activity To starts at least Gap after activity From.
type Arc struct {
	From, To int
	Gap      int64
}

// A Use is a demand on a resource, for a length of time from an activity's start plus an offset.
type Use struct {
	Resource               int
	Offset, Length, Demand int64
}

// A Project is some activities, which are numbered from 0.
type Project struct {
	// Effort counts the work so far, in about nanoseconds.
	Effort int64

	sides    [2]side // as it is, and with time running backwards
	profiles []profile
	keys     []int64
	list     []int
	late     []int64
}

type side struct {
	before  [][]Arc // by activity: those that lead to it
	uses    [][]Use
	release []int64
	order   []int // in which all arcs lead forwards
	rank    []int // the place in that
}

// New returns a project with the uses and the earliest start of each activity. It returns nil if the
// arcs have a cycle. No demand may be above its resource's capacity.
func New(uses [][]Use, releases []int64, arcs []Arc, capacities []int64) *Project {
	n := len(uses)
	p := &Project{keys: make([]int64, n), list: make([]int, n), late: make([]int64, n)}
	forward := side{before: make([][]Arc, n), uses: uses, release: releases, rank: make([]int, n)}
	backward := side{before: make([][]Arc, n), uses: make([][]Use, n), release: make([]int64, n), rank: make([]int, n)}
	waiting := make([]int, n)
	for _, a := range arcs {
		forward.before[a.To], backward.before[a.From] = append(forward.before[a.To], a), append(backward.before[a.From], Arc{a.To, a.From, a.Gap})
		waiting[a.To]++
	}
	for i, own := range uses {
		for _, u := range own {
			backward.release[i] = max(backward.release[i], u.Offset+u.Length)
			backward.uses[i] = append(backward.uses[i], Use{u.Resource, -u.Offset - u.Length, u.Length, u.Demand})
		}
		if waiting[i] == 0 {
			forward.order = append(forward.order, i)
		}
	}
	for k := 0; k < len(forward.order); k++ {
		i := forward.order[k]
		forward.rank[i], backward.rank[i] = k, -k
		for _, a := range backward.before[i] {
			if waiting[a.From]--; waiting[a.From] == 0 {
				forward.order = append(forward.order, a.From)
			}
		}
	}
	if len(forward.order) < n {
		return nil
	}
	backward.order = slices.Clone(forward.order)
	slices.Reverse(backward.order)
	p.sides = [2]side{forward, backward}
	for _, capacity := range capacities {
		p.profiles = append(p.profiles, profile{capacity: capacity})
	}
	return p
}

// Justify replaces some starts, which need not be feasible, by a schedule in about their order. It
// then packs that against its end and back, which closes gaps. It returns the time at which all is over.
// It calls going now and then, and leaves the starts meaningless if that returns false.
func (p *Project) Justify(starts []int64, going func() bool) (end int64) {
	p.place(&p.sides[0], starts, going)
	for i, start := range starts {
		p.late[i] = -start
	}
	p.place(&p.sides[1], p.late, going)
	for i, start := range p.late {
		starts[i] = -start
	}
	p.place(&p.sides[0], starts, going)
	end = math.MinInt64
	for i, start := range starts {
		end = max(end, start+p.sides[1].release[i])
	}
	return end
}

// place starts each activity as early as it can, in the order of the given starts as far as the arcs allow.
func (p *Project) place(s *side, starts []int64, going func() bool) {
	for _, i := range s.order {
		if p.list[i], p.keys[i] = i, starts[i]; len(s.uses[i]) > 0 {
			p.keys[i] += s.uses[i][0].Offset
		}
		for _, a := range s.before[i] {
			p.keys[i] = max(p.keys[i], p.keys[a.From])
		}
	}
	slices.SortFunc(p.list, func(i, j int) int { return cmp.Or(cmp.Compare(p.keys[i], p.keys[j]), s.rank[i]-s.rank[j]) })
	for r := range p.profiles {
		p.profiles[r].empty()
	}
	for _, i := range p.list {
		if p.Effort += int64(150 + 10*len(s.before[i])); !going() {
			return
		}
		start := s.release[i]
		for _, a := range s.before[i] {
			start = max(start, starts[a.From]+a.Gap)
		}
		uses := s.uses[i]
		for k, fitting := 0, 0; fitting < len(uses); k, fitting = (k+1)%len(uses), fitting+1 {
			u := uses[k]
			if fit := p.profiles[u.Resource].fit(start+u.Offset, u, &p.Effort) - u.Offset; fit > start {
				start, fitting = fit, 0
			}
		}
		for _, u := range uses {
			p.profiles[u.Resource].add(start+u.Offset, u)
			p.Effort += 100
		}
		starts[i] = start
	}
}
