package valued

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/base/sparse"
	"github.com/softac-go/softac/internal/delta"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/network/generic"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/semiring"
)

const (
	// An offer has the whole problem evaluated, so a Judge lets offerEvery times that effort pass between two.
	offerEvery = 16
	// In a partial order, it draws new weights after so many trials for each decision.
	trialsPerHeading = 1 << 10
)

// A Judge is the Metropolis rule for a structure that has no numbers, only Combine and Compare.
//
// Local search draws an allowance, in the units of the costs. The judge forgives that much of what
// a move adds to the totals of accounts, and accepts the move if the accounts that it changes are then
// no worse together than they were. For a sum, that is just the usual rule. A negative allowance is
// taken from what the move saves. Ties go by the sum of the costs. Valuations of which neither is
// better go by a sum with a random weight for each rule, which heads for one part of a front at a time.
type Judge[V any] struct {
	*ledger[V] // of the committed values
	run        *run.Run[V]
	host       solver.Host
	ranker     semiring.Ranker[V] // nil unless the run goes by rank
	state      *delta.State
	items      *delta.Itemizer

	before, after []entry // the accounts that the trial changes
	places        []int32 // by account: 1 + its index there, or 0

	random  *rand.Rand
	weights []float64 // by rule; nil until they are needed
	trials  int       // left under those weights

	// The best solution that has yet to be offered.
	pending    bool
	best       []int
	bestValue  V
	unsaved    sparse.Set // the variables whose values may differ from best
	unreported int        // the effort since the last offer
	offerSize  int
}

// NewJudge returns a local.Judge, which offers its solutions to the host.
func NewJudge[V any](r *run.Run[V], m *generic.Model[V], host solver.Host, seed uint64) *Judge[V] {
	j := &Judge[V]{
		ledger: newLedger(m, nil), run: r, host: host, places: make([]int32, len(m.Rules)), random: rand.New(rand.NewPCG(seed, 4)),
		best: make([]int, len(m.Sizes)), unsaved: sparse.NewSet(len(m.Sizes)), offerSize: EffortOfOffer(m.Model),
	}
	if !r.Order().Partial {
		j.ranker, _ = m.Order.(semiring.Ranker[V])
	}
	return j
}

// EffortOfOffer returns about that of evaluating an assignment on the problem of a model.
func EffortOfOffer(m *model.Model) (effort int) {
	for i := range m.Constraints {
		effort += 100 + 20*len(m.Constraints[i].Scope)
	}
	return effort
}

// Start implements local.Judge.
func (j *Judge[V]) Start(s *delta.State) {
	j.state, j.items = s, delta.NewItemizer(s, j.Model.Model)
	for i, outcome := range j.items.Outcomes {
		if account := j.Constraints[i].Term; account != model.NoTerm {
			j.set(int(account), j.totals[account]+outcome.Cost)
		}
	}
	copy(j.best, s.Committed)
	j.record()
}

// collect lists the accounts that the trial changes.
func (j *Judge[V]) collect() {
	j.before, j.after = j.before[:0], j.after[:0]
	for _, change := range j.items.Changes() {
		account, rise := j.Constraints[change.Constraint].Term, change.Cost-j.items.Outcomes[change.Constraint].Cost
		if account == model.NoTerm || rise == 0 {
			continue
		}
		if j.places[account] == 0 {
			old := entry{int(account), j.totals[account]}
			j.before, j.after = append(j.before, old), append(j.after, old)
			j.places[account] = int32(len(j.after))
		}
		j.after[j.places[account]-1].total += rise
	}
	for _, e := range j.after {
		j.places[e.account] = 0
	}
	j.state.Work += 10 + 10*len(j.after)
}

// Accepts implements local.Judge.
func (j *Judge[V]) Accepts(allowance float64) bool {
	j.collect()
	rose, fell := j.forgive(model.Cost(math.Floor(max(-0x1p60, min(allowance, 0x1p60)))))
	byCost := float64(j.state.ExtraCost) <= allowance
	if !rose || !fell { // valuations are monotone, so the totals tell
		return !rose && (fell || byCost)
	}
	verdict, ordered := j.compare()
	j.state.Work, j.effort = j.state.Work+j.effort, 0
	switch {
	case !ordered:
		return j.heads()
	case verdict == 0:
		return byCost
	}
	return verdict < 0
}

// forgive takes an allowance off the rises of the trial, or a negative one off its falls. It reports
// which of those are left.
func (j *Judge[V]) forgive(allowance model.Cost) (rose, fell bool) {
	for i := range j.after {
		rise := j.after[i].total - j.before[i].total
		forgiven := max(min(rise, 0), min(allowance, max(rise, 0)))
		j.after[i].total -= forgiven
		allowance -= forgiven
		rose, fell = rose || rise > forgiven, fell || rise < forgiven
	}
	return rose, fell
}

// compare is negative if the trial is better than the committed values, and positive if it is worse.
func (j *Judge[V]) compare() (verdict int, ordered bool) {
	if j.ranker != nil {
		committed := j.value()
		return j.ranker.Rank(j.valueWith(j.after), committed), true
	}
	trial, committed := j.valueOf(j.after), j.valueOf(j.before)
	switch {
	case j.Order.Better(trial, committed):
		return -1, true
	case j.Order.Better(committed, trial):
		return 1, true
	}
	return 0, j.Order.Equal(trial, committed)
}

// heads reports whether the trial is no worse under the present weights.
func (j *Judge[V]) heads() bool {
	j.trials--
	if j.trials < 0 {
		j.drawWeights()
	}
	sum := 0.0
	for i, e := range j.after {
		sum += j.weights[j.Rules[e.account]] * float64(e.total-j.before[i].total)
	}
	return sum <= 0
}

func (j *Judge[V]) drawWeights() {
	if j.weights == nil {
		j.weights = make([]float64, 1+slices.Max(j.Rules))
	}
	for rule := range j.weights {
		j.weights[rule] = math.Exp(2 * j.random.NormFloat64())
	}
	j.trials = trialsPerHeading * len(j.state.Decisions)
	j.state.Work += 30 * len(j.weights)
}

// Commit implements local.Judge.
func (j *Judge[V]) Commit() {
	j.collect()
	wasFeasible, fell := j.state.Feasible(), false
	for i, e := range j.after {
		j.set(e.account, e.total)
		fell = fell || e.total < j.before[i].total
	}
	for _, x := range j.state.Changed {
		j.unsaved.Put(int(x), true)
	}
	j.items.Commit()
	if fell || !wasFeasible {
		j.record()
	}
}

// record notes the committed values if they are a new solution, and better than the one that is pending.
func (j *Judge[V]) record() {
	if !j.state.Feasible() {
		return
	}
	value := j.value()
	j.state.Work, j.effort = j.state.Work+j.effort+effortOfValuation, 0
	if !j.run.Admits(value) || j.pending && j.run.Order().AsGood(j.bestValue, value) {
		return
	}
	if j.pending && !j.run.Order().AsGood(value, j.bestValue) { // a front has room for both
		j.Offer()
	}
	for _, x := range j.unsaved.Members {
		j.best[x] = j.state.Committed[x]
	}
	j.state.Work += 2 * len(j.unsaved.Members)
	j.unsaved.Clear()
	j.pending, j.bestValue = true, value
}

// OfferIfDue is told of the effort that is spent, and calls Offer now and then.
func (j *Judge[V]) OfferIfDue(effort int) {
	j.unreported = min(j.unreported+effort, math.MaxInt/2)
	if j.unreported/offerEvery >= j.offerSize || !j.host.Solved() {
		j.Offer()
	}
}

// Offer offers the solution that is pending, if there is one.
func (j *Judge[V]) Offer() {
	if j.pending {
		j.pending, j.unreported = false, 0
		j.host.Offer(j.best)
	}
}
