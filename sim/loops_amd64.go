//go:build !purego

package sim

// These are drawCommonGo and serveCommonGo in assembly. They need no processor
// feature beyond the base instruction set.

//go:noescape
func drawCommon(s *source, block []draw) int

//go:noescape
func serveCommon(q *queue, block []draw) int
