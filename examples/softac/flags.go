package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp/format"
	"github.com/softac-go/softac/wcsp/gen"
)

// config is what the command line says.
type config struct {
	file         string
	reading      format.Options
	evidenceFile string

	searching search.Options
	timeLimit time.Duration
	startFile string
	asking

	json, verbose bool
	answer        competition

	convertTo string
	checkFile string

	cluster clusterConfig
	minizincConfig
}

func (c *config) flags() *flag.FlagSet {
	flags := flag.NewFlagSet("softac", flag.ContinueOnError)
	flags.SetOutput(io.Discard)

	choose(flags, "format", "the `name` of the input's format (default: by its name, then by its content)", formats, &c.reading.Format)
	choose(flags, "objective", "the `name` of what a CALMA instance minimises (default max)", objectives, &c.reading.Criterion)
	flags.StringVar(&c.evidenceFile, "evidence", "", "read the evidence of a UAI or LG network from `file` (default: FILE.evid, if it exists)")
	flags.Func("limit", "set a limit on the input, as `name=number`: bytes, variables, domainsize, values or tablesize", c.setLimit)

	o := &c.searching
	flags.DurationVar(&c.timeLimit, "time", 0, "stop after this `duration`, reading included, such as 20s or 1h30m")
	flags.Int64Var(&o.NodeLimit, "nodes", 0, "stop after this `number` of nodes")
	flags.DurationVar(&o.StallTime, "stall", 0, "stop once there has been no better solution for this `duration`")
	flags.Float64Var(&o.Gap, "gap", 0, "stop once the bound is within this `fraction` of the objective, such as 0.01")
	flags.IntVar(&o.Workers, "workers", 0, "search on this `number` of threads (default: all cores)")
	flags.Uint64Var(&o.Seed, "seed", 0, "the `number` that seeds random choices")
	flags.StringVar(&c.startFile, "start", "", "start from the solution in `file`")
	choose(flags, "propagator", "the `name` of what to enforce at each node; any but auto, the default, turns the techniques off", propagators(), &o.Propagator)
	flags.TextVar(&o.With, "with", o.With, "add `techniques` to a -propagator (auto has them all): all, or some of\n"+search.AllTechniques.String())
	flags.TextVar(&o.Without, "without", o.Without, "leave out `techniques`, named as for -with")

	c.define(flags, o)

	flags.BoolVar(&c.json, "json", false, "print the result as one JSON object")
	choose(flags, "answer", "print the result, and exit, as the competition of this `name` asks", competitions, &c.answer)
	flags.BoolVar(&c.verbose, "verbose", false, "log which solver found each solution and bound, and the techniques used, on standard error")

	flags.StringVar(&c.convertTo, "convert", "", "write the problem to `file` (.softac, .wcsp or .cfn, then perhaps .gz or .xz) instead of solving it")
	flags.StringVar(&c.checkFile, "check", "", "evaluate the solution in `file` instead of solving")

	c.cluster.define(flags)
	c.defineMiniZinc(flags)
	return flags
}

func printUsage(w io.Writer) {
	fmt.Fprint(w, `Usage: softac [flags] FILE
       softac -worker -cluster URL
       softac -minizinc DIR

Finds the best assignment of the problem in FILE, and proves that it is.
FILE is "-" for standard input, and a directory for a CALMA instance.

`)
	flags := new(config).flags()
	flags.SetOutput(w)
	flags.PrintDefaults()
}

// parse reads the command line, on which flags may follow the file too.
func (c *config) parse(args []string) error {
	flags := c.flags()
	var files []string
	for len(args) > 0 {
		if err := flags.Parse(args); err != nil {
			return err
		}
		if args = flags.Args(); len(args) > 0 {
			files, args = append(files, args[0]), args[1:]
		}
	}
	if c.solverDir != "" {
		if flags.NFlag()+len(files) > 1 {
			return errors.New("-minizinc goes with no file and no other flag")
		}
		return nil
	}
	if err := c.cluster.validate(flags, len(files)); err != nil || c.cluster.worker {
		return cmp.Or(err, c.validateMiniZinc(flags), c.validate())
	}
	if len(files) != 1 {
		return fmt.Errorf("give one problem file, not %d", len(files))
	}
	c.file = files[0]
	return cmp.Or(c.validateMiniZinc(flags), c.validate())
}

func (c *config) validate() error {
	o := c.searching
	others := []string{c.file, c.evidenceFile, c.startFile, c.checkFile, c.paretoFile}
	target := format.ByExtension(c.convertTo)
	switch {
	case c.timeLimit < 0 || o.NodeLimit < 0 || o.Workers < 0 || !(o.Gap >= 0):
		return errors.New("-time, -nodes, -gap and -workers must not be negative")
	case o.StallTime < 0:
		return errors.New("-stall must not be negative")
	case len(slices.DeleteFunc(others, func(name string) bool { return name != stdinName })) > 1:
		return errors.New("only one file can be standard input")
	case c.convertTo != "" && (c.checkFile != "" || c.json):
		return errors.New("-convert goes with neither -check nor -json")
	case c.convertTo != "" && (target != format.Softac && target != format.WCSP && target != format.CFN || strings.EqualFold(filepath.Ext(c.convertTo), ".bz2")):
		return fmt.Errorf("-convert needs a name that ends in .softac, .wcsp or .cfn, then perhaps .gz or .xz, not %q", c.convertTo)
	}
	return c.validateAsking()
}

// A choice is one of the values that a flag can name.
type choice[T any] struct {
	name  string
	value T
}

var formats = []choice[format.Format]{
	{"wcsp", format.WCSP}, {"cfn", format.CFN}, {"uai", format.UAI}, {"lg", format.LG}, {"cnf", format.CNF},
	{"wcnf", format.WCNF}, {"qpbo", format.QPBO}, {"opb", format.OPB}, {"lp", format.LP}, {"mps", format.MPS},
	{"orlib", format.ORLib}, {"calma", format.CALMA}, {"fzn", flatZinc}, {"softac", format.Softac},
}

var objectives = []choice[gen.Criterion]{
	{"max", gen.MaxFeasibility}, {"feas", gen.Feasibility}, {"span", gen.Span}, {"card", gen.Cardinality},
}

// choose defines a flag that names one of the choices, in any letter case.
func choose[T any](flags *flag.FlagSet, name, usage string, choices []choice[T], target *T) {
	var names []string
	for _, c := range choices {
		names = append(names, c.name)
	}
	listed := strings.Join(names, " ")
	flags.Func(name, usage+", one of:\n"+listed, func(given string) error {
		i := slices.Index(names, strings.ToLower(given))
		if i < 0 {
			return errors.New("want one of " + listed)
		}
		*target = choices[i].value
		return nil
	})
}
