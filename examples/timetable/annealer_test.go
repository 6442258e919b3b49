package main

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// An annealer is what someone might write for this one problem, as a yardstick for the general solver. It
// moves a lecture to a random slot, and swaps it with any that is there. It passes over moves that make a clash.
type annealer struct {
	*faculty
	courseOf []int
	slotOf   []slot
	holder   [][]int // by period and room: a lecture, or -1
	open     [][]bool
	groups   [][]int  // by course: its curricula, and then its teacher
	busy     [][]uint // by group and day: a bit for each hour
	onDay    [][]int  // by course: its lectures on each day
	inRoom   [][]int
	dayCount []int // by course
	cost     int
}

func grid[T any](rows, columns int, value T) [][]T {
	g := make([][]T, rows)
	for i := range g {
		g[i] = slices.Repeat([]T{value}, columns)
	}
	return g
}

func newAnnealer(f *faculty, start [][]slot) *annealer {
	n, periods, groups := len(f.courses), f.days*f.perDay, slices.Concat(f.curricula, f.teachers)
	a := &annealer{
		faculty: f, holder: grid(periods, len(f.rooms), -1), open: grid(n, periods, true), groups: make([][]int, n),
		busy: grid(len(groups), f.days, uint(0)), onDay: grid(n, f.days, 0), inRoom: grid(n, len(f.rooms), 0), dayCount: make([]int, n),
	}
	for g, courses := range groups {
		for _, c := range courses {
			a.groups[c] = append(a.groups[c], g)
		}
	}
	for c, course := range f.courses {
		a.cost += 5*course.minDays - 1
		for _, period := range course.closed {
			a.open[c][period] = false
		}
		for _, s := range start[c] {
			a.courseOf, a.slotOf = append(a.courseOf, c), append(a.slotOf, s)
			a.holder[s.period][s.room] = len(a.slotOf) - 1
			a.cost += a.put(c, s, 1)
		}
	}
	return a
}

// put adds a lecture of a course to the counts, or with -1 takes one out, and returns the change in cost.
func (a *annealer) put(c int, s slot, times int) (extra int) {
	course, day, hour := &a.courses[c], s.period/a.perDay, uint(1)<<(s.period%a.perDay)
	lone := func(hours uint) int { return bits.OnesCount(hours &^ (hours<<1 | hours>>1)) }
	for _, g := range a.groups[c] {
		hours := a.busy[g][day]
		a.busy[g][day] ^= hour
		if g < len(a.curricula) {
			extra += 2 * (lone(hours^hour) - lone(hours))
		}
	}
	days, before := a.dayCount[c], min(1, a.inRoom[c][s.room])
	a.dayCount[c] += min(1, a.onDay[c][day]+times) - min(1, a.onDay[c][day])
	a.onDay[c][day] += times
	a.inRoom[c][s.room] += times
	extra += 5*(max(0, course.minDays-a.dayCount[c])-max(0, course.minDays-days)) + min(1, a.inRoom[c][s.room]) - before
	return extra + times*max(0, course.students-a.rooms[s.room].seats)
}

// clashes reports whether a course cannot come to a period that another, or -1, leaves.
func (a *annealer) clashes(c, period, leaving int) bool {
	return !a.open[c][period] || slices.ContainsFunc(a.groups[c], func(g int) bool {
		return a.busy[g][period/a.perDay]>>(period%a.perDay)&1 != 0 && (leaving < 0 || !slices.Contains(a.groups[leaving], g))
	})
}

func (a *annealer) try(random *rand.Rand, temperature float64) {
	l, to := random.IntN(len(a.slotOf)), slot{random.IntN(len(a.holder)), random.IntN(len(a.rooms))}
	c, from, m, d := a.courseOf[l], a.slotOf[l], a.holder[to.period][to.room], -1
	if m >= 0 {
		d = a.courseOf[m]
	}
	if c == d || to.period != from.period && (a.clashes(c, to.period, d) || d >= 0 && a.clashes(d, from.period, c)) {
		return
	}
	exchange := func(from, to slot) (extra int) {
		extra = a.put(c, from, -1)
		if d >= 0 {
			extra += a.put(d, to, -1) + a.put(d, from, 1)
		}
		return extra + a.put(c, to, 1)
	}
	extra := exchange(from, to)
	if extra > 0 && float64(extra) > temperature*random.ExpFloat64() {
		exchange(to, from)
		return
	}
	a.cost, a.slotOf[l], a.holder[to.period][to.room], a.holder[from.period][from.room] = a.cost+extra, to, l, m
	if m >= 0 {
		a.slotOf[m] = from
	}
}

// anneal cools from a first solution of softac's over so many moves, and returns the last timetable's cost by its own count and by the model's.
func anneal(tb testing.TB, f *faculty, moves int) (own, evaluated wcsp.Cost, took time.Duration) {
	p, lectures := f.model()
	stop := search.Hooks{Solution: func(wcsp.Cost, []int) search.Action { return search.Stop }}
	res, err := search.Solve(context.Background(), p, &search.Options{Workers: 1, Hooks: stop})
	if err != nil || res.Assignment == nil {
		tb.Fatalf("got %v, %v", res.Status, err)
	}
	start := make([][]slot, len(lectures))
	for c := range lectures {
		for _, lecture := range lectures[c] {
			start[c] = append(start[c], lecture.In(res.Assignment))
		}
	}
	const hot, cold, stages = 2, 0.12, 100
	a, random, began := newAnnealer(f, start), rand.New(rand.NewPCG(1, 1)), time.Now()
	for stage := range stages {
		temperature := hot * math.Pow(cold/hot, float64(stage)/stages)
		for range moves / stages {
			a.try(random, temperature)
		}
	}
	took = time.Since(began)
	for l, lecture := range slices.Concat(lectures...) {
		res.Assignment[lecture.Index()] = lecture.Is(a.slotOf[l]).Value
	}
	evaluated, _ = p.Evaluate(p.Complete(res.Assignment))
	return wcsp.Cost(a.cost), evaluated, took
}

func TestTheAnnealerCountsAsTheModelDoes(t *testing.T) {
	f, _ := parse(string(week))
	for _, moves := range []int{0, 200, 20000} {
		if own, evaluated, _ := anneal(t, f, moves); own != evaluated {
			t.Errorf("after %d moves it counts %d, and the model %d", moves, own, evaluated)
		}
	}
}

// BenchmarkAnnealer sets the solver beside the annealer, with the time that the latter takes.
func BenchmarkAnnealer(b *testing.B) {
	const moves, movesPerNode = 100e6, 1024
	for _, name := range []string{"comp04", "comp18"} {
		b.Run(name, func(b *testing.B) {
			text, err := os.ReadFile(filepath.Join(os.Getenv("SOFTAC_INSTANCES"), "applied", "lectures", name+".ctt"))
			if err != nil {
				b.Skip("SOFTAC_INSTANCES does not name the public instances")
			}
			f, _ := parse(string(text))
			p, _ := f.model()
			for b.Loop() {
				cost, _, took := anneal(b, f, moves)
				res, err := search.Solve(context.Background(), p, &search.Options{Workers: 1, TimeLimit: took})
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(moves/1e6/took.Seconds(), "own-Mmoves/s")
				b.ReportMetric(float64(res.Stats.Nodes)*movesPerNode/1e6/took.Seconds(), "softac-Mmoves/s")
				b.ReportMetric(float64(cost), "own-cost")
				b.ReportMetric(float64(res.Cost), "softac-cost")
			}
		})
	}
}
