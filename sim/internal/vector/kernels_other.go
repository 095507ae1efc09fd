//go:build !amd64 || purego

package vector

// Available returns the kernels that this processor can run: none.
func Available() []*Kernels { return nil }
