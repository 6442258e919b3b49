package cluster

import (
	"context"
	"errors"
	"fmt"
	"reflect"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/internal/engine"
	"github.com/softac-go/softac/internal/solver/presolve/reduce"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/cluster/internal/wire"
	"github.com/softac-go/softac/wcsp"
)

// tactics are the options that workers follow. Assume and Cutoff go into the
// problem, and the coordinator sees to the rest.
type tactics struct {
	Propagator    string // empty for the search's own choice
	With, Without uint32 // as bits, since names would drop those of later releases
	VarOrder      search.VarOrder
	ValueOrder    search.ValueOrder
	SplitAbove    int64
	Memory        int64
	Seed          uint64
}

// propagators returns the plug-ins that every process has. They are declared
// functions, which unlike closures are known by their address.
func propagators() map[string]propagate.Plugin {
	return map[string]propagate.Plugin{
		"": nil, "none": propagate.None, "nc": propagate.NC, "ac": propagate.AC,
		"dac": propagate.DAC, "fdac": propagate.FDAC, "edac": propagate.EDAC,
	}
}

func tacticsOf(o *search.Options) (tactics, error) {
	for _, f := range [...]struct {
		name string
		set  bool
	}{
		{"option ChooseVar", o.ChooseVar != nil}, {"option ChooseValue", o.ChooseValue != nil},
		{"hook Decision", o.Hooks.Decision != nil}, {"hook Failure", o.Hooks.Failure != nil},
	} {
		if f.set {
			return tactics{}, fmt.Errorf("the %s is a function that workers would have to call, and cannot be sent to another process", f.name)
		}
	}
	for name, plugin := range propagators() {
		if reflect.ValueOf(plugin).Pointer() == reflect.ValueOf(o.Propagator).Pointer() {
			return tactics{name, uint32(o.With), uint32(o.Without), o.VarOrder, o.ValueOrder, int64(o.SplitAbove), o.Memory, o.Seed}, nil
		}
	}
	return tactics{}, errors.New("the option Propagator cannot be sent to another process, unless it is None, NC, AC, DAC, FDAC or EDAC")
}

// options returns the options of one worker.
func (t tactics) options() (search.Options, error) {
	plugin, known := propagators()[t.Propagator]
	if !known {
		return search.Options{}, fmt.Errorf("this release has no propagator %q", t.Propagator)
	}
	return search.Options{
		Workers: 1, Propagator: plugin, With: search.Technique(t.With), Without: search.Technique(t.Without),
		VarOrder: t.VarOrder, ValueOrder: t.ValueOrder, SplitAbove: int(min(t.SplitAbove, 1<<31-1)), Memory: t.Memory, Seed: t.Seed,
	}, nil
}

// startingPoint has search.Solve check the problem and the options, and stop at
// once. It returns where that search stands, or nil if it has a proof.
func startingPoint(p *wcsp.Problem, o search.Options) (*checkpoint.Data, error) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	_, left, err := solveAndSave(ctx, p, o, search.Hooks{})
	return left, err
}

// solveAndSave is search.Solve with the given hooks. It also returns the last
// checkpoint, which is nil if the result is a proof.
func solveAndSave(ctx context.Context, p *wcsp.Problem, o search.Options, hooks search.Hooks) (search.Result, *checkpoint.Data, error) {
	var last *search.Checkpoint
	o.Hooks, o.Without = hooks, o.Without|search.Cliques
	o.Hooks.Checkpoint = func(c *search.Checkpoint) search.Action {
		last = c
		return search.Continue
	}
	result, err := search.Solve(ctx, p, &o)
	if err != nil || result.Status == search.Optimal || result.Status == search.Infeasible {
		return result, nil, err
	}
	b, err := last.MarshalBinary()
	if err != nil {
		return result, nil, err
	}
	left, err := checkpoint.Decode(b)
	if err != nil {
		return result, nil, err
	}
	recipe, err := reduce.ReadRecipe(left.Presolved.Recipe, p)
	if err != nil {
		return result, nil, err
	}
	left.Progress = engine.Progress{Open: recipe.Loosen(left.Open)} // the ledger is in the problem's own variables
	return result, left, nil
}

// sealed returns d as package search takes it.
func sealed(d *checkpoint.Data) (*search.Checkpoint, error) {
	c := new(search.Checkpoint)
	return c, c.UnmarshalBinary(d.Encode())
}

// pack returns the parcel whose solutions are those of p that the options admit.
func pack(p *wcsp.Problem, o *search.Options) (wire.Parcel, []byte, error) {
	p = p.Clone()
	for _, literal := range o.Assume {
		wcsp.Clause(p, "", wcsp.Forbidden, literal)
	}
	if o.Cutoff != nil && p.Better(*o.Cutoff, p.Cutoff()) {
		p.SetCutoff(*o.Cutoff)
	}
	return wire.Pack(p)
}
