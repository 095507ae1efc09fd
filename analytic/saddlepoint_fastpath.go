package analytic

import (
	"math"
	"math/bits"
	"sync"

	"github.com/shortq/shortq/link"
)

// A curve has thousands of thresholds, and a search for each saddlepoint is a large part of a
// short run. So the logarithm of the approximation is interpolated. The pieces are octaves of
// the excess, which are halved until a polynomial fits. They depend on the link alone, so a value
// does not depend on what was asked before. The price is that a lone threshold pays for a whole piece.

const (
	// narrowestPiece is the fewest steps that repay the searches at the points of a polynomial.
	narrowestPiece = 32
	// mostHalvings bounds the work that is spent on an octave in which no polynomial fits.
	mostHalvings = 7
	// interpolationTolerance is the estimated error that is allowed in the logarithm.
	interpolationTolerance = 2e-11
	// leastIdle is the least 1−ρ. Nearer to a load of 1, rounding errors make the search less smooth.
	leastIdle = 0.1
)

// A piece is a range of the excess. Once it has been fitted, it has a polynomial or two halves.
type piece struct {
	once       sync.Once
	polynomial *chebyshev
	halves     *[2]piece
}

// A searchPath records how a search for a saddlepoint went.
type searchPath struct {
	branches   uint64 // a hash of those that it took
	borderline bool   // an error was so near to the tolerance that rounding could decide whether it stopped
}

func (p *searchPath) add(taken bool) {
	if p.branches = 3*p.branches + 1; taken {
		p.branches++
	}
}

// noteMiss takes a step's error as a share of the tolerance. The error is a difference of nearly equal numbers, so
// rounding moves it by up to a few percent.
func (p *searchPath) noteMiss(share float64) { p.borderline = p.borderline || math.Abs(share-1) < 0.05 }

// interpolatedSaddlepoint is [paper.searchedSaddlepoint] to a relative 1e-9. It reports false
// where no polynomial fits.
func (m *paper) interpolatedSaddlepoint(metric link.Metric, excess int64) (value float64, ok bool) {
	if m.idle < leastIdle {
		return 0, false
	}
	octave := bits.Len64(uint64(excess)) - 1
	p := &m.delayOctaves[octave]
	if metric == link.PeakAge {
		p = &m.peakOctaves[octave]
	}
	low := int64(1) << octave
	for width := low; width >= narrowestPiece && width >= low>>mostHalvings; width /= 2 {
		p.once.Do(func() {
			from := excess &^ (width - 1)
			if p.polynomial = m.fitSaddlepoint(metric, float64(from), float64(from+(width-1))); p.polynomial == nil {
				p.halves = new([2]piece)
			}
		})
		if p.polynomial != nil {
			return probability(math.Exp(p.polynomial.at(float64(excess)))), true
		}
		p = &p.halves[min(1, excess&(width/2))]
	}
	return 0, false
}

// fitSaddlepoint returns the polynomial for a range of the excess, or nil if none is accurate
// enough. The search stops at a tolerance, so its result is smooth only where it keeps to one path.
func (m *paper) fitSaddlepoint(metric link.Metric, low, high float64) *chebyshev {
	_, first := m.searchedSaddlepoint(metric, low)
	return newChebyshev(func(excess float64) (float64, bool) {
		value, path := m.searchedSaddlepoint(metric, excess)
		return math.Log(value), path == first && !path.borderline
	}, low, high, interpolationTolerance)
}
