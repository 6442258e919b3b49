// Package gen builds standard problems: random ones from a seed, and the usual
// formulations of warehouse location, radio link frequency assignment and
// quasigroup completion from plain data.
//
// One seed gives one problem, on every platform. No function keeps or modifies
// its arguments, so all are safe for concurrent use.
package gen

import (
	"math/rand/v2"

	"github.com/softac-go/softac/wcsp"
)

func newRandom(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0x736f66746163)) }

// built returns p, or the mistake that was made in building it.
func built(p *wcsp.Problem) (*wcsp.Problem, error) {
	if err := p.Err(); err != nil {
		return nil, err
	}
	return p, nil
}
