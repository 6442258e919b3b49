package format

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/ulikunitz/xz"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/rulebook"
	"github.com/softac-go/softac/internal/origin"
	"github.com/softac-go/softac/internal/text"
	"github.com/softac-go/softac/wcsp"
)

// ErrUnwritable is wrapped by the error for something that a format cannot hold.
var ErrUnwritable = errors.New("cannot be written")

func unwritable(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrUnwritable, fmt.Sprintf(format, args...))
}

// Write writes p as [Softac], [WCSP] or [CFN], so that every assignment has the same
// cost when it is read back. If the format cannot do that, Write writes nothing
// and returns an error that wraps [ErrUnwritable].
//
// Softac holds the whole model: every built-in constraint, derived variables, names,
// subjects and priorities. The other two are for other solvers. CFN holds names,
// decimals, negative costs and maximisation. WCSP holds none
// of those: it refuses the last three, and numbers the variables and values.
// A function that is not a table is written by its keyword if it has one, and
// else as a table if it has at most 2^20 tuples.
func Write(w io.Writer, p *wcsp.Problem, format Format) error {
	doc, err := prepare(p, format)
	if err != nil {
		return err
	}
	return emit(w, doc)
}

// WriteFile is [Write] to a file. Its name gives the format, and a further .gz
// or .xz compresses it. A problem that is refused leaves the file untouched.
func WriteFile(path string, p *wcsp.Problem) error {
	doc, err := prepare(p, ByExtension(path))
	if strings.EqualFold(filepath.Ext(path), ".bz2") {
		err = unwritable("bzip2 is only read; use .gz or .xz")
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	var packer io.WriteCloser
	switch strings.ToLower(filepath.Ext(path)) {
	case ".gz":
		packer = gzip.NewWriter(f)
	case ".xz":
		if packer, err = xz.NewWriter(f); err != nil {
			return errors.Join(err, f.Close())
		}
	default:
		return errors.Join(emit(f, doc), f.Close())
	}
	return errors.Join(emit(packer, doc), packer.Close(), f.Close())
}

// A document is a problem that its format is known to hold.
type document interface{ write(out printer) }

func prepare(p *wcsp.Problem, format Format) (document, error) {
	if err := p.Err(); err != nil {
		return nil, err
	}
	if origin.Of(p).Cut != nil {
		return nil, unwritable("the problem has only a window of some variables' values, which no format can say: give them bounds")
	}
	if format == Softac {
		return prepareSoftac(p)
	}
	if rulebook.Of(p).Overflows() {
		return nil, unwritable("the levels of priority do not fit in one cost; the format softac holds them")
	}
	if err := checkRanges(p); err != nil {
		return nil, err
	}
	switch format {
	case WCSP:
		return prepareWCSP(p)
	case CFN:
		return prepareCFN(p)
	}
	return nil, unwritable("the format should be softac, wcsp or cfn, not %q", format)
}

// maxListed is the most values of a variable that a file can declare.
const maxListed = 1 << 24

// checkRanges refuses a problem whose ranges or expressions are too large to write. Neither
// format has those, so each of their values would have to be listed.
func checkRanges(p *wcsp.Problem) error {
	for x := range p.NumVariables() {
		if p.Size(x) > maxListed {
			return unwritable("variable %q has %d values, and a file holds %d", p.VariableName(x), p.Size(x), maxListed)
		}
	}
	cells := 0
	for i, term := range p.Terms() {
		for _, f := range constraint.ByBin(term.Function, term.Scope) {
			switch f.(type) {
			case *constraint.Bounded, *constraint.Definition, *constraint.Cumulative, *constraint.Conditional:
				if count, ok := tuple.Count(f.Sizes(), maxTabulated); ok {
					cells += count
				}
			}
		}
		if cells > text.MaxValues {
			return unwritable("the expressions up to term %d (%q) have no keyword in the format, and more than %d tuples to list", i, term.Name, text.MaxValues)
		}
	}
	return nil
}

func emit(w io.Writer, doc document) error {
	out := printer{bufio.NewWriterSize(w, 64<<10)}
	doc.write(out)
	return out.Flush()
}

// A printer writes text, and keeps its first error for Flush.
type printer struct{ *bufio.Writer }

func (p printer) text(parts ...string) {
	for _, part := range parts {
		_, _ = p.WriteString(part)
	}
}

// number writes n and what follows it.
func (p printer) number(n int64, after string) {
	_, _ = p.Write(append(strconv.AppendInt(p.AvailableBuffer(), n, 10), after...))
}

// numbers writes each number with the separator after it.
func (p printer) numbers(numbers []int, separator string) {
	for _, n := range numbers {
		p.number(int64(n), separator)
	}
}

// lastUses returns, for each table, the index of the last term that applies it.
func lastUses(terms []wcsp.Term) map[*wcsp.Table]int {
	last := map[*wcsp.Table]int{}
	for i, term := range terms {
		if table, ok := term.Function.(*wcsp.Table); ok {
			last[table] = i
		}
	}
	return last
}

// worthSharing reports whether to write a table once for all its terms.
// toulbar2 shares no table of one variable.
func worthSharing(table *wcsp.Table) bool { return len(table.Sizes()) > 1 && len(table.Costs()) > 4 }

// checkNames refuses names that would not read back as they are.
func checkNames(names ...string) error {
	const longestEscape = len(`\u0000`)
	for _, name := range names {
		if !utf8.ValidString(name) || len(name) >= longestName/longestEscape {
			return unwritable("the name %.40q is not UTF-8, or has %d bytes or more", name, longestName/longestEscape)
		}
	}
	return nil
}

// quote returns a name as a JSON string. It escapes what JSON requires, and
// the characters for which escape is true, given their offset.
func quote(name string, escape func(at int, c rune) bool) string {
	quoted := []byte{'"'}
	for at, c := range name {
		if c != '"' && c != '\\' && unicode.IsPrint(c) && !escape(at, c) {
			quoted = utf8.AppendRune(quoted, c)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, c) {
			quoted = fmt.Appendf(quoted, `\u%04x`, unit)
		}
	}
	return string(append(quoted, '"'))
}
