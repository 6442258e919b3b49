package reduce

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/bitset"
	"github.com/softac-go/softac/internal/base/parallel"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/wcsp"
)

// rivals is how many of a variable's most promising values the others are
// compared with.
const rivals = 2

// A judge compares the values of one variable at a time.
type judge struct {
	n      *network.Network
	top    wcsp.Cost
	loss   []wcsp.Cost // by value: the most that replacing it by the rival can lose
	worst  []wcsp.Cost // the same, in one table
	score  []float64
	values []int // those not yet found dominated
}

// Dominate removes each value that another can always replace at no loss, by
// Goldstein's rule of dead-end elimination. Where that would be fewer than one
// value in so many, it leaves the network as it is. It returns how many went.
func (r *Reduction) Dominate(oneIn int) int {
	n := r.Network
	kept, incidence := make([]bitset.Set, len(n.Unary)), n.Incidence()
	var effort int64
	for _, f := range n.Factors {
		effort += int64(rivals * len(f.Scope) * len(f.Dense()))
	}
	parallel.For(r.ctx, len(kept), effort, func(_ int, variables iter.Seq[int]) {
		j := judge{n: n, top: n.Top - n.Constant}
		for x := range variables {
			if !r.frozen[x] && r.ctx.Err() == nil {
				kept[x] = j.undominated(x, incidence[x])
			}
		}
	})
	removed, total := 0, 0
	for x, costs := range n.Unary {
		if total += len(costs); kept[x] != nil {
			removed += len(costs) - kept[x].Count()
		}
	}
	if removed == 0 || removed < total/oneIn {
		return 0
	}
	r.Restrict(func(x, a int) bool { return kept[x] == nil || kept[x].Has(a) })
	return removed
}

// undominated returns the values of x that are to stay, or nil if all are.
func (j *judge) undominated(x int, factors []int) bitset.Set {
	if slices.ContainsFunc(factors, func(i int) bool { return j.n.Factors[i].Dense() == nil }) {
		return nil
	}
	size := len(j.n.Unary[x])
	if j.sift(x, factors); len(j.values) == size {
		return nil
	}
	kept := bitset.New(size)
	for _, a := range j.values {
		kept.Add(a)
	}
	return kept
}

// sift leaves in j.values the values of x that no rival dominates.
func (j *judge) sift(x int, factors []int) {
	unary := j.n.Unary[x]
	j.rank(x, factors)
	j.loss, j.worst = slices.Grow(j.loss[:0], len(unary))[:len(unary)], slices.Grow(j.worst[:0], len(unary))[:len(unary)]
	for k := 0; k < rivals && len(j.values) > 1; k++ {
		rival := slices.MinFunc(j.values, func(a, b int) int { return cmp.Compare(j.score[a], j.score[b]) })
		j.score[rival] = math.Inf(1) // it has had its turn
		for _, b := range j.values {
			j.loss[b] = min(unary[rival], j.top) - min(unary[b], j.top)
		}
		for _, i := range factors {
			j.compare(x, rival, j.n.Factors[i])
		}
		j.values = slices.DeleteFunc(j.values, func(b int) bool {
			return b != rival && (unary[b] >= j.top || unary[rival] < j.top && j.loss[b] <= 0)
		})
	}
}

// rank scores each value by its unary cost plus its mean cost in each table.
func (j *judge) rank(x int, factors []int) {
	j.values, j.score = j.values[:0], j.score[:0]
	for a, c := range j.n.Unary[x] {
		j.values, j.score = append(j.values, a), append(j.score, float64(min(c, j.top)))
	}
	for _, i := range factors {
		costs, run := j.n.Factors[i].Dense(), j.run(x, j.n.Factors[i])
		step := len(j.score) * run
		// A sample of the table is enough for a guess.
		skip := 1 + len(costs)/len(j.score)/16
		weight := float64(len(j.score)*skip) / float64(len(costs))
		for t := 0; t < len(costs)/len(j.score); t += skip {
			start := t/run*step + t%run
			for a := range j.score {
				j.score[a] += weight * float64(min(costs[start+a*run], j.top))
			}
		}
	}
}

// run returns the distance in a table between consecutive values of x.
func (j *judge) run(x int, f network.Factor) int {
	run := 1
	for _, y := range f.Scope[slices.Index(f.Scope, x)+1:] {
		run *= len(j.n.Unary[y])
	}
	return run
}

// Losses are kept within these, so that they can be summed. never is so far
// above any gain that it stays positive.
const never, always = 1 << 61, -wcsp.MaxTotal

// compare adds to each value's loss the most that the rival costs more in one
// table, over the tuples that the value allows.
func (j *judge) compare(x, rival int, f network.Factor) {
	costs, run := f.Dense(), j.run(x, f)
	for _, b := range j.values {
		j.worst[b] = always
	}
	for block := range slices.Chunk(costs, run*len(j.loss)) {
		for i, own := range block[rival*run:][:run] {
			if own >= j.top {
				own = never
			}
			for _, b := range j.values {
				if c := block[b*run+i]; c < j.top {
					j.worst[b] = max(j.worst[b], own-c)
				}
			}
		}
	}
	for _, b := range j.values {
		if j.loss[b] < never/2 {
			j.loss[b] = max(j.loss[b]+j.worst[b], always)
		}
	}
}
