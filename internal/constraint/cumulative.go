package constraint

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

var _ = register("cumulative", decodeCumulative, drawCumulative)

// A Cumulative wants the jobs that run at any one time to demand at most its
// capacity. The violation is the excess, summed over time.
type Cumulative struct {
	Jobs     []Job // on positions
	Capacity int64
	Weight   int64
	shape
	uses [][]int // by position: its jobs
}

// NewCumulative returns the function with these fields.
func NewCumulative(sizes []int, jobs []Job, capacity, weight int64) (*Cumulative, error) {
	if capacity < 0 {
		return nil, fmt.Errorf("the capacity is %d, want 0 or more", capacity)
	}
	f, area := &Cumulative{jobs, capacity, weight, shape{sizes: sizes}, make([][]int, len(sizes))}, int64(0)
	for i, j := range jobs {
		area = Plus(area, Penalty(min(j.Demand, huge), j.Length))
		if min(j.Length, j.Demand) <= 0 || area > MaxMagnitude || j.Offset != clamp(j.Offset, -MaxMagnitude, MaxMagnitude) {
			return nil, errors.New("the starts, and the sum of each length times its demand, could pass 2^58")
		}
		f.uses[j.Start] = append(f.uses[j.Start], i)
		for _, c := range j.If {
			f.uses[c.Var] = slices.Compact(append(f.uses[c.Var], i))
		}
	}
	f.allow(Penalty(weight, area))
	return f, nil
}

// run returns when a job runs in a tuple: from Low to just before High.
func (j *Job) run(tuple []int) Span {
	for _, c := range j.If {
		if !c.Allows(tuple[c.Var]) {
			return Span{}
		}
	}
	start := j.Offset + int64(tuple[j.Start])
	return Span{start, start + j.Length}
}

// A profile is the load over time.
type profile []step

// A step is a change of the load, or once the profile is summed, the load from its time on.
type step struct{ time, load int64 }

func (p profile) with(run Span, demand int64) profile {
	if run.Low >= run.High {
		return p
	}
	return append(p, step{run.Low, demand}, step{run.High, -demand})
}

func (p profile) sum() profile {
	slices.SortFunc(p, func(a, b step) int { return cmp.Compare(a.time, b.time) })
	for i := 1; i < len(p); i++ {
		p[i].load += p[i-1].load
	}
	return p
}

// excess sums over time what the load is above a capacity.
func (p profile) excess(capacity int64) (area int64) {
	for i := 1; i < len(p); i++ {
		area += over(p[i-1].load, capacity) * (p[i].time - p[i-1].time)
	}
	return area
}

// added returns the excess that a demand over a run would add.
func (p profile) added(run Span, demand, capacity int64) (area int64) {
	i := sort.Search(len(p), func(i int) bool { return p[i].time > run.Low })
	for time := run.Low; time < run.High; i++ {
		load, end := int64(0), run.High
		if i > 0 {
			load = p[i-1].load
		}
		if i < len(p) {
			end = min(end, p[i].time)
		}
		area, time = area+min(demand, over(load+demand, capacity))*(end-time), end
	}
	return area
}

func (f *Cumulative) excess(tuple []int) int64 {
	p := make(profile, 0, 2*len(f.Jobs))
	for _, j := range f.Jobs {
		p = p.with(j.run(tuple), j.Demand)
	}
	return p.sum().excess(f.Capacity)
}

// Cost returns the weight times the excess.
func (f *Cumulative) Cost(tuple []int) int64 { return Penalty(f.Weight, f.excess(tuple)) }

// Tracker looks at the jobs that overlap one that moves.
func (f *Cumulative) Tracker() Tracker {
	t := &cumulativeTracker{Cumulative: f, tuple: make([]int, len(f.sizes)), others: make(profile, 0, 2*len(f.Jobs))}
	for _, j := range f.Jobs {
		t.runs = append(t.runs, j.run(t.tuple))
	}
	t.area = f.excess(t.tuple)
	return t
}

type cumulativeTracker struct {
	*Cumulative
	tuple  []int
	runs   []Span
	area   int64
	others profile
}

func (t *cumulativeTracker) Set(k, a int) {
	t.tuple[k] = a
	for _, i := range t.uses[k] {
		j := &t.Jobs[i]
		from, to, others := t.runs[i], j.run(t.tuple), t.others
		for other, run := range t.runs {
			if other != i && (run.Low < from.High && from.Low < run.High || run.Low < to.High && to.Low < run.High) {
				others = others.with(run, t.Jobs[other].Demand)
			}
		}
		t.area += others.sum().added(to, j.Demand, t.Capacity) - others.added(from, j.Demand, t.Capacity)
		t.runs[i] = to
	}
}

func (t *cumulativeTracker) Value() (cost, violation int64) { return graded(t.Weight, t.area) }

// Sweeper bounds the function by the times at which jobs must run.
func (f *Cumulative) Sweeper(scale int64) sweep.Sweeper {
	if !penalises(f.Weight, scale) {
		return nil
	}
	return complete(f, scale, sweep.Estimated(f.sizes, &timetable{Cumulative: f, scale: scale, sure: make([]Span, len(f.Jobs))}))
}

type timetable struct {
	*Cumulative
	scale   int64
	weights [][]int64
	sure    []Span // by job: from its latest start to its earliest end
	profile profile
	area    int64
}

func (t *timetable) present(j *Job) bool {
	for _, c := range j.If {
		for a, w := range t.weights[c.Var] {
			if w != Forbidden && !c.Allows(a) {
				return false
			}
		}
	}
	return true
}

func (t *timetable) Prepare(weights [][]int64) (checks int) {
	t.weights, t.profile = weights, t.profile[:0]
	for i := range t.Jobs {
		j, starts := &t.Jobs[i], Span{math.MaxInt32, 0}
		for a, w := range weights[j.Start] {
			if w != Forbidden {
				starts, checks = Span{min(starts.Low, int64(a)), int64(a)}, checks+8
			}
		}
		if t.sure[i] = (Span{}); t.present(j) {
			t.sure[i] = Span{j.Offset + starts.High, j.Offset + starts.Low + j.Length}
		}
		t.profile = t.profile.with(t.sure[i], j.Demand)
	}
	t.area = t.profile.sum().excess(t.Capacity)
	return checks
}

func (t *timetable) Estimate(k int, least []int64) {
	for a, w := range t.weights[k] {
		more := int64(0)
		for _, i := range t.uses[k] {
			if j := &t.Jobs[i]; w != Forbidden && j.Start == k && t.present(j) {
				run, sure := Span{j.Offset + int64(a), j.Offset + int64(a) + j.Length}, t.sure[i]
				if sure.Low >= sure.High {
					sure = Span{run.High, run.High}
				}
				more += t.profile.added(Span{run.Low, sure.Low}, j.Demand, t.Capacity) + t.profile.added(Span{sure.High, run.High}, j.Demand, t.Capacity)
			}
		}
		least[a] = arith.Scale(Penalty(t.Weight, t.area+more), t.scale)
	}
}

// mostTimes limits the times at which the jobs of a soft Cumulative may run, summed
// over the jobs, for it to be posted.
const mostTimes = 1 << 18

// Post implements Poster. A soft one is a sum for each time.
func (f *Cumulative) Post(m Model, scope []int) bool {
	jobs, times := placedJobs(f.Jobs, scope), int64(0)
	for _, j := range f.Jobs {
		times += j.Length + int64(f.sizes[j.Start])
	}
	switch {
	case f.Weight == Forbidden:
		m.Cumulative(jobs, min(f.Capacity, MaxMagnitude))
	case f.Weight < 0 || times > mostTimes:
		return false
	case f.Weight != 0:
		f.postLoads(newWriter(m, scope, f.sizes), jobs, f.Weight)
	}
	return true
}

// placedJobs returns some jobs on the variables of a scope.
func placedJobs(jobs []Job, scope []int) []Job {
	placed := slices.Clone(jobs)
	for i, j := range jobs {
		placed[i].Start, placed[i].If = scope[j.Start], slices.Clone(j.If)
		for k, c := range j.If {
			placed[i].If[k].Var = scope[c.Var]
		}
	}
	return placed
}

func (f *Cumulative) postLoads(w writer, jobs []Job, weight int64) {
	var times Numbering[int64]
	var loads [][]Amount
	for _, j := range jobs {
		last := int64(w.size(j.Start) - 1)
		for t := range last + j.Length {
			runs, i := w.NewVar(2), times.Of(j.Offset+t)
			w.oneOf(j.If, Is(runs, 1), atMost(j.Start, int(min(t, last))).Negated(), atMost(j.Start, int(max(t-j.Length, -1))))
			if i == len(loads) {
				loads = append(loads, nil)
			}
			loads[i] = append(loads[i], Amount{runs, 1, j.Demand})
		}
	}
	for _, load := range loads {
		w.Sum(weight, Sum{Amounts: load, Lower: math.MinInt64, Upper: min(f.Capacity, MaxMagnitude)})
	}
}

func (f *Cumulative) alwaysHolds() bool {
	demand := int64(0)
	for _, j := range f.Jobs {
		demand += j.Demand
	}
	return f.Weight == 0 || demand <= f.Capacity
}

func (f *Cumulative) reweigh(change func(int64) int64) Function {
	g, _ := NewCumulative(f.sizes, f.Jobs, f.Capacity, change(f.Weight))
	return g
}

func (f *Cumulative) encode(r Record) Record { return r.Numbers(f.Capacity, f.Weight).jobs(f.Jobs) }

// jobs appends some, which must be the last of a record.
func (r Record) jobs(jobs []Job) Record {
	for _, j := range jobs {
		r = r.Ints(j.Start, len(j.If)).Numbers(j.Offset, j.Length, j.Demand)
		for _, c := range j.If {
			r = r.condition(c)
		}
	}
	return r
}

func decodeCumulative(r *reader) (*Cumulative, error) {
	head := r.numbers(2)
	return NewCumulative(r.sizes, r.jobs(), head[0], head[1])
}

func (r *reader) jobs() (jobs []Job) {
	for r.more() {
		at, p := r.ints(2), r.numbers(3)
		j := Job{Start: at[0], Offset: p[0], Length: p[1], Demand: p[2]}
		for range r.count(at[1]) {
			j.If = append(j.If, r.condition())
		}
		if r.require(0 <= j.Start && j.Start < len(r.sizes)); !r.damaged {
			jobs = append(jobs, j)
		}
	}
	return jobs
}

func drawCumulative(random *rand.Rand, sizes []int, weight int64) Constraint {
	f, _ := NewCumulative(sizes, drawJobs(random, sizes), 1+random.Int64N(3), weight)
	return f
}

func drawJobs(random *rand.Rand, sizes []int) (jobs []Job) {
	for i := range len(sizes) + bit(len(sizes) > 0 && random.IntN(4) == 0) {
		j := Job{Start: i % len(sizes), Offset: random.Int64N(3) - 1, Length: 1 + random.Int64N(3), Demand: 1 + random.Int64N(2)}
		if random.IntN(4) == 0 {
			j.If = []Condition{drawCondition(random, sizes, random.IntN(len(sizes)))}
		}
		jobs = append(jobs, j)
	}
	return jobs
}
