//go:build !amd64 || purego

package lindley

import (
	"github.com/shortq/shortq/sim/internal/basic"
	"github.com/shortq/shortq/sim/internal/vector"
)

func count(draws []basic.Draw, before uint64, delays, peaks *vector.Counts) (served int, delay, queued, delaySum, peakSum uint64) {
	return countGo(draws, before, delays, peaks)
}
