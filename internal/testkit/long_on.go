//go:build long

package testkit

// IsLong reports whether the build tag "long" is set.
const IsLong = true
