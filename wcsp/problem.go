package wcsp

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/softac-go/softac/internal/origin"
)

// ErrOverflow is wrapped by the error of a problem whose costs could sum past
// [MaxTotal].
var ErrOverflow = errors.New("costs are too large to sum safely")

var errNilFunction = errors.New("the function is nil")

// maxDomain keeps value indexes, and arrays over them, within reach everywhere.
const maxDomain = 1 << 24

// A Problem is a set of variables and a sum of terms over them. The zero
// value is the empty problem, which minimises.
//
// A Problem may be read and solved by any number of goroutines at once, as
// long as none changes it. Methods that take the index of a variable or a
// value panic, as slices do, when it is out of range.
type Problem struct {
	name       string
	variables  []variable
	terms      []Term // as they were stated, with the checks that have lapsed
	tags       tags   // of terms
	index      index
	view       *view // nil while readers can be given terms itself
	scopes     []int // the block that new scopes are cut from
	shared     sharedTables
	derivation derivation
	recent     recent
	lists      latestLists
	guard      Condition // what When has the terms that are being added depend on
	about      *topic    // what About has them be about
	maximize   bool
	decimals   int
	cutoff     Cost
	hasCutoff  bool
	total      Cost // the sum that MaxTotal limits
	err        error
	holder
	originHolder
	bookHolder
}

// originHolder is the unexported name under which a Problem embeds what a reader recorded in it.
type originHolder = origin.Holder

var _ = Problem{}.originHolder // which only package origin reads

type variable struct {
	name   string
	size   int
	domain labeller // nil when the values are plain indexes
}

// A labeller names values. Its identity also ties a Var to its problem.
type labeller interface {
	label(a int) string
	title() string // the variable's name, which may be empty
	isRange() bool
}

// New returns an empty problem that minimises.
func New() *Problem { return &Problem{} }

// Clone returns a copy that can be extended without changing p. The copy
// shares p's functions, and every [Var] of p is a variable of the copy too.
func (p *Problem) Clone() *Problem {
	q := *p
	q.variables, q.index = slices.Clip(p.variables), index{}
	q.terms, q.tags = p.compacted()
	q.scopes, q.shared, q.guard, q.about = nil, sharedTables{}, Condition{}, nil
	q.derivation, q.recent = p.derivation.clone(), recent{}
	*q.hidden(), *q.book() = p.hidden().Clone(), p.book().Clone()
	if p.view != nil {
		q.view = p.read().clone()
	}
	return &q
}

// Err returns the first mistake made in building p, or nil.
func (p *Problem) Err() error {
	if p == nil {
		return errors.New("wcsp: the problem is nil")
	}
	return p.err
}

// fail records err, unless there was an earlier mistake.
func (p *Problem) fail(err error) {
	if p.err == nil {
		p.err = fmt.Errorf("wcsp: %w", err)
	}
}

// failTerm records a mistake in the term that was about to be added.
func (p *Problem) failTerm(name string, err error) {
	switch {
	case p.err != nil:
	case name == "":
		p.fail(fmt.Errorf("term %d: %w", len(p.StatedTerms()), err))
	default:
		p.fail(fmt.Errorf("term %q: %w", name, err))
	}
}

// AddVariable adds a variable with the values 0 to size-1 and returns its
// index. The size must be from 1 to 2^24. The name may be empty.
func (p *Problem) AddVariable(name string, size int) int {
	x := len(p.variables)
	p.variables = append(roomy(p.variables), variable{name: name, size: size})
	if size < 1 || size > maxDomain {
		p.fail(fmt.Errorf("variable %q has %d values, want 1 to %d", p.VariableName(x), size, maxDomain))
	}
	return x
}

// Add adds the term that applies f to the variables of the scope, in that
// order. A variable may repeat, and terms may share a scope or a function.
// Add copies the scope.
func (p *Problem) Add(name string, f Function, scope ...int) {
	if err := p.checkScope(f, scope); err != nil {
		p.failTerm(name, err)
		return
	}
	if p.guard.node != nil {
		f, scope = p.forRule(name).guarded(f, scope)
	}
	p.add(name, f, scope)
}

// add adds a term that fits its scope, whatever When says.
func (p *Problem) add(name string, f Function, scope []int) {
	before := p.total
	if err := p.charge(f); err != nil {
		p.failTerm(name, err)
		return
	}
	p.terms = roomy(p.terms)
	if len(scope) > cap(p.scopes)-len(p.scopes) {
		p.scopes = make([]int, 0, len(scope)+min(16+2*len(p.terms), 1<<12))
	}
	first := len(p.scopes)
	p.scopes = append(p.scopes, scope...)
	term, tag := Term{name, slices.Clip(p.scopes[first:]), f}, p.nextTag(name)
	p.widen(name, p.total-before)
	p.tags = p.tags.with(len(p.terms), tag)
	p.terms = append(p.terms, term)
	p.show(term, tag)
}

// roomy doubles a slice that is full. The growth of append is slow for large ones.
func roomy[T variable | Term](s []T) []T {
	if len(s) < cap(s) {
		return s
	}
	return append(make([]T, 0, max(8, 2*len(s))), s...)
}

func (p *Problem) checkScope(f Function, scope []int) error {
	t, isTable := f.(*Table)
	if f == nil || isTable && t == nil {
		return errNilFunction
	}
	if isTable && t.err != nil {
		return t.err
	}
	sizes := f.Sizes()
	if len(sizes) != len(scope) {
		return fmt.Errorf("a function of arity %d is applied to %d variables", len(sizes), len(scope))
	}
	for k, x := range scope {
		if x < 0 || x >= len(p.variables) {
			return fmt.Errorf("variable %d is not among the problem's %d", x, len(p.variables))
		}
		if sizes[k] != p.Size(x) {
			return fmt.Errorf("position %d has %d values, but variable %q has %d", k, sizes[k], p.VariableName(x), p.Size(x))
		}
	}
	if least, most := f.Range(); least > most {
		return fmt.Errorf("the function's range, %d to %d, is empty", least, most)
	}
	return nil
}

// charge adds the range of f to the total.
func (p *Problem) charge(f Function) error {
	least, most := f.Range()
	if err := checkNearForbidden(least, most); err != nil {
		return err
	}
	below, above := min(least, 0), max(most, 0)
	if room := MaxTotal - p.total; below < -room || above > room+below {
		return fmt.Errorf("%w: with its range of %d to %d the total passes %d; scale the costs down, or make the largest Forbidden",
			ErrOverflow, least, most, MaxTotal)
	}
	p.total += above - below
	return nil
}

// widthOf returns what MaxTotal counts of a function that has been charged.
func widthOf(f Function) Cost {
	least, most := f.Range()
	return max(most, 0) - min(least, 0)
}

// NumVariables returns the number of variables.
func (p *Problem) NumVariables() int { return len(p.variables) }

// Size returns the number of values of variable x.
func (p *Problem) Size(x int) int { return p.variables[x].size }

func (p *Problem) sizes(scope []int) []int {
	sizes := make([]int, len(scope))
	for k, x := range scope {
		sizes[k] = p.Size(x)
	}
	return sizes
}

// VariableName returns the name of variable x, or "x" and its index if it was
// given none.
func (p *Problem) VariableName(x int) string { return variableName(p.variables[x].name, x) }

func variableName(name string, x int) string {
	if name != "" {
		return name
	}
	return "x" + strconv.Itoa(x)
}

// ValueName returns value a of variable x as text: the value as fmt prints it
// for a [Var], and the index itself otherwise.
func (p *Problem) ValueName(x, a int) string {
	if label := origin.Of(p).Labels[x]; label != nil {
		return label(a)
	}
	if d := p.variables[x].domain; d != nil {
		return d.label(a)
	}
	return strconv.Itoa(a)
}

// Name returns the problem's name, which may be empty.
func (p *Problem) Name() string { return p.name }

// SetName names the problem.
func (p *Problem) SetName(name string) { p.name = name }
