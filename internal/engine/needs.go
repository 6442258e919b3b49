package engine

import (
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver/learning"
	"github.com/softac-go/softac/internal/solver/relaxation"
)

// needs are about the effort and the bytes that a solver takes before it is of any use.
type needs struct{ effort, bytes int64 }

// resident returns the memory that some live bytes take, with the room that Go's collector leaves beside them.
func resident(live int64) int64 { return 2 * live }

func clauseLiterals(f *model.Features) int64 {
	return f.HardPairs + f.HardClauses + f.SoftPairs + f.SoftClauses
}

func movesNeeds(f *model.Features) needs {
	entries := f.Linear - f.LoadEntries + f.LoadSize + f.Logic + clauseLiterals(f)
	return needs{effort: 1000*f.Constraints + 500*entries, bytes: resident(300*f.Variables + 150*f.Constraints + 20*entries)}
}

// learningNeeds counts a Boolean for each value that a sum names and each edge of a diagram, which takes several times what a literal does.
func learningNeeds(f *model.Features) needs {
	literals := 4*(f.Variables+f.Linear+f.Edges) + f.Logic + clauseLiterals(f) + f.BinaryRelations + f.Relations + f.SoftTuples
	return needs{effort: 500 * literals, bytes: resident(learning.BytesPerLiteral * literals)}
}

// relaxationNeeds counts the first solve of the program too: about a pivot for each row, each of
// which reads a part of the entries.
func relaxationNeeds(f *model.Features) needs {
	const mostRows = 1 << 20
	sums, logic, tables := programEntries(f)
	entries := sums + logic + tables + f.Edges
	return needs{effort: entries * (500 + min(f.Constraints, mostRows)/8), bytes: resident(relaxation.BytesPerEntry * entries)}
}

// networkNeeds are those of the lead's normal form. It shares the model's tables.
func networkNeeds(f *model.Features) needs {
	return needs{effort: 500*f.Constraints + 300*f.Positions + 10*f.PositionValues, bytes: resident(400*f.Constraints + 100*f.Positions + 32*f.PositionValues)}
}
