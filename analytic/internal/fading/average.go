package fading

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"

	"github.com/shortq/shortq/link"
)

// MostAttempts is the most attempts that are averaged over. The work grows as their fourth power.
const MostAttempts = 128

// Undecoded returns the probability that some attempts leave a packet undecoded, to a relative 1e-7. Their mean SNR is in dB,
// and their spacing in cycles of the Doppler frequency, or +Inf for independent fades. The result is NaN if the eigenvalues cannot be found.
func Undecoded(curve link.ErrorCurve, meanSNR, spacing float64, attempts int) float64 {
	gains := gainsOf(spacing, attempts)
	if gains == nil {
		return math.NaN()
	}
	// Above this gain the sum has a probability below 1e-20.
	highest := 2*float64(attempts) + 95/gains[len(gains)-1]

	snrs, probs := curve.Rows()
	errorProb, mean := curve.Func(), math.Pow(10, meanSNR/10)
	logGain := func(row int) float64 { return (snrs[row] - meanSNR) * math.Ln10 / 10 }
	if math.Exp(logGain(0)) >= highest {
		return 1
	}
	total := gains.below(math.Exp(logGain(0)))
	nodes, weights := legendre()
	for row := 1; row < len(snrs); row++ {
		// Over one panel, neither the curve nor the density changes by more than a few powers of e.
		width := logGain(row) - logGain(row-1)
		panels := math.Ceil(max(width*max(2, float64(len(gains))/4), math.Abs(math.Log(probs[row]/probs[row-1]))/4))
		for panel := range int(panels) {
			for i, node := range nodes {
				gain := math.Exp(logGain(row-1) + width*(float64(panel)+node)/panels)
				if gain < highest {
					total += weights[i] * width / panels * gain * gains.density(gain) * errorProb(mean*gain)
				}
			}
		}
		if isRestNegligible(probs[row:], total) {
			return min(1, total)
		}
	}
	if last := len(snrs) - 1; math.Exp(logGain(last)) < highest {
		total += probs[last] * (1 - gains.below(math.Exp(logGain(last))))
	}
	return min(1, total)
}

func isRestNegligible(probs []float64, total float64) bool {
	for _, prob := range probs {
		if prob > 1e-12*total {
			return false
		}
	}
	return true
}

// gainsOf returns the sum of the gains of some evenly spaced attempts, with the largest eigenvalue last.
func gainsOf(spacing float64, attempts int) (gains sum) {
	correlation := mat.NewSymDense(attempts, nil)
	for lag := range attempts {
		value := 1.0
		if lag > 0 {
			value = math.J0(2 * math.Pi * spacing * float64(lag))
		}
		for i := lag; i < attempts; i++ {
			correlation.SetSym(i-lag, i, value)
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(correlation, false) {
		return nil
	}
	for _, value := range eigen.Values(nil) {
		if value > 1e-15*float64(attempts) { // a smaller one is a rounding error
			gains = append(gains, 1/value)
		}
	}
	return gains
}

var legendre = sync.OnceValues(func() (nodes, weights []float64) {
	nodes, weights = make([]float64, 8), make([]float64, 8)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	return nodes, weights
})
