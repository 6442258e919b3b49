package origin

import "fmt"

// WindowSize is the number of values in a window, unless sums or products need more room.
const WindowSize = 1 << 30

// A Window is the part of a variable's range that is searched, in the model's words.
type Window struct{ Name, Low, High string }

// Place returns the first of the size numbers from low to high that are nearest to 0.
func Place(low, high, size int64) int64 { return max(low, min(-size/2, high-size+1)) }

func (w Window) caveat() string {
	return fmt.Sprintf("%.40q was searched only from %s to %s, so the search proves nothing: give it narrower bounds", w.Name, w.Low, w.High)
}
