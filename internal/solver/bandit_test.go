package solver

import "testing"

func TestTheBanditFavoursWhatYieldsAndStarvesNothing(t *testing.T) {
	const effort = 1000
	b, spent := NewBandit(3, effort), [3]int64{}
	for range 3000 {
		i := b.Next()
		took := [3]int64{effort, effort, 10 * effort}[i]
		b.Report(i, took, [3]float64{1, 0, 0}[i])
		spent[i] += took
	}
	total := spent[0] + spent[1] + spent[2]
	if 3*spent[0] < 2*total || 10*min(spent[1], spent[2]) < total {
		t.Errorf("the methods got %v", spent)
	}
}
