package format

import (
	"slices"
	"strings"

	"github.com/softac-go/softac/internal/text/scan"
)

// An mpsReader reads the MPS format, free or in fixed columns.
type mpsReader struct {
	program
	section string
	fields  []string // of the current line
	flush   bool     // it starts in the first column
	sound   bool     // they make a line of the section
	spaced  bool     // some line made sense only in fixed columns

	sensed          bool // a section has given the direction
	maximizeComment int  // the line of PuLP's comment that says to maximise

	rowByName     map[string]int
	relations     []byte // of each row: '<', '>', '=', or 0 for one that bounds nothing
	sides, ranges map[int]scan.Decimal
	goal          string            // the name of the objective's row
	firstSets     map[string]string // for each section, the name of its first set
	marked        bool              // the columns being read are integer
	bounded       map[int]bool      // the columns that BOUNDS names
}

func readMPS(b *builder) {
	r := mpsReader{
		program: newProgram(b), rowByName: map[string]int{}, sides: map[int]scan.Decimal{}, ranges: map[int]scan.Decimal{},
		firstSets: map[string]string{}, bounded: map[int]bool{},
	}
	var entry func()
	for r.nextLine() {
		header, early := strings.ToUpper(r.fields[0]), len(r.rows) == 0
		switch n := len(r.fields); {
		case header == "NAME" && early:
			r.problem.SetName(strings.Join(r.fields[1:], " "))
		case header == "ENDATA" && n == 1:
			if r.section = ""; r.nextLine() && r.fields[0] != "IMPORTANCES" { // LINDO's hints for branching
				r.Failf("%.40q follows ENDATA", r.fields[0])
			}
			r.assemble()
			return
		case n == 1 && r.entryOf(header) != nil && (r.flush || r.section != "OBJNAME" || r.goal != ""):
			entry = r.enter(header)
		case !early && r.sound && r.section != "OBJSENSE" && (r.section != "SOS" || !r.flush):
			entry()
		case n == 2 && (header == "OBJSENSE" || header == "OBJNAME" || header == "QSECTION"):
			if entry, r.fields = r.enter(header), r.fields[1:]; header != "QSECTION" {
				entry()
			} else if r.fields[0] != r.goal {
				r.Failf("quadratic constraints are not supported")
			}
		case header == "QCMATRIX":
			r.Failf("quadratic constraints are not supported")
		case n == 1 && !early && r.section != "OBJSENSE" && r.section != "SOS" || r.flush && slices.Contains(unsupportedSections, header):
			r.Failf("the section %.40q is not supported", r.fields[0])
		case entry == nil:
			r.Failf("expected a section such as NAME or ROWS, not %.40q", r.fields[0])
		default:
			entry()
		}
	}
	r.Missing("ENDATA")
}

var unsupportedSections = []string{"CSECTION", "GENCONS", "PWLOBJ", "PWLNAM", "PWLCON", "SCENARIOS", "SETS", "BRANCH", "REFROW"}

// enter starts a section, and returns the function that takes a line of it.
func (r *mpsReader) enter(section string) func() {
	if r.section = section; section == "LAZYCONS" || section == "USERCUTS" {
		r.section = "ROWS"
	}
	return r.entryOf(section)
}

// entryOf returns the function that takes a line of a section, or nil.
func (r *mpsReader) entryOf(section string) func() {
	switch section {
	case "OBJSENSE":
		return r.sense
	case "OBJNAME":
		return func() { r.goal = r.fields[0] }
	case "ROWS", "LAZYCONS", "USERCUTS":
		return r.declareRow
	case "COLUMNS":
		return r.coefficients
	case "RHS":
		return func() { r.numbers(section, r.sides) }
	case "RANGES":
		return func() { r.numbers(section, r.ranges) }
	case "BOUNDS":
		return r.bound
	case "INDICATORS":
		return r.indicator
	case "SOS":
		return r.member
	case "QUADOBJ", "QMATRIX", "QSECTION":
		return func() { r.product(section == "QMATRIX") }
	}
	return nil
}

// shaped fails unless the line is as it should be.
func (r *mpsReader) shaped(ok bool, shape string) bool {
	if !ok {
		r.Failf("the line should hold %s, not %.60q; a name may hold a space only in the fixed columns", shape, strings.Join(r.fields, " "))
	}
	return r.OK()
}

func (r *mpsReader) sense() {
	sense := strings.ToUpper(r.fields[0])
	r.shaped(len(r.fields) == 1 && lpGoal.MatchString(sense), "MIN or MAX")
	r.problem.SetMaximize(strings.HasPrefix(sense, "MAX"))
	r.sensed = true
}

func (r *mpsReader) declareRow() {
	relation, known := map[string]byte{"N": 0, "L": '<', "G": '>', "E": '='}[strings.ToUpper(r.fields[0])]
	if relation == 0 && known && len(r.fields) == 6 { // with a priority, a weight and two tolerances
		r.Failf("multiple objectives are not supported")
	}
	if !r.shaped(known && len(r.fields) == 2, "N, L, G or E, and the name of a row") {
		return
	}
	name := r.fields[1]
	if _, taken := r.rowByName[name]; taken {
		r.Failf("two rows are named %.40q", name)
	}
	if relation == 0 && r.goal == "" {
		r.goal = name
	}
	r.rowByName[name] = len(r.rows)
	r.rows, r.relations = append(r.rows, row{name: name, line: r.Line()}), append(r.relations, relation)
}

func (r *mpsReader) lookUp(what, name string, byName map[string]int) (i int, ok bool) {
	if i, ok = byName[name]; !ok {
		r.Failf("the %s %.40q is not declared", what, name)
	}
	return i, r.OK()
}

// pairs yields each row that the fields name, and the number after it.
func (r *mpsReader) pairs(fields []string, yield func(i int, number scan.Decimal)) {
	for ; len(fields) > 0; fields = fields[2:] {
		number := r.decimal(fields[1])
		if i, ok := r.lookUp("row", fields[0], r.rowByName); ok {
			yield(i, number)
		}
	}
}

func (r *mpsReader) decimal(field string) scan.Decimal {
	if !scan.IsInfinity([]byte(field)) {
		return r.ParseDecimal([]byte(field), "a value")
	} else if field[0] == '-' {
		return infinity.Negated()
	}
	return infinity
}

func (r *mpsReader) coefficients() {
	f := r.fields
	if r.isMarker(f) {
		marker := strings.ToUpper(strings.Trim(f[2], `'"`))
		r.marked = marker == "INTORG"
		r.shaped(r.marked || marker == "INTEND", "the marker 'INTORG' or 'INTEND'")
		return
	} else if len(f) == 4 && r.isMarker(f[1:]) {
		r.Failf("special ordered sets between markers are not supported: list them in a section SOS")
	}
	if !r.shaped(len(f) == 3 || len(f) == 5, "a column, and one or two rows with their values") {
		return
	}
	c := r.column([]byte(f[0]))
	r.columns[c].integer = r.columns[c].integer || r.marked
	factors := []factor{{column: c}}
	r.pairs(f[1:], func(i int, number scan.Decimal) {
		terms := &r.rows[i].terms
		if n := len(*terms); n > 0 && (*terms)[n-1].factors[0].column == c {
			r.Warnf(r.Line(), "column %.40q is listed twice in row %.40q, and both count", f[0], r.rows[i].name)
		}
		*terms = append(*terms, monomial{number, factors})
	})
}

// inFirstSet reports whether a line belongs to the first set of its section, which alone counts.
func (r *mpsReader) inFirstSet(section, set string) bool {
	first, seen := r.firstSets[section]
	if !seen {
		r.firstSets[section] = set
	} else if set != first {
		r.Warnf(r.Line(), "only the first set of %s is read, and not %.40q", section, set)
	}
	return !seen || set == first
}

func (r *mpsReader) numbers(section string, into map[int]scan.Decimal) {
	named := len(r.fields) % 2
	if r.shaped(len(r.fields) >= 2 && len(r.fields) <= 5, "one or two rows with their values") && (named == 0 || r.inFirstSet(section, r.fields[0])) {
		r.pairs(r.fields[named:], func(i int, number scan.Decimal) {
			if _, given := into[i]; given {
				r.Warnf(r.Line(), "row %.40q is given twice in %s, and the last value counts", r.rows[i].name, section)
			}
			into[i] = number
		})
	}
}

func (r *mpsReader) bound() {
	kind, f := strings.ToUpper(r.fields[0]), r.fields[1:]
	valued := kind != "FR" && kind != "MI" && kind != "PL" && kind != "BV"
	if !r.shaped(len(f) >= 1 && len(f) <= 3 && (len(f) > 1 || !valued), "a kind of bound, a column and a value") {
		return
	}
	if _, second := r.byName[f[min(1, len(f)-1)]]; len(f) == 3 || len(f) == 2 && !valued && (second || !isNumber([]byte(f[1]))) {
		if !r.inFirstSet("BOUNDS", f[0]) {
			return
		}
		f = f[1:]
	}
	var value scan.Decimal
	if valued {
		value = r.decimal(f[1])
	}
	if _, declared := r.byName[f[0]]; !declared { // as OR-Tools writes one that is in no row
		r.Warnf(r.Line(), "column %.40q has a bound, but is not in COLUMNS", f[0])
	}
	i := r.column([]byte(f[0]))
	r.setBound(&r.columns[i], kind, value, r.bounded[i])
	r.bounded[i] = true
}

func (r *mpsReader) setBound(c *column, kind string, value scan.Decimal, again bool) {
	switch kind {
	case "UP", "UI":
		if c.upper = boundOf('<', value); value.Digits < 0 && !again {
			r.Warnf(r.Line(), "column %.40q has a negative upper bound before any lower one, so it loses the lower bound of 0", c.name)
			c.lower = nil
		}
	case "LO", "LI":
		c.lower = boundOf('>', value)
	case "FX":
		c.relate('=', &value)
	case "FR":
		c.interval = interval{}
	case "MI":
		c.lower = nil
	case "PL":
		c.upper = nil
	case "BV":
		c.binary = true
	case "SC", "SI":
		if c.semi, c.upper = true, boundOf('<', value); value.Digits == 0 { // as some tools write no bound
			c.upper = nil
		}
	default:
		r.Failf("the bound %.40q of column %.40q is not supported", kind, c.name)
	}
	c.integer = c.integer || kind == "UI" || kind == "LI" || kind == "SI"
}

func (r *mpsReader) indicator() {
	f := r.fields
	if !r.shaped(len(f) == 4 && strings.EqualFold(f[0], "IF") && (f[3] == "0" || f[3] == "1"), "IF, a row, a column, and 0 or 1") {
		return
	}
	c, _ := r.lookUp("column", f[2], r.byName)
	if i, ok := r.lookUp("row", f[1], r.rowByName); ok {
		r.rows[i].when = &factor{c, f[3] == "0"}
	}
}

// member reads the start of a special ordered set, as in "S1 SOS name", or a member, as in "x 1" or "name x:1".
func (r *mpsReader) member() {
	f := r.fields
	if kind := strings.ToUpper(f[0]); len(kind) == 2 && kind[0] == 'S' && isDigit(kind[1]) && (len(f) == 1 || !r.isMember(f)) {
		r.addSet(strings.Join(f[min(len(f), 1+bit(len(f) > 2 && f[1] == "SOS")):min(len(f), 3)], " "), kind[1])
		return
	}
	if column, weight, joined := strings.Cut(f[len(f)-1], ":"); joined {
		f = []string{column, weight}
	}
	if r.shaped(len(f) == 2 || len(f) == 3, "a column and its weight") {
		r.decimal(f[len(f)-1])
		if c, ok := r.lookUp("column", f[len(f)-2], r.byName); ok {
			r.addMember(c)
		}
	}
}

// isMember reports whether a line that starts as a set does is a member, of a column or a set called S1.
func (r *mpsReader) isMember(f []string) bool {
	_, startsWithColumn := r.byName[f[0]]
	name, _, joined := strings.Cut(f[1], ":")
	_, secondIsColumn := r.byName[name]
	return len(r.sets) > 0 && (len(f) == 2 && startsWithColumn && isNumber([]byte(f[1])) || secondIsColumn && (joined || len(f) == 3))
}

// product reads an entry of Q, for the objective x'Qx/2. Unless Q is listed in full, the entry stands for its mirror too.
func (r *mpsReader) product(full bool) {
	if !r.shaped(len(r.fields) == 3, "two columns and a value") {
		return
	}
	x, _ := r.lookUp("column", r.fields[0], r.byName)
	y, _ := r.lookUp("column", r.fields[1], r.byName)
	coefficient := r.decimal(r.fields[2])
	if full || x == y {
		coefficient = coefficient.Half()
	}
	r.objective.terms = append(r.objective.terms, monomial{coefficient, []factor{{column: x}, {column: y}}})
}

// assemble puts the sections together.
func (r *mpsReader) assemble() {
	if r.maximizeComment > 0 && !r.sensed {
		r.Warnf(r.maximizeComment, "only a comment says to maximise, and the objective is minimised unless a section OBJSENSE says MAX")
	}
	if r.goal != "" {
		if i, ok := r.lookUp("objective", r.goal, r.rowByName); ok {
			r.objective.line = r.rows[i].line
			r.objective.terms = append(r.rows[i].terms, r.objective.terms...)
			if side, given := r.sides[i]; given {
				r.objective.terms = append(r.objective.terms, monomial{coefficient: side.Negated()})
			}
		}
	}
	var constraints []row
	for i, c := range r.rows {
		if r.relations[i] != 0 {
			r.Revisit(c.line)
			c.interval = r.interval(i)
			constraints = append(constraints, c)
		}
	}
	r.rows = constraints
	for i := range r.columns {
		c := &r.columns[i]
		c.binary = c.binary || c.integer && !r.bounded[i]
	}
	r.build()
}

// interval returns the bounds of a row, from its right side and its range.
func (r *mpsReader) interval(i int) (bounds interval) {
	relation, side := r.relations[i], r.sides[i]
	width, ranged := r.ranges[i]
	if ranged && relation == '=' {
		if relation = '>'; width.Digits < 0 {
			relation = '<'
		}
	}
	bounds.relate(relation, boundOf(relation, side))
	if !ranged {
		return bounds
	}
	if (width.Digits < 0) != (relation == '<') {
		width = width.Negated()
	}
	other, ok := side.Plus(width)
	if boundOf(mirrored(relation), width) == nil {
		return bounds
	} else if !ok {
		r.Failf("the right side and the range of row %.40q need more than 18 digits together", r.rows[i].name)
	}
	bounds.relate(mirrored(relation), &other)
	return bounds
}
