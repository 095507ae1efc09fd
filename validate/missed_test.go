package validate

import (
	"sync"
	"testing"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// These tests are about causes of a tail that a run can miss. Its estimate is then too low, and its
// measured variance does not show that.

func TestARareRetryThatWasMissedIsAllowedFor(t *testing.T) {
	// A run expects one or two retries, and each delays a hundred units or more. The row has many other hits.
	for _, c := range []struct {
		flags   string
		peakAge int64
	}{
		{"--mode sync --period 101 --blocklength 100 --error-prob 1e-5", 300},
		{"--arrival-prob 0.99 --blocklength 1 --error-prob 1e-5 --max-attempts 3 --deadline 5", 3},
		{"--arrival-prob 0.99 --blocklength 1 --error-prob 1e-5", 3}, // a basic link
	} {
		l := testkit.Flags(c.flags)
		want := testkit.Must(solve(l)).tail(link.PeakAge, c.peakAge)
		var covered rate
		var mu sync.Mutex
		forSeeds(t, sim.Config{Link: l}, 1.5e5, 60, func(tally *sim.Tally) {
			got, _ := curveOf(tally, link.PeakAge).Tail(c.peakAge)
			mu.Lock()
			defer mu.Unlock()
			covered.count(covers(got, want))
		})
		if covered.share() < 0.95 {
			t.Errorf("%s: the tail is covered in %v runs", c.flags, covered)
		}
	}
}

func TestLostUnitsDoNotHideAMissedBusyCycle(t *testing.T) {
	// A tenth of the units are lost. At a load of 0.96, the deep rows add the delays of a few long cycles.
	l := testkit.Flags("--blocklength 2 --error-prob 0.1 --max-attempts 1 --arrival-prob 0.48")
	exact := testkit.Must(solve(l))
	var below5 rate
	var mu sync.Mutex
	forSeeds(t, sim.Config{Link: l}, 1e5, 100, func(tally *sim.Tally) {
		curve := curveOf(tally, link.LateOrLost)
		p := curve.Test(exact.claim(tally, link.LateOrLost)).PValue
		if loss, _ := curve.Tail(testkit.Lost); loss.RelativeHalfWidth() > 0.04 {
			t.Errorf("the loss needs no allowance, and is %+v", loss)
		}
		mu.Lock()
		defer mu.Unlock()
		below5.count(p < 0.05)
	})
	if below5.share() > 0.05 {
		t.Errorf("p < 0.05 in %v runs", below5)
	}
}

// The runs are the shortest that can be reliable.
func TestImportanceSplittingFindsTheCause(t *testing.T) {
	for _, c := range []struct {
		name, flags string
		seeds       int
	}{
		{"one step in a periodic buffer", "--mode sync --period 11 --blocklength 5 --error-prob 0.01 --buffer 5 --deadline 31 --feedback-delay 5 " +
			"--bad-error-prob 0.5 --good-time 1e7 --bad-time 1", testkit.Size(2, 6)},
		{"a thousand losses in a row", "--arrival-prob 0.999 --blocklength 2 --error-prob 5e-6 --max-attempts 1 --feedback-delay 1 --policy preempt", testkit.Size(0, 2)},
	} {
		t.Run(c.name, func(t *testing.T) {
			if c.seeds == 0 {
				testkit.Long(t)
			}
			t.Parallel()
			config := sim.Config{Link: testkit.Flags(c.flags), Engine: sim.Rare}
			exact := testkit.Must(solve(config.Link))
			forSeeds(t, config, testkit.Must(sim.New(config)).PacketsIn(minChunks), max(c.seeds, *study), func(tally *sim.Tally) {
				if result := curveOf(tally, link.PeakAge).Test(exact.claim(tally, link.PeakAge)); result.PValue < 1e-4 {
					t.Errorf("p = %g at %+v", result.PValue, result.Worst)
				}
			})
		})
	}
}

func TestTheAllowanceForMissedCyclesLetsNoWrongLossPass(t *testing.T) {
	l := testkit.Flags("--mode slotted --blocklength 1 --arrival-prob 0.88 --error-prob 0.1 --max-attempts 3")
	m := testkit.Must(analytic.NewExact(l))
	curve := curveOf(simulate(t, sim.Config{Link: l}, 3e6), link.LateOrLost)
	for _, c := range []struct {
		loss      float64
		threshold int64
		fails     bool
	}{{1e-3, 100, false}, {3e-4, 100, true}, {1e-3, 400, false}, {3e-3, 400, true}} {
		claim := Claim{Thresholds: []int64{c.threshold}, Tail: func(threshold int64) float64 { return c.loss + m.Tail(link.Delay, threshold) }}
		if r := curve.Test(claim); (r.Verdict(1e-3) == Fail) != c.fails {
			t.Errorf("%+v: got %+v", c, r)
		}
	}
}
