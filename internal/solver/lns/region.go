package lns

import (
	"math/rand/v2"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
)

// A Region is the free variables of a neighbourhood. Its size counts only the decisions among them.
type Region struct {
	Free   []int
	IsFree []bool
	// Effort is that of choosing, which is yet to be spent.
	Effort int

	model       *model.Model
	uses        *model.Uses
	definitions *model.Definitions
	feeds       [][]int32 // by variable: those that are derived from it; nil if none is derived
	decisions   []int
	host        solver.Host
	random      *rand.Rand

	centre []int
	room   int   // for more decisions
	values []int // scratch
}

// NewSearch returns a search with no arms yet, or nil if the model has no decisions or the run is over.
func NewSearch(m *model.Model, host solver.Host, random *rand.Rand) *Search {
	r := &Region{model: m, IsFree: make([]bool, len(m.Sizes)), host: host, random: random}
	if !halt.Run(host.Over, r.index) || len(r.decisions) == 0 {
		return nil
	}
	return &Search{Region: r}
}

func (r *Region) index(watch *halt.Watch) {
	r.uses, r.definitions = r.model.Uses(watch), r.model.Definitions(watch)
	for x := range r.model.Sizes {
		if r.definitions.Of(x) == nil {
			r.decisions = append(r.decisions, x)
		}
	}
	if len(r.decisions) < len(r.model.Sizes) {
		r.feeds = make([][]int32, len(r.model.Sizes))
	}
	for _, d := range r.definitions.List {
		watch.Count(len(d.Inputs))
		for _, x := range d.Inputs {
			r.feeds[x] = append(r.feeds[x], int32(d.Var))
		}
	}
	// The items feed the first of their loads, and each load the next, which takes items plus bins.
	for i, d := range r.definitions.Loads {
		inputs := d.Inputs
		if i > 0 && &r.definitions.Loads[i-1].Inputs[0] == &inputs[0] {
			inputs = []int{r.definitions.Loads[i-1].Var}
		}
		watch.Count(len(inputs))
		for _, x := range inputs {
			r.feeds[x] = append(r.feeds[x], int32(d.Var))
		}
	}
	r.Effort += 20 * int(r.model.Features(watch).Positions)
}

// Decisions returns how many the model has.
func (r *Region) Decisions() int { return len(r.decisions) }

// Choose has a selector free so many decisions of a centre, and frees all that is derived from them.
func (r *Region) Choose(selector Selector, size int, centre []int) {
	for _, x := range r.Free {
		r.IsFree[x] = false
	}
	r.Free, r.centre, r.room = r.Free[:0], centre, min(size, len(r.decisions))
	selector(r)
	for i := 0; i < len(r.Free) && r.feeds != nil; i++ {
		for _, y := range r.feeds[r.Free[i]] {
			r.add(int(y))
		}
	}
}

// add frees a variable, whether or not there is room.
func (r *Region) add(x int) {
	r.Effort += 10
	if r.IsFree[x] {
		return
	}
	r.IsFree[x], r.Free = true, append(r.Free, x)
	if r.definitions.Of(x) == nil {
		r.room--
	}
}

// addSome frees up to so many of some variables that lie together, while there is room.
func (r *Region) addSome(variables []int, count int) {
	count = min(count, len(variables))
	for _, x := range variables[r.random.IntN(len(variables)-count+1):][:count] {
		if r.room > 0 {
			r.add(x)
		}
	}
}

func (r *Region) anyDecision() int { return r.decisions[r.random.IntN(len(r.decisions))] }

// grow fills the room breadth-first, with the neighbours of the variables that are free.
// Where those run out, it goes on from any decision.
func (r *Region) grow() {
	// Of a long scope, only a few variables count as neighbours.
	const fewNeighbours = 4
	for next, tries := 0, 64+16*r.room; r.room > 0 && tries > 0; tries-- {
		if next == len(r.Free) {
			r.add(r.anyDecision())
			continue
		}
		uses := r.uses.Of(r.Free[next])
		next++
		if len(uses) == 0 {
			continue
		}
		stride := coprime(len(uses), r.random)
		for i, at := 0, r.random.IntN(len(uses)); i < len(uses) && r.room > 0; i, at = i+1, (at+stride)%len(uses) {
			r.addSome(r.model.Constraints[uses[at]].Scope, fewNeighbours)
			r.Effort += 30
		}
	}
}

// coprime returns a random stride that visits each of n places once.
func coprime(n int, random *rand.Rand) int {
	stride := 1 + random.IntN(n)
	for arith.GCD(int64(stride), int64(n)) != 1 {
		stride++
	}
	return stride
}
