package vector

//go:generate go run -tags avo,purego ./gen -out kernels_amd64.s

import (
	"iter"
	"math/bits"

	"golang.org/x/exp/rand" //nolint:staticcheck // See package random.
)

const (
	// Size is the number of units in a block.
	Size = 256
	// Limit bounds every gap and delay, so that their sums fit lanes of 32 bits.
	Limit = 1 << 26
	// TableBits index each of the two tables.
	TableBits = 12
	// Bins is the number of a histogram's bins.
	Bins = 1<<12 + (64-12)<<8
	// Spares is the number of spare counters after the bins. See [Kernels.Serve].
	Spares = 16
	// Unsettled stands for a gap that the table does not give.
	Unsettled = 1<<32 - 1
	// MostAttempts is the largest number that [Kernels.Attempts] finds.
	MostAttempts = 4
)

// A Block holds some consecutive units. It has no pointers, so that Go aligns it to a
// cache line when it is allocated alone.
type Block struct {
	Words                  [Size]uint64
	Gaps, Services, Delays [Size]uint32
	DelayBins, PeakBins    [Size]uint32
	Unusual, High          Marks
}

// Marks is a set of a block's units.
type Marks [Size / 64]uint64

// All yields their indices in rising order.
func (m *Marks) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range m {
			for ; word != 0; word &= word - 1 {
				if !yield(64*i + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// Tables say what unit a word stands for.
type Tables struct {
	Gaps                [1 << TableBits]uint32 // threshold<<16 | alias
	Services            [1 << TableBits]uint16 // packets<<TableBits | attempts, or 0
	Width, AttemptSteps uint32
}

// Counts are the counters of a histogram.
type Counts = [Bins + Spares]uint64

// Kernels are the functions for one instruction set.
type Kernels struct {
	Name string

	words func(state *rand.PCGSource, leaps *leapTable, words *[Size]uint64, n int)
	gaps  func(state *rand.PCGSource, leaps *leapTable, words *[Size]uint64,
		gapTable *[1 << TableBits]uint32, gaps *[Size]uint32, width uint32)
	attempts func(words *[Size + MostAttempts - 1]uint64, thresholds *[MostAttempts]uint64, attempts *[Size]uint32)
	lookUp   func(state *rand.PCGSource, leaps *leapTable, words *[Size]uint64,
		gapTable *[1 << TableBits]uint32, serviceTable *[1 << TableBits]uint16, gaps, services *[Size]uint32)
	draw func(words *[Size]uint64, gaps, services *[Size]uint32, unusual *Marks,
		width, attemptSteps uint32) (packets, attempts uint64)
	serve func(block *Block, delayCounts, peakCounts *Counts, delay, least, floor uint32) (queued, delaySum, peakSum uint64)
}

// Best returns the fastest kernels that this processor can run, or nil.
func Best() *Kernels {
	if available := Available(); len(available) > 0 {
		return available[0]
	}
	return nil
}

// Words draws the generator's next words.
func (k *Kernels) Words(state *rand.PCGSource, words *[Size]uint64) {
	k.words(state, leaps, words, Size)
}

// Gaps is Words, with the low 32 bits of the gap that each stands for, or [Unsettled].
func (k *Kernels) Gaps(state *rand.PCGSource, table *[1 << TableBits]uint32, width uint32, words *[Size]uint64, gaps *[Size]uint32) {
	k.words(state, leaps, words, Leaps)
	k.gaps(state, leaps, words, table, gaps, width)
}

// Attempts gives, for each of the first words, the attempts of a packet that begins at that word. An
// attempt fails if its word is below its threshold. The result is 0 if all the attempts fail, and may be
// 0 if a word is close to its threshold.
func (k *Kernels) Attempts(words *[Size + MostAttempts - 1]uint64, thresholds *[MostAttempts]uint64, attempts *[Size]uint32) {
	k.attempts(words, thresholds, attempts)
}

// Draw fills a block's words, gaps and services, and returns its totals as the tables have them.
// The Unusual units have an [Unsettled] gap or a service of 0, which the caller must draw.
func (k *Kernels) Draw(state *rand.PCGSource, t *Tables, b *Block) (packets, attempts uint64) {
	k.words(state, leaps, &b.Words, Leaps)
	k.lookUp(state, leaps, &b.Words, &t.Gaps, &t.Services, &b.Gaps, &b.Services)
	return k.draw(&b.Words, &b.Gaps, &b.Services, &b.Unusual, t.Width, t.AttemptSteps)
}

// Serve queues a block behind a unit with some delay. That delay plus all the services
// must be below Limit. Serve fills in the delays, counts them and the peak ages, and marks as
// High the units whose peak age is above a floor.
//
// No delay is below the least, and most are often equal to it. Increments of one counter
// would wait for each other, so those delays are left in the spare counters.
func (k *Kernels) Serve(b *Block, delays, peaks *Counts, delay, least, floor uint32) (queued, delaySum, peakSum uint64) {
	return k.serve(b, delays, peaks, delay, least, floor)
}
