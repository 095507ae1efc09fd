//go:build !amd64 || purego

package basic

import (
	"github.com/shortq/shortq/sim/internal/random"
)

func lookUp(main *random.Stream, gaps *random.GapSampler, services *ServiceSampler, block []Draw) (filled int, packets, word uint64) {
	return lookUpGo(main, gaps, services, block)
}
