package clarke

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"golang.org/x/exp/rand" //nolint:staticcheck // as in the package
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/sim/internal/random"
)

func newNormal() *rand.Rand { return rand.New(&new(random.Key{1}.Streams(0)).Main) }

func newGains(frequency float64, sources int) *grid { return newGrid(frequency, sources, newNormal()) }

// gridCorrelation returns the autocorrelation that the filter gives the grid, up to some lag.
func gridCorrelation(lags int) []float64 {
	r, all := []float64{1 + noiseFloor}, &sharedFilters().predictors
	for lag := 1; lag <= lags; lag++ {
		size := min(lag, order)
		r = append(r, floats.Dot(all[size].weights, r[lag-size:]))
	}
	return r
}

// The process is linear in Gaussian noise, so its autocorrelation follows from the weights, with no sampling error.
func TestAutocorrelationOfTheFilters(t *testing.T) {
	r, weights := gridCorrelation(3000), &sharedFilters().weights
	var near, far float64
	for _, phases := range [][2]int{{0, 0}, {0, 128}, {128, 128}, {37, 201}, {255, 3}} {
		for lag := range len(r) - taps {
			got := 0.0
			for i, first := range weights[phases[0]] {
				for j, second := range weights[phases[1]] {
					got += first * second * r[max(lag+j-i, i-j-lag)]
				}
			}
			cycles := (float64(lag) + float64(phases[1]-phases[0])/256) / gridRate
			want := math.J0(2 * math.Pi * cycles)
			if far = max(far, math.Abs(got*got-want*want)); cycles <= exactCycles {
				near = max(near, math.Abs(got-want))
			}
		}
	}
	t.Logf("the autocorrelation is off by %.2g up to %d cycles, and that of the gain by %.2g at any lag", near, exactCycles, far)
	if near > 1e-4 || far > 4e-3 {
		t.Fail()
	}
}

// Pairs that are drawn at all kinds of distance: within a step of the grid, across it, and across a gap.
func TestSampledAutocorrelation(t *testing.T) {
	const pairs, frequency = 20_000, 1e-3
	for _, lag := range []int64{0, 70, 383, 610, 5125, 31_125, 32_125} {
		g, cu := newGains(frequency, 1), int64(1)
		var product complex128
		for i := range pairs {
			cu += []int64{1e6, 3777}[i%2]
			first := g.at(&g.processes[0], cu)
			if lag > 0 {
				cu += lag
				g.at(&g.processes[0], cu)
			}
			product += first * cmplx.Conj(g.processes[0].latest) / pairs
		}
		if want := math.J0(2 * math.Pi * frequency * float64(lag)); cmplx.Abs(product-complex(want, 0)) > 4/math.Sqrt(pairs) {
			t.Errorf("at a lag of %d CUs: got %.4f, want %.4f", lag, product, want)
		}
	}
}

func TestSourcesAreIndependent(t *testing.T) {
	const samples = 20_000
	g, product := newGains(0.7, 2), 0.0
	for cu := range int64(samples) {
		product += g.Gain(0, cu+1) * g.Gain(1, cu+1) / samples
	}
	if math.Abs(product-1) > 0.06 {
		t.Errorf("the mean product of the gains is %.3f", product)
	}
}

// replicas is the number of independent sources over which a count is made. Their scatter gives its error.
const replicas = 50

// checkCounts compares the counts of all sources with the mean that each should have.
func checkCounts(t *testing.T, what string, counts []float64, want float64) {
	t.Helper()
	mean, deviation := stat.MeanStdDev(counts, nil)
	standardError := stat.StdErr(deviation, replicas)
	t.Logf("%s: %.4f ± %.4f of the theory", what, mean/want, standardError/want)
	if !(math.Abs(mean-want) < 4*standardError) {
		t.Fail()
	}
}

// Rice's formula: the gain falls through a level x at a rate of √(2πx)·exp(−x) in each cycle. A rough process would cross more often.
func TestRateOfLevelCrossings(t *testing.T) {
	const frequency = 1.0 / 1000
	levels, cus := []float64{0.01, 0.1, 1, 3}, testkit.Size[int64](5e4, 4e6)
	g, crossings := newGains(frequency, replicas), make([][replicas]float64, len(levels))
	for source := range replicas {
		before := 0.0
		for cu := range cus {
			gain := g.Gain(source, cu+1)
			for i, level := range levels {
				if before >= level && gain < level {
					crossings[i][source]++
				}
			}
			before = gain
		}
	}
	for i, level := range levels {
		checkCounts(t, fmt.Sprint("crossings of ", level), crossings[i][:], float64(cus)*frequency*math.Sqrt(2*math.Pi*level)*math.Exp(-level))
	}
}

// bothBelow returns the probability that two gains are below a level, if their h have some correlation. Given a geometric
// number k, the gains are independent and gamma distributed with the shape k + 1.
func bothBelow(level, correlation float64) (prob float64) {
	c := correlation * correlation
	for k, weight := 0.0, 1-c; k < 200; k, weight = k+1, weight*c {
		prob += weight * math.Pow(mathext.GammaIncReg(k+1, level/(1-c)), 2)
	}
	return prob
}

func TestDepthOfJointFades(t *testing.T) {
	const frequency = 1e-4
	pairs := testkit.Size[int64](4e3, 2e5)
	for _, c := range []struct {
		lag   int64
		level float64
	}{{22, 0.001}, {220, 0.01}, {880, 0.03}, {6100, 0.05}} {
		g, both := newGains(frequency, replicas), make([]float64, replicas)
		for source := range replicas {
			for i := range pairs {
				if cu := 1 + i*8777; max(g.Gain(source, cu), g.Gain(source, cu+c.lag)) < c.level {
					both[source]++
				}
			}
		}
		cycles := frequency * float64(c.lag)
		checkCounts(t, fmt.Sprintf("both below %g, %.4g cycles apart", c.level, cycles), both, float64(pairs)*bothBelow(c.level, math.J0(2*math.Pi*cycles)))
	}
}

func BenchmarkGain(b *testing.B) {
	for _, cycles := range []float64{0.01, 0.2, 3, 30, 100} {
		b.Run(fmt.Sprint(cycles, " cycles apart"), func(b *testing.B) {
			g, cu := newGains(cycles/1000, 1), int64(0)
			for b.Loop() {
				cu += 1000
				g.Gain(0, cu)
			}
		})
	}
}
