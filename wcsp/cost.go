package wcsp

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/softac-go/softac/internal/constraint"
)

// Cost is a cost, or a reward in a problem that maximises. It counts units of
// the problem's last decimal place (see [Problem.SetDecimals]) and may be
// negative.
type Cost = int64

const (
	// Forbidden is the cost of breaking a hard constraint. It is worse than
	// every other cost in either direction, and a sum that holds it is Forbidden.
	//
	// Go's own + and * do not know that. They wrap round, so that Forbidden +
	// Forbidden is -2, a reward. Add costs that may be Forbidden with [Total].
	Forbidden Cost = math.MaxInt64

	// MaxTotal limits the sum, over the terms of a problem, of the width of the
	// range that holds 0 and each finite cost of the term. The room left above
	// it is what keeps the solver's own sums from overflowing.
	MaxTotal Cost = 1 << 58
)

// Total returns the sum of the costs, or Forbidden if one of them is. A sum of finite
// costs never wraps round: it stops at 2^62 in magnitude, which every problem refuses
// as too large.
func Total(costs ...Cost) (sum Cost) {
	for _, c := range costs {
		sum = constraint.Plus(sum, c)
	}
	return sum
}

// checkNearForbidden refuses a range with an end that only arithmetic on Forbidden gives.
func checkNearForbidden(least, most Cost) error {
	for _, c := range [2]Cost{least, most} {
		if c != Forbidden && (c < math.MinInt64+MaxTotal || c > Forbidden-MaxTotal) {
			return fmt.Errorf("%w: the cost %d is Forbidden %+d, which is no longer Forbidden; add costs with wcsp.Total", ErrOverflow, c, c-Forbidden)
		}
	}
	return nil
}

// If returns c when the condition holds, and 0 otherwise. Add such costs with [Total]
// if they may be Forbidden.
func If(condition bool, c Cost) Cost {
	if condition {
		return c
	}
	return 0
}

// FormatCost returns c as an exact decimal number in the problem's units, or
// "forbidden".
func (p *Problem) FormatCost(c Cost) string {
	if c == Forbidden {
		return "forbidden"
	}
	text := strconv.FormatInt(c, 10)
	if p.decimals == 0 {
		return text
	}
	digits, negative := strings.CutPrefix(text, "-")
	digits = strings.Repeat("0", max(0, p.decimals+1-len(digits))) + digits
	point := len(digits) - p.decimals
	text = digits[:point] + "." + digits[point:]
	if negative {
		return "-" + text
	}
	return text
}
