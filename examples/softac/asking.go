package main

import (
	"errors"
	"flag"
	"fmt"
	"math/big"
	"path/filepath"
	"sort"
	"strconv"
	"strings"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// asking is what the command line asks for beyond the optimum.
type asking struct {
	below       *big.Rat
	assumptions []string

	count, all     bool
	best, distance int
	marginalsOf    string
	paretoFile     string

	explain                  bool
	checkpointFile, plotFile string
}

func (a *asking) define(flags *flag.FlagSet, o *search.Options) {
	flags.Func("below", "admit only solutions better than this `objective`", func(text string) error {
		var ok bool
		if a.below, ok = new(big.Rat).SetString(text); !ok || strings.Trim(text, "+-.0123456789") != "" {
			return errors.New("want a decimal number")
		}
		return nil
	})
	flags.Func("assume", "admit only solutions with `variable=value`, or variable!=value; may be repeated", func(text string) error {
		if !strings.Contains(text, "=") {
			return errors.New("want variable=value or variable!=value")
		}
		a.assumptions = append(a.assumptions, text)
		return nil
	})
	flags.BoolVar(&a.count, "count", false, "count the solutions")
	flags.BoolVar(&a.all, "all", false, "list every solution")
	flags.IntVar(&a.best, "best", 0, "list this `number` of the best solutions, in order")
	flags.IntVar(&a.distance, "distance", 0, "with -best, have any two differ in this `number` of variables or more")
	flags.StringVar(&a.marginalsOf, "marginals", "", "give the best objective for each value of this `variable`")
	flags.StringVar(&a.paretoFile, "pareto", "", "list the best trade-offs with the objective in `file`, which has the same variables")
	flags.BoolVar(&a.explain, "explain", false, "give the cost of each function, or if there is no solution, a minimal conflict")
	flags.StringVar(&a.checkpointFile, "checkpoint", "", "go on from `file` if it exists, and save the search there")
	flags.DurationVar(&o.CheckpointEvery, "checkpoint-every", 0, "the `duration` between checkpoints (default 1m)")
	flags.StringVar(&a.plotFile, "plot", "", "draw the objective and the bound against time in `file` (.svg)")
}

func howMany(conditions ...bool) (n int) {
	for _, holds := range conditions {
		if holds {
			n++
		}
	}
	return n
}

func (c *config) validateAsking() error {
	o := c.searching
	questions := howMany(c.count, c.all, c.best > 0, c.marginalsOf != "", c.paretoFile != "")
	extras := howMany(c.explain, c.checkpointFile != "", c.plotFile != "")
	switch {
	case c.best < 0 || c.distance < 0 || o.CheckpointEvery < 0:
		return errors.New("-best, -distance and -checkpoint-every must not be negative")
	case questions > 1 || questions == 1 && extras > 0:
		return errors.New("-count, -all, -best, -marginals and -pareto go neither together nor with -explain, -checkpoint or -plot")
	case (c.convertTo != "" || c.checkFile != "") && (questions+extras+len(c.assumptions) > 0 || c.below != nil):
		return errors.New("-convert and -check do not search, so they go with no flag that asks a question")
	case c.answer != noCompetition && (questions > 0 || c.explain || c.json || c.convertTo != "" || c.checkFile != ""):
		return errors.New("-answer goes only with the search for the optimum, and with neither -json nor -explain")
	case c.distance > 0 && c.best == 0:
		return errors.New("-distance needs -best")
	case o.CheckpointEvery > 0 && c.checkpointFile == "":
		return errors.New("-checkpoint-every needs -checkpoint")
	case o.StallTime > 0 && questions > 0 && c.distance == 0:
		return errors.New("-stall goes only with the search for the optimum, and with -distance")
	case o.Gap > 0 && questions > 0 && c.distance == 0:
		return errors.New("-gap goes only with the search for the optimum, and with -distance")
	case c.below != nil && c.paretoFile != "":
		return errors.New("-below does not go with -pareto")
	case c.checkpointFile == stdinName:
		return errors.New("-checkpoint needs a file")
	case c.plotFile != "" && !strings.EqualFold(filepath.Ext(c.plotFile), ".svg"):
		return fmt.Errorf("-plot needs a name that ends in .svg, not %q", c.plotFile)
	}
	return nil
}

// cutoff returns the cost that just the objectives better than limit are better than.
func cutoff(p *wcsp.Problem, limit *big.Rat) wcsp.Cost {
	units := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(p.Decimals())), nil)
	floor, rest := units.DivMod(units.Mul(units, limit.Num()), limit.Denom(), new(big.Int))
	switch {
	case floor.CmpAbs(big.NewInt(wcsp.MaxTotal)) > 0:
		return wcsp.Cost(floor.Sign()) * (wcsp.MaxTotal + 1)
	case rest.Sign() != 0 && !p.Maximizes():
		return floor.Int64() + 1
	}
	return floor.Int64()
}

// literals reads the values of -assume, in the problem's own names.
func literals(p *wcsp.Problem, assumptions []string) ([]wcsp.Literal, error) {
	var all []wcsp.Literal
	for _, text := range assumptions {
		l, err := literal(p, text)
		if err != nil {
			return nil, fmt.Errorf("-assume %s: %w", text, err)
		}
		all = append(all, l)
	}
	return all, nil
}

func literal(p *wcsp.Problem, text string) (wcsp.Literal, error) {
	name, value, _ := strings.Cut(text, "=")
	name, not := strings.CutSuffix(name, "!")
	x, err := variableNamed(p, strings.TrimSpace(name))
	if err != nil {
		return wcsp.Literal{}, err
	}
	value = strings.TrimSpace(value)
	if a := valueNamed(p, x, value); a >= 0 {
		return wcsp.Literal{Var: x, Value: a, Not: not}, nil
	}
	return wcsp.Literal{}, fmt.Errorf("variable %q has no value %q; its first is %q", p.VariableName(x), value, p.ValueName(x, 0))
}

// valueNamed returns the value of x with the given name, or -1.
func valueNamed(p *wcsp.Problem, x int, name string) int {
	const mostScanned = 1 << 20 // a variable with more values that are numbers is a range
	first, last := 0, p.Size(x)-1
	if _, err := strconv.ParseFloat(p.ValueName(x, 0), 64); err == nil && p.Size(x) > mostScanned {
		wanted, _ := strconv.ParseFloat(name, 64)
		first = sort.Search(last, func(a int) bool {
			n, _ := strconv.ParseFloat(p.ValueName(x, a), 64)
			return n >= wanted
		})
		last = first
	}
	for a := first; a <= last; a++ {
		if p.ValueName(x, a) == name {
			return a
		}
	}
	return -1
}

func variableNamed(p *wcsp.Problem, name string) (int, error) {
	for x := range p.NumVariables() {
		if p.VariableName(x) == name {
			return x, nil
		}
	}
	if p.NumVariables() == 0 {
		return 0, errors.New("the problem has no variables")
	}
	return 0, fmt.Errorf("no variable is named %q; the first is %q", name, p.VariableName(0))
}
