package sim

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"math/bits"

	"golang.org/x/exp/rand" //nolint:staticcheck // Deprecated upstream, but pinned: stored results depend on this generator.
)

// StreamVersion identifies how a [Config] and a chunk index become samples.
// Tallies of different versions must not be added.
const StreamVersion = 1

// A stream is a source of random numbers.
type stream struct {
	rand.PCGSource
}

// The streams of a chunk. Samplers take exactly one word per sample from the
// main stream, and whatever else they need from the spare one.
const (
	mainStream = iota
	spareStream
	pilotStream
)

// newStream sets all 128 bits of the generator from a hash. Seed would copy
// one word to both halves, and neighbouring seeds would give related states.
func newStream(key [sha256.Size]byte, chunk int64, purpose byte) stream {
	message := binary.BigEndian.AppendUint64(key[:], uint64(chunk))
	state := sha256.Sum256(append(message, purpose))
	var s stream
	_ = s.UnmarshalBinary(state[:]) // fails only on fewer than 16 bytes
	return s
}

// fork returns another stream, and leaves this one as it is.
func (s *stream) fork() stream {
	state, _ := s.MarshalBinary() // cannot fail
	return newStream(sha256.Sum256(state), 0, spareStream)
}

func (s *stream) fraction() float64             { return fractionOf(s.Uint64()) }
func (s *stream) uniform() float64              { return uniform(s) }
func (s *stream) below(n uint64) uint64         { return below(s, n) }
func (s *stream) geometric(rate float64) uint64 { return geometric(s, rate) }

// A wordSource is a stream or a tape.
type wordSource interface{ Uint64() uint64 }

// fractionOf returns a multiple of 2⁻⁵³ in [0, 1).
func fractionOf(word uint64) float64 { return float64(word>>11) / (1 << 53) }

// uniform returns a number in (0, 1) with 53 random bits however small it is,
// so that a comparison with a tiny probability keeps its relative accuracy.
func uniform(s wordSource) float64 {
	exponent := 1022
	for exponent > 128 {
		zeros := bits.LeadingZeros64(s.Uint64())
		exponent -= zeros
		if zeros < 64 {
			break
		}
	}
	return math.Float64frombits(uint64(exponent)<<52 | s.Uint64()>>12)
}

// below returns a uniform integer in [0, n), with a bias under n/2⁶⁴.
func below(s wordSource, n uint64) uint64 {
	hi, _ := bits.Mul64(s.Uint64(), n)
	return hi
}

// geometric returns k ≥ 0 with P(k ≥ j) = exp(−rate·j).
func geometric(s wordSource, rate float64) uint64 {
	const block = 1 << 16
	if rate*block >= 1 {
		return uint64(-math.Log(uniform(s)) / rate)
	}
	// One logarithm cannot place so many values to nine digits each. The
	// quotient and the remainder of a geometric variable are independent.
	for {
		if low := below(s, block); uniform(s) < math.Exp(-rate*float64(low)) {
			return geometric(s, rate*block)*block + low
		}
	}
}
