package dolls_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/dolls"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/internal/testkit/solvertest"
)

func TestDollsInPiecesAgreeWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := problems.Selections(9).Draw(t, "problem")
		if rapid.Bool().Draw(t, "banded") {
			p = problems.Shuffled(schedule(10), rapid.Uint64().Draw(t, "shuffle"), true)
		}
		solvertest.CheckInPieces(t, p, solver.RussianDolls, dolls.New)
	})
}
