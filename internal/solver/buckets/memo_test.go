package buckets_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/buckets"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/internal/testkit/solvertest"
)

func TestDecompositionInPiecesAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		solvertest.CheckInPieces(t, problems.Problems(10).Draw(t, "problem"), solver.Buckets|solver.AndOr, buckets.New)
	})
}
