package semiring

import (
	"errors"
	"fmt"
	"math"
)

// A vetter is a ready-made structure that knows which values of its Go type
// are not its own.
type vetter[V any] interface{ vet(a V) error }

// vet returns an error if a is seen not to be a value of s.
func vet[V any](s Semiring[V], a V) error {
	if v, ok := s.(vetter[V]); ok {
		if err := v.vet(a); err != nil {
			return err
		}
	}
	if c, ok := s.(CSemiring[V]); ok && (c.Better(a, c.One()) || c.Better(c.Zero(), a)) {
		return fmt.Errorf("the value %v is not between the best, %v, and the worst, %v", a, c.One(), c.Zero())
	}
	return nil
}

// floats is embedded by the structures over float64.
type floats struct{}

func (floats) vet(a float64) error {
	if math.IsNaN(a) {
		return errors.New("a value is NaN")
	}
	return nil
}
