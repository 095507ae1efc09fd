package validate

import (
	"fmt"
	"maps"
	"slices"
	"sort"
	"sync"
	"testing"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// A rareCase is a link for importance splitting, and what is known of it.
type rareCase struct {
	name   string
	link   link.Link
	claims map[link.Metric]Claim
	quick  bool
}

// twoCauses have a tail whose main cause changes on the way down, or is shared throughout.
var twoCauses = []struct {
	name, flags string
	quick       bool
}{
	{"a burst of arrivals, then a sojourn", "--arrival-prob 0.5 --blocklength 1 --error-prob 0.2 --bad-error-prob 0.9 --good-time 1e10 --bad-time 10", true},
	{"a sojourn, then a burst of arrivals", "--arrival-prob 0.7 --blocklength 1 --error-prob 0.15 --bad-error-prob 1 --good-time 300 --bad-time 1.3", false},
	{"an overflow by either", "--arrival-prob 0.5 --blocklength 1 --error-prob 0.2 --bad-error-prob 0.9 --good-time 5e10 --bad-time 10 --buffer 18", true},
	{"a long gap, then a backlog", "--arrival-prob 0.05 --blocklength 10 --error-prob 1e-7 --retry-error-probs 0.8", false},
	{"a long gap or a backlog alike", "--arrival-prob 0.055 --blocklength 10 --error-prob 0.1 --feedback-delay 1", false},
	{"a long gap, then a long service", "--arrival-prob 0.05 --blocklength 4 --error-prob 1e-8 --retry-error-probs 0.95 --policy replace", true},
	{"the paper's in light traffic", "--arrival-prob 1e-8 --blocklength 100 --error-prob 1e-9", false},
}

// hiddenCauses have a cause that leaves only a faint trace in the state, long before it shows in
// the peak age. Their tails are from the Markov chain of the whole state, to four digits.
var hiddenCauses = []struct {
	name, flags string
	threshold   int64
	tail        float64
}{
	{"a rare retry, and a deadline later", "--period 100 --blocklength 100 --error-prob 0.3 --retry-error-probs 1e-6 --buffer 2 --deadline 500", 701, 2.511e-8},
	{"a rare failure, and a loss later", "--period 1 --blocklength 2 --error-prob 1e-6 --retry-error-probs 0.8 --buffer 4 --max-attempts 3", 20, 2.662e-12},
	{"rare failures among bulks", "--mode sync --arrival-prob 0.99 --blocklength 5 --error-prob 1e-5 --buffer 1", 85, 5.848e-13},
	{"a queue that only a rare fault makes", "--period 4 --blocklength 4 --error-prob 0.1 --retry-error-probs 1e-6,0.5 --false-nack 1e-7 --buffer 3 --deadline 17", 37, 3.622e-11},
	{"two losses and a skipped frame", "--mode sync --period 6 --blocklength 5 --error-prob 1e-6 --buffer 1 --max-attempts 1", 25, 6.000e-13},
	{"a frame with no arrival", "--mode slotted --arrival-prob 0.99 --blocklength 3 --error-prob 0.3 --retry-error-probs 1e-6,0.5 --max-attempts 2 --feedback-delay 3 --buffer 1 --deadline 15", 33, 6.025e-8},
	{"five ways to split six failures", "--mode slotted --period 1 --blocklength 3 --error-prob 0.01 --false-ack 1e-7 --policy replace --buffer 5 --deadline 28", 36, 4.950e-12},
}

func knownClaims(t *testing.T, l link.Link) map[link.Metric]Claim {
	if l.BadTime > 0 && l.Blocklength == 1 {
		return gilbertElliottClaims(l)
	}
	claims := map[link.Metric]Claim{}
	for _, metric := range link.Metrics() {
		if m, err := analytic.New(l); err == nil && m.Covers(metric) == nil {
			claim := truth(t, l, metric)
			if metric == link.LateOrLost {
				claim.Mean = 0
			}
			claims[metric] = claim
		}
	}
	return claims
}

// listedClaims are the reference's values, to four digits.
func listedClaims(ref testkit.Reference) map[link.Metric]Claim {
	tails, claims := map[link.Metric]map[int64]float64{}, map[link.Metric]Claim{}
	for _, v := range ref.Values {
		if tails[v.Metric] == nil {
			tails[v.Metric] = map[int64]float64{}
		}
		tails[v.Metric][v.Threshold] = v.Value
	}
	for metric, values := range tails {
		mean := values[0]
		delete(values, 0)
		claims[metric] = Claim{
			Mean: mean, Thresholds: slices.Sorted(maps.Keys(values)),
			Tail: func(x int64) float64 { return values[x] }, Error: func(x int64) float64 { return 2e-4 * values[x] },
		}
	}
	return claims
}

func rareCases(t *testing.T) (cases []rareCase) {
	for i, ref := range testkit.References() {
		c := rareCase{name: fmt.Sprintf("%d, %s", i+1, ref.Method), link: ref.Link, claims: listedClaims(ref), quick: ref.Method == "overflow" || i == 2}
		if ref.Method == "series" && (c.quick || *study > 0) {
			c.claims = knownClaims(t, ref.Link)
		}
		if ref.Method != "literal" {
			cases = append(cases, c)
		}
	}
	for _, c := range twoCauses {
		if l := testkit.Flags(c.flags); c.quick || *study > 0 {
			cases = append(cases, rareCase{c.name, l, knownClaims(t, l), c.quick})
		}
	}
	for _, c := range hiddenCauses {
		ref := testkit.Reference{Values: []testkit.Value{{Metric: link.PeakAge, Threshold: c.threshold, Value: c.tail}}}
		cases = append(cases, rareCase{c.name, testkit.Flags(c.flags), listedClaims(ref), true})
	}
	return slices.DeleteFunc(cases, func(c rareCase) bool { return !c.quick && *study == 0 })
}

// bands are the tails over which coverage is pooled, each from its value down to the next.
var bands = []float64{0.5, 1e-3, 1e-7, 1e-11, 1e-14}

// probes returns a claim's own thresholds, or else one for each decade and the loss.
func probes(claim Claim, step int64) []int64 {
	if claim.Thresholds != nil {
		return claim.Thresholds
	}
	thresholds := []int64{testkit.Lost}
	for tail, end := 0.3, 1; tail > max(bands[len(bands)-1], claim.Tail(testkit.Lost)); tail /= 10 {
		below := func(steps int) bool { return claim.Tail(int64(steps)*step) <= tail }
		for !below(end) {
			end *= 2 // a series can give out far beyond any tail that matters
		}
		thresholds = append(thresholds, step*int64(sort.Search(end, below)))
	}
	slices.Sort(thresholds)
	return slices.Compact(thresholds)
}

// TestRareCalibration prints a line for each link, which pools its metrics. The runs are the
// shortest at which a precision is ever looked at.
func TestRareCalibration(t *testing.T) {
	for _, c := range rareCases(t) {
		t.Run(c.name, func(t *testing.T) {
			if *study == 0 {
				testkit.Long(t)
				t.Parallel()
			}
			c.calibrate(t)
		})
	}
}

func (c rareCase) calibrate(t *testing.T) {
	config, probed := sim.Config{Link: c.link, Engine: sim.Rare, Metrics: link.Metrics(), SplitLight: true}, map[link.Metric][]int64{}
	for metric, claim := range c.claims {
		probed[metric] = probes(claim, c.link.Step())
		config.Thresholds = append(config.Thresholds, probed[metric]...)
	}
	o, lowest := outcome{covered: make([]rate, len(bands)-1)}, map[string]*rate{}
	var mu sync.Mutex
	forSeeds(t, config, testkit.Must(sim.New(config)).PacketsIn(64), max(1, *study), func(tally *sim.Tally) {
		for metric, claim := range c.claims {
			curve := curveOf(tally, metric)
			result := curve.Test(claim)
			mu.Lock()
			o.below5.count(result.PValue < 0.05)
			o.below01.count(result.PValue < 0.001)
			o.inconclusive.count(!curve.Reliable() || result.PacketsNeeded > 0 && result.ResolvedTo > 0)
			if mean, ok := curve.Mean(); ok && claim.Mean > 0 {
				o.mean.count(mean.Low <= claim.Mean && claim.Mean <= mean.High)
			}
			for _, threshold := range probed[metric] {
				tail, name := claim.Tail(threshold), fmt.Sprint(metric, " at ", threshold)
				got, _ := curve.Tail(threshold)
				band := slices.IndexFunc(bands, func(edge float64) bool { return edge < tail }) - 1
				if band < 0 {
					continue
				}
				if lowest[name] == nil {
					lowest[name] = new(rate)
				}
				o.covered[band].count(got.Low <= tail && tail <= got.High)
				lowest[name].count(got.Low <= tail && tail <= got.High)
				if *study == 0 && (result.PValue < 1e-6 || got.RelativeHalfWidth() > 0.5) {
					t.Errorf("%s: %s is %+v, want %g; p = %g", c.name, name, got, tail, result.PValue)
				}
			}
			mu.Unlock()
		}
	})
	t.Log(summarizeRare(t, c.name, o, lowest))
}

func summarizeRare(t *testing.T, name string, o outcome, rows map[string]*rate) string {
	if o.below5.exceeds(0.05) || o.below01.exceeds(0.001) {
		t.Errorf("%s: p < 0.05 in %v curves, p < 0.001 in %v", name, o.below5, o.below01)
	}
	lowest := 1.0
	for row, covered := range rows {
		lowest = min(lowest, covered.share())
		if covered.fallsBelow(0.93) {
			t.Errorf("%s: %s is covered in %v runs", name, row, *covered)
		}
	}
	line := fmt.Sprintf("| %s | %.1f | %.0f | %.0f |", name, 100*o.below5.share(), o.below01.yes, 100*o.inconclusive.share())
	for _, covered := range append([]rate{o.mean}, o.covered...) {
		if covered.of == 0 {
			line += " |"
		} else {
			line += fmt.Sprintf(" %.1f |", 100*covered.share())
		}
	}
	return fmt.Sprintf("%s %.0f |", line, 100*lowest)
}
