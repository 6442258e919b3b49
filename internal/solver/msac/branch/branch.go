// Package branch chooses the next decision of a search, for any kind of space.
package branch

import (
	"cmp"
	"fmt"
	"math/rand/v2"

	"github.com/softac-go/softac/internal/run"
)

// Domains is the values that a space has left.
type Domains interface {
	NumVariables() int
	Size(x int) int      // how many x had at first
	Remaining(x int) int // how many it has now
	Has(x, a int) bool
}

// A ValueOrder says which value to try first.
type ValueOrder int

// The value orders.
const (
	LastSolution ValueOrder = iota // the value in the best solution, else as Cheapest
	Cheapest                       // the value that the space thinks best
	Random
)

// DefaultSplit is the domain size above which halving beats trying values, if
// values that are near in order cost about the same.
const DefaultSplit = 10

// Config holds the choices of a user.
type Config struct {
	Lexicographic bool // else dom/wdeg with last conflict
	Values        ValueOrder
	SplitAbove    int // a variable with more values is halved instead of assigned; 0 for DefaultSplit
	Seed          uint64
}

// Advice is what only the space knows, and a user's own orders.
type Advice struct {
	Best        func(x int) int     // the most promising value of x
	Urgency     func(x int) float64 // breaks ties between variables, greatest first; may be nil
	ChooseVar   func() int          // overrides the variable order; may be nil
	ChooseValue func(x int) int     // overrides the value order; may be nil
}

// A Brancher chooses decisions for one space, which must call Mark, Backjump
// and Conflict as it goes.
type Brancher struct {
	domains  Domains
	config   Config
	advice   Advice
	degrees  degrees
	failures []int64 // by function: those that this brancher has seen it cause
	random   *rand.Rand
	blamed   int // the variable of the latest failed decision, or -1

	// Guide is the best solution so far, in the space's variables, or nil. A
	// negative value in it is none.
	Guide []int
}

// New returns a brancher for a space whose functions have these scopes.
func New(domains Domains, scopes [][]int, config Config, advice Advice) *Brancher {
	b := &Brancher{domains: domains, config: config, advice: advice, failures: make([]int64, len(scopes)), blamed: -1}
	b.degrees = newDegrees(domains.NumVariables(), scopes)
	if config.Values == Random {
		b.random = rand.New(rand.NewPCG(config.Seed, 0))
	}
	return b
}

// Mark notes that the space has marked its state.
func (b *Brancher) Mark() { b.degrees.mark() }

// Backjump notes that the space has restored its latest mark.
func (b *Brancher) Backjump() { b.degrees.backjump() }

// Conflict notes that a decision on x has failed, by the fault of function f.
// Either may be -1.
func (b *Brancher) Conflict(x, f int) {
	b.blamed = x
	if f >= 0 {
		b.degrees.bump(f, 1)
		b.failures[f]++
	}
}

// Share has branchers of one problem learn from each other's failures. None of
// them may be in use.
func Share(branchers []*Brancher) {
	for f := range branchers[0].failures {
		weight := int64(1)
		for _, b := range branchers {
			weight += b.failures[f]
		}
		for _, b := range branchers {
			b.degrees.bump(f, weight-b.degrees.weight[f])
		}
	}
}

// Next returns the next decision, or false if every variable is assigned. It
// fails only if a user's order makes a choice that is not open.
func (b *Brancher) Next() (d run.Decision, ok bool, err error) {
	x, err := b.variable()
	if x < 0 || err != nil {
		return d, false, err
	}
	a, err := b.value(x)
	if err != nil {
		return d, false, err
	}
	if remaining := b.domains.Remaining(x); remaining > max(2, cmp.Or(b.config.SplitAbove, DefaultSplit)) {
		d = run.Decision{Var: x, Value: b.nth(x, (remaining-1)/2), Op: run.AtMost}
		if !d.Allows(a) {
			d = d.Negated()
		}
		return d, true, nil
	}
	return run.Decision{Var: x, Value: a, Op: run.Equal}, true, nil
}

func (b *Brancher) variable() (int, error) {
	if b.advice.ChooseVar == nil && !b.config.Lexicographic {
		if b.blamed >= 0 && b.domains.Remaining(b.blamed) > 1 {
			return b.blamed, nil
		}
		b.blamed = -1
		return b.degrees.mostConstrained(b.domains, b.advice.Urgency), nil
	}
	x := b.degrees.firstOpen(b.domains)
	if x < 0 || b.advice.ChooseVar == nil {
		return x, nil
	}
	x = b.advice.ChooseVar()
	if x < 0 || x >= b.domains.NumVariables() || b.domains.Remaining(x) < 2 {
		return -1, fmt.Errorf("search: ChooseVar returned %d, which is not an unassigned variable", x)
	}
	return x, nil
}

func (b *Brancher) value(x int) (int, error) {
	switch {
	case b.advice.ChooseValue != nil:
		a := b.advice.ChooseValue(x)
		if a < 0 || a >= b.domains.Size(x) || !b.domains.Has(x, a) {
			return -1, fmt.Errorf("search: ChooseValue returned %d, which is not a remaining value of variable %d", a, x)
		}
		return a, nil
	case b.config.Values == Random:
		return b.nth(x, b.random.IntN(b.domains.Remaining(x))), nil
	case b.config.Values == LastSolution && b.Guide != nil && b.Guide[x] >= 0 && b.domains.Has(x, b.Guide[x]):
		return b.Guide[x], nil
	}
	return b.advice.Best(x), nil
}

// nth returns the remaining value of x that has n others before it.
func (b *Brancher) nth(x, n int) int {
	for a := 0; ; a++ {
		if b.domains.Has(x, a) {
			if n--; n < 0 {
				return a
			}
		}
	}
}
