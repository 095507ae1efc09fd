//go:build !purego

package lindley

import (
	"github.com/shortq/shortq/sim/internal/basic"
	"github.com/shortq/shortq/sim/internal/tally"
	"github.com/shortq/shortq/sim/internal/vector"
)

// The assembly can read only this package's constants and types.
//
//nolint:unused // count_amd64.s reads them
const (
	denseSteps = tally.DenseSteps
	binShift   = tally.BinShift
	binOffset  = tally.BinOffset
)

type draw basic.Draw //nolint:unused // count_amd64.s reads its offsets

// count is countGo in assembly. It needs no processor feature beyond the base instruction set.
//
//go:noescape
func count(draws []basic.Draw, before uint64, delays, peaks *vector.Counts) (served int, delay, queued, delaySum, peakSum uint64)
