package channel

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/shortq/shortq/analytic/awgn"
	"github.com/shortq/shortq/link"
)

// The bounds on Rayleigh average the density of an angle, and share no code with the average of a curve.
func TestCurveAveragesToTheBound(t *testing.T) {
	for _, c := range []struct {
		bound awgn.Bound
		k, n  int
	}{{awgn.Shannon, 256, 120}, {awgn.Shannon, 1, 2}, {awgn.Converse, 32, 16}, {awgn.Normal, 1, 100_000}, {awgn.Normal, 100_000, 100_000}, {awgn.Shannon, 100_000, 100}} {
		curve, err := ErrorCurve(c.bound, c.k, c.n)
		if rows, _ := curve.Rows(); err != nil || len(rows) > 150 {
			t.Fatalf("%v: %d rows, %v", c, len(rows), err)
		} else {
			t.Log(c, len(rows))
		}
		for _, snr := range []float64{-50, -10, 10, 50} {
			want, err := AttemptErrorProbs(Rayleigh, c.bound, Chase, snr, c.k, c.n, 5)
			got, curveErr := CurveErrorProbs(Rayleigh, curve, snr, math.Inf(1), 5)
			if err != nil || curveErr != nil {
				t.Fatal(c, snr, err, curveErr)
			}
			for j := range min(len(got), len(want)) {
				if math.Abs(got[j]/want[j]-1) > 1e-4 {
					t.Errorf("%v at %g dB: attempt %d fails with %g, want %g", c, snr, j+1, got[j], want[j])
				}
			}
		}
	}
}

func TestChaseWithAMeasuredCurve(t *testing.T) {
	// A factor of 2 in the SNR is 3.0103 dB, so the second attempt meets the middle of the second line.
	double := 10 * math.Log10(2)
	curve, _ := link.NewErrorCurve([]float64{0, double - 1, double + 1}, []float64{0.5, 1e-2, 1e-4}, false)
	for _, c := range []struct {
		snr      float64
		attempts int
		want     []float64
	}{
		{0, 1, []float64{0.5}},
		{0, 3, []float64{0.5, 2e-3, 0.1}},
		{0, 1e9, []float64{0.5, 2e-3, 0.1, almostOne}},
		{-double, 2, []float64{1, 0.5}},
		{20, 4, []float64{1e-4, almostOne}},
		{-30, 2, []float64{1, 1}},
	} {
		if got, err := CurveErrorProbs(AWGN, curve, c.snr, 0, c.attempts); err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%v: got %v, %v", c, got, err)
		}
	}
	for _, c := range []struct {
		channel  Channel
		snr      float64
		attempts int
	}{{AWGN, 0, 0}, {Rayleigh, 0, 0}, {AWGN, -40, 2000}, {Rayleigh, -20, 200}} {
		if got, err := CurveErrorProbs(c.channel, curve, c.snr, math.Inf(1), c.attempts); !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("%v: got %v, %v", c, got, err)
		}
	}
}

// With ε = min(1, 1/SNR²) up to 200 dB, the mean over an exponential gain is known: 1 − e⁻ˣ + x·E₂(x), at x = 1/mean.
func TestAverageOfAMeasuredCurve(t *testing.T) {
	curve, _ := link.NewErrorCurve([]float64{0, 200}, []float64{1, 1e-40}, false)
	const e2AtATenth = 0.7225450221940205
	got, err := CurveErrorProbs(Rayleigh, curve, 10, math.Inf(1), 1)
	if want := -math.Expm1(-0.1) + 0.1*e2AtATenth; err != nil || math.Abs(got[0]/want-1) > 1e-8 {
		t.Errorf("got %v, %v; want %g", got, err, want)
	}
	// Both ends: 1 below 0 dB, and 0.25 from there on.
	flat, _ := link.NewErrorCurve([]float64{0, 3}, []float64{0.25, 0.25}, false)
	got, err = CurveErrorProbs(Rayleigh, flat, 10, math.Inf(1), 1)
	if want := 1 - 0.75*math.Exp(-0.1); err != nil || math.Abs(got[0]/want-1) > 1e-8 {
		t.Errorf("got %v, %v; want %g", got, err, want)
	}
}
