package validate

import (
	"sync"
	"testing"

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

// The runs are the shortest that can be reliable.
func TestImportanceSplittingFindsTheCause(t *testing.T) {
	for _, c := range []struct {
		name, flags string
		seeds       int
	}{
		{"one step in a periodic buffer", "--mode sync --period 11 --blocklength 5 --error-prob 0.01 --buffer 5 --deadline 31 --feedback-delay 5 " +
			"--bad-error-prob 0.5 --good-time 1e7 --bad-time 1", testkit.Size(2, 6)},
		{"a thousand losses in a row", "--arrival-prob 0.999 --blocklength 2 --error-prob 1e-5 --policy preempt", testkit.Size(0, 1)},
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
