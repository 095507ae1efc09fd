package validate

import (
	"fmt"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

func simulateAll(t *testing.T, l link.Link, engine sim.Engine, packets int64, thresholds ...int64) *sim.Tally {
	config := sim.Config{Link: l, Engine: engine, Thresholds: thresholds, Metrics: link.Metrics()}
	return testkit.Must(testkit.Must(sim.New(config)).Run(t.Context(), packets))
}

// Each of some 1,100 comparisons fails with a probability of 1e-6. With -study, the runs are
// a hundred times as long.
func TestEnginesMeetTheReferenceValues(t *testing.T) {
	for engine, packets := range map[sim.Engine]int64{sim.Event: 5e5, sim.Tick: 4e4, sim.Rare: 1e4} {
		if engine == sim.Rare && *study == 0 {
			continue // its pilots alone take a minute
		}
		if *study > 0 {
			packets *= 100
		}
		var sigmas rate
		for _, ref := range testkit.References() {
			var thresholds []int64
			for _, v := range ref.Values {
				thresholds = append(thresholds, v.Threshold)
			}
			tally := simulateAll(t, ref.Link, engine, packets, thresholds...)
			for _, v := range ref.Values {
				within := func(confidence, errors float64) (Interval, bool) {
					curve := testkit.Must(NewCurve(tally, v.Metric, confidence))
					got, exact := curve.Tail(v.Threshold)
					if v.Threshold == 0 {
						got, _ = curve.Mean()
					} else if !exact && engine == sim.Rare { // past the depth of exponential tilting
						got.Low, got.High, _ = curve.Bracket(v.Threshold)
					}
					slack := errors*v.StandardError + map[string]float64{"chain": 1e-5, "overflow": 1e-5}[ref.Method]*v.Value
					return got, got.Low-slack <= v.Value && v.Value <= got.High+slack
				}
				if got, ok := within(1-1e-6, 5); !ok {
					t.Errorf("%s, %s: got %+v for %+v", engine, ref.Flags, got, v)
				}
				_, ok := within(0.95, 2)
				sigmas.count(ok)
			}
		}
		t.Logf("%s: the 95%% intervals meet %v of the values", engine, sigmas)
	}
}

// generalCases are links on which intervals could go wrong, and the packets of a run.
var generalCases = []struct {
	name, flags string
	packets     int64
	quick       bool
}{
	{"lossy: all of feedback's faults", "--arrival-prob 0.1 --blocklength 6 --error-prob 0.3 --buffer 1 --max-attempts 3 --false-ack 0.01 --false-nack 0.05 --feedback-delay 2", 3e4, false},
	{"lossy: 3 losses a run", "--arrival-prob 0.03 --blocklength 10 --error-prob 0.1 --max-attempts 4", 3e4, false},
	{"lossy: 5 overflows a run", "--arrival-prob 0.05 --blocklength 10 --error-prob 0.2 --buffer 11", 3e4, true},
	{"lossy: preemption loses 97%", "--arrival-prob 0.3 --blocklength 10 --error-prob 0.3 --policy preempt", 1e5, false},
	{"overloaded: 5 times, 50 places", "--arrival-prob 0.35 --blocklength 10 --error-prob 0.3 --buffer 50", 2e5, false},
	{"overloaded: 1.1 times, 30 places", "--arrival-prob 0.077 --blocklength 10 --error-prob 0.3 --buffer 30", 2e5, false},
	{"overloaded: a deadline", "--arrival-prob 0.3 --blocklength 10 --error-prob 0.2 --deadline 200", 5e4, false},
	{"overloaded: zero-wait", "--period 1 --blocklength 10 --error-prob 0.3 --policy replace", 3e5, false},
	{"overloaded: like clockwork", "--mode slotted --arrival-prob 0.1 --blocklength 100 --error-prob 1e-3 --feedback-delay 200 --buffer 1", 1e5, false},
	{"periodic: rare retries", "--period 11 --blocklength 10 --error-prob 1e-3", 3e4, false},
	{"periodic: frames and a deadline", "--mode sync --period 23 --blocklength 10 --error-prob 0.3 --deadline 60", 3e4, false},
	{"periodic: overloaded bulks", "--mode sync --period 7 --blocklength 10 --error-prob 0.2 --buffer 2", 5e4, false},
	{"bursty: 600 sojourns a run", "--period 40 --blocklength 10 --error-prob 0.01 --bad-error-prob 0.9 --good-time 2000 --bad-time 30", 3e4, false},
	{"bursty: 60 outages", "--mode slotted --arrival-prob 0.03 --blocklength 10 --error-prob 0.05 --policy preempt --bad-error-prob 1 --good-time 2e4 --bad-time 300", 3e4, false},
	{"bursty: 10 sojourns", "--arrival-prob 0.02 --blocklength 10 --error-prob 0.2 --bad-error-prob 0.9 --good-time 1.5e5 --bad-time 500 --deadline 300", 3e4, false},
	{"bursty: 3 sojourns", "--period 40 --blocklength 10 --error-prob 0.1 --bad-error-prob 0.9 --good-time 4e5 --bad-time 400", 3e4, true},
	{"bursty: 0.3 sojourns", "--period 40 --blocklength 10 --error-prob 0.1 --bad-error-prob 1 --good-time 4e6 --bad-time 400 --max-attempts 3", 3e4, false},
	{"bursty and overloaded: 5 sojourns", "--arrival-prob 0.15 --blocklength 10 --error-prob 0.1 --buffer 4 --bad-error-prob 0.8 --good-time 4e4 --bad-time 500", 3e4, false},
}

var generalDepths = []depth{{"body", 0.3, 0}, {"1000", 0, 1000}, {"100", 0, 100}, {"10", 0, 10}, {"1", 0, 1}}

// A groundTruth is the true distribution of one metric: a closed form, or else a far longer run.
type groundTruth struct {
	claim      Claim
	thresholds []int64 // for each depth, and then for the loss
}

func groundTruthOf(l link.Link, metric link.Metric, long *sim.Tally, growth float64) groundTruth {
	var s groundTruth
	stored := append(long.Thresholds(metric), testkit.Lost)
	if m, err := analytic.New(l); err == nil && m.Covers(metric) == nil {
		s.claim.Tail = func(threshold int64) float64 { return m.Tail(metric, threshold) }
		if metric != link.LateOrLost {
			s.claim.Mean = m.Mean(metric)
		}
	} else {
		// The long run is the truth only as far as it has a hundred hits of its own. Lost
		// units do not count for that: past its last delays it would claim that there are none.
		curve, delays, tails := curveOf(long, metric), curveOf(long, link.Delay), map[int64]float64{}
		for _, threshold := range stored {
			tail, _ := curve.Tail(threshold)
			if metric == link.LateOrLost && threshold != testkit.Lost {
				tail, _ = delays.Tail(threshold)
			}
			if tail.RelativeHalfWidth() < 0.2 && 1-tail.Value > 5*(tail.High-tail.Low) {
				s.claim.Thresholds = append(s.claim.Thresholds, threshold)
			}
			e, _ := long.Tail(metric, threshold)
			tails[threshold] = e.Value
		}
		s.claim.Tail = func(threshold int64) float64 { return tails[threshold] }
		mean, _ := curve.Mean()
		s.claim.Mean = mean.Value
	}
	loss := s.claim.Tail(testkit.Lost)
	for _, d := range generalDepths {
		tail := loss + (1-loss)*min(0.3, max(d.tail, d.hits*growth/float64(long.Samples())))
		s.thresholds = append(s.thresholds, stored[slices.IndexFunc(stored, func(x int64) bool { return s.claim.Tail(x) <= tail })])
	}
	s.thresholds = append(s.thresholds, testkit.Lost)
	return s
}

// TestGeneralCalibration prints a line for each link, which pools its four metrics. The
// checks are for each metric.
func TestGeneralCalibration(t *testing.T) {
	seeds, growth := 60, int64(200)
	if *study > 0 {
		seeds, growth = *study, 5000
	}
	for _, c := range generalCases {
		if !c.quick && *study == 0 {
			continue
		}
		l := testkit.Flags(c.flags)
		long, truths := simulateAll(t, l, sim.Event, growth*c.packets), map[link.Metric]groundTruth{}
		outcomes, config := map[link.Metric]*outcome{}, sim.Config{Link: l, Metrics: link.Metrics()}
		for _, metric := range link.Metrics() {
			truths[metric] = groundTruthOf(l, metric, long, float64(growth))
			outcomes[metric] = &outcome{covered: make([]rate, len(generalDepths)+1)}
		}
		var mu sync.Mutex
		forSeeds(t, config, c.packets, seeds, func(tally *sim.Tally) {
			for metric, s := range truths {
				curve, o := curveOf(tally, metric), outcomes[metric]
				p := curve.Test(s.claim).PValue
				mu.Lock()
				o.below5.count(p < 0.05)
				o.below01.count(p < 0.001)
				o.inconclusive.count(!curve.Reliable())
				if mean, ok := curve.Mean(); ok {
					o.mean.count(mean.Low <= s.claim.Mean && s.claim.Mean <= mean.High)
				}
				for i, threshold := range s.thresholds {
					low, high, _ := curve.Bracket(threshold)
					o.covered[i].count(low <= s.claim.Tail(threshold) && s.claim.Tail(threshold) <= high)
				}
				mu.Unlock()
			}
		})
		t.Log(summarize(t, c.name, c.packets, outcomes))
	}
}

func summarize(t *testing.T, name string, packets int64, outcomes map[link.Metric]*outcome) string {
	pooled, lowest := outcome{covered: make([]rate, len(generalDepths))}, 1.0
	for metric, o := range outcomes {
		if o.below5.exceeds(0.05) || o.below01.exceeds(0.001) {
			t.Errorf("%s, %s: p < 0.05 in %v runs, p < 0.001 in %v", name, metric, o.below5, o.below01)
		}
		for i, covered := range append(o.covered, o.mean) {
			if covered.of > 0 {
				lowest = min(lowest, covered.share())
			}
			if covered.fallsBelow(0.93) {
				t.Errorf("%s, %s: interval %d covers in %v runs", name, metric, i, covered)
			}
		}
		pooled.below5.add(o.below5)
		pooled.below01.add(o.below01)
		pooled.inconclusive.add(o.inconclusive)
		pooled.mean.add(o.mean)
		for i := range pooled.covered {
			pooled.covered[i].add(o.covered[i])
		}
	}
	line := fmt.Sprintf("| %s | %.0e | %.2f | %.3f | %.0f |", name, float64(packets),
		100*pooled.below5.share(), 100*pooled.below01.share(), 100*pooled.inconclusive.share())
	loss := outcomes[link.LateOrLost].covered[len(generalDepths)]
	for _, covered := range slices.Concat([]rate{pooled.mean, outcomes[link.Age].mean, loss}, pooled.covered) {
		line += fmt.Sprintf(" %.1f |", 100*covered.share())
	}
	return fmt.Sprintf("%s %.1f |", line, 100*lowest)
}

func TestASojournThatWasMissedIsAllowedFor(t *testing.T) {
	// One sojourn in the bad state is expected, and would lose 5% of the run. Most runs have none.
	l := testkit.Flags("--period 40 --blocklength 10 --error-prob 0.3 --max-attempts 1 --bad-error-prob 1 --good-time 3.8e6 --bad-time 2e5")
	var covered rate
	var mu sync.Mutex
	forSeeds(t, sim.Config{Link: l}, 1e5, 20, func(tally *sim.Tally) {
		loss, _ := curveOf(tally, link.LateOrLost).Tail(testkit.Lost)
		mu.Lock()
		defer mu.Unlock()
		covered.count(loss.Low <= 0.335 && 0.335 <= loss.High)
	})
	if covered.fallsBelow(0.95) {
		t.Errorf("the loss is covered in %v runs", covered)
	}
}

func TestAnErrorFreeGoodStateAtFullLoadHasNarrowIntervals(t *testing.T) {
	l := testkit.Flags("--mode slotted --period 1 --blocklength 100 --policy replace --bad-error-prob 0.9 --good-time 1e4 --bad-time 500")
	curve := curveOf(simulateAll(t, l, sim.Event, 3e5), link.Age)
	if age, _ := curve.Mean(); !curve.Reliable() || age.RelativeHalfWidth() > 0.02 {
		t.Errorf("the mean age is %+v", age)
	}
}

func TestARunWithFewSojournsIsNotReliable(t *testing.T) {
	l := testkit.Flags("--period 40 --blocklength 10 --error-prob 0.1 --bad-error-prob 0.9 --good-time 4e5 --bad-time 40")
	few, enough := curveOf(simulateAll(t, l, sim.Event, 1e5), link.Delay), curveOf(simulateAll(t, l, sim.Event, 6e5), link.Delay)
	if few.Reliable() || math.Abs(few.Shortfall()-5) > 0.2 || !enough.Reliable() {
		t.Errorf("10 sojourns fall short by %g, and 60 by %g", few.Shortfall(), enough.Shortfall())
	}
}
