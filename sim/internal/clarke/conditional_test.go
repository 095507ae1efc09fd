package clarke

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/shortq/shortq/internal/testkit"
)

// However long it runs, a history must give the values that were drawn, and their correlations.
func TestAHistoryKeepsItsValuesAndTheirCorrelations(t *testing.T) {
	const depth, frequency = 24, 1e-3
	for _, gaps := range [][]int64{{32_010}, {250}, {1, 1, 1, 90_000}, {400, 3000, 777}} {
		c, r, cu := newConditional(frequency, 1, depth, newNormal()), rand.New(rand.NewPCG(1, 2)), int64(0)
		h, drawn := &c.histories[0], []complex128(nil)
		for range 5000 {
			cu += gaps[r.IntN(len(gaps))]
			drawn = append(drawn, c.at(h, cu))
		}
		for i, row := range h.rows {
			if got := complex(floats.Dot(row, h.reals[:i+1]), floats.Dot(row, h.imags[:i+1])); !(cmplx.Abs(got-drawn[len(drawn)-depth-1+i]) < 1e-12) {
				t.Fatalf("%v: value %d has become %v", gaps, i, got)
			}
			for j, earlier := range h.rows[:i] {
				if got, want := floats.Dot(earlier, row[:j+1]), math.J0(2*math.Pi*frequency*float64(h.cus[i]-h.cus[j])); !(math.Abs(got-want) < 1e-12) {
					t.Fatalf("%v: values %d and %d have the correlation %g, want %g", gaps, j, i, got, want)
				}
			}
		}
	}
}

func TestTheMethodFollowsTheSpanOfAPacket(t *testing.T) {
	for flags, want := range map[string]int{
		"--max-attempts 5 --doppler 0.08": 0, "--max-attempts 5 --doppler 0.09": 16, "--max-attempts 1 --doppler 1": 0,
		"--doppler 0.01": 0, "--doppler 0.02": 29, "--doppler 0.02 --processes 16": 29,
		"--doppler 0.02 --processes 3 --period 200": 57, "--doppler 0.02 --processes 2 --period 10": 58, "--doppler 0.02 --processes 16 --period 10": 0,
		"--doppler 0.005 --slot 100 --slot-pattern 1,0,0,0":        29,
		"--doppler 0.001 --slot 100 --sources 20 --scheduler tdma": 29, "--doppler 0.01 --error-prob 0.99 --sources 10000": 50,
		"--doppler 0.05 --max-attempts 5 --slot 100 --feedback-delay 10":    16,
		"--doppler 0.01 --max-attempts 5 --mode async --feedback-delay 900": 16,
		"--doppler 0.02 --retry-error-probs 0.9":                            127,
	} {
		if got := depthFor(testkit.Flags("--period 1e9 --blocklength 100 --error-prob 0.5 " + flags)); got != want {
			t.Errorf("%s: the depth is %d, want %d", flags, got, want)
		}
	}
}

func TestTheDepthCountsTheLaterPacketsOfAnyTraffic(t *testing.T) {
	for traffic, want := range map[string]int{"--traffic at_will": 87, "--arrival-prob 2e-3": 41, "--sources 2 --source-arrival-probs 1e-4,2e-3": 41} {
		if got := depthFor(testkit.Flags("--blocklength 100 --error-prob 0.5 --doppler 0.02 --processes 3 " + traffic)); got != want {
			t.Errorf("%s: the depth is %d, want %d", traffic, got, want)
		}
	}
}
