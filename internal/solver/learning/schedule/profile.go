package schedule

import (
	"math"
	"slices"
)

// A profile is the load on a resource: loads[k] from times[k] on. It ends with no load.
type profile struct {
	capacity     int64
	times, loads []int64
}

func (p *profile) empty() {
	p.times, p.loads = append(p.times[:0], math.MinInt64), append(p.loads[:0], 0)
}

// at returns the step that a time lies in.
func (p *profile) at(time int64) int {
	k, found := slices.BinarySearch(p.times, time)
	if !found {
		k--
	}
	return k
}

// fit returns the first time, from one on, at which there is room for a use. It adds to the effort.
func (p *profile) fit(time int64, u Use, effort *int64) int64 {
	first := p.at(time)
	k := first
	for ; k < len(p.times) && p.times[k] < time+u.Length; k++ {
		if p.loads[k]+u.Demand > p.capacity {
			time = p.times[k+1]
		}
	}
	*effort += int64(50 + 2*(k-first))
	return time
}

func (p *profile) add(time int64, u Use) {
	from := p.split(time)
	for k, to := from, p.split(time+u.Length); k < to; k++ {
		p.loads[k] += u.Demand
	}
}

// split returns the step that starts at a time, and makes it if need be.
func (p *profile) split(time int64) int {
	k := p.at(time)
	if p.times[k] < time {
		k++
		p.times, p.loads = slices.Insert(p.times, k, time), slices.Insert(p.loads, k, p.loads[k-1])
	}
	return k
}
