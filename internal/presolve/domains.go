package presolve

// mostListed is the most values of a variable that a pass looks at one by one.
const mostListed = 1 << 12

// domains are the values that each variable can still take: those from its low to its
// high, less its holes. Only a variable whose values are below mostListed has holes.
type domains struct {
	low, high []int
	holes     [][]bool
	// narrowed has once each variable that has lost values, until the caller clears it and isNarrowed.
	narrowed   []int
	isNarrowed []bool
	wipedOut   bool
}

func newDomains(sizes []int) domains {
	d := domains{low: make([]int, len(sizes)), high: make([]int, len(sizes)), isNarrowed: make([]bool, len(sizes))}
	for x, size := range sizes {
		d.high[x] = size - 1
	}
	return d
}

func (d *domains) isFixed(x int) bool { return d.low[x] == d.high[x] }

func (d *domains) has(x, a int) bool {
	return d.low[x] <= a && a <= d.high[x] && (d.holes == nil || a >= len(d.holes[x]) || !d.holes[x][a])
}

// keepWithin removes the values of x that are not from low to high.
func (d *domains) keepWithin(x int, low, high int64) {
	low, high = max(low, int64(d.low[x])), min(high, int64(d.high[x]))
	for low <= high && !d.has(x, int(low)) {
		low++
	}
	for low <= high && !d.has(x, int(high)) {
		high--
	}
	switch {
	case low > high:
		d.wipedOut = true
	case int(low) != d.low[x] || int(high) != d.high[x]:
		d.low[x], d.high[x] = int(low), int(high)
		d.noteNarrowed(x)
	}
}

func (d *domains) remove(x, a int) {
	switch {
	case !d.has(x, a):
	case a == d.low[x]:
		d.keepWithin(x, int64(a)+1, int64(d.high[x]))
	case a == d.high[x]:
		d.keepWithin(x, int64(d.low[x]), int64(a)-1)
	case d.high[x] < mostListed:
		if d.holes == nil {
			d.holes = make([][]bool, len(d.low))
		}
		if d.holes[x] == nil {
			d.holes[x] = make([]bool, d.high[x])
		}
		d.holes[x][a] = true
		d.noteNarrowed(x)
	}
}

func (d *domains) noteNarrowed(x int) {
	if !d.isNarrowed[x] {
		d.isNarrowed[x], d.narrowed = true, append(d.narrowed, x)
	}
}
