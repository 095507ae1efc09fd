package channel

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/shortq/shortq/analytic/awgn"
	"github.com/shortq/shortq/analytic/internal/numeric"
)

// HARQ names a way of combining the attempts at one packet.
type HARQ string

const (
	// Chase repeats the codeword, so the SNRs of the attempts add up.
	Chase HARQ = "chase"
	// Incremental sends new symbols of a longer codeword, so the blocklengths add up.
	Incremental HARQ = "incremental"
)

const (
	mostEntries = 1001
	// longestCodeword is the blocklength up to which the bounds keep their accuracy.
	longestCodeword = 1_000_000
	// A list ends at 1e-100, or at 1e-30 once it is long. With chase, a short code's
	// bound falls only as a power of the attempts.
	logDeep, logDeepEnough = -100 * math.Ln10, -30 * math.Ln10
	longList               = 100
	// almostOne is the largest number of nine digits below 1.
	almostOne = 0.999999999
)

// AttemptErrorProbs returns the probability that attempt 1, 2, … fails, given that all before
// it have. That is eⱼ/eⱼ₋₁, where e₀ = 1 and eⱼ is the error probability of j attempts
// combined. If a bound or approximation rises with j, eⱼ stays at its least value so far,
// since a receiver may ignore an attempt. The other arguments and the rounding are as for
// ErrorProb, and the first entry is its result.
//
// The list has at most 1,001 entries, and its last is meant to repeat for ever. It ends after
// maxAttempts entries (0 for no limit), once eⱼ is below 1e-100 or, from 100 entries on, once
// eⱼ is below 1e-30. Only that share of packets ever gets beyond the list. So repeating the
// last entry changes the probability of any event in one packet's service by no more than that
// share.
//
// Entries may be exactly 1. The last entry is 1 only if all are, and is otherwise at most
// 0.999999999. An entry is 0 only if the ratio itself underflows.
//
// The error wraps errors.ErrUnsupported for Incremental on Rayleigh, and if the list
// cannot end within 1,001 entries or a combined blocklength of 1,000,000.
func AttemptErrorProbs(
	c Channel, bound awgn.Bound, h HARQ, snrDB float64, infoBits, blocklength, maxAttempts int,
) ([]float64, error) {
	first, err := newTransmission(c, bound, snrDB, infoBits, blocklength)
	switch {
	case err != nil:
		return nil, err
	case h != Chase && h != Incremental:
		return nil, fmt.Errorf("HARQ is %q: want %s or %s", h, Chase, Incremental)
	case maxAttempts < 0:
		return nil, fmt.Errorf("maximum attempts are %d: want at least 1, or 0 for no limit", maxAttempts)
	case h == Incremental && c == Rayleigh:
		return nil, fmt.Errorf("%s HARQ on %s, whose codeword would span several gains: %w",
			h, c, errors.ErrUnsupported)
	}
	length, err := h.mostNeeded(first, maxAttempts)
	if err != nil {
		return nil, err
	}
	probs, err := ratios(length, func(j int) bounded { return h.combine(first, j) })
	if err != nil {
		return nil, fmt.Errorf("%s HARQ, %w", h, err)
	}
	if last := len(probs) - 1; slices.Min(probs) < 1 {
		probs[last] = min(probs[last], almostOne)
	}
	return probs, nil
}

// A bounded is some attempts combined, as far as their error probability goes. A transmission is one.
type bounded interface {
	errorProb() (numeric.Prob, error)
	needsQuadrature(value float64) bool
	errorProbByQuadrature() (numeric.Prob, error)
}

// ratios returns eⱼ/eⱼ₋₁ from j = 1 until the given length, or until eⱼ is deep enough.
func ratios(length int, combined func(j int) bounded) ([]float64, error) {
	var probs []float64
	logFailed, best := 0.0, 0 // ln eⱼ, which stays accurate where eⱼ underflows, and the attempt that gave it
	for j := 1; j <= length && !endsList(j-1, logFailed); j++ {
		failed, err := combined(j).errorProb()
		ratio := failureRatio(j, failed, logFailed)
		if err == nil && combined(j).needsQuadrature(ratio) {
			ratio, err = ratioByQuadrature(combined, j, best)
		}
		if err != nil {
			return nil, fmt.Errorf("attempt %d: %w", j, err)
		}
		if math.IsNaN(ratio) {
			return nil, fmt.Errorf("attempt %d: its error probability underflows: %w", j, errors.ErrUnsupported)
		}
		probs = append(probs, numeric.Round(ratio))
		if failed.Log < logFailed {
			logFailed, best = failed.Log, j
		}
	}
	return probs, nil
}

// failureRatio returns the error probability of attempt j, given eⱼ and ln eⱼ₋₁.
func failureRatio(j int, failed numeric.Prob, logBefore float64) float64 {
	if j == 1 {
		return failed.Value
	}
	return math.Exp(min(0, failed.Log-logBefore))
}

// ratioByQuadrature works out attempt j's ratio again. Of the attempts before it, number best has the
// lowest error probability. best is 0 if all of them are sure to fail.
func ratioByQuadrature(combined func(j int) bounded, j, best int) (float64, error) {
	var before numeric.Prob
	failed, err := combined(j).errorProbByQuadrature()
	if err == nil && best > 0 {
		before, err = combined(best).errorProbByQuadrature()
	}
	return failureRatio(j, failed, before.Log), err
}

func endsList(entries int, logFailed float64) bool {
	return logFailed < logDeep || entries >= longList && logFailed < logDeepEnough
}

// combine returns the transmission that the first attempts amount to.
func (h HARQ) combine(first transmission, attempts int) transmission {
	if h == Chase {
		first.copies = attempts
	} else {
		first.blocklength *= attempts
	}
	return first
}

// mostNeeded returns a number of entries within which the list is sure to end.
// It looks at the furthest attempt in reach, so that a refusal comes at once.
func (h HARQ) mostNeeded(first transmission, maxAttempts int) (int, error) {
	reach, limit := mostEntries, "the list has room for no more"
	if h == Incremental && reach*first.blocklength > longestCodeword {
		reach = longestCodeword / first.blocklength
		limit = fmt.Sprintf("a combined blocklength above %d is out of reach", longestCodeword)
	}
	if maxAttempts > 0 && maxAttempts <= reach {
		return maxAttempts, nil
	}
	failed, err := h.combine(first, reach).errorProb()
	if err != nil {
		return 0, fmt.Errorf("%s HARQ, attempt %d: %w", h, reach, err)
	}
	if !endsList(reach, failed.Log) {
		return 0, fmt.Errorf("%s HARQ for %v: %d attempts all fail with probability %.3g, "+
			"and %s; limit them with max_attempts, to %d say: %w",
			h, first, reach, failed.Value, limit, min(reach, 16), errors.ErrUnsupported)
	}
	return reach, nil
}
