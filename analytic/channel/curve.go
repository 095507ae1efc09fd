package channel

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/shortq/shortq/analytic/awgn"
	"github.com/shortq/shortq/analytic/internal/numeric"
	"github.com/shortq/shortq/link"
)

// The range of a bound's curve, in dB. No fade at any allowed mean SNR goes beyond it often enough to matter.
const lowestSNR, highestSNR = -150, 100

// ErrorCurve returns a bound on ComplexAWGN as a function of the SNR, which is what an attempt meets under [link.Fading].
// The arguments are as for [ErrorProb]. The curve runs from where the bound falls below 1 to where it is 1e-100. It
// is good to about a relative 1e-4 down to a probability of 1e-6, to 1e-3 at 1e-20, and to 3% at its end.
func ErrorCurve(bound awgn.Bound, infoBits, blocklength int) (link.ErrorCurve, error) {
	t, err := newTransmission(ComplexAWGN, bound, 0, infoBits, blocklength)
	if err != nil {
		return link.ErrorCurve{}, err
	}
	b := tabulator{transmission: t, known: map[float64]float64{}}
	high := b.crossing(math.Exp(logDeep))
	low := min(b.crossing(1-1e-7), high-0.01) // a code may fail at every SNR
	var snrs []float64
	for i := range 5 {
		snrs = append(snrs, roundSNR(low+(high-low)*float64(i)/4))
	}
	const mostRows = 1000
	for snrs = slices.Compact(snrs); len(snrs) <= mostRows; {
		curve, err := b.curveThrough(snrs)
		if err != nil {
			return curve, err
		}
		missed := b.missedBy(curve)
		if len(missed) == 0 || b.err != nil {
			return curve, b.err
		}
		snrs = slices.Sorted(slices.Values(append(snrs, missed...)))
	}
	return link.ErrorCurve{}, fmt.Errorf("the %s bound with %d bits in %d channel uses cannot be tabulated: %w", bound, infoBits, blocklength, errors.ErrUnsupported)
}

// A tabulator evaluates a bound at many SNRs, and keeps the first error.
type tabulator struct {
	transmission
	known map[float64]float64
	err   error
}

// at returns the bound to seven digits, on which processors that round differently agree for a whole curve.
func (b *tabulator) at(snr float64) float64 {
	if _, isKnown := b.known[snr]; !isKnown {
		b.snrDB = snr
		prob, err := b.errorProb()
		if b.err == nil {
			b.err = err
		}
		b.known[snr], _ = strconv.ParseFloat(strconv.FormatFloat(max(prob.Value, 1e-300), 'e', 6, 64), 64) // it parses its own output
	}
	return b.known[snr]
}

// crossing returns the SNR at which the bound falls through a probability, or an end of the range.
func (b *tabulator) crossing(prob float64) float64 {
	return roundSNR(numeric.Bisect(func(snr float64) bool { return b.at(snr) > prob }, lowestSNR, highestSNR, 18))
}

func (b *tabulator) curveThrough(snrs []float64) (link.ErrorCurve, error) {
	probs, least := make([]float64, len(snrs)), 1.0
	for i, snr := range snrs {
		least = min(least, b.at(snr)) // rounding may not make it rise
		probs[i] = least
	}
	return link.NewErrorCurve(snrs, probs, true)
}

// missedBy returns the SNRs halfway between two rows of a curve, wherever the curve is off between those rows.
func (b *tabulator) missedBy(curve link.ErrorCurve) (missed []float64) {
	snrs, _ := curve.Rows()
	errorProb := curve.Func()
	for i := 1; i < len(snrs); i++ {
		between := func(share float64) float64 { return roundSNR(snrs[i-1] + share*(snrs[i]-snrs[i-1])) }
		isOff := func(snr float64) bool {
			log := math.Log(b.at(snr))
			return math.Abs(math.Log(errorProb(math.Pow(10, snr/10)))-log) > 1e-4*max(1, log*log/200)
		}
		if middle := between(0.5); middle > snrs[i-1] && middle < snrs[i] && (isOff(middle) || isOff(between(0.25))) {
			missed = append(missed, middle)
		}
	}
	return missed
}

func roundSNR(snr float64) float64 { return math.Round(snr*1e5) / 1e5 }
