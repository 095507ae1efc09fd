package channel

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/shortq/shortq/analytic/awgn"
	"github.com/shortq/shortq/internal/testkit"
)

// fadingAverage is the definition: the error probability without fading, averaged
// over the sum of the gains. Panels of ln g, each of the given number of nodes,
// widen by a constant factor on both sides of the gain at which the rate is the capacity.
func fadingAverage(t transmission, nodes int, widening float64) float64 {
	gain := distuv.Gamma{Alpha: float64(t.copies), Beta: 1}
	f := func(u float64) float64 {
		density := math.Exp(gain.LogProb(math.Exp(u)) + u)
		if density == 0 {
			return 0
		}
		steady := t
		steady.channel, steady.copies, steady.snrDB = ComplexAWGN, 1, t.snrDB+10*u/math.Ln10
		return density * testkit.Must(steady.errorProb()).Value
	}
	outage := min(math.Log(math.Expm1(math.Ln2*float64(t.infoBits)/float64(t.blocklength))/fromDB(t.snrDB)), 5)
	sum := 0.0
	widest := 7 / math.Sqrt(float64(t.copies))
	near, far := 0.0, 1/math.Sqrt(float64(t.infoBits+t.copies))
	for ; near < 30; near, far = far, min(far*widening, far+widest) {
		sum += quad.Fixed(f, outage-far, outage-near, nodes, nil, 0)
		if outage+near < 7 {
			sum += quad.Fixed(f, outage+near, outage+far, nodes, nil, 0)
		}
	}
	return sum
}

func TestRayleighAgainstItsDefinition(t *testing.T) {
	for _, c := range []struct {
		transmission
		nodes     int
		tolerance float64
	}{
		{transmission{Rayleigh, awgn.Shannon, 50, 3, 2, 7}, 12, 1e-5},
		{transmission{Rayleigh, awgn.Converse, 20, 100_000, 100_000, 1}, 8, 1e-5},
		{transmission{Rayleigh, awgn.Normal, 0, 1, 1000, 1}, 200, 1e-7}, // clamped
		{transmission{Rayleigh, awgn.Normal, -10, 100, 100, 3}, 32, 1e-8},
		{transmission{Rayleigh, awgn.Normal, 50, 100, 100, 20}, 32, 1e-8},
	} {
		got, want := testkit.Must(c.errorProb()).Value, fadingAverage(c.transmission, c.nodes, 2.5)
		if !testkit.Close(got, want, c.tolerance) {
			t.Errorf("%v, %d copies: %.9g, want %.9g", c.transmission, c.copies, got, want)
		}
	}
}

// With two codewords the converse is the error probability of antipodal signals with j-fold diversity,
// pʲ·Σ C(j−1+i, i)·(1−p)ⁱ over i < j, where p = (1 − √(E/(1+E)))/2 and E = n·SNR.
func TestRayleighConverseForOneBit(t *testing.T) {
	for _, n := range []int{2, 50, 100_000} {
		for _, snr := range []float64{-50, -10, 50} {
			for _, j := range []int{1, 9, 1001} {
				energy := float64(n) * fromDB(snr)
				p := 0.5 / (1 + energy + math.Sqrt(energy*(1+energy)))
				want := distuv.Beta{Alpha: float64(j), Beta: float64(j)}.CDF(p) // that sum
				got := testkit.Must(transmission{Rayleigh, awgn.Converse, snr, 1, n, j}.errorProb()).Value
				if math.Abs(got-want) > 1e-8*want+1e-300 {
					t.Errorf("n = %d, %g dB, %d copies: %g, want %g", n, snr, j, got, want)
				}
			}
		}
	}
}
