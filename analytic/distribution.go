package analytic

import (
	"context"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/shortq/shortq/analytic/internal/numeric"
)

// A distribution gives the tails of one metric of the general link.
//
// It expands the generating function as a power series of some length, and adds up the
// probabilities from the threshold on. The probability beyond that length comes from one of
// three sources, each with a known error: 1 minus the sum of the series, Chernoff's bound, or
// the dominant pole, which makes the far tail geometric. If the error is too large, it tries a
// longer expansion. It always tries the same lengths in the same order, so a tail depends on
// its threshold alone, not on what was asked before.
type distribution struct {
	expand func(steps int) series
	// logPGF returns the logarithm of the generating function at exp(theta), or NaN
	// where that diverges. Its caller must hold mu.
	logPGF  func(theta float64) float64
	rate    func() float64 // the result of findRate, which is found when it is first needed
	round   int            // the period, in steps, of any ripple in the far tail
	longest int            // the longest expansion that time and memory allow
	// truncationErr is the error from cutting off the series of the service time.
	truncationErr float64

	mu     sync.Mutex
	stages []*stage
	// logPGFs has the values of logPGF that Chernoff's bound has asked for. Each is costly, and
	// the searches for neighbouring thresholds try the same points.
	logPGFs map[float64]float64
}

// A stage is an expansion to one length.
type stage struct {
	probs series
	below []float64  // P(X < k), for as long as that is under ½
	above []float64  // P(k ≤ X < length)
	total remainder  // from 1 minus the sum of probs
	far   *remainder // from the pole or Chernoff's bound; nil until it is needed
}

// A remainder is the probability beyond a stage.
type remainder struct {
	value, err float64
	geometric  bool // each round is exp(−rate·round) times as likely as the one before
}

const (
	firstStage, costlyStage = 1 << 10, 1 << 15
	tolerance               = 1e-7 // the relative error allowed in a tail
	underflow               = 1e-300
)

// tail returns P(X ≥ k), or NaN if that is out of reach, or needs a new stage after ctx has ended.
func (d *distribution) tail(ctx context.Context, k int64) float64 {
	d.mu.Lock()
	defer d.mu.Unlock()
	for level, length := 0, firstStage; length <= d.longest; level, length = level+1, 2*length {
		if length == costlyStage && k > costlyStage && d.underflows(k) {
			return 0
		}
		if level == len(d.stages) {
			if ctx.Err() != nil {
				return math.NaN()
			}
			d.stages = append(d.stages, newStage(d.expand(length)))
		}
		s := d.stages[level]
		if tail, ok := d.tailFrom(s, k); ok {
			return probability(tail)
		}
		if !s.far.geometric && s.far.err < d.truncationErr {
			break // a longer expansion would be no better
		}
	}
	if d.underflows(k) {
		return 0
	}
	return math.NaN()
}

func newStage(probs series) *stage {
	s := &stage{probs: probs, above: make([]float64, len(probs)+1)}
	median := 0
	for sum := 0.0; median < len(probs) && sum < 0.5; median++ {
		sum += probs[median]
	}
	s.below = make([]float64, median)
	for k, sum := 0, 0.0; k < median; k++ {
		s.below[k] = sum
		sum += probs[k]
	}
	for k, sum := len(probs)-1, 0.0; k >= 0; k-- {
		sum += probs[k]
		s.above[k] = sum
	}
	// Each step of a recursion may add a rounding error.
	s.total = remainder{value: 1 - s.above[0], err: 2e-16 * float64(len(probs))}
	return s
}

// tailFrom returns P(X ≥ k) from one stage, and whether it is accurate enough.
func (d *distribution) tailFrom(s *stage, k int64) (tail float64, ok bool) {
	length := int64(len(s.probs))
	switch {
	case k < int64(len(s.below)):
		return 1 - s.below[k], true
	case k <= length && s.total.err <= tolerance*(s.above[k]+s.total.value):
		return s.above[k] + s.total.value, true
	}
	if s.far == nil {
		s.far = d.remainderOf(s)
	}
	switch {
	case k <= length:
		tail = s.above[k] + s.far.value
	case s.far.geometric:
		// The last round repeats, ever smaller.
		round := int64(d.round)
		rounds := (k - length + round - 1) / round
		tail = (s.above[k-rounds*round] + s.far.value) * math.Exp(-d.rate()*float64(rounds*round))
	}
	if s.far.geometric && (k > length || tail*tolerance >= d.truncationErr) {
		return tail, true
	}
	err := s.far.err + d.truncationErr
	return tail, !s.far.geometric && (err <= tolerance*tail || tail+err < underflow)
}

func (d *distribution) remainderOf(s *stage) *remainder {
	if value, ok := d.geometricRemainder(s); ok {
		return &remainder{value: value, geometric: true}
	}
	return &remainder{err: d.chernoff(int64(len(s.probs)))}
}

// geometricRemainder returns the probability beyond a stage, on the assumption that the
// dominant pole alone sets it. It checks that assumption in two ways: the second half of the
// stage must fall at the pole's rate, and the remainder must make the total 1.
func (d *distribution) geometricRemainder(s *stage) (value float64, ok bool) {
	const agreement = 1e-8
	length := len(s.probs)
	apart := length / 2 / d.round * d.round
	if apart < 4*d.round {
		return 0, false
	}
	last, earlier := s.probs[length-d.round:], s.probs[length-d.round-apart:]
	mass, fall := floats.Sum(last), math.Exp(-d.rate()*float64(apart))
	for i, prob := range last {
		if math.Abs(prob-earlier[i]*fall) > agreement*prob {
			return 0, false
		}
	}
	value = mass / math.Expm1(d.rate()*float64(d.round))
	return value, mass > max(1e-280, d.truncationErr/agreement) && math.Abs(value-s.total.value) <= s.total.err+agreement*value
}

// findRate returns the largest θ at which the generating function converges at exp(θ). It
// bisects on ln θ. Unlike [numeric.Bisect], it stops at a width that depends on the result.
func (d *distribution) findRate() float64 {
	low, high := -700.0, math.Log(700)
	for high-low > 1e-13*max(1, -high) {
		if middle := (low + high) / 2; math.IsNaN(d.logPGF(math.Exp(middle))) {
			high = middle
		} else {
			low = middle
		}
	}
	return math.Exp(low)
}

// bound returns an upper bound on P(X ≥ k).
func (d *distribution) bound(k int64) float64 {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.chernoff(k)
}

// underflows reports whether Chernoff's bound on P(X ≥ k) is below underflow. That bound is at
// least exp(−rate·k), which settles most thresholds without a search.
func (d *distribution) underflows(k int64) bool {
	return math.Exp(-d.rate()*float64(k)) < underflow && d.chernoff(k) < underflow
}

// chernoff returns Chernoff's bound on P(X ≥ k). The caller must hold d.mu.
func (d *distribution) chernoff(k int64) float64 {
	_, least := numeric.Minimize(func(logTheta float64) float64 {
		theta := math.Exp(logTheta)
		if logPGF := d.cachedLogPGF(theta); !math.IsNaN(logPGF) {
			return logPGF - theta*float64(k)
		}
		return math.Inf(1)
	}, math.Log(d.rate())-12, math.Log(d.rate()), 1e-2)
	return math.Exp(least)
}

func (d *distribution) cachedLogPGF(theta float64) float64 {
	value, known := d.logPGFs[theta]
	if !known {
		value = d.logPGF(theta)
		d.logPGFs[theta] = value
	}
	return value
}
