package format

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/gen"
)

// A calmaReader reads the four files of a radio link frequency assignment
// problem (appendix A of the thesis).
type calmaReader struct {
	*builder
	gen.RadioLinks
	weights     map[string]wcsp.Cost // "a1" to "a4" for interference, "b1" to "b4" for mobility
	domainByID  map[int][]int
	linkByID    map[int]int
	domainIDs   []int // of each link
	separations map[gen.Separation]bool
	cells       int64 // in the tables of the separations
}

// directory reads a CALMA instance.
func (in input) directory() (*wcsp.Problem, error) {
	if in.Format != "" && in.Format != CALMA {
		return nil, in.wrap(fmt.Errorf("a directory is read as calma, not as %s", in.Format))
	}
	if in.Evidence != nil {
		return nil, in.misplacedEvidence(CALMA)
	}
	entries, err := fs.ReadDir(in.fsys, in.name)
	if err != nil {
		return nil, in.wrap(err)
	}
	r := calmaReader{
		builder: newBuilder(in.settings), weights: map[string]wcsp.Cost{},
		domainByID: map[int][]int{}, linkByID: map[int]int{}, separations: map[gen.Separation]bool{},
	}
	for _, part := range []struct {
		name string
		line func()
	}{{"cst.txt", r.coefficients()}, {"dom.txt", r.domain}, {"var.txt", r.link}, {"ctr.txt", r.separation}} {
		file, err := in.member(entries, part.name)
		if errors.Is(err, fs.ErrNotExist) && part.name == "cst.txt" {
			continue // a weight that is needed will be missed
		}
		if err == nil {
			err = file.parseFile(func(s *scan.Scanner) { r.lines(s, part.line) })
		}
		if err != nil {
			return nil, err
		}
	}
	p, err := r.Problem(in.Criterion)
	return p, in.wrap(err)
}

// member finds a file of a directory, in any letter case and compressed or not.
func (in input) member(entries []fs.DirEntry, name string) (input, error) {
	var found []string
	for _, entry := range entries {
		if strings.EqualFold(trimCompression(entry.Name()), name) {
			found = append(found, entry.Name())
		}
	}
	switch len(found) {
	case 0:
		return in, in.wrap(fmt.Errorf("a CALMA directory needs %s: %w", name, fs.ErrNotExist))
	case 1:
		return input{in.settings, in.fsys, path.Join(in.name, found[0])}, nil
	}
	return in, in.wrap(fmt.Errorf("%s and %s could each be %s: remove one", found[0], found[1], name))
}

// lines calls read for each line that is not blank.
func (r *calmaReader) lines(s *scan.Scanner, read func()) {
	refuseEmpty(s)
	r.Scanner = s
	r.SetComments("#")
	for r.Peek() != 0 {
		if read(); r.MoreOnLine() {
			r.Failf("%s follows the last field of the line", scan.Quote(r.Word("")))
		}
	}
}

// field fails unless the line has another field, and returns what.
func (r *calmaReader) field(what string) string {
	if !r.MoreOnLine() {
		r.Failf("the line ends where %s should be", what)
	}
	return what
}

// coefficients returns a reader of lines of prose, which picks out such
// statements as "a1 = 1000".
func (r *calmaReader) coefficients() func() {
	statement := regexp.MustCompile(`\b([ab][1-4])[\s\pZ]*=[\s\pZ]*(\S*(?: \d{3}\b)?)`)
	return func() {
		for _, match := range statement.FindAllStringSubmatch(strings.ToLower(string(r.Span(lineEnd))), -1) {
			name, number := match[1], strings.TrimRight(match[2], ",;.")
			weight := r.ParseInt([]byte(number), name)
			if old, stated := r.weights[name]; stated && old != weight {
				r.Failf("%s is given as %d and as %d", name, old, weight)
			}
			if weight < 0 {
				r.Failf("%s is %d, and must not be negative", name, weight)
			}
			r.weights[name] = weight
		}
	}
}

// weight reads the index of a weight, if the line has one, and returns the
// cost. No index, like index 0, makes a constraint hard.
func (r *calmaReader) weight(letter, what string) wcsp.Cost {
	const indexes = 5
	if !r.MoreOnLine() {
		return wcsp.Forbidden
	}
	index := r.Index(what, indexes)
	name := letter + strconv.Itoa(index)
	weight, stated := r.weights[name]
	if stated {
		return weight
	}
	if index > 0 && r.Criterion == gen.MaxFeasibility {
		r.Failf(`%s is %d, but cst.txt has no line "%s = ..."; add one, or choose another objective`, what, index, name)
	}
	return wcsp.Forbidden
}

func (r *calmaReader) domain() {
	id := r.Count("the number of a domain")
	size := r.Count(r.field("the size of a domain"))
	r.within(int64(size), "values in a domain", "DomainSize", r.Limits.DomainSize)
	var frequencies []int
	for len(frequencies) < size && r.MoreOnLine() {
		frequencies = append(frequencies, r.Count("a frequency"))
	}
	if len(frequencies) < size || size == 0 {
		r.Failf("domain %d declares %d frequencies, and lists %d; it needs at least one", id, size, len(frequencies))
	}
	if len(slices.Compact(slices.Sorted(slices.Values(frequencies)))) < size {
		r.Failf("domain %d lists a frequency twice", id)
	}
	if r.domainByID[id] != nil {
		r.Failf("domain %d is defined twice", id)
	}
	r.domainByID[id] = frequencies
}

func (r *calmaReader) link() {
	id := r.Count("the number of a variable")
	domain := r.Count(r.field("the domain of a variable"))
	link := gen.Link{Name: strconv.Itoa(id), Frequencies: r.domainByID[domain]}
	if link.Frequencies == nil {
		r.Failf("domain %d is not in dom.txt", domain)
	}
	if _, taken := r.linkByID[id]; taken {
		r.Failf("variable %d is defined twice", id)
	}
	if r.MoreOnLine() {
		link.Current = r.Count("an assigned frequency")
		link.Mobility = r.weight("b", "a mobility index")
	}
	r.admitDomain(int64(len(link.Frequencies)))
	r.linkByID[id], r.Links, r.domainIDs = len(r.Links), append(r.Links, link), append(r.domainIDs, domain)
}

func (r *calmaReader) knownLink() int {
	id := r.Count(r.field("a variable of a constraint"))
	link, known := r.linkByID[id]
	if !known {
		r.Failf("variable %d is not in var.txt", id)
	}
	return link
}

func (r *calmaReader) separation() {
	s := gen.Separation{A: r.knownLink(), B: r.knownLink()}
	r.Word(r.field("the type of a constraint")) // which says only why it is there
	operator := r.Word(r.field("an operator"))
	if s.Exact = string(operator) == "="; !s.Exact && string(operator) != ">" {
		r.Failf(`the operator should be ">" or "=", not %s`, scan.Quote(operator))
	}
	s.Distance = r.Count(r.field("a deviation"))
	if s.Cost = r.weight("a", "a weight index"); !r.OK() {
		return
	}
	r.Separations = append(r.Separations, s)

	// A line of a few bytes stands for a whole table, unless an earlier line has the same.
	cells := int64(len(r.Links[s.A].Frequencies)) * int64(len(r.Links[s.B].Frequencies))
	if s.A, s.B = r.domainIDs[s.A], r.domainIDs[s.B]; !r.separations[s] {
		r.separations[s], r.cells = true, r.cells+cells
		r.within(r.cells, "costs in the tables of the constraints", "TableSize", r.Limits.TableSize)
	}
}
