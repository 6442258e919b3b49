package format

import (
	"slices"
	"strings"
)

// In the LP format any word declares a variable, so a mistyped one changes the problem and is no error.

// checkSpelling warns of a name that a list has just declared, and that may be meant for a section.
func (r *lpReader) checkSpelling(name string) {
	const shortest = 5
	if len(name) < shortest-1 || len(name) > 20 || strings.ContainsAny(name, "0123456789_([") {
		return
	}
	for _, keyword := range []string{"generals", "general", "binaries", "binary", "integers", "integer", "bounds", "semi-continuous"} {
		if editDistance(strings.ToLower(name), keyword) <= 2 {
			r.suspects = append(r.suspects, suspect{r.byName[name], keyword})
			return
		}
	}
}

// A suspect is a column that only a list has named so far, and the keyword that it resembles.
type suspect struct {
	column  int
	keyword string
}

// uses returns how often each column stands in a sum, a set or an indicator.
func (r *lpReader) uses() []int {
	uses := make([]int, len(r.columns))
	for _, c := range append(slices.Clip(r.rows), r.objective) {
		for _, term := range c.terms {
			for _, f := range term.factors {
				uses[f.column]++
			}
		}
		if c.when != nil {
			uses[c.when.column]++
		}
	}
	for _, set := range r.sets {
		for _, c := range set.members {
			uses[c]++
		}
	}
	return uses
}

// warnOfSuspects warns of those that nothing has come to use.
func (r *lpReader) warnOfSuspects(uses []int) {
	for _, s := range r.suspects {
		if c := r.columns[s.column]; uses[s.column] == 0 {
			r.Warnf(c.line, "%q is read as a variable, but appears nowhere else: it may be a misspelling of the section %q", c.name, s.keyword)
		}
	}
}

// warnOfMistyped warns of the columns that may be continuous only because a name is mistyped, in
// the one place that has them or in the list that should. The problem must have been built.
func (r *lpReader) warnOfMistyped(uses []int) {
	const mostCompared, longest = 8, 64
	var unused []column
	for i, c := range r.columns[:len(uses)] {
		if c.declaredInteger && uses[i] == 0 && !r.bounded[i] && len(unused) < mostCompared && len(c.name) <= longest {
			unused = append(unused, c)
		}
	}
	for i := 0; i < len(uses) && r.running(i); i++ {
		c := &r.columns[i]
		if c.step == nil {
			continue
		}
		if uses[i]+bit(r.bounded[i])+bit(c.semi) == 1 {
			r.Warnf(c.line, "%.40q appears only once, and is read as a continuous variable: if it is not mistyped, name it in Bounds too", c.name)
		}
		for _, other := range unused {
			if len(c.name) <= longest && editDistance(strings.ToLower(c.name), strings.ToLower(other.name)) <= min(2, len(c.name)/2) {
				r.Warnf(other.line, "%.40q is declared an integer but appears nowhere else, and %.40q is read as continuous: one may be mistyped", other.name, c.name)
			}
		}
	}
}

// editDistance returns the fewest bytes to insert, delete or replace to turn one word into another.
func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			diagonal, row[j+1] = row[j+1], min(row[j]+1, row[j+1]+1, diagonal+bit(a[i] != b[j]))
		}
	}
	return row[len(b)]
}
