package testkit

import (
	"math"
	"sort"

	"github.com/shortq/shortq/link"
)

// WithDoppler returns the link with fades that last, at a frequency in cycles per CU. The mean SNR is that at which a made-up
// code has the link's error probability, which must be from 1e-5 to 0.999. The receiver combines attempts if the link has retry error probabilities.
func WithDoppler(l link.Link, frequency float64) link.Link {
	curve := Must(link.NewErrorCurve([]float64{-2, 0, 3, 12}, []float64{1, 0.3, 1e-3, 1e-40}, false))
	errorProb := curve.Func()
	meanAt := func(snr float64) (mean float64) {
		const step = 0.02
		for logGain := -25.0; logGain < 4; logGain += step {
			gain := math.Exp(logGain)
			mean += step * gain * math.Exp(-gain) * errorProb(gain*math.Pow(10, snr/10))
		}
		return mean
	}
	snr := float64(sort.Search(6000, func(i int) bool { return meanAt(float64(i-1000)/100) < l.ErrorProb })-1000) / 100
	l.Doppler = link.Fading{Frequency: frequency, MeanSNR: snr, Curve: curve, Chase: l.RetryErrorProbs != link.Probs{}}
	return l
}
