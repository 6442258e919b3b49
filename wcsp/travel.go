package wcsp

import (
	"slices"

	"github.com/softac-go/softac/internal/constraint"
)

// A Travel gives the length of the way from each place to each other: a distance, a time or a
// price. Places are numbered from 0, and no length may pass 2^31 - 1.
//
// It is a small immutable value. A mistake in it is reported when a problem uses it. In the
// zero Travel, every length is 0.
type Travel struct {
	travel *constraint.Travel
	err    error
}

func travelOf(travel *constraint.Travel, err error) Travel { return Travel{travel, err} }

// Matrix returns the travel in which lengths[a][b] is the length from a to b. A negative one
// says that there is no way. The matrix must be square, and Matrix copies it.
func Matrix(lengths [][]int) Travel { return travelOf(constraint.ListedTravel(lengths)) }

// Euclidean returns the travel in straight lines between the points (x[i], y[i]), with each
// length rounded to the nearest whole number. It copies the points, and stores no lengths.
func Euclidean(x, y []float64) Travel {
	return travelOf(constraint.PlaneTravel(constraint.Euclidean, slices.Clone(x), slices.Clone(y)))
}

// Manhattan is like [Euclidean], but travels along the axes.
func Manhattan(x, y []float64) Travel {
	return travelOf(constraint.PlaneTravel(constraint.Manhattan, slices.Clone(x), slices.Clone(y)))
}

// TravelFunc returns the travel between so many places that calls length whenever it wants one.
// A length that is negative, or above longest, says that there is no way. The function must
// always give the same answer, and be safe for concurrent use.
func TravelFunc(places, longest int, length func(from, to int) int) Travel {
	if length == nil {
		return Travel{err: errNilFunction}
	}
	return travelOf(constraint.CalledTravel(places, int64(longest), length))
}
