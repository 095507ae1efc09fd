package testkit

import "testing"

// Long skips a test that is too slow for the quick suite. The build tag "long" runs it.
func Long(t testing.TB) {
	t.Helper()
	if !IsLong {
		t.Skip("slow: run it with -tags long")
	}
}

// Size returns the first of two sizes in the quick suite, and the second with the build tag "long".
func Size[T any](quick, long T) T {
	if IsLong {
		return long
	}
	return quick
}
