package flat

// Abs is the absolute value of its argument.
type Abs struct{}

// Value implements [Function].
func (Abs) Value(args []int64) (int64, bool) { return abs(args[0]), true }

// Range implements [Function].
func (Abs) Range(args []Domain) (Interval, bool) {
	i := args[0].Hull()
	return Interval{max(0, i.Lo, -i.Hi), i.Magnitude()}, true
}

// Times is the product of two arguments.
type Times struct{}

// Value implements [Function].
func (Times) Value(args []int64) (int64, bool) { return Product(args[0], args[1]), true }

// Range implements [Function].
func (Times) Range(args []Domain) (Interval, bool) { return args[0].Hull().Times(args[1].Hull()), true }

// Div is the quotient of two arguments, rounded towards 0.
type Div struct{}

// Value implements [Function].
func (Div) Value(args []int64) (int64, bool) {
	if args[1] == 0 {
		return 0, false
	}
	return args[0] / args[1], true
}

// Range implements [Function].
func (Div) Range(args []Domain) (Interval, bool) {
	a, b := args[0].Hull(), args[1].Hull()
	if b.Has(0) || a.Magnitude() == Inf {
		return a.Times(Interval{-bit(b.Lo < 0), bit(b.Hi > 0)}).Join(Point(0)), !args[1].Has(0)
	}
	p, q, r, s := a.Lo/b.Lo, a.Lo/b.Hi, a.Hi/b.Lo, a.Hi/b.Hi
	return Interval{min(p, q, r, s), max(p, q, r, s)}, true
}

// Mod is the remainder that Div leaves, which has the sign of the first argument.
type Mod struct{}

// Value implements [Function].
func (Mod) Value(args []int64) (int64, bool) {
	if args[1] == 0 {
		return 0, false
	}
	return args[0] % args[1], true
}

// Range implements [Function].
func (Mod) Range(args []Domain) (Interval, bool) {
	most := args[1].Hull().Magnitude()
	most -= bit(0 < most && most < Inf)
	return args[0].Hull().Join(Point(0)).Meet(Interval{-most, most}), !args[1].Has(0)
}

// Pow is the first argument to the power of the second. A negative power is 1 divided,
// as by Div, by the positive one.
type Pow struct{}

// Value implements [Function].
func (Pow) Value(args []int64) (int64, bool) {
	if args[1] < 0 {
		return Div{}.Value([]int64{1, power(args[0], -args[1])})
	}
	return power(args[0], args[1]), true
}

// Range implements [Function].
func (Pow) Range(args []Domain) (Interval, bool) {
	base, exponent := args[0].Hull(), args[1].Hull()
	most := max(1, power(base.Magnitude(), max(0, exponent.Hi)))
	return Interval{-most * bit(base.Lo < 0), most}, exponent.Lo >= 0 || !args[0].Has(0)
}

func power(base, exponent int64) int64 {
	result := int64(1)
	for ; exponent > 0; exponent /= 2 {
		if exponent%2 == 1 {
			result = Product(result, base)
		}
		base = Product(base, base)
	}
	return result
}
