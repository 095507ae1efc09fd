package sim

import "github.com/shortq/shortq/sim/internal/vector"

// A tape is a stream that is drawn ahead, a block at a time. That is quicker, and lets
// a reader look at words before it decides to use them.
type tape struct {
	words   [tapeSize]uint64
	gaps    [tapeSize]uint32 // what each word stands for as a gap
	hints   [tapeSize]uint32 // the attempts of a packet whose coins begin there, if known, or else 0
	next    uint64           // the first that is unused
	source  stream
	sampler *gapSampler     // nil unless arrivals are random
	coins   *coinRun        // those that the hints are for, or nil
	kernels *vector.Kernels // or nil
}

const (
	// unitWords is more than a sprinter looks at for one unit.
	unitWords = 24
	tapeSize  = unitWords + vector.Size
	// unsettled and above stand for a gap that the word alone does not give.
	unsettled = 1 << 31
)

func (t *tape) load(s stream) { t.source, t.next = s, tapeSize }

// repeat makes every word stand for one gap.
func (t *tape) repeat(gap int64) {
	for i := range t.gaps {
		t.gaps[i] = uint32(min(gap, unsettled))
	}
}

// Uint64 uses the next word.
func (t *tape) Uint64() uint64 {
	if t.next == tapeSize {
		t.reserve()
	}
	t.next++
	return t.words[t.next-1]
}

// gap uses the next word for one, with a spare stream if need be.
func (t *tape) gap(spare *stream) int64 {
	word := t.Uint64()
	if gap := t.gaps[t.next-1]; gap < unsettled {
		return int64(gap)
	}
	return int64(t.sampler.draw(word, spare))
}

// reserve sees to it that more than unitWords are unused.
func (t *tape) reserve() {
	if t.next < tapeSize-unitWords {
		return
	}
	t.next -= vector.Size
	copy(t.words[:], t.words[vector.Size:])
	copy(t.gaps[:], t.gaps[vector.Size:])
	words, gaps := (*[vector.Size]uint64)(t.words[unitWords:]), (*[vector.Size]uint32)(t.gaps[unitWords:])
	switch {
	case t.kernels == nil:
		t.draw(words, gaps)
	case t.sampler == nil:
		t.kernels.Words(&t.source.PCGSource, words)
	default:
		t.kernels.Gaps(&t.source.PCGSource, &t.sampler.table, uint32(t.sampler.width), words, gaps)
	}
	if t.coins != nil {
		t.hint()
	}
}

// hint fills in the hints. Those of the last unitWords stay 0.
func (t *tape) hint() {
	words, hints := (*[vector.Size + vector.Coins - 1]uint64)(t.words[:]), (*[vector.Size]uint32)(t.hints[:])
	if t.kernels != nil {
		t.kernels.Attempts(words, (*[vector.Coins]uint64)(t.coins.cuts[:]), hints)
		return
	}
	for i := range hints {
		hints[i] = t.coins.hint(words[i], words[i+1], words[i+2])
	}
}

// draw does what the kernels do.
func (t *tape) draw(words *[vector.Size]uint64, gaps *[vector.Size]uint32) {
	source := t.source // which can then stay in registers
	for i := range words {
		words[i] = source.Uint64()
	}
	t.source = source
	if g := t.sampler; g != nil {
		for i, word := range words {
			gaps[i] = uint32(g.lookUp(word))
		}
	}
}
