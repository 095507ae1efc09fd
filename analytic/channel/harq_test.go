package channel

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/analytic/awgn"
	"github.com/shortq/shortq/analytic/internal/numeric"
	"github.com/shortq/shortq/internal/testkit"
)

// attempts returns a list after checking what holds for every list.
func attempts(t testing.TB, c Channel, bound awgn.Bound, h HARQ, s setting, maxAttempts int) []float64 {
	t.Helper()
	probs, err := AttemptErrorProbs(c, bound, h, s.snr, s.k, s.n, maxAttempts)
	if err != nil {
		t.Fatal(err)
	}
	checkList(t, probs, errorProb(t, c, bound, s.snr, s.k, s.n), maxAttempts)
	return probs
}

func checkList(t testing.TB, probs []float64, first float64, maxAttempts int) {
	t.Helper()
	depth := 0.0
	for _, prob := range probs {
		if !(prob >= 0 && prob <= 1) || prob != numeric.Round(prob) || depth < -100.001 {
			t.Fatalf("entry %g after a depth of %g in %v", prob, depth, probs)
		}
		depth += math.Log10(prob)
	}
	if size := len(probs); probs[0] != first || probs[size-1] == 1 || size > 1001 ||
		maxAttempts > 0 && size > maxAttempts || size != maxAttempts && depth > -99.999 {
		t.Errorf("with a limit of %d, ε = %g and a depth of %g: %v", maxAttempts, first, depth, probs)
	}
}

func TestAttemptsMultiplyToTheCombinedErrorProb(t *testing.T) {
	for _, c := range []Channel{AWGN, ComplexAWGN, BiAWGN} {
		for _, bound := range bounds {
			chase := attempts(t, c, bound, Chase, setting{-2, 40, 60}, 3)
			want := errorProb(t, c, bound, -2+10*math.Log10(3), 40, 60)
			if got := chase[0] * chase[1] * chase[2]; !testkit.Close(got, want, 1e-7) {
				t.Errorf("%s, %s, chase: %g, want %g", c, bound, got, want)
			}
			more := attempts(t, c, bound, Incremental, setting{-2, 40, 60}, 3)
			want = errorProb(t, c, bound, -2, 40, 180)
			if got := more[0] * more[1] * more[2]; !testkit.Close(got, want, 1e-7) {
				t.Errorf("%s, %s, incremental: %g, want %g", c, bound, got, want)
			}
		}
	}
}

func TestListsWithoutALimit(t *testing.T) {
	attempts(t, Rayleigh, awgn.Shannon, Chase, setting{40, 100, 100}, 0)
	attempts(t, BiAWGN, awgn.Shannon, Chase, setting{-3, 100, 500}, 5000)
	if probs := attempts(t, BiAWGN, awgn.Shannon, Incremental, setting{8, 100, 30}, 0); probs[2] != 1 {
		t.Errorf("90 symbols carry 100 bits: %v", probs)
	}
	// These go beyond 50 dB and 100,000 channel uses.
	attempts(t, AWGN, awgn.Converse, Chase, setting{50, 7, 2}, 0)
	attempts(t, ComplexAWGN, awgn.Converse, Incremental, setting{-10, 100_000, 100_000}, 0)
}

// With one bit the converse is Q(√(n·SNR)). In the second list e₂ underflows, but its ratio to e₁ does not.
func TestRatiosOutlastUnderflow(t *testing.T) {
	probs := attempts(t, AWGN, awgn.Converse, Chase, setting{0, 1, 448}, 0)
	if want := math.Erfc(math.Sqrt(448)) / math.Erfc(math.Sqrt(224)); !testkit.Close(probs[1], want, 1e-7) {
		t.Errorf("%g, want %g", probs[1], want)
	}
	margin := func(n float64) float64 { return (n*math.Ln2/2 - 900*math.Ln2 + math.Log(n)/2) / math.Sqrt(n*3/8) }
	z1, z2 := margin(3950), margin(7900)
	want := z1 / z2 * math.Exp((z1*z1-z2*z2)/2)
	probs = attempts(t, AWGN, awgn.Normal, Incremental, setting{0, 900, 3950}, 0)
	if probs[0]*probs[1] != 0 || want == 0 || !testkit.Close(probs[1], want, 0.01) {
		t.Errorf("%v, want %g last", probs, want)
	}
	if probs := attempts(t, AWGN, awgn.Shannon, Chase, setting{50, 1, 1000}, 0); !slices.Equal(probs, []float64{0}) {
		t.Errorf("a sure success gives %v", probs)
	}
}

type known float64

func (k known) errorProb() (numeric.Prob, error)             { return numeric.FromValue(float64(k)), nil }
func (k known) errorProbByQuadrature() (numeric.Prob, error) { return k.errorProb() }
func (known) needsQuadrature(float64) bool                   { return true }

func TestAttemptsNeverHurt(t *testing.T) {
	e := []float64{1, 0.5, 0.8, 0.25, math.NaN()}
	given := func(j int) bounded { return known(e[j]) }
	if probs := testkit.Must(ratios(3, given)); !slices.Equal(probs, []float64{0.5, 1, 0.5}) {
		t.Errorf("%v gives %v", e, probs)
	}
	if probs, err := ratios(4, given); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("%v gives %v, error %v", e, probs, err)
	}
	// The bound reaches its floor, and the later ratios are 1.
	if probs := attempts(t, BiAWGN, awgn.Shannon, Chase, setting{15, 64, 128}, 5); probs[3] != 1 || probs[4] != almostOne {
		t.Errorf("%v", probs)
	}
}

func TestRefusedLists(t *testing.T) {
	for _, c := range []struct {
		channel Channel
		harq    HARQ
		setting
		maxAttempts int
		named       string
		unsupported bool
	}{
		{AWGN, "none", setting{0, 1, 2}, 0, "HARQ", false},
		{AWGN, Chase, setting{0, 1, 2}, -1, "attempts", false},
		{Rayleigh, Incremental, setting{0, 100, 100}, 2, "incremental HARQ on rayleigh", true},
		{AWGN, Chase, setting{-30, 100, 100}, 0, "1001 attempts", true},
		{AWGN, Chase, setting{-30, 100, 100}, 1002, "1001 attempts", true},
		{BiAWGN, Chase, setting{2, 64, 128}, 0, "5.42e-20", true},
		{AWGN, Incremental, setting{-30, 1000, 100_000}, 11, "blocklength above 1000000", true},
	} {
		probs, err := AttemptErrorProbs(c.channel, awgn.Shannon, c.harq, c.snr, c.k, c.n, c.maxAttempts)
		if err == nil || !strings.Contains(err.Error(), c.named) || errors.Is(err, errors.ErrUnsupported) != c.unsupported {
			t.Errorf("%v: %v, error %v", c, probs, err)
		}
	}
}
