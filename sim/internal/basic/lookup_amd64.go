//go:build !purego

package basic

import (
	"github.com/shortq/shortq/sim/internal/random"
)

// The assembly can read only this package's constants.
const (
	gapColumns  = random.TableSize
	gapEscape   = random.Escape
	fractionLow = random.FractionLow
	positionLow = random.PositionLow
)

// lookUp is lookUpGo in assembly. It needs no processor feature beyond the base instruction set.
func lookUp(main *random.Stream, gaps *random.GapSampler, services *ServiceSampler, block []Draw) (filled int, packets, word uint64) {
	table, width := gaps.Table()
	return lookUpAssembly(main, table, width, &services.steps, &services.packets, block)
}

//go:noescape
func lookUpAssembly(state *random.Stream, gaps *[gapColumns]uint32, width uint64, steps *[slots]uint32, sizes *[slots]uint8,
	block []Draw) (filled int, packets, word uint64)
