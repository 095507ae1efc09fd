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
	return &Fading{MeanSNR: math.Pow(10, l.Doppler.MeanSNR/10), ErrorProb: l.Doppler.Curve.Func(), Chase: l.Doppler.Chase}
}
