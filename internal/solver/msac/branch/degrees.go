package branch

// A choice compares all the unassigned variables if there are at most wide, and
// otherwise narrow of them, which keeps a dive through a very large problem
// linear. It looks into mostTies ties at most.
const wide, narrow, mostTies = 2048, 64, 32

// degrees keeps the weighted degree of each variable (Boussemart et al. 2004):
// the sum, over its functions with another unassigned variable, of one more
// than the failures that the function caused. It learns of assignments lazily,
// as it looks for a variable.
type degrees struct {
	scopes    [][]int
	functions [][]int32 // by variable
	weight    []int64   // by function
	open      []int32   // by function: its variables not known to be assigned
	degree    []int64
	order     []int // the variables; the first assigned are known to be so
	assigned  int
	first     int // every variable before this one is assigned
	marks     [][2]int
}

func newDegrees(n int, scopes [][]int) degrees {
	d := degrees{
		scopes: scopes, functions: make([][]int32, n), weight: make([]int64, len(scopes)),
		open: make([]int32, len(scopes)), degree: make([]int64, n), order: make([]int, n),
	}
	total := 0
	for f, scope := range scopes {
		d.weight[f], d.open[f] = 1, int32(len(scope))
		total += len(scope)
		for _, x := range scope {
			d.degree[x]++
		}
	}
	slab := make([]int32, total)
	for x, count := range d.degree {
		d.order[x], d.functions[x], slab = x, slab[:0:count], slab[count:]
	}
	for f, scope := range scopes {
		for _, x := range scope {
			d.functions[x] = append(d.functions[x], int32(f))
		}
	}
	return d
}

func (d *degrees) mark() { d.marks = append(d.marks, [2]int{d.assigned, d.first}) }

func (d *degrees) backjump() {
	m := d.marks[len(d.marks)-1]
	d.marks, d.first = d.marks[:len(d.marks)-1], m[1]
	for d.assigned > m[0] {
		d.assigned--
		for _, f := range d.functions[d.order[d.assigned]] {
			if d.open[f]++; d.open[f] == 2 {
				d.credit(int(f), d.weight[f])
			}
		}
	}
}

func (d *degrees) credit(f int, amount int64) {
	for _, x := range d.scopes[f] {
		d.degree[x] += amount
	}
}

func (d *degrees) bump(f int, amount int64) {
	if d.weight[f] += amount; d.open[f] >= 2 {
		d.credit(f, amount)
	}
}

// candidates notes new assignments, and returns the unassigned variables, or a
// window of them.
func (d *degrees) candidates(domains Domains) []int {
	end, window := d.assigned, wide
	if len(d.order)-d.assigned > wide {
		window = narrow
	}
	for ; end < len(d.order) && end-d.assigned < window; end++ {
		x := d.order[end]
		if domains.Remaining(x) > 1 {
			continue
		}
		d.order[end], d.order[d.assigned] = d.order[d.assigned], x
		d.assigned++
		for _, f := range d.functions[x] {
			if d.open[f]--; d.open[f] == 1 {
				d.credit(int(f), -d.weight[f])
			}
		}
	}
	return d.order[d.assigned:end]
}

// mostConstrained returns the variable with the least ratio of values to
// weighted degree, or -1 if all are assigned.
func (d *degrees) mostConstrained(domains Domains, urgency func(int) float64) int {
	best, bestSize, bestDegree, bestUrgency := -1, int64(1), int64(-1), -1.0
	ties := 0
	for _, x := range d.candidates(domains) {
		size, degree := int64(domains.Remaining(x)), d.degree[x]+1
		lead, tie := degree*bestSize-bestDegree*size, -1.0
		if lead == 0 && urgency != nil && ties < mostTies {
			ties++
			if bestUrgency < 0 {
				bestUrgency = urgency(best)
			}
			tie = urgency(x)
		}
		if lead > 0 || lead == 0 && (tie > bestUrgency || tie == bestUrgency && x < best) {
			best, bestSize, bestDegree, bestUrgency = x, size, degree, tie
		}
	}
	return best
}

// firstOpen returns the first unassigned variable, or -1.
func (d *degrees) firstOpen(domains Domains) int {
	for ; d.first < len(d.order); d.first++ {
		if domains.Remaining(d.first) > 1 {
			return d.first
		}
	}
	return -1
}
