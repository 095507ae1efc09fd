package clarke

import (
	"math"
	"slices"
	"sync"
)

const (
	// gridRate is the values of the grid in one cycle. The sampling theorem asks for more than 2.
	gridRate = 2.5
	// order is that of the autoregressive filter. The grid has the exact autocorrelation up to this lag.
	order = 96
	// noiseFloor is the power of a white noise on the grid. Without it, a band-limited process could be
	// predicted exactly, and the filter would not exist.
	noiseFloor = 1e-9

	// taps is the values of the grid that one interpolation takes, half of them on either side.
	taps = 32
	// phases is the places between two values of the grid for which the weights are tabulated.
	phases = 256
)

// A predictor gives the next value of the grid from the values before it.
type predictor struct {
	weights   []float64 // oldest first
	deviation float64   // of what it cannot predict, in the real or the imaginary part
}

type filters struct {
	predictors [order + 1]predictor // by the number of values that they take
	weights    [phases + 1][taps]float64
}

var sharedFilters = sync.OnceValue(func() *filters {
	f := &filters{predictors: predictors()}
	for phase := range f.weights {
		for tap := range taps {
			f.weights[phase][tap] = windowedSinc(float64(tap-(taps/2-1)) - float64(phase)/phases)
		}
	}
	return f
})

// predictors solves the Yule–Walker equations of every order, by the Levinson–Durbin recursion.
//
// The equations amplify rounding errors by a factor of 1e9. So that all processors get the same filter, the
// autocorrelation is rounded, and each conversion to float64 keeps a product from being fused with a sum.
func predictors() (all [order + 1]predictor) {
	var correlation [order + 1]float64
	for lag := range correlation {
		const scale = 1 << 40
		correlation[lag] = math.Round(math.J0(2*math.Pi/gridRate*float64(lag))*scale) / scale
	}
	variance := 1 + noiseFloor
	all[0].deviation = math.Sqrt(variance / 2)
	for size := 1; size <= order; size++ {
		before, unexplained := all[size-1].weights, correlation[size]
		for i, weight := range before {
			unexplained -= float64(weight * correlation[i+1])
		}
		reflection := unexplained / variance
		weights := []float64{reflection}
		for i, mirrored := range slices.Backward(before) {
			weights = append(weights, before[len(before)-1-i]-float64(reflection*mirrored))
		}
		variance *= 1 - float64(reflection*reflection)
		all[size] = predictor{weights, math.Sqrt(variance / 2)}
	}
	return all
}

// windowedSinc returns the weight of a value of the grid at some distance. Its window is the exponential of a semicircle,
// which is much like Kaiser's. The window's spectrum just fills the room between the process's band and half the grid's rate.
func windowedSinc(distance float64) float64 {
	const shape = math.Pi * taps * (0.5 - 1/gridRate)
	if distance == 0 {
		return 1
	}
	x := distance / (taps / 2)
	return math.Sin(math.Pi*distance) / (math.Pi * distance) * math.Exp(shape*(math.Sqrt(1-x*x)-1))
}
