// Package format reads and writes problems and solutions in the file formats
// of the field, and in one of its own: those of toulbar2, of the UAI, MaxSAT and Pseudo-Boolean
// competitions, of integer programming, of the CALMA project and of the
// OR-Library.
//
// Input may be compressed with gzip, xz or bzip2, and may be UTF-8 or UTF-16
// with any kind of line ending. Reading takes time and memory in proportion to the
// text, whatever its header claims, and stays within [Limits]. A file that is
// malformed gives an [*Error] with its name, the line and the cause.
//
// The functions of this package are safe for concurrent use.
package format

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/softac-go/softac/internal/text"
	"github.com/softac-go/softac/wcsp/gen"
)

// A Format is the name of a file format.
type Format string

// The formats. All are read; Softac, WCSP and CFN are written too.
const (
	Softac Format = "softac" // softac's own, which holds a whole model
	WCSP   Format = "wcsp"   // toulbar2's numeric format
	CFN    Format = "cfn"    // toulbar2's JSON format, with names and decimals
	UAI    Format = "uai"    // Markov and Bayesian networks
	LG     Format = "lg"     // UAI with natural logarithms for entries
	CNF    Format = "cnf"    // DIMACS clauses, each of weight 1
	WCNF   Format = "wcnf"   // weighted and hard clauses
	QPBO   Format = "qpbo"   // quadratic pseudo-Boolean optimisation, also as qbsolv and the OR-Library write it
	OPB    Format = "opb"    // pseudo-Boolean constraints, and the soft ones of WBO
	LP     Format = "lp"     // integer programs, in CPLEX's algebraic format
	MPS    Format = "mps"    // integer programs, by columns
	ORLib  Format = "orlib"  // warehouse location, from the OR-Library or UflLib
	CALMA  Format = "calma"  // radio link frequency assignment: a directory of four files
)

// Options adjusts reading. A nil *Options is the same as the zero value.
type Options struct {
	// Format is the input's format. If it is empty, the file's name decides,
	// and failing that its content.
	Format Format

	// Criterion is what a CALMA instance minimises, which its files leave
	// open. The default is the cost of the constraints that are broken.
	Criterion gen.Criterion

	// Evidence holds the observations for a UAI or LG network. If it is nil,
	// ReadFile and ReadFS look beside FILE for FILE.evid. Errors call it by its
	// Name method, if it has one as an os.File does.
	Evidence io.Reader

	// Warnings, if not nil, receives a line for each kind of thing in the input that is
	// legal but probably not meant, as "file:line: warning: cause".
	Warnings io.Writer

	// Limits bounds what the input may ask for.
	Limits Limits
}

// Limits bounds what a file may ask of the machine. A field that is not
// positive takes its default. Input past a limit is refused with an error that
// wraps [ErrLimit].
type Limits struct {
	// Bytes limits the size of a file once decompressed. The default is 2 GiB.
	Bytes int64
	// Variables limits the number of variables. The default is 2^24, and where
	// a format declares variables by their count alone, 2^18 plus one for each
	// byte of the file.
	Variables int
	// DomainSize limits the values of one variable. The default is 2^20.
	// LP and MPS make a wider one a range, which takes no memory.
	DomainSize int
	// Values limits the values of all variables together, and likewise the
	// numbers that keyword functions and sums expand to. The default is 2^26.
	Values int
	// TableSize limits the costs stored for one function, and for all the
	// constraints of a CALMA instance together. The default is 2^26.
	TableSize int
}

// ErrLimit is wrapped by the error for input that passes one of the [Limits].
var ErrLimit = text.ErrLimit

// settings is Options with the defaults filled in.
type settings struct {
	Options
	ctx          context.Context
	trustsCounts bool // Limits.Variables was set by the caller
}

func (o *Options) settle(ctx context.Context) settings {
	s := settings{ctx: ctx}
	if o != nil {
		s.Options = *o
	}
	l := &s.Limits
	s.trustsCounts = l.Variables > 0
	l.Bytes = cmp.Or(max(l.Bytes, 0), text.MaxBytes)
	l.Variables = cmp.Or(max(l.Variables, 0), text.MaxVariables)
	l.DomainSize = cmp.Or(max(l.DomainSize, 0), text.MaxDomainSize)
	l.Values = cmp.Or(max(l.Values, 0), text.MaxValues)
	l.TableSize = cmp.Or(max(l.TableSize, 0), text.MaxTableSize)
	return s
}

// An Error says where and why reading failed.
type Error struct {
	File string // empty for input from an io.Reader
	Line int    // counted from 1; 0 if no one line is at fault
	Err  error  // the cause
}

// Error returns the place and the cause, as "file:line: cause".
func (e *Error) Error() string {
	switch {
	case e.File != "" && e.Line > 0:
		return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err)
	case e.File != "":
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	case e.Line > 0:
		return fmt.Sprintf("line %d: %v", e.Line, e.Err)
	}
	return fmt.Sprint(e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }
