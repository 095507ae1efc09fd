package event

import (
	"github.com/shortq/shortq/sim/internal/integer"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/vector"
)

// A prefetcher is a stream whose words are drawn ahead, a block at a time. That is quicker, and it
// lets the fast path look at words before it decides to use them. Beside each word it keeps what
// the word would stand for, as a gap and as the start of a packet's attempts.
type prefetcher struct {
	words [prefetchSize]uint64
	gaps  [prefetchSize]uint32 // or unsettled
	hints [prefetchSize]uint32 // the attempts of a packet whose first word is there, or 0 if unknown
	next  uint64               // the first unused word

	stream     random.Stream
	gapSampler *random.GapSampler // nil unless arrivals are Bernoulli
	thresholds *attemptThresholds // those that the hints are for, or nil for no hints
	kernels    *vector.Kernels    // or nil
}

const (
	// lookAhead is more than the words that the fast path looks at for one unit.
	lookAhead    = 24
	prefetchSize = lookAhead + vector.Size
	// A gap of unsettled or more stands for one that its word alone does not give.
	unsettled = 1 << 31
)

// reset begins to read a stream.
func (p *prefetcher) reset(s random.Stream) { p.stream, p.next = s, prefetchSize }

// fixGap makes every word stand for the same gap.
func (p *prefetcher) fixGap(gap int64) {
	for i := range p.gaps {
		p.gaps[i] = uint32(min(gap, unsettled))
	}
}

// Uint64 uses the next word.
func (p *prefetcher) Uint64() uint64 {
	if p.next == prefetchSize {
		p.refill()
	}
	p.next++
	return p.words[p.next-1]
}

// gap uses the next word for a gap. It takes any further words from the spare stream.
func (p *prefetcher) gap(spare *random.Stream) int64 {
	word := p.Uint64()
	if gap := p.gaps[p.next-1]; gap < unsettled {
		return int64(gap)
	}
	return int64(p.gapSampler.Draw(word, spare))
}

// refill makes sure that more than lookAhead words are unused.
func (p *prefetcher) refill() {
	if p.next < prefetchSize-lookAhead {
		return
	}
	p.next -= vector.Size
	copy(p.words[:], p.words[vector.Size:])
	copy(p.gaps[:], p.gaps[vector.Size:])
	words, gaps := (*[vector.Size]uint64)(p.words[lookAhead:]), (*[vector.Size]uint32)(p.gaps[lookAhead:])
	switch {
	case p.kernels == nil:
		p.drawScalar(words, gaps)
	case p.gapSampler == nil:
		p.kernels.Words(&p.stream.PCGSource, words)
	default:
		table, width := p.gapSampler.Table()
		p.kernels.Gaps(&p.stream.PCGSource, table, uint32(width), words, gaps)
	}
	if p.thresholds != nil {
		p.fillHints()
	}
}

// drawScalar does what the kernels do.
func (p *prefetcher) drawScalar(words *[vector.Size]uint64, gaps *[vector.Size]uint32) {
	stream := p.stream // a copy can stay in registers
	for i := range words {
		words[i] = stream.Uint64()
	}
	p.stream = stream
	if g := p.gapSampler; g != nil {
		for i, word := range words {
			gaps[i] = uint32(g.LookUp(word))
		}
	}
}

// fillHints leaves the hints of the last lookAhead words at 0.
func (p *prefetcher) fillHints() {
	words, hints := (*[vector.Size + vector.MostAttempts - 1]uint64)(p.words[:]), (*[vector.Size]uint32)(p.hints[:])
	if p.kernels != nil {
		p.kernels.Attempts(words, (*[vector.MostAttempts]uint64)(p.thresholds.values[:]), hints)
		return
	}
	for i := range hints {
		hints[i] = p.thresholds.hint(words[i], words[i+1], words[i+2])
	}
}

// mostFastAttempts bounds the attempts of a packet that the fast path serves.
const mostFastAttempts = 16

// attemptThresholds are the Bernoulli thresholds of a packet's first attempts in one state of the
// channel. An attempt fails and gets a NACK if its word is below its threshold.
type attemptThresholds struct {
	values    [mostFastAttempts]uint64
	falseACKs [mostFastAttempts]uint64 // for the word that follows any other attempt
	length    uint64                   // the attempts that a sampler decides by one word each; the later values are 0
}

func newAttemptThresholds(s *sampler, errorProbs ...float64) (t attemptThresholds) {
	for ; t.length < mostFastAttempts; t.length++ {
		prob := errorProbs[min(int(t.length), len(errorProbs)-1)]
		if s.nackProb(prob) >= longStreak {
			break
		}
		t.values[t.length], t.falseACKs[t.length] = random.Threshold(s.nackProb(prob)), s.falseACKThreshold(prob)
	}
	return t
}

// attempts returns the attempts of a packet that begins at some words, up to mostFastAttempts + 1.
func (t *attemptThresholds) attempts(words []uint64) uint64 {
	failures := uint64(0)
	for failures < mostFastAttempts && words[failures] < t.values[failures] {
		failures++
	}
	return failures + 1
}

// hint is attempts with no branch, but gives 0 for more than three attempts.
func (t *attemptThresholds) hint(first, second, third uint64) uint32 {
	one := integer.Bit(first < t.values[0])
	two := one & integer.Bit(second < t.values[1])
	return uint32((1 + one + two) & (two&integer.Bit(third < t.values[2]) - 1))
}
