package minizinc

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"time"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/minizinc/internal/flat"
	"github.com/softac-go/softac/wcsp"
)

// The lines that end a solution, and an answer.
const (
	solutionEnd   = "----------\n"
	complete      = "==========\n"
	unsatisfiable = "=====UNSATISFIABLE=====\n"
	unknown       = "=====UNKNOWN=====\n"
)

// appendSolution appends the outputs, under a value for each variable.
func appendSolution(b []byte, outputs []flat.Output, values []int64) []byte {
	for _, o := range outputs {
		b = append(append(b, o.Name...), " = "...)
		if o.Dimensions != nil {
			b = fmt.Appendf(b, "array%dd(", len(o.Dimensions))
			for _, i := range o.Dimensions {
				b = fmt.Appendf(b, "%d..%d, ", i.Lo, i.Hi)
			}
			b = append(b, '[')
		}
		for k, v := range o.Vars {
			if k > 0 {
				b = append(b, ", "...)
			}
			switch {
			case o.Boolean:
				b = strconv.AppendBool(b, values[v] == 1)
			case o.Units != nil:
				b = appendFloat(b, values[v], o.Units[k])
			default:
				b = strconv.AppendInt(b, values[v], 10)
			}
		}
		if o.Dimensions != nil {
			b = append(b, "])"...)
		}
		b = append(b, ";\n"...)
	}
	return append(b, solutionEnd...)
}

// appendFloat appends the float64 that is nearest to so many units.
func appendFloat(b []byte, n int64, unit *big.Rat) []byte {
	value := new(big.Rat).Mul(big.NewRat(n, 1), unit)
	f, _ := value.Float64()
	if f == math.Trunc(f) {
		return strconv.AppendFloat(b, f, 'f', 1, 64)
	}
	return strconv.AppendFloat(b, f, 'f', -1, 64)
}

// statistics returns the figures of a search, under MiniZinc's standard names.
func (a *answer) statistics(res search.Result, reading, solving time.Duration) (b []byte) {
	add := func(name, value string) { b = append(b, "%%%mzn-stat: "+name+"="+value+"\n"...) }
	count := func(name string, n int64) { add(name, strconv.FormatInt(n, 10)) }
	seconds := func(name string, d time.Duration) { add(name, strconv.FormatFloat(d.Seconds(), 'f', 6, 64)) }
	cost := count
	if unit := a.model.Unit; unit != nil {
		cost = func(name string, n int64) { add(name, string(appendFloat(nil, n, unit))) }
	}
	if a.model.Goal != flat.Satisfy {
		if res.Cost != wcsp.Forbidden {
			cost("objective", res.Cost)
		}
		if res.Bound != wcsp.Forbidden {
			cost("objectiveBound", res.Bound)
		}
	}
	count("solutions", a.found)
	count("variables", int64(a.lowered.Problem.NumVariables()))
	count("propagators", int64(len(a.lowered.Problem.Terms())))
	count("nodes", res.Stats.Nodes)
	count("failures", res.Stats.Failures)
	seconds("initTime", reading)
	seconds("solveTime", solving)
	return append(b, "%%%mzn-stat-end\n"...)
}
