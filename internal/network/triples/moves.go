package triples

import (
	"math"
	"slices"
)

// view returns, for a pair and one of its variables, the other one and the distances in
// the costs between the values of each.
func (r *Relaxation) view(p *pair, x int) (other, toOwn, toOther int) {
	if x == p.x {
		return p.y, len(r.unary[p.y]), 1
	}
	return p.x, 1, len(r.unary[p.y])
}

// leastWith returns the least cost of a pair with each value of x, in scratch space.
func (r *Relaxation) leastWith(p *pair, x int) []int64 {
	other, toOwn, toOther := r.view(p, x)
	rows := r.scratch(0, len(r.unary[x]))
	for _, a := range r.live[x] {
		for _, b := range r.live[other] {
			rows[a] = min(rows[a], p.costs[a*toOwn+b*toOther])
		}
	}
	return rows
}

// scratch returns one of three vectors, filled with the greatest number.
func (r *Relaxation) scratch(k, size int) []int64 {
	r.least[k] = slices.Grow(r.least[k][:0], size)[:size]
	for i := range r.least[k] {
		r.least[k][i] = math.MaxInt64
	}
	return r.least[k]
}

// watch stops the relaxation if a cost has grown too large.
func (r *Relaxation) watch(c int64) { r.stopped = r.stopped || c > mostCost || c < -mostCost }

// extend moves amounts from the values of x to one of its pairs.
func (r *Relaxation) extend(p *pair, x int, amounts []int64, sign int64) {
	other, toOwn, toOther := r.view(p, x)
	for _, a := range r.live[x] {
		amount := sign * amounts[a]
		r.unary[x][a] -= amount
		for b := range r.unary[other] {
			c := &p.costs[a*toOwn+b*toOther]
			*c += amount
			r.watch(*c)
		}
	}
}

// balance has x gather all that it can from its pairs, and share that out evenly.
func (r *Relaxation) balance(x int) {
	effort := 20
	for _, p := range r.incidence[x] {
		r.extend(p, x, r.leastWith(p, x), -1)
		effort += 40 + 4*len(p.costs)
	}
	shares, least := r.scratch(1, len(r.unary[x])), leastOf(r.unary[x], r.live[x])
	for _, a := range r.live[x] {
		shares[a] = min(r.unary[x][a]-least, r.top) / int64(max(1, len(r.incidence[x])))
	}
	for _, p := range r.incidence[x] {
		r.extend(p, x, shares, 1)
	}
	for _, a := range r.live[x] {
		r.watch(r.unary[x][a] >> 2)
	}
	r.spend(effort)
}

// share has a triple take all from its pairs, and give each a third of its least costs.
func (r *Relaxation) share(t *triple) {
	var sums [3][]int64
	for k, p := range t.pairs {
		sums[k] = r.scratch(k, len(p.costs))
		for i, c := range p.costs {
			t.taken[k][i] += c
		}
	}
	tuples := r.leastSums(t, t.taken, sums)
	for k, p := range t.pairs {
		for i, sum := range sums[k] {
			if sum != math.MaxInt64 { // it has remaining values
				p.costs[i] = (min(sum, 3*r.top)+3*8*mostCost)/3 - 8*mostCost // rounded down
			}
			t.taken[k][i] -= p.costs[i]
			r.watch(p.costs[i])
			r.watch(t.taken[k][i])
		}
	}
	r.spend(100 + 2*tuples + 6*(len(sums[0])+len(sums[1])+len(sums[2])))
}

// leastSums lowers each entry of sums to the least that a tuple with it costs, in a
// triple's table and the three parts. It returns the number of tuples.
func (r *Relaxation) leastSums(t *triple, parts, sums [3][]int64) int {
	ys, zs := len(r.unary[t.y]), len(r.unary[t.z])
	for _, a := range r.live[t.x] {
		xz, leastXZ := parts[1][a*zs:][:zs], sums[1][a*zs:][:zs]
		for _, b := range r.live[t.y] {
			xy, yz, leastYZ, least := parts[0][a*ys+b], parts[2][b*zs:][:zs], sums[2][b*zs:][:zs], int64(math.MaxInt64)
			for _, c := range r.live[t.z] {
				sum := xy + xz[c] + yz[c]
				if t.table != nil {
					sum += t.table[(a*ys+b)*zs+c]
				}
				least, leastXZ[c], leastYZ[c] = min(least, sum), min(leastXZ[c], sum), min(leastYZ[c], sum)
			}
			sums[0][a*ys+b] = least
		}
	}
	return len(r.live[t.x]) * len(r.live[t.y]) * len(r.live[t.z])
}
