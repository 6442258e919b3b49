package wcsp

import (
	"slices"
	"sync"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/ownership"
)

// A view is the terms of a problem that has been revised or has priorities, as its readers
// see them. The first reader builds it, so a run of revisions pays for that once.
type view struct {
	once     sync.Once
	built    bool
	stated   []Term              // without the dropped terms and the lapsed checks
	tags     tags                // of those
	weighted []Term              // the stated terms times their factors; nil if there are no priorities
	factors  []Cost              // by level
	scaled   []map[*Table]*Table // by level, so that tables that were shared stay so
	standing []bool              // by need
}

// Terms returns the terms in the order they were added. The caller must not
// modify the slice or the scopes in it.
func (p *Problem) Terms() []Term {
	if p.view != nil && p.read().factors != nil {
		return slices.Clip(p.view.weighted)
	}
	return p.StatedTerms()
}

// StatedTerms is [Problem.Terms] with the costs as they were stated, before priorities
// multiply them.
func (p *Problem) StatedTerms() []Term {
	if p.view == nil {
		return slices.Clip(p.terms)
	}
	return slices.Clip(p.read().stated)
}

// read returns the view, and builds it if need be. It is safe for concurrent use.
func (p *Problem) read() *view {
	v := p.view
	v.once.Do(func() {
		ledger := p.hidden()
		v.built, v.factors, v.standing = true, p.book().Factors(), ledger.Standing()
		v.stated = make([]Term, 0, len(p.terms)-p.index.dropped)
		for i, t := range p.terms {
			if c, ok := ledger.Check(t.Scope); ok && !v.standing[c.Need] {
				t.Function = c.Lapsed
			}
			if t.Function != nil {
				v.add(t, p.tags.of(i), p.book().Levels[t.Name])
			}
		}
	})
	return v
}

func (v *view) add(t Term, tag tag, level int) {
	v.tags = v.tags.with(len(v.stated), tag)
	v.stated = append(v.stated, t)
	if v.factors == nil {
		return
	}
	if v.scaled == nil {
		v.scaled = make([]map[*Table]*Table, len(v.factors))
	}
	if factor := v.factors[level]; factor != 1 {
		if v.scaled[level] == nil {
			v.scaled[level] = map[*Table]*Table{}
		}
		t.Function = reweigh(t.Function, func(c Cost) Cost { return weighed(c, factor) }, v.scaled[level])
	}
	v.weighted = append(v.weighted, t)
}

// weighed returns a cost times a factor. What is Forbidden stays so, even times 0.
func weighed(c, factor Cost) Cost {
	if c == Forbidden {
		return c
	}
	return constraint.Penalty(c, factor)
}

// clone returns a built view's copy, which shares its terms.
func (v *view) clone() *view {
	w := &view{built: true, factors: v.factors, standing: v.standing}
	w.stated, w.tags, w.weighted = slices.Clip(v.stated), slices.Clip(v.tags), slices.Clip(v.weighted)
	w.once.Do(func() {})
	return w
}

// outdate has the next reader build the view afresh.
func (p *Problem) outdate() {
	if p.view == nil || p.view.built {
		p.view = new(view)
	}
}

// show brings the view up to date with a term that has just been added.
func (p *Problem) show(t Term, tag tag) {
	switch v := p.view; {
	case v == nil || !v.built:
	case slices.Equal(v.factors, p.book().Factors()):
		v.add(t, tag, p.book().Levels[t.Name])
	default:
		p.outdate()
	}
}

// hasLapsed reports whether a view has been built in which no rule has the need.
func (v *view) hasLapsed(need ownership.Need) bool {
	return v != nil && int(need) < len(v.standing) && !v.standing[need]
}
