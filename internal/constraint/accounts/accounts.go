// Package accounts says where the costs of a valued problem go. An account is a total of
// some instances' costs, which is mapped to a valuation as a whole. The package lets the
// rest of this module read that, with no exported name in package wcsp.
package accounts

import "slices"

// A Book has the accounts of one problem. It never changes.
type Book[V any] struct {
	// Postings has one entry for each instance.
	Postings []Posting
	// Rules numbers the rule of each account. Accounts of subjects have 0.
	Rules []int32
	// Least and Most bound the finite totals of each account.
	Least, Most []int64
	// Value maps an account's total, in the problem's own direction, to its valuation.
	Value func(account int, total int64) V
}

// A Posting adds the cost of one instance to some accounts: once to each, however often it is named.
type Posting struct {
	Terms  []int
	Fixed  []int32 // distinct
	Chosen []Choice
}

// A Choice is an account that depends on a variable.
type Choice struct {
	Var      int
	Accounts []int32 // by value
}

// In appends the distinct accounts that a posting goes to under an assignment to an empty list.
func (p *Posting) In(list []int32, assignment []int) []int32 {
	list = append(list, p.Fixed...)
	for _, c := range p.Chosen {
		if account := c.Accounts[assignment[c.Var]]; !slices.Contains(list, account) {
			list = append(list, account)
		}
	}
	return list
}

// A Holder is embedded in wcsp.Valued, so that [Of] can reach its book.
type Holder[V any] struct{ kept Book[V] }

func (h *Holder[V]) heldBook() *Book[V] { return &h.kept }

// Of returns the book of a *wcsp.Valued. Only the code that builds that may change it.
func Of[V any](valued interface{ heldBook() *Book[V] }) *Book[V] { return valued.heldBook() }
