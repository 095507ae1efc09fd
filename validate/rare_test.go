package validate

import (
	"sync"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// A rareCase is a link whose tails are hard for importance splitting to find.
type rareCase struct {
	name, flags string
	// peakAge, if it is not 0, is a threshold at which the peak age shows the hidden cause.
	peakAge int64
	quick   bool
}

// twoCauses have a tail whose main cause changes on the way down, or is shared throughout.
var twoCauses = []rareCase{
	{"a burst of arrivals, then a sojourn", "--arrival-prob 0.5 --blocklength 1 --error-prob 0.2 --bad-error-prob 0.9 --good-time 1e10 --bad-time 10", 0, true},
	{"a sojourn, then a burst of arrivals", "--arrival-prob 0.7 --blocklength 1 --error-prob 0.15 --bad-error-prob 1 --good-time 300 --bad-time 1.3", 0, false},
	{"an overflow by either", "--arrival-prob 0.5 --blocklength 1 --error-prob 0.2 --bad-error-prob 0.9 --good-time 5e10 --bad-time 10 --buffer 18", 0, true},
	{"a long gap, then a backlog", "--arrival-prob 0.05 --blocklength 10 --error-prob 1e-7 --retry-error-probs 0.8", 0, false},
	{"a long gap or a backlog alike", "--arrival-prob 0.055 --blocklength 10 --error-prob 0.1 --feedback-delay 1", 0, false},
	{"a long gap, then a long service", "--arrival-prob 0.05 --blocklength 4 --error-prob 1e-8 --retry-error-probs 0.95 --policy replace", 0, true},
	{"the paper's in light traffic", "--arrival-prob 1e-8 --blocklength 100 --error-prob 1e-9", 0, false},
}

// hiddenCauses have a cause that leaves only a faint trace in the state, long before it shows in
// the peak age.
var hiddenCauses = []rareCase{
	{"a rare retry, and a deadline later", "--period 100 --blocklength 100 --error-prob 0.3 --retry-error-probs 1e-6 --buffer 2 --deadline 500", 701, true},
	{"a rare failure, and a loss later", "--period 1 --blocklength 2 --error-prob 1e-6 --retry-error-probs 0.8 --buffer 4 --max-attempts 3", 20, true},
	{"rare failures among bulks", "--mode sync --arrival-prob 0.99 --blocklength 5 --error-prob 1e-5 --buffer 1", 85, true},
	{"a queue that only a rare fault makes", "--period 4 --blocklength 4 --error-prob 0.1 --retry-error-probs 1e-6,0.5 --false-nack 1e-7 --buffer 3 --deadline 17", 37, true},
	{"two losses and a skipped frame", "--mode sync --period 6 --blocklength 5 --error-prob 1e-6 --buffer 1 --max-attempts 1", 25, true},
	{"a frame with no arrival", "--mode slotted --arrival-prob 0.99 --blocklength 3 --error-prob 0.3 --retry-error-probs 1e-6,0.5 --max-attempts 2 --feedback-delay 3 --buffer 1 --deadline 15", 33, true},
	{"five ways to split six failures", "--mode slotted --period 1 --blocklength 3 --error-prob 0.01 --false-ack 1e-7 --policy replace --buffer 5 --deadline 28", 36, true},
}

// TestRareCalibration prints a line for each group of links, and for each link in it. The runs are the
// shortest at which a precision is ever looked at.
func TestRareCalibration(t *testing.T) {
	for name, cases := range map[string][]rareCase{"two causes": twoCauses, "hidden causes": hiddenCauses} {
		var (
			mu    sync.Mutex
			group score
		)
		t.Run(name, func(t *testing.T) {
			for _, c := range cases {
				t.Run(c.name, func(t *testing.T) {
					if *study == 0 {
						if testkit.Long(t); !c.quick {
							t.Skip("slow: run it with -study")
						}
						t.Parallel()
					}
					s := c.calibrate(t)
					mu.Lock()
					defer mu.Unlock()
					group.add(s)
				})
			}
		})
		group.check(t, name)
		t.Logf("| %s | %v |", name, group)
	}
}

func (c rareCase) calibrate(t *testing.T) (sum score) {
	config := sim.Config{Link: testkit.Flags(c.flags), Engine: sim.Rare, Metrics: link.Metrics(), SplitLight: true}
	exact := testkit.Must(solve(config.Link))
	var mu sync.Mutex
	forSeeds(t, config, testkit.Must(sim.New(config)).PacketsIn(64), max(1, *study), func(tally *sim.Tally) {
		s := scoreRun(t, c.name, exact, tally)
		if *study == 0 {
			c.checkRun(t, exact, tally)
		}
		mu.Lock()
		defer mu.Unlock()
		sum.add(s)
	})
	sum.check(t, c.name)
	t.Logf("| %s | %v |", c.name, sum)
	return sum
}

// checkRun wants a single run to be right, and precise enough to show it: at the hidden cause, or else
// at every row down to the depth.
func (c rareCase) checkRun(t *testing.T, exact *exactValues, tally *sim.Tally) {
	for _, metric := range link.Metrics() {
		curve := curveOf(tally, metric)
		if result := curve.Test(exact.claim(tally, metric)); result.PValue < 1e-6 {
			t.Errorf("%s has p = %g at %+v", metric, result.PValue, result.Worst)
		}
		for _, threshold := range exact.rows(tally, metric) {
			got, _ := curve.Tail(threshold)
			matters := c.peakAge == 0 && exact.tail(metric, threshold) >= 1e-12 || metric == link.PeakAge && threshold == c.peakAge
			if matters && got.RelativeHalfWidth() > 0.5 {
				t.Errorf("%s at %d is %+v, want %g", metric, threshold, got, exact.tail(metric, threshold))
				break
			}
		}
	}
}
