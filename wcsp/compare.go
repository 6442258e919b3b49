package wcsp

// Equal returns the condition e == f. [Int.Is] compares with a constant.
func Equal(e, f Int) Condition { return e.Minus(f).Is(0) }

// Less returns the condition e < f.
func Less(e, f Int) Condition { return f.Minus(e).AtLeast(1) }

// LessOrEqual returns the condition e <= f.
func LessOrEqual(e, f Int) Condition { return f.Minus(e).AtLeast(0) }
