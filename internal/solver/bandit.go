package solver

// A Bandit shares effort between a solver's methods: a third of it evenly, and the
// rest by what each has yielded of late for its effort.
type Bandit struct {
	arms  []arm
	round float64 // the effort that is dealt out at a time
}

type arm struct{ credit, spent, yield float64 }

// NewBandit returns one for so many methods, of which one use takes about some effort.
func NewBandit(methods, effort int) Bandit { return Bandit{make([]arm, methods), float64(effort)} }

// Next returns the method to use.
func (b *Bandit) Next() int {
	const even, memory = 0.5, 0.99
	for {
		total := 0.0
		for i, a := range b.arms {
			if a.credit > 0 {
				return i
			}
			total += b.rate(a)
		}
		for i := range b.arms {
			a := &b.arms[i]
			a.credit += b.round * (even/float64(len(b.arms)) + b.rate(*a)/total)
			a.spent, a.yield = a.spent*memory, a.yield*memory
		}
	}
}

func (b *Bandit) rate(a arm) float64 { return (a.yield + 0.1) / (a.spent + b.round) }

// Report says what a use of a method took and gave.
func (b *Bandit) Report(method int, effort int64, yield float64) {
	a := &b.arms[method]
	a.credit, a.spent, a.yield = a.credit-float64(max(effort, 1)), a.spent+float64(effort), a.yield+yield
}
