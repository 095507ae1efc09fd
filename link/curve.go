package link

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/interp"
)

// An ErrorCurve is the error probability of a code as a function of the SNR at the receiver. It is 1 below
// the lowest SNR of its rows, and above the highest it keeps that row's value. It can be compared with ==.
type ErrorCurve struct {
	snrs, probs Probs
	smooth      bool
}

// NewErrorCurve returns the curve through some rows: rising SNRs in dB, each with an error probability above 0.
// On a plot of log ε against dB, straight lines join the rows. If smooth is set, cubics that never overshoot join them.
func NewErrorCurve(snrs, probs []float64, smooth bool) (ErrorCurve, error) {
	if len(snrs) < 2 || len(probs) != len(snrs) {
		return ErrorCurve{}, errors.New("an error curve needs two rows or more, each with an SNR and an error probability")
	}
	for i, snr := range snrs {
		switch {
		case !(math.Abs(snr) <= 200) || i > 0 && snr <= snrs[i-1]:
			return ErrorCurve{}, fmt.Errorf("an error curve has a row at %g dB: want rising SNRs from -200 to 200 dB", snr)
		case !(probs[i] > 0 && probs[i] <= 1):
			return ErrorCurve{}, fmt.Errorf("an error curve has the probability %g: want above 0 and at most 1", probs[i])
		}
	}
	return ErrorCurve{ProbsOf(snrs...), ProbsOf(probs...), smooth}, nil
}

// Rows returns the SNRs in dB and the error probabilities.
func (c ErrorCurve) Rows() (snrs, probs []float64) { return c.snrs.Values(), c.probs.Values() }

// Func returns the curve as a function of the SNR, which is a ratio of powers and not in dB. The function is safe for concurrent use.
func (c ErrorCurve) Func() func(snr float64) float64 {
	logSNRs, logProbs := c.Rows()
	if logSNRs == nil {
		return func(float64) float64 { return 1 }
	}
	last := len(logSNRs) - 1
	floor := logProbs[last]
	for i := range logSNRs {
		logSNRs[i], logProbs[i] = logSNRs[i]*math.Ln10/10, math.Log(logProbs[i])
	}
	between := c.join(logSNRs, logProbs)

	const rounding = 1e-12 // so that the SNR of the lowest row counts as within the curve
	lowest, highest := math.Exp(logSNRs[0]-rounding), math.Exp(logSNRs[last])
	return func(snr float64) float64 {
		switch {
		case snr >= highest:
			return floor
		case snr < lowest:
			return 1
		}
		return math.Exp(between.Predict(math.Log(snr)))
	}
}

// join returns the lines or the cubics through some points. A cubic's slope at a point is that of the parabola through
// the point and its neighbours, but limited so that it cannot overshoot (Steffen's method).
func (c ErrorCurve) join(xs, ys []float64) interp.Predictor {
	if !c.smooth {
		var lines interp.PiecewiseLinear
		_ = lines.Fit(xs, ys) // which has no error to return
		return lines
	}
	last := len(xs) - 1
	chord := func(i int) float64 { return (ys[i+1] - ys[i]) / (xs[i+1] - xs[i]) }
	slopes := make([]float64, len(xs))
	slopes[0], slopes[last] = chord(0), chord(last-1)
	for i := 1; i < last; i++ {
		if left, right := chord(i-1), chord(i); left*right > 0 {
			parabola := (left*(xs[i+1]-xs[i]) + right*(xs[i]-xs[i-1])) / (xs[i+1] - xs[i-1])
			slopes[i] = math.Copysign(min(math.Abs(parabola), 2*math.Abs(left), 2*math.Abs(right)), parabola)
		}
	}
	cubics := new(interp.PiecewiseCubic)
	cubics.FitWithDerivatives(xs, ys, slopes)
	return cubics
}

// storedCurve is the JSON form of a curve.
type storedCurve struct {
	SNRs   []float64 `json:"snr_db"`
	Probs  []float64 `json:"error_prob"`
	Smooth bool      `json:"smooth"`
}

// MarshalJSON implements [json.Marshaler].
func (c ErrorCurve) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedCurve{c.snrs.Values(), c.probs.Values(), c.smooth})
}

// UnmarshalJSON implements [json.Unmarshaler].
func (c *ErrorCurve) UnmarshalJSON(data []byte) error {
	var stored storedCurve
	err := json.Unmarshal(data, &stored)
	if *c = (ErrorCurve{}); err == nil && len(stored.SNRs)+len(stored.Probs) > 0 {
		*c, err = NewErrorCurve(stored.SNRs, stored.Probs, stored.Smooth)
	}
	return err
}
