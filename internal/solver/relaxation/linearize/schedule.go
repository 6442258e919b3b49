package linearize

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// A resource is a cumulative constraint.
type resource struct {
	jobs     []constraint.Job
	capacity int64
}

// Disjoint adds a variable that says which comes first.
func (m *draft) Disjoint(x int, lengthX int64, y int, lengthY int64, conditions ...constraint.Condition) {
	order := m.NewVar(2)
	for first, gap := range [...]constraint.Sum{{Lower: lengthX, Upper: math.MaxInt64}, {Lower: math.MinInt64, Upper: -lengthY}} {
		gap.Multiples = []constraint.Multiple{{Var: y, Factor: 1}, {Var: x, Factor: -1}}
		gap.If = append(slices.Clip(conditions), constraint.Is(order, first))
		m.Sum(wcsp.Forbidden, gap)
	}
}

func (m *draft) Cumulative(jobs []constraint.Job, capacity int64) {
	if len(jobs) > 0 {
		m.resources = append(m.resources, resource{jobs, capacity})
	}
}

// postResources gives a resource a row for each time, if its starts have a column for each
// value anyway. Otherwise those would cost more than they bound, and it only limits the
// work of its jobs in all.
func (m *draft) postResources() {
	if len(m.resources) == 0 {
		return
	}
	uses := m.uses()
	for _, r := range m.resources {
		first, end, cells, spelt := int64(far), int64(-far), 0.0, true
		for _, job := range r.jobs {
			size := m.sizes[job.Start]
			first, end = min(first, job.Offset), max(end, job.Offset+int64(size-1)+job.Length)
			cells += float64(size) * (float64(job.Length) + 1) * float64(1+len(job.If))
			spelt = spelt && (size <= mostSpelt || uses[job.Start].spelt(size))
		}
		if spelt && cells+float64(end-first)*float64(len(r.jobs))/16 <= float64(m.room/4) {
			for time := first; time < end; time++ {
				m.postLoad(r, time)
			}
			m.spend(int(60*cells) + 5*int(end-first)*len(r.jobs))
		} else {
			m.dropped = true
			m.postWork(r, end-first)
		}
	}
}

// postLoad limits the demand at one time.
func (m *draft) postLoad(r resource, time int64) {
	load, total := sum{lower: -far, upper: r.capacity, weight: wcsp.Forbidden}, int64(0)
	var jobs []constraint.Job
	for _, job := range r.jobs {
		latest := time - job.Offset
		if first, end := max(0, latest-job.Length+1), min(latest+1, int64(m.sizes[job.Start])); first < end {
			load.spans, jobs, total = append(load.spans, span{job.Start, int(first), int(end), job.Demand}), append(jobs, job), total+job.Demand
		}
	}
	if total <= r.capacity {
		return
	}
	for k, job := range jobs {
		if len(job.If) > 0 {
			load.spans[k] = m.conjunction(load.spans[k], job.If)
		}
	}
	m.add(load)
}

// postWork limits the total of the lengths times the demands, over a stretch of time.
func (m *draft) postWork(r resource, stretch int64) {
	work, magnitude := sum{lower: -far, upper: r.capacity * stretch, weight: wcsp.Forbidden}, float64(r.capacity)*float64(stretch)
	for _, job := range r.jobs {
		if magnitude += float64(job.Length) * float64(job.Demand); magnitude > mostMagnitude {
			return
		}
		always := span{job.Start, 0, m.sizes[job.Start], job.Length * job.Demand}
		switch len(job.If) {
		case 0:
			work.upper -= always.amount
		case 1:
			m.count(&work, job.If[0], always.amount)
		default:
			work.spans = append(work.spans, m.conjunction(always, job.If))
		}
	}
	m.add(work)
}

// conjunction returns a span of a new variable, which must count if a span does and all
// the conditions hold.
func (m *draft) conjunction(a span, conditions []constraint.Condition) span {
	all := span{m.NewVar(2), 1, 2, a.amount}
	implied := sum{spans: []span{{a.x, a.first, a.end, -1}, {all.x, 1, 2, 1}}, upper: far, weight: wcsp.Forbidden}
	for _, c := range conditions {
		m.count(&implied, c.Negated(), 1)
	}
	m.add(implied)
	return all
}
