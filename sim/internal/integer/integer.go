package integer

// GCD returns the greatest common divisor of two numbers that are not negative.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// Bit returns 1 for true and 0 for false. It compiles to code with no branch.
func Bit(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}
