package wcsp

import (
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/ownership"
	"github.com/softac-go/softac/internal/constraint/rulebook"
)

// holder is the unexported name under which a Problem embeds the ledger of its hidden terms.
type holder = ownership.Holder

func (p *Problem) hidden() *ownership.Ledger { return ownership.Of(&p.holder) }

// bookHolder is the same for what it knows of its rules.
type bookHolder = rulebook.Holder

func (p *Problem) book() *rulebook.Book { return rulebook.Of(&p.bookHolder) }

// forRule returns a lowering whose hidden terms belong to the rule with the name.
func (p *Problem) forRule(name string) lowering { return lowering{Problem: p, term: name, owner: name} }

// forVariable returns a lowering whose hidden terms belong to no rule.
func (p *Problem) forVariable(name string) lowering { return lowering{Problem: p, term: name} }

// use records that what is being lowered rests on the checks of a need.
func (l lowering) use(need ownership.Need) {
	if need == 0 {
		return
	}
	if l.view.hasLapsed(need) {
		l.outdate()
	}
	if l.needs != nil {
		*l.needs = append(*l.needs, need)
	} else {
		l.hidden().Use(l.owner, need)
	}
}

// needOf calls lower, and returns all that it used as one need, which is yet to be used.
func (l lowering) needOf(lower func(l lowering)) ownership.Need {
	l.needs = new([]ownership.Need)
	lower(l)
	return l.hidden().Join(*l.needs)
}

// check records that the last term keeps an index within an array of some length. If lapsed
// is not nil, it takes the term's place once no rule uses that.
func (l lowering) check(index constraint.Form, length int, lapsed constraint.Function) ownership.Need {
	t := l.terms[len(l.terms)-1]
	return l.hidden().Add(string(constraint.Record{}.Form(index).Ints(length)), t.Scope, t.Function, lapsed)
}

// canMiss reports whether an index can fall outside an array of some length.
func (l lowering) canMiss(index constraint.Form, length int) bool {
	s := index.Span(l.Size)
	return s.Low < 0 || s.High >= int64(length)
}
