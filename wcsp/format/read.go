package format

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/softac-go/softac/internal/origin"
	"github.com/softac-go/softac/internal/text"
	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/gen"
)

// Read reads a problem from r, to its end. opts may be nil.
//
// When ctx ends, Read stops with an error that wraps the context's. It cannot
// interrupt a call of r that blocks.
func Read(ctx context.Context, r io.Reader, opts *Options) (*wcsp.Problem, error) {
	return input{settings: opts.settle(ctx)}.problem(r)
}

// ReadFile is [Read] from a file, or from the directory of a CALMA instance.
func ReadFile(ctx context.Context, path string, opts *Options) (*wcsp.Problem, error) {
	return ReadFS(ctx, hostFS{}, path, opts)
}

// ReadFS is [ReadFile] within a file system.
func ReadFS(ctx context.Context, fsys fs.FS, name string, opts *Options) (*wcsp.Problem, error) {
	in := input{opts.settle(ctx), fsys, name}
	f, err := in.open()
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if info, err := f.Stat(); err == nil && info.IsDir() {
		return in.directory()
	}
	return in.problem(f)
}

// hostFS opens paths as the operating system takes them, which os.DirFS does not.
type hostFS struct{}

func (hostFS) Open(name string) (fs.File, error) { return os.Open(name) }

// An input is a file to be read, and how. A stream has no fsys and no name.
type input struct {
	settings
	fsys fs.FS
	name string
}

func (in input) open() (fs.File, error) {
	f, err := in.fsys.Open(in.name)
	return f, in.wrap(err)
}

// wrap returns err, if not nil, as a fault of the file as a whole.
func (in input) wrap(err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return &Error{File: in.name, Err: err}
}

// parse runs a parser over the text in r, and returns what made it fail.
func (in input) parse(r io.Reader, parser func(*scan.Scanner)) error {
	plain, err := text.Decode(in.ctx, r, in.Limits.Bytes)
	if err != nil {
		return in.wrap(err)
	}
	s := scan.New(plain)
	parser(s)
	if in.Warnings != nil {
		for _, w := range s.Warned() {
			fmt.Fprintln(in.Warnings, &Error{in.name, w.Line, fmt.Errorf("warning: %s", w)})
		}
	}
	if s.OK() {
		return nil
	}
	return &Error{in.name, s.Line(), s.Err()}
}

// parseFile is parse on the named file.
func (in input) parseFile(parser func(*scan.Scanner)) error {
	f, err := in.open()
	if err != nil {
		return err
	}
	defer f.Close()
	return in.parse(f, parser)
}

// problem reads a problem in one of the formats that take a single file.
func (in input) problem(r io.Reader) (*wcsp.Problem, error) {
	if in.Criterion != gen.MaxFeasibility {
		return nil, in.wrap(errors.New("an objective other than max applies only to a CALMA directory"))
	}
	b := newBuilder(in.settings)
	format := cmp.Or(in.Format, ByExtension(in.name))
	var evidenceErr error
	err := in.parse(r, func(s *scan.Scanner) {
		b.Scanner = s
		refuseEmpty(s)
		if format == "" {
			refuseForeign(b, in.name)
			format, b.guessed = byContent(b), true
		}
		if b.read(format); s.OK() {
			evidenceErr = in.observe(b, format)
		}
		if b.Scanner = s; evidenceErr == nil {
			b.finish()
		}
	})
	if err := cmp.Or(err, evidenceErr); err != nil {
		return nil, err
	}
	origin.Set(b.problem, b.record)
	return b.problem, nil
}

// refuseEmpty fails on a file with no word in it, as a failed export leaves.
func refuseEmpty(s *scan.Scanner) {
	if s.Peek() == 0 {
		s.Failf("the file is empty")
	}
}

func (b *builder) read(format Format) {
	switch format {
	case Softac:
		readSoftac(b)
	case WCSP:
		readWCSP(b)
	case CFN:
		readCFN(b)
	case QPBO:
		readQPBO(b)
	case UAI, LG:
		readUAI(b, format == LG)
	case CNF, WCNF:
		readDIMACS(b, format == WCNF)
	case OPB:
		readOPB(b)
	case LP:
		readLP(b)
	case MPS:
		readMPS(b)
	case ORLib:
		readORLib(b)
	case CALMA:
		b.Failf("a CALMA instance is a directory of four files: give the directory")
	default:
		b.Failf("unknown format %q: want softac, wcsp, cfn, uai, lg, cnf, wcnf, qpbo, opb, lp, mps, orlib or calma", format)
	}
}
