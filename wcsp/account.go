package wcsp

import (
	"slices"
	"strings"

	"github.com/softac-go/softac/internal/constraint/accounts"
)

// An Account is what one valuation of a [Valued] problem is for: an instance, with its
// rule and subjects; a rule, with no subjects; or one subject, with no rule.
// The caller must not modify Subjects.
type Account struct {
	Rule     string
	Subjects []Subject
}

// String returns the rule and the subjects, as in "rest, nurse ann, day 3".
func (a Account) String() string {
	var words []string
	if a.Rule != "" {
		words = append(words, a.Rule)
	}
	for _, s := range a.Subjects {
		words = append(words, s.String())
	}
	return strings.Join(words, ", ")
}

// A Grouping says which costs a [Valued] problem adds up before it maps them to
// valuations. The zero value is [PerInstance].
type Grouping struct {
	byRule, bySubject bool
	kind              string
}

// PerInstance maps the cost of each [Instance] of a rule. Each bin of a [BinPacking] counts as one,
// which is about a subject of the kind "bin". [PerSubject] knows those too.
func PerInstance() Grouping { return Grouping{} }

// PerRule maps the total of each rule.
func PerRule() Grouping { return Grouping{byRule: true} }

// PerSubject maps the total of each [Subject] of one kind. An instance counts in full
// for each such subject that it is about. Those that are about none count in the totals
// of their rules. Where a variable chooses the subject, each of its values has a total.
func PerSubject(kind string) Grouping { return Grouping{true, true, kind} }

// A bookkeeper opens the accounts of a problem as its instances need them.
type bookkeeper struct {
	Grouping
	problem  *Problem
	accounts []Account
	rules    []int32 // by account: the number of its rule

	ruleNumbers map[string]int32
	ofRule      map[string]int32
	ofSubject   map[string]int32 // by name
	ofValues    map[int][]int32  // by variable
}

func newBookkeeper(p *Problem, per Grouping) *bookkeeper {
	return &bookkeeper{
		Grouping: per, problem: p, ruleNumbers: map[string]int32{"": 0},
		ofRule: map[string]int32{}, ofSubject: map[string]int32{}, ofValues: map[int][]int32{},
	}
}

// post returns where the cost of an instance goes.
func (b *bookkeeper) post(in Instance) accounts.Posting {
	posting := accounts.Posting{Terms: in.Terms}
	for _, s := range in.Subjects {
		switch x, chosen := s.Var(); {
		case !b.bySubject || s.Kind != b.kind:
		case chosen:
			posting.Chosen = append(posting.Chosen, accounts.Choice{Var: x, Accounts: b.values(x)})
		case !slices.Contains(posting.Fixed, b.subject(s.Name)):
			posting.Fixed = append(posting.Fixed, b.subject(s.Name))
		}
	}
	switch {
	case posting.Fixed != nil || posting.Chosen != nil:
	case in.Rule == "" && widthOf(b.problem.StatedTerms()[in.Terms[0]].Function) == 0: // such as a definition
	case b.byRule:
		posting.Fixed = []int32{b.shared(b.ofRule, in.Rule, Account{Rule: in.Rule})}
	default:
		posting.Fixed = []int32{b.open(Account{in.Rule, in.Subjects})}
	}
	return posting
}

func (b *bookkeeper) subject(name string) int32 {
	return b.shared(b.ofSubject, name, Account{Subjects: []Subject{{Kind: b.kind, Name: name}}})
}

// values returns the account of the subject that each value of x names.
func (b *bookkeeper) values(x int) []int32 {
	for a := len(b.ofValues[x]); a < b.problem.Size(x); a++ {
		b.ofValues[x] = append(b.ofValues[x], b.subject(b.problem.ValueName(x, a)))
	}
	return b.ofValues[x]
}

// shared returns the account that is known by a name, and opens it if there is none.
func (b *bookkeeper) shared(known map[string]int32, name string, a Account) int32 {
	if _, ok := known[name]; !ok {
		known[name] = b.open(a)
	}
	return known[name]
}

func (b *bookkeeper) open(a Account) int32 {
	if _, ok := b.ruleNumbers[a.Rule]; !ok {
		b.ruleNumbers[a.Rule] = int32(len(b.ruleNumbers))
	}
	b.accounts, b.rules = append(b.accounts, a), append(b.rules, b.ruleNumbers[a.Rule])
	return int32(len(b.accounts) - 1)
}
