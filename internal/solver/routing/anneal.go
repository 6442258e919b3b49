package routing

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// A style is a way to cool.
type style struct {
	// The temperature falls from hot to cold times the typical cost of a step for the worse.
	hot, cold float64
	// leeway is 0 for ruin and recreate. Otherwise the style is a walk, with that many times the walker's spread.
	leeway float64
	result int64 // of its last cooling
}

var (
	ruinStyle  = style{hot: 1, cold: 0.01}
	walkStyles = []style{{hot: 0.015, cold: 0.001, leeway: 0.4}, {hot: 0.1, cold: 0.003, leeway: 1}, {hot: 0.4, cold: 0.015, leeway: 2}}
)

// A cooling takes at most so much effort for each two stops. More short ones then do better.
const longestRuin, longestWalk = 4e5, 1e5

// run cools again and again in each style, each time from the best solution and for twice as long. Once
// coolings are as long as they get, a variant of the best style takes the place of the worst.
//
// Under a time limit, one cooling in the best style takes most of the effort that is left. Shorter and cooler
// ones follow it, since that is only an estimate.
func (s *search) run() {
	const lastPart, lastTimes, cooler = 0.75, 6, 4
	s.load(s.host.Best())
	s.blinks = true
	before := s.spent
	scale := s.quench()
	first, styles, longest := float64(max(spendEvery, 4*(s.spent-before))), []style{ruinStyle}, longestRuin
	if s.walker != nil {
		styles, longest = append(styles, walkStyles...), longestWalk
	}
	longest = max(first, longest*float64(s.Stops)*float64(s.Stops))
	for effort := min(first, longest/8); !s.stopped; effort = min(2*effort, longest) {
		left := lastPart * float64(s.host.Left())
		if left < min(lastTimes*effort*float64(len(styles)), longest) && left > first/8 {
			best := &styles[0]
			s.cool(best, scale, left)
			best.hot = max(best.hot/cooler, cooler*best.cold)
			continue
		}
		for i := range styles {
			s.cool(&styles[i], scale, effort)
		}
		slices.SortStableFunc(styles, func(a, b style) int { return cmp.Compare(a.result, b.result) })
		if len(styles) > 1 && effort >= longest/2 {
			styles[len(styles)-1] = styles[0].varied(s.random)
		}
	}
}

// varied returns the style with each of its numbers from a half to twice as large.
func (st style) varied(random *rand.Rand) style {
	factor := func() float64 { return math.Exp2(2*random.Float64() - 1) }
	heat := factor()
	return style{hot: st.hot * heat, cold: st.cold * heat, leeway: st.leeway * factor()}
}

// quench takes only steps for the better. It returns the typical cost of one for the worse.
func (s *search) quench() float64 {
	const samples = 500
	var worse []float64
	for i := 0; i < samples+2*s.Stops && !s.isOver(); i++ {
		if extra := s.step(0); extra > 0 && extra < float64(s.Never/2) {
			worse = append(worse, extra)
		}
	}
	s.offer()
	if worse == nil {
		return 1
	}
	worse = worse[max(0, len(worse)-2*samples):]
	slices.Sort(worse)
	return worse[len(worse)/2]
}

// cool anneals for some effort, and then goes back to the best solution.
func (s *search) cool(style *style, scale, effort float64) {
	s.setProspects()
	for start := s.spent; float64(s.spent-start) < effort && !s.stopped; {
		progress := float64(s.spent-start) / effort
		temperature := scale * style.hot * math.Pow(style.cold/style.hot, progress)
		if progress < 0.25 { // so that the result is not the solution that it started from
			s.lowest = math.MaxInt64
		}
		for spent := s.spent; !s.isOver() && s.spent == spent; {
			if style.leeway == 0 || !s.isSolution() {
				s.step(temperature * s.random.ExpFloat64())
			} else {
				s.walker.leeway = style.leeway * s.walker.spread
				s.walk(temperature)
			}
		}
	}
	style.result = s.lowest
	s.offer()
	if s.host.Solved() && !s.isOver() {
		s.load(s.host.Best())
	}
}

// setProspects claims nearly all the effort for as long as better solutions are likelier than a proof.
// That is while the gap is wide, until the search has been long for its size and since its last success.
func (s *search) setProspects() {
	const most, wideGap, manyStops, effortPerCube, patience = 16, 0.04, 1024, 4e4, 4
	if !s.isForemost {
		return
	}
	n, cutoff := float64(s.Stops), float64(s.host.Cutoff())
	gap := (cutoff - float64(s.host.Bound())) / max(1, math.Abs(cutoff))
	hope := (effortPerCube*n*n*n + patience*float64(s.best.foundAt)) / float64(1+s.spent)
	s.host.SetProspects(most * min(1, max(gap/wideGap, n/manyStops)) * min(1, hope*hope))
}
