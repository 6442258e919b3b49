package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/internal/engine"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/msac/branch"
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
		{"option PropagatorOf", o.PropagatorOf != nil},
		{"hook Decision", o.Hooks.Decision != nil}, {"hook Failure", o.Hooks.Failure != nil},
	} {
		if f.set {
			return tactics{}, fmt.Errorf("the %s is a function that workers would have to call, and cannot be sent to another process", f.name)
		}
	}
	if len(o.Hint) > 0 {
		return tactics{}, errors.New("the option Hint is not sent to workers; use Start")
	}
	if o.StallEffort != 0 {
		return tactics{}, errors.New("the option StallEffort counts the work of one process; use StallTime")
	}
	for name, plugin := range propagators() {
		if reflect.ValueOf(plugin).Pointer() == reflect.ValueOf(o.Propagator).Pointer() {
			return tactics{name, uint32(o.With), uint32(o.Without), o.VarOrder, o.ValueOrder, int64(o.SplitAbove), cmp.Or(o.Memory, defaultMemory)}, nil
		}
	}
	return tactics{}, errors.New("the option Propagator cannot be sent to another process, unless it is None, NC, AC, DAC, FDAC or EDAC")
}

// settings returns those of one worker.
func (t tactics) settings() (engine.Settings, error) {
	plugin, known := propagators()[t.Propagator]
	if !known {
		return engine.Settings{}, fmt.Errorf("this release has no propagator %q", t.Propagator)
	}
	s := engine.Settings{Workers: 1, Memory: t.Memory}
	s.Choose(plugin, solver.Technique(t.With), solver.Technique(t.Without))
	s.Branching = branch.Config{
		Lexicographic: t.VarOrder == search.ByIndex, Values: branch.ValueOrder(t.ValueOrder), SplitAbove: int(min(t.SplitAbove, math.MaxInt32)),
	}
	return s, nil
}

// startingPoint has search.Solve check the problem and the options, and stop at once. It
// returns where that search stands, or nil if it has a proof or ctx ended while it was hashing.
func startingPoint(ctx context.Context, p *wcsp.Problem, o search.Options) (*checkpoint.Data, error) {
	var last *search.Checkpoint
	o.Hooks = search.Hooks{Checkpoint: func(c *search.Checkpoint) search.Action {
		last = c
		return search.Continue
	}}
	if _, err := search.Solve(checkpoint.OnlyHashing(ctx), p, &o); err != nil || last == nil {
		return nil, err
	}
	b, err := last.MarshalBinary()
	if err != nil {
		return nil, err
	}
	return checkpoint.Decode(b)
}

// sealed returns d as package search takes it.
func sealed(d *checkpoint.Data) (*search.Checkpoint, error) {
	c := new(search.Checkpoint)
	return c, c.UnmarshalBinary(d.Encode())
}

// pack returns the parcel whose solutions are those of p that the options admit.
func pack(ctx context.Context, p *wcsp.Problem, o *search.Options) (wire.Parcel, []byte, error) {
	p = p.Clone()
	for _, literal := range o.Assume {
		wcsp.Clause(p, "", wcsp.Forbidden, literal)
	}
	if o.Cutoff != nil && p.Better(*o.Cutoff, p.Cutoff()) {
		p.SetCutoff(*o.Cutoff)
	}
	return wire.Pack(ctx, p)
}
