package channel

import (
	"math"
	"slices"
	"testing"

	"math/rand/v2"

	"github.com/shortq/shortq/analytic/awgn"
	"github.com/shortq/shortq/analytic/internal/numeric"
	"github.com/shortq/shortq/internal/testkit"
)

func randomFading(r *rand.Rand, shortest, mostCopies float64) transmission {
	between := func(low, high float64) float64 { return low * math.Pow(high/low, r.Float64()) }
	n := between(shortest, 1e5)
	return transmission{
		channel: Rayleigh, bound: []awgn.Bound{awgn.Shannon, awgn.Converse}[r.IntN(2)], snrDB: -50 + 100*r.Float64(),
		infoBits: int(min(1e5, max(1, n*between(0.003, 10)))), blocklength: int(n), copies: int(between(1, mostCopies)),
	}
}

// A ratio has the errors of two probabilities, so each may have half.
func TestTheSeriesStaysWithinItsError(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(1, 0))
	for i := range testkit.Size(150, 3000) {
		tr := randomFading(r, 2, []float64{8, 1001}[i%2])
		series, quadrature := testkit.Must(tr.errorProb()), testkit.Must(tr.errorProbByQuadrature())
		if series.Log != quadrature.Log && !(math.Abs(series.Log-quadrature.Log) < tr.seriesError()/2) {
			t.Errorf("%v, %d copies: the logarithm is %.15g by the series and %.15g by quadrature", tr, tr.copies, series.Log, quadrature.Log)
		}
	}
}

// Long codes have the largest rounding errors, and the series alone would change some of their digits.
func TestTheSeriesChangesNoDigit(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	r := rand.New(rand.NewPCG(2, 0))
	for range 100 {
		tr := randomFading(r, 5e4, 1)
		tr.snrDB = 20 + tr.snrDB/2
		first, second := testkit.Must(tr.errorProbByQuadrature()), testkit.Must(Chase.combine(tr, 2).errorProbByQuadrature())
		want := []float64{numeric.Round(first.Value), min(almostOne, numeric.Round(math.Exp(second.Log-first.Log)))}
		alone := testkit.Must(ErrorProb(Rayleigh, tr.bound, tr.snrDB, tr.infoBits, tr.blocklength))
		got := testkit.Must(AttemptErrorProbs(Rayleigh, tr.bound, Chase, tr.snrDB, tr.infoBits, tr.blocklength, 2))
		if alone != want[0] || got[1] < 1 && !slices.Equal(got, want) {
			t.Errorf("%v: got %v and %v, want %v", tr, alone, got, want)
		}
	}
}
