package validate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"sync"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

func simulateAll(t *testing.T, l link.Link, engine sim.Engine, packets int64, thresholds ...int64) *sim.Tally {
	config := sim.Config{Link: l, Engine: engine, Thresholds: thresholds, Metrics: link.Metrics()}
	return testkit.Must(testkit.Must(sim.New(config)).Run(t.Context(), packets))
}

// Each of some 1,700 comparisons fails with a probability of 1e-6. With -study, the runs are
// a hundred times as long.
func TestEnginesMeetTheReferenceValues(t *testing.T) {
	for engine, packets := range map[sim.Engine]int64{sim.Event: 5e5, sim.Tick: 4e4, sim.Rare: 1e4} {
		if engine == sim.Rare && *study == 0 {
			continue // its pilots alone take a minute
		}
		if engine == sim.Tick && *study == 0 && !testkit.IsLong {
			continue
		}
		if *study > 0 {
			packets *= 100
		}
		var sigmas rate
		for _, ref := range slices.Concat(testkit.References(), testkit.TimedReferences(), testkit.SharedReferences()) {
			if engine == sim.Rare && engine.Supports(ref.Link) != nil {
				continue
			}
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

// A calibrationCase is a link on which intervals could go wrong, with the packets of a run.
type calibrationCase struct {
	name, flags string
	packets     int64
	quick       bool
}

var generalCases = []calibrationCase{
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

// probes returns a metric's threshold for each of the generalDepths, in a run of some deliveries, and
// then that of the loss.
func (x *exactValues) probes(metric link.Metric, deliveries int64) (thresholds []int64) {
	loss := 0.0
	if metric == link.LateOrLost {
		loss = x.model.Loss()
	}
	for _, d := range generalDepths {
		tail := loss + (1-loss)*min(0.3, max(d.tail, d.hits/float64(deliveries)))
		isBeyond := func(threshold int) bool { return !(x.tail(metric, int64(threshold)) > tail) }
		end := 1
		for !isBeyond(end) {
			end *= 2
		}
		thresholds = append(thresholds, int64(sort.Search(end, isBeyond)))
	}
	if metric == link.LateOrLost {
		thresholds = append(thresholds, testkit.Lost)
	}
	return thresholds
}

// TestGeneralCalibration prints a line for each link, which pools its four metrics. The
// checks are for each metric.
func TestGeneralCalibration(t *testing.T) { calibrateCases(t, generalCases) }

func calibrateCases(t *testing.T, cases []calibrationCase) {
	for _, c := range cases {
		if !c.quick && *study == 0 {
			continue
		}
		l := testkit.Flags(c.flags)
		exact, deliveries := testkit.Must(solve(l)), simulateAll(t, l, sim.Event, c.packets).Samples()
		outcomes, probes := map[link.Metric]*outcome{}, map[link.Metric][]int64{}
		for _, metric := range link.Metrics() {
			probes[metric] = exact.probes(metric, deliveries)
			outcomes[metric] = &outcome{covered: make([]rate, len(generalDepths)+1)}
		}
		var mu sync.Mutex
		forSeeds(t, sim.Config{Link: l, Metrics: link.Metrics()}, c.packets, cmp.Or(*study, 60), func(tally *sim.Tally) {
			for metric, thresholds := range probes {
				curve, claim, o := curveOf(tally, metric), exact.claim(tally, metric), outcomes[metric]
				p := curve.Test(claim).PValue
				mu.Lock()
				o.below5.count(p < 0.05)
				o.below01.count(p < 0.001)
				o.inconclusive.count(!curve.Reliable())
				if mean, ok := curve.Mean(); ok {
					o.mean.count(covers(mean, claim.Mean))
				}
				for i, threshold := range thresholds {
					if low, high, _ := curve.Bracket(threshold); !math.IsNaN(claim.Tail(threshold)) {
						o.covered[i].count(covers(Interval{Low: low, High: high}, claim.Tail(threshold)))
					}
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
