package wcsptest

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

const (
	paletteSize = 16      // the costs drawn for a function; a larger one reuses them
	maxTable    = 1 << 16 // a function with more tuples is always computed
)

// A style is what the functions of one problem have in common.
type style struct {
	small, large wcsp.Cost // the largest cost in most functions, and in the others
	negative     bool
	named        bool
	mostWeight   wcsp.Cost // of a named constraint
	hardness     int       // how many of a palette's costs may be Forbidden
}

func (s Shape) drawStyle(t *rapid.T) style {
	smalls := [...]wcsp.Cost{1, 3, 9, 9}
	larges := [...]wcsp.Cost{10: 1 << 8, 1 << 16, 1 << 28, 1 << 32, 1 << 44, wcsp.MaxTotal}
	hardnesses := [...]int{0, 0, 0, 2, 2, 4, 6, 10}
	return style{
		small:      min(smalls[uniform(t, len(smalls))], s.Cost),
		large:      min(larges[uniform(t, len(larges))], s.Cost),
		negative:   rarely(t, 4),
		named:      s.Named,
		mostWeight: max(1, min(s.Cost, wcsp.MaxTotal/wcsp.Cost(s.Terms)/wcsp.Cost(s.Arity)/wcsp.Cost(s.Arity)/64)),
		hardness:   hardnesses[uniform(t, len(hardnesses))],
	}
}

func (s style) drawPalette(t *rapid.T) []wcsp.Cost {
	scaled, shifted := usually(t, 4) && s.large > s.small, rarely(t, 2) && s.negative
	palette := make([]wcsp.Cost, paletteSize)
	for i := range palette {
		c := rapid.Int64Range(0, s.small).Draw(t, "cost")
		if shifted {
			c -= (s.small + 1) / 2
		}
		if scaled { // less a little, so that no common factor makes the costs small again
			c = c*(s.large/s.small) - max(0, min(c, wcsp.Cost(i%3)))
		}
		palette[i] = c
	}
	if holes := rapid.Uint64().Draw(t, "holes"); holes != 0 {
		for i := range s.hardness {
			if k := scatter(holes, i, 2*paletteSize); k < paletteSize {
				palette[k] = wcsp.Forbidden
			}
		}
	}
	return palette
}

// drawFunction returns a function for the scope: new, or that of an earlier term of p.
func (s style) drawFunction(t *rapid.T, p *wcsp.Problem, scope []int) wcsp.Function {
	kind, seed, palette := uniform(t, 8), rapid.Uint64().Draw(t, "seed"), s.drawPalette(t)
	sizes := make([]int, len(scope))
	for k, x := range scope {
		sizes[k] = p.Size(x)
	}
	if s.named && rapid.Bool().Draw(t, "named") {
		if f := s.drawNamed(seed, sizes, palette[0]); f != nil {
			return f
		}
	}
	cost := func(values []int) wcsp.Cost {
		i := tuple.Index(sizes, values)
		if i < 0 || i >= paletteSize {
			i = scatter(seed, i, paletteSize)
		}
		return palette[i]
	}
	count, tabulable := tuple.Count(sizes, maxTable)
	switch {
	case kind == 7 || !tabulable:
		least, most := wcsp.Dense([]int{paletteSize}, palette).Range()
		return wcsp.Computed(sizes, least, most, cost)
	case kind == 6:
		for _, term := range p.Terms() {
			if slices.Equal(term.Function.Sizes(), sizes) {
				return term.Function
			}
		}
	case kind >= 4:
		return sparse(sizes, count, seed, palette[paletteSize-1], cost)
	}
	costs, values := make([]wcsp.Cost, count), make([]int, len(sizes))
	for i := range costs {
		costs[i] = cost(values)
		tuple.Next(sizes, values)
	}
	return wcsp.Dense(sizes, costs)
}

// drawNamed returns a constraint of some kind, or nil if that does not suit the sizes.
func (s style) drawNamed(seed uint64, sizes []int, weight wcsp.Cost) wcsp.Function {
	random, kinds := rand.New(rand.NewPCG(seed, 0)), constraint.Kinds()
	if weight = max(-s.mostWeight, min(cmp.Or(weight, 1), s.mostWeight)); random.IntN(12) < s.hardness {
		weight = wcsp.Forbidden
	}
	if f := kinds[random.IntN(len(kinds))].Draw(random, sizes, weight); f != nil {
		return f
	}
	return nil
}

// sparse lists one tuple, or about half of them.
func sparse(sizes []int, count int, seed uint64, fallback wcsp.Cost, cost func([]int) wcsp.Cost) wcsp.Function {
	var tuples []int
	var costs []wcsp.Cost
	single := seed%2 == 0 && fallback != wcsp.Forbidden
	values := make([]int, len(sizes))
	for i := range count {
		if i == scatter(seed, 0, count) || !single && scatter(^seed, i, 2) == 0 {
			tuples, costs = append(tuples, values...), append(costs, cost(values))
		}
		tuple.Next(sizes, values)
	}
	return wcsp.Sparse(sizes, fallback, tuples, costs)
}
