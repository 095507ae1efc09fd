package clarke

import (
	"cmp"
	"math"
	"slices"

	"golang.org/x/exp/rand" //nolint:staticcheck // Deprecated upstream, but pinned: stored results depend on this generator.

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/random"
)

// Gains are the independent processes of a link's sources.
type Gains interface {
	// Gain returns |h|² of a source in a CU. The CUs of each source must rise, from 1 on.
	Gain(source int, cu int64) float64
}

// exactCycles is the span over which the grid has the right autocorrelation.
const exactCycles = 32

// New returns the gains of a link that has a Doppler frequency. They are drawn from a stream when they are asked for.
func New(l link.Link, stream *random.Stream) Gains {
	frequency, sources, normal := l.Doppler.Frequency, model.Sources(l), rand.New(stream)
	if depth := depthFor(l); depth > 0 {
		return newConditional(frequency, sources, depth, normal)
	}
	return newGrid(frequency, sources, normal)
}

// depthFor returns the number of values that a gain must be drawn from, or 0 if the grid serves the link.
func depthFor(l link.Link) int {
	const leastDepth, mostDepth = 16, 128
	attempts, meanAttempts := attemptsOf(l, mostDepth)
	span := (attempts - 1) * attemptSpacing(l)
	// The attempts of other packets come between those of one packet, if there are processes for them.
	needed := attempts - 1 + min((attempts-1)*float64(max(1, l.Processes)-1), math.Ceil(laterPackets(l, span)*meanAttempts))
	// The memory grows as the square of the depth, and stays within about 200 MB.
	depth := min(needed, mostDepth, math.Floor(5000/math.Sqrt(float64(model.Sources(l)))))
	if needed == 0 || depth/needed*span*l.Doppler.Frequency <= exactCycles {
		return 0
	}
	return max(int(depth), leastDepth)
}

// attemptSpacing returns about the CUs from one attempt of a packet to the next, if it does not wait for other packets.
func attemptSpacing(l link.Link) float64 {
	pattern := l.SlotPattern.Values()
	closed := len(slices.DeleteFunc(slices.Clone(pattern), func(isOpen bool) bool { return isOpen }))
	turn := float64(max(1, l.Slot, l.Step())) * float64(len(pattern)) / float64(len(pattern)-closed)
	if l.Scheduler == link.TDMA {
		turn *= float64(model.Sources(l))
	}
	return math.Ceil(float64(l.Round())/turn) * turn
}

// laterPackets returns about the packets that a source has within some CUs after one of its packets.
func laterPackets(l link.Link, cus float64) float64 {
	switch {
	case l.Traffic == link.AtWill:
		return math.Inf(1)
	case l.Period > 0:
		return math.Floor(cus / float64(l.Period))
	}
	return cus * slices.Max(append(l.SourceArrivalProbs.Values(), l.ArrivalProb))
}

// attemptsOf returns the number of attempts that at most one packet in 1e9 goes beyond, or else a limit. It also returns their mean.
func attemptsOf(l link.Link, limit int64) (most, mean float64) {
	probs, limit := l.ErrorProbs(), min(limit, cmp.Or(l.AttemptLimit(), limit))
	for undecoded := 1.0; undecoded > 1e-9 && most < float64(limit); most++ {
		mean += undecoded
		undecoded *= probs[min(int(most), len(probs)-1)]
	}
	return most, mean
}

func power(h complex128) float64 { return real(h)*real(h) + imag(h)*imag(h) }
