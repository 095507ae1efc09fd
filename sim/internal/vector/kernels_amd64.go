//go:build !purego

package vector

import (
	"golang.org/x/exp/rand" //nolint:staticcheck // See package random.
	"golang.org/x/sys/cpu"
)

// Available returns the kernels that this processor can run, the fastest first.
func Available() (available []*Kernels) {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasBMI1 {
		return nil
	}
	if cpu.X86.HasAVX512F {
		available = append(available, &Kernels{"AVX-512", wordsAVX512, gapsAVX512, attemptsAVX512, lookUpAVX512, drawAVX512, serveAVX512})
	}
	return append(available, &Kernels{"AVX2", wordsAVX2, gapsAVX2, attemptsAVX2, lookUpAVX2, drawAVX2, serveAVX2})
}

func wordsAVX2(state *rand.PCGSource, leaps *leapTable, words *[Size]uint64, n int)
func gapsAVX2(state *rand.PCGSource, leaps *leapTable, words *[Size]uint64,
	gapTable *[1 << TableBits]uint32, gaps *[Size]uint32, width uint32)
func attemptsAVX2(words *[Size + MostAttempts - 1]uint64, thresholds *[MostAttempts]uint64, attempts *[Size]uint32)
func lookUpAVX2(state *rand.PCGSource, leaps *leapTable, words *[Size]uint64,
	gapTable *[1 << TableBits]uint32, serviceTable *[1 << TableBits]uint16, gaps, services *[Size]uint32)
func drawAVX2(words *[Size]uint64, gaps, services *[Size]uint32, unusual *Marks,
	width, attemptSteps uint32) (packets, attempts uint64)
func serveAVX2(block *Block, delayCounts, peakCounts *Counts, delay, least, floor uint32) (queued, delaySum, peakSum uint64)

func wordsAVX512(state *rand.PCGSource, leaps *leapTable, words *[Size]uint64, n int)
func gapsAVX512(state *rand.PCGSource, leaps *leapTable, words *[Size]uint64,
	gapTable *[1 << TableBits]uint32, gaps *[Size]uint32, width uint32)
func attemptsAVX512(words *[Size + MostAttempts - 1]uint64, thresholds *[MostAttempts]uint64, attempts *[Size]uint32)
func lookUpAVX512(state *rand.PCGSource, leaps *leapTable, words *[Size]uint64,
	gapTable *[1 << TableBits]uint32, serviceTable *[1 << TableBits]uint16, gaps, services *[Size]uint32)
func drawAVX512(words *[Size]uint64, gaps, services *[Size]uint32, unusual *Marks,
	width, attemptSteps uint32) (packets, attempts uint64)
func serveAVX512(block *Block, delayCounts, peakCounts *Counts, delay, least, floor uint32) (queued, delaySum, peakSum uint64)
