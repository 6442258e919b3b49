package constraint

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"

	"github.com/softac-go/softac/internal/constraint/sweep"
)

// A Constraint is a function of one of the kinds.
type Constraint interface {
	Function
	sweep.Source
	// encode appends the parameters. What a released kind appends must never
	// change: fingerprints and stored problems rest on it.
	encode(r Record) Record
}

// A Kind is one type of constraint.
type Kind struct {
	Name string
	// Draw returns a random constraint on the sizes for a test, or nil if they do
	// not suit the kind. No cost is above 64 times the weight's magnitude, or 64,
	// for each pair of positions.
	Draw func(random *rand.Rand, sizes []int, weight int64) Constraint

	of     reflect.Type
	decode func(*reader) (Constraint, error)
}

// kinds is filled as the package is initialised, in the order of the names.
var kinds []Kind

// register is called once in the file of each kind. A type that lacks a method of
// Constraint does not compile here.
func register[T Constraint](name string, decode func(*reader) (T, error), draw func(*rand.Rand, []int, int64) Constraint) struct{} {
	kinds = append(kinds, Kind{name, draw, reflect.TypeFor[T](), func(r *reader) (Constraint, error) { return decode(r) }})
	slices.SortFunc(kinds, func(a, b Kind) int { return strings.Compare(a.Name, b.Name) })
	return struct{}{}
}

// Kinds returns every kind.
func Kinds() []Kind { return slices.Clone(kinds) }

// Encode appends the name of f's kind and its parameters.
func Encode(r Record, f Constraint) Record {
	of := reflect.TypeOf(f)
	for i := range kinds {
		if kinds[i].of == of {
			return f.encode(r.Text(kinds[i].Name))
		}
	}
	panic(fmt.Sprintf("constraint: %T is not registered", f))
}

// Decode returns the constraint on the sizes that Encode made a record of.
func Decode(record Record, sizes []int) (Constraint, error) {
	return decode(&reader{rest: record, sizes: sizes})
}

// Parameters returns the name of f's kind, and the rest of its encoding as the numbers that it is made of.
func Parameters(f Constraint) (kind string, parameters []int64) {
	r := &reader{rest: Encode(nil, f)}
	for kind = r.text(); r.more(); { // the bytes of a name within are numbers too, being ASCII
		parameters = append(parameters, r.number())
	}
	return kind, parameters
}

// FromParameters undoes Parameters.
func FromParameters(kind string, parameters []int64, sizes []int) (Constraint, error) {
	record := Record{}.Text(kind)
	for _, n := range parameters {
		record = binary.AppendVarint(record, n)
	}
	return Decode(record, sizes)
}

func decode(r *reader) (Constraint, error) {
	name := r.text()
	i := slices.IndexFunc(kinds, func(k Kind) bool { return k.Name == name })
	if i < 0 {
		return nil, fmt.Errorf("a function is of the kind %q, which this release does not know", name)
	}
	f, err := kinds[i].decode(r)
	if r.damaged || len(r.rest) > 0 || err == nil && !slices.Equal(f.Sizes(), r.sizes) {
		return nil, fmt.Errorf("the parameters of a function of the kind %q are malformed", name)
	}
	return f, err
}
