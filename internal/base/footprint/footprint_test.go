package footprint_test

import (
	"reflect"
	"testing"

	"github.com/softac-go/softac/internal/base/footprint"
)

func TestWhatIsSharedCountsOnce(t *testing.T) {
	type grid struct {
		rows [][]int32
		self *grid
	}
	row := make([]int32, 1000)
	first, second := &grid{rows: [][]int32{row, row, make([]int32, 500)}}, &grid{rows: [][]int32{row}}
	first.self = first
	var m footprint.Meter
	if a, b := m.Add(reflect.ValueOf(first)), m.Add(reflect.ValueOf(second)); a < 6000 || a > 6200 || b == 0 || b > 100 {
		t.Errorf("got %d and %d bytes", a, b)
	}
}
