package search

import (
	"log/slog"

	"github.com/softac-go/softac/wcsp"
)

// LogHooks returns hooks that log a search of p: each "solution" at the level
// Info, and each "bound" and "progress" report at Debug. Costs are text, in the
// problem's own units. A nil logger means [slog.Default]. The hooks may serve
// several searches at once.
func LogHooks(logger *slog.Logger, p *wcsp.Problem) Hooks {
	if logger == nil {
		logger = slog.Default()
	}
	return Hooks{
		Solution: func(cost wcsp.Cost, _ []int) Action {
			logger.Info("solution", slog.String("cost", p.FormatCost(cost)))
			return Continue
		},
		Bound: func(bound wcsp.Cost) Action {
			logger.Debug("bound", slog.String("bound", p.FormatCost(bound)))
			return Continue
		},
		Progress: func(sofar Result) Action {
			logger.Debug("progress", slog.String("cost", p.FormatCost(sofar.Cost)), slog.String("bound", p.FormatCost(sofar.Bound)),
				slog.Int64("nodes", sofar.Stats.Nodes), slog.Duration("elapsed", sofar.Stats.Elapsed))
			return Continue
		},
	}
}
