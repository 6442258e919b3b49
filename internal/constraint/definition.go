package constraint

import (
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

var _ = register("definition", decodeDefinition, drawDefinition)

// A Definition is hard, and gives position 0 its value: Offset plus that value's
// index is what an operation makes of some forms.
type Definition struct {
	Operation Operation
	Offset    int64
	Args      []Form
	shape
	explicit, total bool
}

// NewDefinition returns the function with these fields.
func NewDefinition(sizes []int, operation Operation, offset int64, args []Form) (*Definition, error) {
	if len(sizes) == 0 {
		return nil, errors.New("a definition has no variable")
	}
	result, err := operation.Span(args, at(sizes))
	if err != nil {
		return nil, err
	}
	if Index(0, offset).Magnitude(at(sizes)) > MaxMagnitude {
		return nil, errTooLarge
	}
	f := &Definition{Operation: operation, Offset: offset, Args: args, shape: shape{sizes: sizes}}
	f.explicit = !slices.ContainsFunc(args, func(arg Form) bool { return len(arg.Parts) > 0 && arg.Parts[0].Var == 0 })
	f.total = f.explicit && (Span{offset, offset + int64(sizes[0]-1)}).covers(result) &&
		(operation.Op != Element || indexes(len(args)-1).covers(args[0].Span(at(sizes))))
	return f, nil
}

// IsExplicit reports whether position 0 is no argument.
func (f *Definition) IsExplicit() bool { return f.explicit }

// Total reports whether position 0 is no argument, and has a value for all values of the others.
func (f *Definition) Total() bool { return f.total }

// Result returns the index that position 0 should have, whatever it has in the tuple.
func (f *Definition) Result(tuple []int) int64 {
	result, _ := f.Operation.Apply(numbersOf(make([]int64, 0, 16), f.Args, tuple))
	return result - f.Offset
}

func (f *Definition) value(numbers []int64) (cost, violation int64) {
	result, miss := f.Operation.Apply(numbers[1:])
	return 0, Span{result, result}.miss(numbers[0]) + miss
}

// Cost returns 0 or Forbidden.
func (f *Definition) Cost(tuple []int) int64 {
	_, violation := f.value(numbersOf(append(make([]int64, 0, 16), f.Offset+int64(tuple[0])), f.Args, tuple))
	return Penalty(Forbidden, violation)
}

// formula has position 0 as its first form, and then the arguments.
func (f *Definition) formula() *formula {
	return newFormula(f.sizes, append([]Form{Index(0, f.Offset)}, f.Args...)...)
}

// Sweeper bounds the function by the spans of its arguments.
func (f *Definition) Sweeper(scale int64) sweep.Sweeper {
	return f.formula().sweeper(f, scale, func(spans []Span) int64 {
		return Penalty(Forbidden, int64(bit(!f.Operation.over(spans[1:]).meets(spans[0]))))
	})
}

// Tracker grades a tuple by how far position 0 is from its value.
func (f *Definition) Tracker() Tracker { return f.formula().tracker(f.value) }

// Post implements Poster.
func (f *Definition) Post(m Model, scope []int) bool {
	args := make([]Form, len(f.Args))
	for i, arg := range f.Args {
		args[i] = arg.Renamed(at(scope))
	}
	return f.Operation.post(newWriter(m, scope, f.sizes), Index(scope[0], f.Offset), args)
}

// Restrict implements Restricter. Where position 0 is fixed or mapped, only a copy and a
// comparison have a simple form.
func (f *Definition) Restrict(slots []tuple.Slot, sizes []int) ([]Piece, bool) {
	args := make([]Form, len(f.Args))
	for i, arg := range f.Args {
		args[i] = arg.restricted(slots)
	}
	operation, args := f.Operation.simplified(args)
	own, result := slots[0], Index(0, f.Offset).restricted(slots)
	switch {
	case own.Var != tuple.Fixed && own.Map == nil:
		positions, placed := Place([]int{own.Var}, args...)
		g, err := NewDefinition(tuple.Gather(nil, sizes, positions), operation, f.Offset, placed)
		if err != nil {
			return nil, false
		}
		return []Piece{{positions, g}}, true
	case operation.Op == Copy:
		return BoundedPiece(sizes, args[0].Minus(result), Span{}, Inside, Forbidden)
	case operation.Op == Within && own.Var == tuple.Fixed && result.Constant == 1:
		return BoundedPiece(sizes, args[0], operation.Bounds, Inside, Forbidden)
	case operation.Op == Within && own.Var == tuple.Fixed && result.Constant == 0:
		return BoundedPiece(sizes, args[0], operation.Bounds, Outside, Forbidden)
	}
	return nil, false
}

func (f *Definition) reweigh(func(int64) int64) Function { return f }

func (f *Definition) encode(r Record) Record {
	return r.Numbers(f.Offset).Operation(f.Operation, f.Args)
}

func decodeDefinition(r *reader) (*Definition, error) {
	offset, p := r.numbers(1)[0], r.numbers(3)
	var args []Form
	for r.more() {
		args = append(args, r.form())
	}
	return NewDefinition(r.sizes, Operation{Op(clamp(p[0], -1, int64(ops))), Span{p[1], p[2]}}, offset, args)
}

func drawDefinition(random *rand.Rand, sizes []int, _ int64) Constraint {
	if len(sizes) == 0 {
		return nil
	}
	o := Operation{Op: Op(random.IntN(int(ops)))}
	args, others := make([]Form, [ops]int{1, 1, 1 + random.IntN(3), 2 + random.IntN(3), 2, 2 + random.IntN(3)}[o.Op]), bit(random.IntN(8) > 0)
	for i := range args {
		args[i] = drawForm(random, sizes[others:], len(args)).Renamed(func(k int) int { return k + others })
	}
	if o.Op == Within {
		o.Bounds = drawSpan(random, args[0].Span(at(sizes)))
	}
	result, err := o.Span(args, at(sizes))
	if err != nil {
		o, result = Operation{Op: Largest}, Span{}
	}
	f, _ := NewDefinition(sizes, o, result.Low-random.Int64N(4)/3, args)
	return f
}
