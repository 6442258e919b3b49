package text

import (
	"errors"
	"fmt"
)

// ErrLimit is wrapped by the error for input that passes a limit.
var ErrLimit = errors.New("over the limit")

// OverLimit returns the error for n things, which the named field of format.Limits forbids.
func OverLimit(n int64, things, field string, limit int64) error {
	return fmt.Errorf("%d %s are %w of %d (Limits.%s)", n, things, ErrLimit, limit, field)
}

// The defaults of format.Limits.
const (
	MaxBytes      = 2 << 30
	MaxVariables  = 1 << 24
	MaxDomainSize = 1 << 20
	MaxValues     = 1 << 26
	MaxTableSize  = 1 << 26
)

// FreeVariables is how many variables a file may declare by a bare count beyond one
// for each of its bytes.
const FreeVariables = 1 << 18
