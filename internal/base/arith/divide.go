package arith

// GCD returns the greatest common divisor of the magnitudes of a and b.
func GCD(a, b int64) int64 {
	if a == 1 {
		return 1
	}
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// FloorDiv returns a/b rounded down, for a positive b.
func FloorDiv(a, b int64) int64 {
	if a%b < 0 {
		return a/b - 1
	}
	return a / b
}

// CeilDiv returns a/b rounded up, for a positive b.
func CeilDiv(a, b int64) int64 { return -FloorDiv(-a, b) }
