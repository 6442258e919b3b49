// Package ownership records which rules own the hidden terms of a problem.
//
// A rule is the terms of one name. Lowering its expressions adds hidden terms, which have
// no name. Most only define a derived variable. They rule out no value of the user's
// variables, so they need no owner. The others are checks, which keep the index of an
// Element within its array. A check stands while a rule that uses it does, and has lapsed
// otherwise. What Limit, Var and terms with no name use stands for good.
package ownership

import (
	"maps"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
)

// A Need stands for the checks that an expression rests on. The zero Need is none.
type Need int

// A Check is a hidden term that keeps an index within an array.
type Check struct {
	Need     Need
	Scope    []int // the term's own, which is never empty
	Function constraint.Function
	// Lapsed takes the place of Function when no rule uses the check. It forbids no index,
	// and only gives a derived variable its value. It is nil if there is no such variable.
	Lapsed constraint.Function
}

// A Ledger is the checks of a problem, and who uses them. The zero value is empty.
type Ledger struct {
	checks  []Check
	places  map[*int]int    // among the checks, by the address of a scope
	byKey   map[string]Need // of the checks
	parts   [][]Need        // parts[n-1] is what the need n joins, all of which are below n
	uses    []use
	dropped map[string]int // by rule: how many uses there were when it was last dropped
}

type use struct {
	rule string
	need Need
}

// A Holder is embedded in wcsp.Problem. It lets [Of] reach the problem's ledger, and adds
// no exported name to that package.
type Holder struct{ held Ledger }

func (h *Holder) ledger() *Ledger { return &h.held }

// Of returns the ledger of a *wcsp.Problem. Only package wcsp may change it.
func Of(problem interface{ ledger() *Ledger }) *Ledger { return problem.ledger() }

// Clone returns a copy that can be changed apart from l.
func (l *Ledger) Clone() Ledger {
	return Ledger{
		checks: slices.Clip(l.checks), places: maps.Clone(l.places), byKey: maps.Clone(l.byKey),
		parts: slices.Clip(l.parts), uses: slices.Clip(l.uses), dropped: maps.Clone(l.dropped),
	}
}

// Add records a check, and returns its need. The key says what it forbids, and checks with
// one key stand and lapse together.
func (l *Ledger) Add(key string, scope []int, function, lapsed constraint.Function) Need {
	if l.byKey == nil {
		l.places, l.byKey = map[*int]int{}, map[string]Need{}
	}
	if l.byKey[key] == 0 {
		l.parts = append(l.parts, nil)
		l.byKey[key] = Need(len(l.parts))
	}
	l.places[&scope[0]] = len(l.checks)
	l.checks = append(l.checks, Check{l.byKey[key], scope, function, lapsed})
	return l.byKey[key]
}

// Join returns the need of an expression whose parts have these. It keeps the slice.
func (l *Ledger) Join(needs []Need) Need {
	slices.Sort(needs)
	needs = slices.Compact(needs)
	switch len(needs) {
	case 0:
		return 0
	case 1:
		return needs[0]
	}
	l.parts = append(l.parts, needs)
	return Need(len(l.parts))
}

// Use records that a rule has a need. The empty name stands for no rule, and is never dropped.
func (l *Ledger) Use(rule string, need Need) { l.uses = append(l.uses, use{rule, need}) }

// Drop forgets what a rule has used so far.
func (l *Ledger) Drop(rule string) {
	if len(l.uses) == 0 {
		return
	}
	if l.dropped == nil {
		l.dropped = map[string]int{}
	}
	l.dropped[rule] = len(l.uses)
}

// Check returns the check that a term is, if it is one. The scope must be the term's own
// slice, since it is known by its address: no two terms of a problem share one.
func (l *Ledger) Check(scope []int) (c Check, ok bool) {
	if len(scope) == 0 {
		return c, false
	}
	if i, ok := l.places[&scope[0]]; ok {
		return l.checks[i], true
	}
	return c, false
}

// Standing says for each need whether a rule still has it.
func (l *Ledger) Standing() []bool {
	standing := make([]bool, 1+len(l.parts))
	for i, u := range l.uses {
		if i >= l.dropped[u.rule] {
			standing[u.need] = true
		}
	}
	for i, parts := range slices.Backward(l.parts) {
		for _, part := range parts {
			standing[part] = standing[part] || standing[i+1]
		}
	}
	return standing
}

// Lapsed returns the checks that no rule uses any more.
func (l *Ledger) Lapsed() []Check {
	standing := l.Standing()
	return slices.DeleteFunc(slices.Clone(l.checks), func(c Check) bool { return standing[c.Need] })
}

// Owners returns a function from the scope of a term, as Check takes it, to the rules that
// own the term: it is in force while any one of them is. They are nil for a term that is
// named, is no check, has lapsed, or stands for good. The caller must not modify them.
func (l *Ledger) Owners() func(scope []int) []string {
	var rules []string
	needs := map[string][]Need{}
	for i, u := range l.uses {
		if i < l.dropped[u.rule] {
			continue
		}
		if needs[u.rule] == nil {
			rules = append(rules, u.rule)
		}
		needs[u.rule] = append(needs[u.rule], u.need)
	}
	owners, reachedBy := make([][]string, 1+len(l.parts)), make([]int, 1+len(l.parts))
	for r, rule := range rules {
		for stack := needs[rule]; len(stack) > 0; {
			need := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if reachedBy[need] == r+1 {
				continue
			}
			reachedBy[need], stack = r+1, append(stack, l.parts[need-1]...)
			if l.parts[need-1] == nil {
				owners[need] = append(owners[need], rule)
			}
		}
	}
	for need := range owners {
		if slices.Contains(owners[need], "") {
			owners[need] = nil
		}
	}
	return func(scope []int) []string {
		c, _ := l.Check(scope)
		return owners[c.Need]
	}
}
