package model

import (
	"math"

	"github.com/shortq/shortq/link"
)

// Fading has what the engines need of a link whose fades last.
type Fading struct {
	MeanSNR float64 // a ratio of powers
	// ErrorProb is that of one attempt at an SNR, or of several that are combined at the sum of their SNRs.
	ErrorProb func(snr float64) float64
	Chase     bool
}

// FadingOf returns nil unless the link has a Doppler frequency.
func FadingOf(l link.Link) *Fading {
	if !l.HasDoppler() {
		return nil
	}
	return &Fading{MeanSNR: math.Pow(10, l.Doppler.MeanSNR/10), ErrorProb: levelledOff(l.Doppler.Curve), Chase: l.Doppler.Chase}
}

// levelledOff returns a curve's function, which stays level from the first row on that no draw of 64 bits can tell from 0.
// Most attempts are received above that row, and then take no logarithm.
func levelledOff(curve link.ErrorCurve) func(snr float64) float64 {
	const negligible = 1e-25
	errorProb := curve.Func()
	snrs, probs := curve.Rows()
	row := len(probs)
	for row > 0 && probs[row-1] < negligible {
		row--
	}
	if row == len(probs) {
		return errorProb
	}
	from := math.Pow(10, snrs[row]/10)
	return func(snr float64) float64 {
		if snr >= from {
			return probs[row]
		}
		return errorProb(snr)
	}
}
