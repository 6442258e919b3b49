package problems

import "testing"

// A family whose problems were malformed, or seldom had a solution, would test little.
func TestMostSamplesOfEachFamilyAreFeasible(t *testing.T) {
	const each = 10
	feasible := map[string]int{}
	for seed := range uint64(each * len(families)) {
		if err := Large(seed).Err(); err != nil {
			t.Fatalf("%#v: %v", Large(seed), err)
		}
		if s := Small(seed); s.Better(s.Optimum(), s.Cutoff()) {
			feasible[s.Family]++
		}
	}
	for _, f := range families {
		if feasible[f.name] <= each/2 {
			t.Errorf("%d of %d problems of the family %s are feasible", feasible[f.name], each, f.name)
		}
	}
}
