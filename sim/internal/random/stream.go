package random

import (
	"crypto/sha256"
	"encoding/binary"

	"golang.org/x/exp/rand" //nolint:staticcheck // Deprecated upstream, but pinned: stored results depend on this generator.
)

// A Key is a hash of everything that the samples of a run depend on.
type Key [sha256.Size]byte

// A Stream is a sequence of random words. A copy of it repeats the same sequence.
type Stream struct {
	rand.PCGSource
}

// Streams are the two streams of a chunk. A table sampler takes exactly one word for each
// sample from Main, so those words can be drawn ahead in blocks. It takes any further words
// from Spare.
type Streams struct{ Main, Spare Stream }

// The purposes that tell the streams of one chunk apart.
const (
	forMain = iota
	forSpare
	forPilot
)

// Streams returns the streams of the chunk with an index.
func (k Key) Streams(chunk int64) Streams {
	return Streams{Main: k.stream(chunk, forMain), Spare: k.stream(chunk, forSpare)}
}

// PilotStream returns a stream that no chunk uses.
func (k Key) PilotStream() Stream { return k.stream(0, forPilot) }

// stream sets all 128 bits of the generator from a hash. The generator's own Seed would copy
// one word to both halves, and neighbouring seeds would give related states.
func (k Key) stream(chunk int64, purpose byte) Stream {
	message := binary.BigEndian.AppendUint64(k[:], uint64(chunk))
	state := sha256.Sum256(append(message, purpose))
	var s Stream
	_ = s.UnmarshalBinary(state[:]) // fails only on fewer than 16 bytes
	return s
}

// Fork returns an independent stream, and leaves s as it is.
func (s *Stream) Fork() Stream {
	state, _ := s.MarshalBinary() // cannot fail
	return Key(sha256.Sum256(state)).stream(0, forSpare)
}
