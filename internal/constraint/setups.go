package constraint

import (
	"cmp"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/constraint/sweep"
)

var _ = register("setups", decodeSetups, drawSetups)

// Setups wants each job that runs to start no sooner than the end of the one before it, plus the time
// to set up from that to this. The violation is the time that is lacking, summed over the jobs.
type Setups struct {
	Jobs   []Job     // on positions. Of two that start together, the first here counts as earlier
	Times  [][]int64 // by the job before and the job after; none is negative
	Weight int64
	shape
}

// NewSetups returns the function with these fields. Each demand must be 1.
func NewSetups(sizes []int, jobs []Job, times [][]int64, weight int64) (*Setups, error) {
	f, most := &Setups{jobs, times, weight, shape{sizes: sizes}}, int64(0)
	for i, j := range jobs {
		most = Plus(most, Plus(min(j.Length, huge), min(slices.Max(times[i]), huge)))
		if slices.Min(times[i]) < 0 {
			return nil, errors.New("a set-up time is negative")
		}
		if j.Length <= 0 || j.Demand != 1 || most > MaxMagnitude || j.Offset != clamp(j.Offset, -MaxMagnitude, MaxMagnitude) {
			return nil, errors.New("the starts, and the sum of the lengths and the set-up times, could pass 2^58")
		}
	}
	f.allow(Penalty(weight, most))
	return f, nil
}

// Cost returns the weight times the time that is lacking.
func (f *Setups) Cost(tuple []int) int64 { return Penalty(f.Weight, f.lack(tuple)) }

func (f *Setups) lack(tuple []int) (time int64) {
	type run struct {
		Span
		job int
	}
	runs := make([]run, 0, 64)
	for i := range f.Jobs {
		if span := f.Jobs[i].run(tuple); span.Low < span.High {
			runs = append(runs, run{span, i})
		}
	}
	slices.SortFunc(runs, func(a, b run) int { return cmp.Or(cmp.Compare(a.Low, b.Low), a.job-b.job) })
	for k := 1; k < len(runs); k++ {
		before, after := runs[k-1], runs[k]
		time += over(before.High+f.Times[before.job][after.job], after.Low)
	}
	return time
}

// Tracker grades a tuple by the time that is lacking.
func (f *Setups) Tracker() Tracker { return newRecomputer(f, f.lack) }

// Sweeper returns nil. A network has the pieces.
func (f *Setups) Sweeper(int64) sweep.Sweeper { return nil }

// Decompose adds to a hard one that no two jobs overlap, which has a bound.
func (f *Setups) Decompose() []Piece {
	if f.Weight != Forbidden {
		return nil
	}
	apart, _ := NewCumulative(f.sizes, f.Jobs, 1, Forbidden) // its numbers are smaller
	return append(Whole(f), Whole(apart)...)
}

// A hard Setups is posted if it has at most mostSetUp jobs, and at most mostShortcuts ways to save time by putting one between two others.
const mostSetUp, mostShortcuts = 1 << 7, 1 << 15

// Post implements Poster. It keeps each two jobs apart by their set-up time, unless another may come between them and save some of that.
func (f *Setups) Post(m Model, scope []int) bool {
	if f.Weight != Forbidden || len(f.Jobs) > mostSetUp {
		return false
	}
	least, shortcuts := f.leastTimes()
	if shortcuts*len(f.Jobs) > mostShortcuts {
		return false
	}
	jobs, w := placedJobs(f.Jobs, scope), newWriter(m, scope, f.sizes)
	m.Cumulative(jobs, 1)
	for i, a := range jobs {
		for j, b := range jobs {
			both := slices.Concat(a.If, b.If)
			apart := func(first, second int64, when []Condition) {
				m.Disjoint(a.Start, a.Offset+a.Length+first-b.Offset, b.Start, b.Offset+b.Length+second-a.Offset, when...)
			}
			if j < i && least[i][j]+least[j][i] > 0 {
				apart(least[i][j], least[j][i], both)
			}
			if i != j && least[i][j] < f.Times[i][j] {
				apart(f.Times[i][j], 0, append(both, postAdjacent(w, jobs, i, j)))
			}
		}
	}
	return true
}

// postAdjacent returns a condition that holds unless some job runs after one and before another.
func postAdjacent(w writer, jobs []Job, first, last int) Condition {
	adjacent := Is(w.NewVar(2), 1)
	ways := []Condition{adjacent}
	start := func(i int) Form { return Index(jobs[i].Start, jobs[i].Offset) }
	for i, j := range jobs {
		if i == first || i == last {
			continue
		}
		between := Is(w.NewVar(2), 1)
		for _, c := range j.If {
			w.oneOf([]Condition{between}, c)
		}
		w.inside(start(i).Minus(start(first)), Span{1, huge}, between)
		w.inside(start(last).Minus(start(i)), Span{1, huge}, between)
		ways = append(ways, between)
	}
	w.oneOf(nil, ways...)
	return adjacent
}

// leastTimes returns the least time from the end of each job to the start of each other, with any jobs
// between them, and for how many that is less than the set-up time.
func (f *Setups) leastTimes() (least [][]int64, shortcuts int) {
	for _, row := range f.Times {
		least = append(least, slices.Clone(row))
	}
	for k, between := range f.Jobs {
		for _, row := range least {
			for j := range row {
				row[j] = min(row[j], row[k]+between.Length+least[k][j])
			}
		}
	}
	for i, row := range least {
		for j, time := range row {
			shortcuts += bit(i != j && time < f.Times[i][j])
		}
	}
	return least, shortcuts
}

func (f *Setups) reweigh(change func(int64) int64) Function {
	g, _ := NewSetups(f.sizes, f.Jobs, f.Times, change(f.Weight))
	return g
}

func (f *Setups) encode(r Record) Record {
	return r.Ints(len(f.Jobs)).Numbers(f.Weight).rows(f.Times).jobs(f.Jobs)
}

func decodeSetups(r *reader) (*Setups, error) {
	count, weight := r.count(r.ints(1)[0]), r.numbers(1)[0]
	var times [][]int64
	for len(times) < count && !r.damaged {
		times = append(times, r.numbers(count))
	}
	jobs := r.jobs()
	if r.require(len(jobs) == len(times)); r.damaged {
		return NewSetups(r.sizes, nil, nil, weight)
	}
	return NewSetups(r.sizes, jobs, times, weight)
}

func drawSetups(random *rand.Rand, sizes []int, weight int64) Constraint {
	jobs := drawJobs(random, sizes)
	times := make([][]int64, len(jobs))
	for i := range jobs {
		jobs[i].Length, jobs[i].Demand = 1+random.Int64N(4)/3, 1
		for range jobs {
			times[i] = append(times[i], []int64{0, 0, 0, 1, 3}[random.IntN(5)])
		}
	}
	f, _ := NewSetups(sizes, jobs, times, weight)
	return f
}
