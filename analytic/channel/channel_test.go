package channel

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/shortq/shortq/analytic/awgn"
	"github.com/shortq/shortq/analytic/internal/numeric"
	"github.com/shortq/shortq/internal/testkit"
)

var (
	channels = []Channel{AWGN, ComplexAWGN, BiAWGN, Rayleigh}
	bounds   = []awgn.Bound{awgn.Shannon, awgn.Converse, awgn.Normal}
)

func errorProb(t testing.TB, c Channel, bound awgn.Bound, snrDB float64, k, n int) float64 {
	t.Helper()
	prob, err := ErrorProb(c, bound, snrDB, k, n)
	if err != nil || !(prob >= 0 && prob <= 1) || prob != numeric.Round(prob) {
		t.Errorf("%s, %s at %g dB, k = %d, n = %d: %g, error %v", c, bound, snrDB, k, n, prob, err)
	}
	return prob
}

func fromDB(snrDB float64) float64 { return math.Pow(10, snrDB/10) }

func TestReferenceValues(t *testing.T) {
	for _, row := range testkit.ReadCSV(t, "testdata/channels.csv") {
		c, k, n := Channel(row["channel"]), int(row.Float("info_bits")), int(row.Float("blocklength"))
		for i, column := range []string{"achievability", "converse", "normal"} {
			tolerance := 1e-5
			if c == BiAWGN && column == "converse" {
				tolerance = 1e-3 // see testdata/README.md
			}
			got := errorProb(t, c, bounds[i], row.Float("snr_db"), k, n)
			if !testkit.Close(got, row.Float(column), tolerance) {
				t.Errorf("%v: %s = %g", row, column, got)
			}
		}
	}
}

func TestGaussianChannelsAreThoseOfAWGN(t *testing.T) {
	for _, bound := range bounds {
		for _, c := range []struct {
			snr  float64
			k, n int
		}{{5, 100, 70}, {-50, 1, 1000}, {50, 30, 2}, {-18, 1000, 50_000}} {
			for channel, symbols := range map[Channel]int{AWGN: c.n, ComplexAWGN: 2 * c.n} {
				want := testkit.Must(awgn.ErrorProb(bound, c.snr, c.k, symbols))
				if got := errorProb(t, channel, bound, c.snr, c.k, c.n); got != want {
					t.Errorf("%s, %s, %v: %g, want %g", channel, bound, c, got, want)
				}
			}
		}
	}
}

func TestArgumentsOutOfRange(t *testing.T) {
	for _, c := range []struct {
		channel Channel
		bound   awgn.Bound
		snr     float64
		k, n    int
		named   string
	}{
		{"rician", awgn.Shannon, 0, 1, 2, "channel"},
		{BiAWGN, "best", 0, 1, 2, "bound"},
		{BiAWGN, awgn.Shannon, math.NaN(), 1, 2, "SNR"},
		{Rayleigh, awgn.Shannon, 51, 1, 2, "SNR"},
		{BiAWGN, awgn.Normal, 0, 0, 2, "bits"},
		{BiAWGN, awgn.Normal, 0, 100_001, 2, "bits"},
		{ComplexAWGN, awgn.Converse, 0, 1, 1, "blocklength"},
		{ComplexAWGN, awgn.Converse, 0, 1, 100_001, "blocklength"},
	} {
		_, single := ErrorProb(c.channel, c.bound, c.snr, c.k, c.n)
		_, list := AttemptErrorProbs(c.channel, c.bound, Chase, c.snr, c.k, c.n, 2)
		for _, err := range []error{single, list} {
			if err == nil || !strings.Contains(err.Error(), c.named) {
				t.Errorf("%v: error %v", c, err)
			}
		}
	}
}

// failing is a model whose numerics gave up.
type failing struct{ binaryCode }

func (failing) Converse() numeric.Prob { return numeric.FromValue(math.NaN()) }

func TestFailedNumericsAreRefused(t *testing.T) {
	_, err := testkit.Must(newTransmission(BiAWGN, awgn.Converse, 3, 4, 7)).checked(failing{})
	if !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), "bi_awgn at 3 dB with 4 bits in 7") {
		t.Errorf("error %v", err)
	}
	if got := tanhSinh(func(x float64) float64 { return math.Floor(7.3 * x) }); !math.IsNaN(got) {
		t.Errorf("a staircase integrates to %g", got)
	}
}
