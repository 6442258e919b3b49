package search

import (
	"context"
	"iter"
	"math"

	"github.com/softac-go/softac/wcsp"
)

// BestByPartition is Best without enumeration, which would end first on a small problem.
func BestByPartition(ctx context.Context, p *wcsp.Problem, k int, opts *Options) (iter.Seq[Solution[wcsp.Cost]], Outcome) {
	return rank(ctx, p, k, opts, func(r *ranking) error { return r.partitionFor(math.MaxInt64) })
}
