package constraint

import (
	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

// A Bounder is a function of the user's with the method of wcsp.Bounder.
type Bounder interface {
	Bound(values [][]int) (least, most int64)
}

// mostProbes is the number of values up to which a Bounder is asked about each.
const mostProbes = 256

// Sweep returns a sweeper of any function: by its own method if it has one, and
// otherwise by listing its tuples once they are few.
func Sweep(f Function, scale int64) sweep.Sweeper {
	if own, ok := f.(sweep.Source); ok {
		if sweeper := own.Sweeper(scale); sweeper != nil {
			return sweeper
		}
	}
	least, most := f.Range()
	var estimator sweep.Estimator = sweep.Floor(min(scale*least, scale*most))
	if own, ok := f.(Bounder); ok {
		estimator = &prober{Bounder: own, scale: scale, span: Span{least, most}, values: make([][]int, len(f.Sizes()))}
	}
	return sweep.Enumerate(f.Sizes(), estimator, func(t []int) int64 {
		c := f.Cost(t)
		if c == Forbidden {
			return c
		}
		return scale * clamp(c, least, most)
	})
}

// A prober is the sweep.Estimator of a Bounder.
type prober struct {
	Bounder
	scale  int64
	span   Span
	values [][]int // by position: those that are left
	count  int     // of all those
	floor  int64
}

func (p *prober) least() int64 {
	least, most := p.Bound(p.values)
	if least != Forbidden {
		least, most = clamp(least, p.span.Low, p.span.High), clamp(most, p.span.Low, p.span.High)
	}
	if least != Forbidden && p.scale < 0 {
		return p.scale * most
	}
	return arith.Scale(least, p.scale)
}

func (p *prober) Prepare(weights [][]int64) int {
	p.count = 0
	for k, row := range weights {
		p.values[k] = p.values[k][:0]
		for a, w := range row {
			if w != Forbidden {
				p.values[k] = append(p.values[k], a)
			}
		}
		p.count += len(p.values[k])
	}
	if p.floor = p.least(); p.count > mostProbes {
		return p.count
	}
	return p.count * (1 + p.count/2)
}

func (p *prober) Estimate(k int, least []int64) {
	sweep.Fill(least, p.floor)
	if all := p.values[k]; len(all) > 1 && p.count <= mostProbes && p.floor != Forbidden {
		for i, a := range all {
			p.values[k] = all[i : i+1]
			least[a] = max(least[a], p.least())
		}
		p.values[k] = all
	}
}
