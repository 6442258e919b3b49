package format

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/softac-go/softac/internal/origin"
	"github.com/softac-go/softac/internal/text"
	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/wcsp"
)

// A builder is what every reader works with: the text, and the problem that
// it grows within the limits. Mistakes in the problem become failures of the
// scanner, and so get a line.
type builder struct {
	*scan.Scanner
	settings
	tables
	problem   *wcsp.Problem
	variables int64 // so far
	values    int64 // in all domains so far
	numbers   int64 // kept by the functions that are not listed in full

	isRange map[int]bool // the variables whose values are not listed
	record  origin.Record

	held    backlog
	guessed bool // only the content told the format

	scope, sizes []int // of the function being read
}

func newBuilder(s settings) *builder {
	return &builder{settings: s, problem: wcsp.New(), isRange: map[int]bool{}, record: origin.Record{Labels: map[int]func(int) string{}}}
}

// within fails unless n things are allowed by the named field of Limits.
func (b *builder) within(n int64, things, field string, limit int) bool {
	if n > int64(limit) {
		b.Fail(text.OverLimit(n, things, field, int64(limit)))
	}
	return b.OK()
}

// admitVariables checks the number of variables that a header declares.
func (b *builder) admitVariables(n int64) bool {
	return b.within(n, "variables", "Variables", b.Limits.Variables)
}

// variableCount reads the number of variables.
func (b *builder) variableCount() int {
	n := b.Count("the number of variables")
	b.admitVariables(int64(n))
	return n
}

// admitDomain checks that there is room for one more variable of this size.
func (b *builder) admitDomain(size int64) bool {
	if size < 1 {
		b.Failf("variable %d has %d values, and needs at least one", b.variables, size)
	}
	b.variables, b.values = b.variables+1, b.values+size
	return b.admitVariables(b.variables) &&
		b.within(size, "values in a domain", "DomainSize", b.Limits.DomainSize) &&
		b.within(b.values, "values in all domains", "Values", b.Limits.Values)
}

func (b *builder) addVariable(name string, size int64) {
	if b.admitDomain(size) {
		b.problem.AddVariable(name, int(size))
		b.Fail(b.problem.Err())
	}
}

// addRange adds a variable whose values take no memory, and so count as one.
func (b *builder) addRange(name string, low, high int) {
	if b.admitDomain(1) {
		b.isRange[b.problem.NumVariables()] = true
		wcsp.NewInt(b.problem, name, low, high)
		b.Fail(b.problem.Err())
	}
}

// addBooleans adds n variables, named from x0 or x1 on, once the whole text has been read:
// a bare count is a claim that only the size of the file can back. Spins have
// the values 1 and -1, in that order.
func (b *builder) addBooleans(first, n int, spins bool) {
	if backed := text.FreeVariables + b.Offset(); !b.trustsCounts && int64(n) > backed {
		b.Fail(text.OverLimit(int64(n), fmt.Sprintf("variables in a file of %d bytes", b.Offset()), "Variables", backed))
	}
	for x := first; x-first < n && b.running(x); x++ {
		if name := "x" + strconv.Itoa(x); !spins {
			b.addVariable(name, 2)
		} else if b.admitDomain(2) {
			wcsp.NewVar(b.problem, name, 1, -1)
		}
	}
}

// running is OK for step i of a long loop that reads nothing, and so would
// not otherwise notice that the context is done.
func (b *builder) running(i int) bool {
	if i%4096 == 0 {
		b.Fail(b.ctx.Err())
	}
	return b.OK()
}

// startScope begins the scope of a new function.
func (b *builder) startScope() { b.scope, b.sizes = b.scope[:0], b.sizes[:0] }

// extendScope appends variable x to the scope, unless reading it failed.
func (b *builder) extendScope(x int) {
	if b.OK() {
		b.scope, b.sizes = append(b.scope, x), append(b.sizes, b.problem.Size(x))
	}
}

// readScope reads a scope of variable indexes.
func (b *builder) readScope(arity int) {
	b.startScope()
	for k := 0; k < arity && b.OK(); k++ {
		b.extendScope(b.Index("a variable index", b.problem.NumVariables()))
	}
}

// admitNumbers checks that there is room for n more numbers that the text does not list.
func (b *builder) admitNumbers(n int64) bool {
	b.numbers += min(n, math.MaxInt64/2)
	return b.within(b.numbers, "numbers in keyword functions and sums", "Values", b.Limits.Values)
}

// admitScope is admitNumbers for a function that keeps a number for each value in its scope.
func (b *builder) admitScope(sizes []int) bool {
	n := int64(0)
	for _, size := range sizes {
		n += int64(size)
	}
	return b.admitNumbers(n)
}

// name returns a word as the name of something.
func (b *builder) name(word []byte) string {
	if !utf8.Valid(word) {
		b.Failf("the name %s is not UTF-8: save the file as UTF-8 or UTF-16", scan.Quote(word))
	} else if bytes.ContainsAny(word, "\u00a0\u202f\u2009\u2212\u2013\u2264\u2265") {
		b.Failf("the name %s holds a typographic space or sign: use plain ones", scan.Quote(word))
	}
	return string(word)
}

// admitTable checks the number of costs that a table is to store.
func (b *builder) admitTable(n int64) {
	b.within(n, "costs in a table", "TableSize", b.Limits.TableSize)
}

// add applies f to the scope.
func (b *builder) add(name string, f wcsp.Function, scope ...int) {
	if !b.OK() {
		return
	}
	if c, ok := f.(*compound); ok {
		c.add(name, c.weight)
	} else if least, most := f.Range(); b.held.terms != nil || least < -modest || most > modest {
		b.held.hold(wcsp.Term{Name: name, Scope: slices.Clone(scope), Function: f}, b.Line())
	} else {
		b.problem.Add(name, f, scope...)
		b.Fail(b.problem.Err())
	}
}
