package quadratic

import (
	"math"
	"math/rand/v2"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/quadratic/cycles"
	"github.com/softac-go/softac/internal/solver/quadratic/semidefinite"
	"github.com/softac-go/softac/internal/solver/quadratic/spin"
)

// The cycles keep the search unless the semidefinite bound leaves less than this part of their gap.
const smallerGap = 0.75

// A stage is how far the root has come.
type stage int

const (
	tryingCycles stage = iota
	tryingVectors
	choseCycles
	choseVectors
)

// A root is the first node, while it is tightened under each relaxation and once one is chosen.
type root struct {
	search *search
	random *rand.Rand
	memory int64 // for the cycles

	stage stage
	// before is the search's node as the last stage left it.
	before node
}

// newRoot puts a search at the root of a graph, as far on as an earlier search had come.
func newRoot(task solver.Task, s *search, g *spin.Graph) *root {
	r := &root{search: s, random: rand.New(rand.NewPCG(task.Seed, 0)), memory: task.Memory / 8}
	if saved := task.Memos.Keep("quadratic root", basis(g), r.save); saved == nil || !r.restore(saved, g) {
		s.node = node{graph: g, relaxation: r.newCycles(g), images: spin.NewTies(g.Vertices)}
	}
	return r
}

func (r *root) newCycles(g *spin.Graph) spin.Relaxation {
	return cycles.New(g, r.random, r.memory, r.search.Spend)
}

func (r *root) newVectors(g *spin.Graph) spin.Relaxation {
	return semidefinite.New(g, r.random, r.search.Spend)
}

// settle goes through the stages until one relaxation is chosen or the solver must stop.
// It reports whether the root may still hold a better solution.
func (r *root) settle() bool {
	for s := r.search; r.stage < choseCycles; r.advance() {
		if alive := s.settle(true); !alive || !s.Spend(0) {
			return alive
		}
	}
	return true
}

// advance ends a stage in which a relaxation was tried.
func (r *root) advance() {
	switch s := r.search; {
	case s.graph.Vertices > semidefinite.MostVertices:
		r.stage, r.before = choseCycles, s.node
	case r.stage == tryingCycles:
		r.stage, r.before = tryingVectors, s.node
		s.relaxation, s.guesses = r.newVectors(s.graph), nil
	case float64(s.target())-s.guesses[len(s.guesses)-1] < smallerGap*float64(s.target()-r.before.bound):
		r.stage, r.before = choseVectors, s.node
	default:
		s.relaxation = r.before.relaxation
		r.stage, r.before = choseCycles, s.node
	}
}

// method names the relaxation in use.
func (r *root) method() string {
	if r.stage == tryingVectors || r.stage == choseVectors {
		return "semidefinite bounds"
	}
	return "frustrated cycles"
}

// save writes the root's ties, its bound and its relaxations.
func (r *root) save(w *pack.Writer) {
	n := r.search.node
	if r.stage >= choseCycles {
		n = r.before
	}
	w.Int(int(r.stage))
	for _, image := range n.images {
		w.Int(int(image))
	}
	w.Number(n.bound, int64(len(n.guesses)))
	for _, guess := range n.guesses {
		w.Float(guess)
	}
	if n.relaxation.Save(w); r.stage == tryingVectors {
		w.Number(r.before.bound)
		r.before.relaxation.Save(w)
	}
}

// restore reads what save wrote. It changes nothing unless all of that is well formed.
func (r *root) restore(saved *pack.Reader, g *spin.Graph) bool {
	at := stage(saved.Int(0, int(choseVectors)))
	c := g.Contract(readTies(saved, g.Vertices))
	n := node{graph: c.Graph, images: c.OfVertex, bound: saved.Number(0, math.MaxInt64/2), guesses: make([]float64, saved.Len())}
	for i := range n.guesses {
		n.guesses[i] = saved.Float()
	}
	underVectors := at == tryingVectors || at == choseVectors
	if !saved.Require(len(c.Edges) > 0 && (!underVectors || c.Vertices <= semidefinite.MostVertices)) {
		return false
	}
	if underVectors {
		n.relaxation = r.newVectors(c.Graph)
	} else {
		n.relaxation = r.newCycles(c.Graph)
	}
	n.relaxation.Restore(saved)
	before := n
	if at == tryingVectors {
		before.bound, before.relaxation = saved.Number(0, n.bound), r.newCycles(c.Graph)
		before.relaxation.Restore(saved)
	}
	if saved.OK() {
		r.stage, r.before, r.search.node = at, before, n
	}
	return saved.OK()
}

// readTies reads the images of some vertices, and returns the ties that give them those.
func readTies(saved *pack.Reader, vertices int) spin.Ties {
	ties := spin.NewTies(vertices)
	var origins []int // by image: the first vertex that has it
	for v := range vertices {
		image := spin.Signed(saved.Int(0, int(spin.Sign(len(origins), false))))
		if image.Index() == len(origins) {
			origins = append(origins, v)
		}
		ties.Tie(v, origins[image.Index()], image.Negated())
	}
	return ties
}
