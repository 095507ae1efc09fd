package validate

import (
	"cmp"
	"fmt"
	"math"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

const (
	saturated = "--mode slotted --blocklength 1 --traffic at_will --max-attempts 1 "
	starved   = saturated + "--error-prob 0.2 --sources 4 --scheduler random --source-weights 1,1,1,0.003"
)

var sharedCases = []calibrationCase{
	{"10 sources, `max_age`", saturated + "--error-prob 0.3 --sources 10 --scheduler max_age", 1e5, true},
	{"30 sources that preempt, `aloha`", "--blocklength 1 --error-prob 0.1 --arrival-prob 0.02 --policy preempt --sources 30 --scheduler aloha --access-prob 0.1", 5e5, false},
	{"20 queues at a load of 0.9, `tdma`", "--blocklength 1 --error-prob 0.1 --arrival-prob 0.0405 --sources 20 --scheduler tdma", 1e7, false},
	{"100 bursty channels, `round_robin`", saturated + "--error-prob 0.05 --bad-error-prob 0.95 --good-time 1e5 --bad-time 3e3 --sources 100 --scheduler round_robin", 4e6, false},
	{"1,000 sources, `max_age`", saturated + "--error-prob 0.2 --sources 1000 --scheduler max_age", 2e6, false},
	{"1,000 sources, `max_age`, rare errors", saturated + "--error-prob 1e-5 --sources 1000 --scheduler max_age", 2e6, false},
	{"500 sources, `tdma`, one error a run", saturated + "--error-prob 2e-6 --sources 500 --scheduler tdma", 5e5, false},
	{"1,000 sources, `round_robin`", saturated + "--error-prob 0.2 --sources 1000 --scheduler round_robin", 1e6, false},
	{"1,000 sources, `aloha`", saturated + "--error-prob 0.2 --sources 1000 --scheduler aloha --access-prob 0.001", 3e6, false},
	{"one of 1,000 sources, `random`", saturated + "--error-prob 0.2 --sources 1000 --scheduler random --source 7", 2e6, false},
	{"a source with 0.1% of the turns, pooled", starved, 1e6, false},
	{"that source alone", starved + " --source 4", 2e6, false},
	{"a source with ε = 0.999 holds up `max_age`", saturated + "--sources 4 --scheduler max_age --source-error-probs 0.999,0.1,0.1,0.1", 2e6, false},
}

func TestSharedCalibration(t *testing.T) { calibrateCases(t, sharedCases) }

// Each of these links needs a rule of the solver that few random links do.
func TestTheEngineMeetsTheSolverInSharedCorners(t *testing.T) {
	testkit.Long(t)
	for _, flags := range []string{
		// A late unit is dropped in the slot of another source, and frees a place.
		"--blocklength 1 --error-prob 0.5 --arrival-prob 0.3 --sources 4 --scheduler tdma --buffer 0 --deadline 3",
		// Two units of one slot differ in their age.
		"--blocklength 3 --slot 3 --error-prob 0.2 --source-arrival-probs 0.02,0.3 --sources 2 --source 1 --buffer 0 --deadline 12",
		// Weighted ages have no bound.
		saturated + "--sources 2 --scheduler max_age --source-weights 0.1,0.3 --source-error-probs 0.2,0.1",
		// Only collisions use up the attempts.
		"--blocklength 1 --error-prob 0 --traffic at_will --max-attempts 3 --sources 3 --scheduler aloha --access-prob 0.6",
		// A source that has no ACK yet is below the threshold, and may send all the same.
		"--blocklength 2 --error-prob 0.3 --traffic at_will --age-threshold 5 --sources 2 --scheduler max_age",
	} {
		l := testkit.Flags(flags)
		exact, tally := testkit.Must(solve(l)), simulateAll(t, l, sim.Event, 3e5)
		for _, metric := range link.Metrics() {
			if result := curveOf(tally, metric).Test(exact.claim(tally, metric)); result.PValue < 1e-5 || result.Tested == 0 {
				t.Errorf("%s: %s has %+v", flags, metric, result)
			}
		}
	}
}

// One chunk has no scatter, and with many sources it is long.
func TestTheMeanOfASingleChunkHasAWideInterval(t *testing.T) {
	const sources = 1000
	l := testkit.Flags(fmt.Sprint(saturated, "--error-prob 0.1 --scheduler random --sources ", sources))
	var covered rate
	var mu sync.Mutex
	forSeeds(t, sim.Config{Link: l, Metrics: []link.Metric{link.Age}}, 1, 8, func(tally *sim.Tally) {
		mean, _ := curveOf(tally, link.Age).Mean()
		mu.Lock()
		defer mu.Unlock()
		covered.count(covers(mean, sources/0.9+1))
	})
	if covered.yes < 8 {
		t.Errorf("the intervals cover %v", covered)
	}
}

// A run that has met no error must still allow for one, which costs its source a whole turn.
func TestTheMeanAllowsForAnErrorThatIsYetToCome(t *testing.T) {
	for flags, cost := range map[string]float64{
		saturated + "--scheduler tdma":                                              50,
		"--blocklength 1 --arrival-prob 0.999999 --policy preempt --scheduler tdma": 50,
		"--blocklength 1 --period 50 --deadline 50 --scheduler oldest":              50 * 50, // it may make all sources miss their deadlines
	} {
		l := testkit.Flags(flags + " --error-prob 1e-9 --sources 50")
		tally := simulate(t, sim.Config{Link: l}, 2e4)
		if mean, _ := tally.Mean(link.PeakAge); mean.Grain*tally.Basis(link.PeakAge).Samples < cost {
			t.Errorf("%s: the mean is %+v", flags, mean)
		}
	}
}

// thresholdALOHA returns the exact mean peak age and loss of saturated sources under ALOHA, with an age threshold of at
// least their number and n = 1.
//
// With m sources at or above the threshold T, a slot delivers with probability s(m) = (1−ε)·mτ(1−τ)^(m−1). The other N − m
// sources have different ages, out of T − 1. All such sets of ages are equally likely, and each is
// (1 − s(m−1))/s(m) times as likely as a set with one age more.
func thresholdALOHA(l link.Link) (meanPeakAge, loss float64) {
	n, tau := float64(l.Sources), l.AccessProb
	delivers := func(m float64) float64 { return (1 - l.ErrorProb) * m * tau * math.Pow(1-tau, m-1) }
	logs := []float64{0} // of the probability of each m
	for m := 1.0; m <= n; m++ {
		logs = append(logs, logs[len(logs)-1]+math.Log((1-delivers(m-1))/delivers(m)*(n-m+1)/(float64(l.AgeThreshold)-1-n+m)))
	}
	var deliveries, attempts float64
	for m, logProb := range logs {
		prob := math.Exp(logProb - floats.LogSumExp(logs))
		deliveries, attempts = deliveries+prob*delivers(float64(m)), attempts+prob*float64(m)*tau
	}
	return n/deliveries + 1, 1 - deliveries/attempts
}

func withThreshold(sources int, threshold, accessProb float64) link.Link {
	return testkit.Flags(fmt.Sprint(saturated, "--scheduler aloha --sources ", sources, " --age-threshold ", threshold, " --access-prob ", accessProb))
}

func TestTheSolverMeetsTheProductFormOfThresholdALOHA(t *testing.T) {
	l := withThreshold(4, 9, 0.6)
	l.ErrorProb = 0.1
	m := testkit.Must(analytic.NewExact(l))
	if peak, loss := thresholdALOHA(l); !testkit.Close(m.Mean(link.PeakAge), peak, 1e-9) || !testkit.Close(m.Loss(), loss, 1e-9) {
		t.Errorf("the mean peak age is %g and the loss %g, want %g and %g", m.Mean(link.PeakAge), m.Loss(), peak, loss)
	}
}

// TestTwoStateCalibration goes from links with one state, through those that change between two, to those that keep
// either. A link may be refused and a run unreliable, but a reliable run must be right.
func TestTwoStateCalibration(t *testing.T) {
	if *study == 0 {
		t.Skip("needs -study")
	}
	for _, l := range []link.Link{
		withThreshold(40, 60, 0.06), withThreshold(50, 110, 0.09), withThreshold(100, 217, 0.0443), withThreshold(100, 221, 0.0469),
		withThreshold(100, 240, 0.05), withThreshold(100, 250, 0.056), withThreshold(50, 140, 0.125), withThreshold(30, 90, 0.2),
		withThreshold(100, 300, 0.06), withThreshold(1000, 2210, 0.00469),
	} {
		name := fmt.Sprintf("| %d | %d | %g |", l.Sources, l.AgeThreshold, l.AccessProb)
		if err := sim.Event.Supports(l); err != nil {
			t.Log(name, "refused |", err)
			continue
		}
		packets := max(2e6, testkit.Must(sim.New(sim.Config{Link: l})).PacketsIn(2*minChunks))
		peak, loss := thresholdALOHA(l)
		var reliable, peaks, losses rate
		var mu sync.Mutex
		forSeeds(t, sim.Config{Link: l}, packets, int(min(int64(*study), cmp.Or(int64(*study)*4e6/packets, 1))), func(tally *sim.Tally) {
			curve := curveOf(tally, link.PeakAge)
			mean, _ := curve.Mean()
			lost, _ := curveOf(tally, link.LateOrLost).Tail(testkit.Lost)
			mu.Lock()
			defer mu.Unlock()
			if reliable.count(curve.Reliable()); curve.Reliable() {
				peaks.count(covers(mean, peak))
				losses.count(covers(lost, loss))
			}
		})
		t.Logf("%s %.0e | %.0f | %.0f | %.0f | %.0f |", name, float64(packets), reliable.of, reliable.yes, peaks.yes, losses.yes)
		if peaks.fallsBelow(0.93) || losses.fallsBelow(0.93) {
			t.Errorf("%s the intervals cover %v means and %v losses", name, peaks, losses)
		}
	}
}
