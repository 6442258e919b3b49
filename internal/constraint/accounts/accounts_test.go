package accounts

import (
	"slices"
	"testing"
)

func TestAnAccountThatIsNamedTwiceIsPostedToOnce(t *testing.T) {
	p := Posting{Fixed: []int32{1}, Chosen: []Choice{{0, []int32{1, 2}}, {1, []int32{2, 3}}}}
	for _, c := range []struct {
		assignment []int
		want       []int32
	}{{[]int{0, 0}, []int32{1, 2}}, {[]int{1, 0}, []int32{1, 2}}, {[]int{1, 1}, []int32{1, 2, 3}}} {
		if got := p.In(nil, c.assignment); !slices.Equal(got, c.want) {
			t.Errorf("%v posts to %v, want %v", c.assignment, got, c.want)
		}
	}
}
