package wcsp

const (
	// An operation that takes more than mostRepeated steps to lower is remembered for good.
	mostRepeated = 1 << 8
	// mostRecent is how many of the others are remembered, before all of them are forgotten.
	mostRecent = 1 << 12
)

// recent holds the forms of the latest operations that are quick to lower again. To remember
// one is to keep all its nodes alive, and in a large model those outweigh the terms.
//
// Lowering an operation again gives the same form and adds nothing, unless it has a need.
type recent struct {
	forms map[formKey]lowered
	since int // the number of variables when forms was last cleared
	steps int // of lowering, less those that will never be repeated
}

// recall returns what an operation has become, if the problem remembers.
func (p *Problem) recall(key formKey) (e lowered, known bool) {
	if e, known = p.recent.forms[key]; !known {
		e, known = p.derivation.forms[key]
	}
	return e, known
}

// keep remembers what an operation has become, and returns that as recall will.
func (p *Problem) keep(key formKey, e lowered) lowered {
	if e.need != 0 || e.steps > mostRepeated {
		e.steps = 0
		remember(&p.derivation.forms, key, e)
		return e
	}
	if len(p.recent.forms) == mostRecent {
		clear(p.recent.forms)
		p.recent.since = len(p.variables)
	}
	remember(&p.recent.forms, key, e)
	return e
}
