package awgn

import (
	"math"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
)

var bounds = []Bound{Shannon, Converse, Normal}

func errorProb(t testing.TB, bound Bound, snrDB float64, k, n int) float64 {
	prob, err := ErrorProb(bound, snrDB, k, n)
	if err != nil || !(prob >= 0 && prob <= 1) {
		t.Fatalf("%s at %g dB, k = %d, n = %d: %g, error %v", bound, snrDB, k, n, prob, err)
	}
	return prob
}

func TestReferenceValues(t *testing.T) {
	for _, row := range testkit.ReadCSV(t, "testdata/awgn.csv") {
		for _, bound := range bounds {
			got := errorProb(t, bound, row.Float("snr_db"), int(row.Float("info_bits")), int(row.Float("blocklength")))
			if !testkit.Close(got, row.Float(string(bound)), 1e-5) {
				t.Errorf("%v: %s = %g", row, bound, got)
			}
		}
	}
}

// With two codewords the cone is a half-space, and the converse is Q(√(nP)).
func TestConverseForOneBit(t *testing.T) {
	for _, n := range []int{2, 3, 50, 100_000} {
		for snr := -50.0; snr <= 50; snr += 5 {
			want := math.Erfc(math.Sqrt(float64(n)*math.Pow(10, snr/10)/2)) / 2
			if got := errorProb(t, Converse, snr, 1, n); want > 1e-300 && !testkit.Close(got, want, 1e-7) {
				t.Errorf("n = %d, %g dB: %g, want %g", n, snr, got, want)
			}
		}
	}
}

func TestMonotoneOverTheWholeRange(t *testing.T) {
	for _, n := range []int{2, 3, 17, 1000, 100_000} {
		lastBits := map[Bound]map[float64]float64{Shannon: {}, Converse: {}, Normal: {}}
		for _, k := range []int{1, 2, 3, 9, 40, 700, 20_000, 100_000} {
			lastSNR := map[Bound]float64{Shannon: 1, Converse: 1, Normal: 1}
			for snr := -50.0; snr <= 50; snr += 4 {
				for _, bound := range bounds {
					got := errorProb(t, bound, snr, k, n)
					if got > lastSNR[bound] || got < lastBits[bound][snr] {
						t.Errorf("%s at %g dB, k = %d, n = %d: %g; %g at a lower SNR, %g with fewer bits", bound, snr, k, n, got, lastSNR[bound], lastBits[bound][snr])
					}
					lastSNR[bound], lastBits[bound][snr] = got, got
				}
				if lastSNR[Converse] > lastSNR[Shannon] {
					t.Errorf("at %g dB, k = %d, n = %d the converse is above the achievability bound", snr, k, n)
				}
			}
		}
	}
}

func TestArgumentsOutOfRange(t *testing.T) {
	for _, c := range []struct {
		bound Bound
		snr   float64
		k, n  int
	}{{Shannon, math.NaN(), 1, 2}, {Shannon, 51, 1, 2}, {Shannon, 0, 0, 2}, {Shannon, 0, 1, 1}, {"best", 0, 1, 2}} {
		if _, err := ErrorProb(c.bound, c.snr, c.k, c.n); err == nil {
			t.Errorf("%v is accepted", c)
		}
	}
}

func BenchmarkShannon(b *testing.B) {
	b.Run("paper", func(b *testing.B) {
		for b.Loop() {
			errorProb(b, Shannon, 5, 100, 100)
		}
	})
	b.Run("long", func(b *testing.B) {
		for b.Loop() {
			errorProb(b, Shannon, -18.5, 1000, 100_000)
		}
	})
}
