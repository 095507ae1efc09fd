package validate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
	"sync"
	"testing"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/internal/scenario/loader"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// sensor lacks only its traffic, its SNR and its Doppler frequency.
const sensor = "--mode async --cu-time 1us --channel rayleigh --info-bits 256 --blocklength 120 --feedback-delay 100 "

// radioLink returns the link of some flags, as the command reads them. The last of a name counts.
func radioLink(t *testing.T, flags string) link.Link {
	t.Helper()
	given, words := map[string]string{}, strings.Fields(flags)
	for i := 0; i < len(words); i += 2 {
		given[strings.ReplaceAll(words[i][2:], "-", "_")] = words[i+1]
	}
	sweep, err := loader.Load(t.Context(), "", given, loader.ForExact)
	if err != nil {
		t.Fatal(err)
	}
	return sweep.Points[0].Link
}

func TestTheClosedFormMeetsTheReferenceLosses(t *testing.T) {
	for _, row := range testkit.ReadCSV(t, "testdata/doppler.csv") {
		l := radioLink(t, row["flags"])
		m, err := analytic.NewExact(l)
		if !l.Doppler.Chase {
			if !errors.Is(err, errors.ErrUnsupported) {
				t.Errorf("%s: got %v", row["flags"], err)
			}
		} else if err != nil || !testkit.Close(m.Loss(), row.Float("loss"), 1e-4) || m.Covers(link.Age) == nil || m.Covers(link.PeakAge) == nil {
			t.Errorf("%s: the loss is %g, or there are ages: %v", row["flags"], m.Loss(), err)
		}
	}
}

// With -study N, each link runs until it expects 100·N losses, but for at most 3e7·N packets.
func TestEnginesMeetTheReferenceLosses(t *testing.T) {
	for _, row := range testkit.ReadCSV(t, "testdata/doppler.csv") {
		for _, engine := range []sim.Engine{sim.Event, sim.Tick} {
			want, packets := row.Float("loss"), map[sim.Engine]float64{sim.Event: testkit.Size(3e5, 3e6), sim.Tick: testkit.Size(4e3, 4e4)}[engine]
			if *study > 0 && engine == sim.Event {
				packets = max(packets, min(100/want, 3e7)) * float64(*study)
			}
			if want*packets < 100 {
				continue
			}
			t.Run(fmt.Sprint(engine, " ", want), func(t *testing.T) {
				t.Parallel()
				tally := simulate(t, sim.Config{Link: radioLink(t, row["flags"]), Engine: engine}, int64(packets))
				e, _ := tally.Tail(link.LateOrLost, testkit.Lost)
				t.Logf("%.2g packets: %.4f ± %.4f of the reference", packets, e.Value/want, math.Sqrt(e.Variance)/want)
				if got, _ := testkit.Must(NewCurve(tally, link.LateOrLost, 1-1e-5)).Tail(testkit.Lost); !covers(got, want) {
					t.Errorf("got %+v", got)
				}
			})
		}
	}
}

// Each of these links takes another of the rules by which a link never queues.
func TestTheEngineMeetsTheExactValuesOfLinksThatNeverQueue(t *testing.T) {
	const chase = sensor + "--harq chase --snr-db 6 --doppler 300 "
	for _, flags := range []string{
		"--period 1100 --max-attempts 5 --false-ack 0.05 --false-nack 0.2",
		"--period 1500 --deadline 900 --slot 125 --jitter 200 --propagation-delay 50 --buffer 0",
		"--period 1500 --max-attempts 3 --mode sync",
		"--period 1600 --max-attempts 3 --slot 125 --sources 4 --scheduler tdma",
		"--period 700 --policy preempt",
		"--arrival-prob 1e-3 --policy preempt --max-attempts 6",
		"--period 220 --max-attempts 1 --harq none",
		"--period 1e6 --feedback-delay 31890 --doppler 1000 --snr-db 0 --max-attempts 6", // 32.01 cycles apart
	} {
		l := radioLink(t, chase+flags)
		m, tally := testkit.Must(analytic.NewExact(l)), simulateAll(t, l, sim.Event, testkit.Size[int64](1e5, 2e6))
		for _, metric := range []link.Metric{link.Delay, link.LateOrLost} {
			if result := curveOf(tally, metric).Test(claimOf(m, metric)); result.PValue < 1e-5 || result.Tested == 0 {
				t.Errorf("%s: %s has %+v", flags, metric, result)
			}
		}
	}
	// Here a packet's start, or the spacing of its attempts, depends on the fading.
	for _, flags := range []string{
		"--period 1099 --max-attempts 5", "--period 1100 --max-attempts 5 --buffer 0", "--period 1100 --max-attempts 5 --jitter 1", "--period 1100 --max-attempts 5 --slot 50",
		"--period 2000", "--arrival-prob 1e-4 --max-attempts 2", "--traffic at_will --max-attempts 2", "--period 9000 --max-attempts 2 --sources 2",
		"--period 9000 --max-attempts 2 --slot 120 --slot-pattern 1,1,0", "--period 9000 --max-attempts 2 --slot 120 --scheduler aloha --access-prob 0.5 --buffer 1",
		"--mode sync --arrival-prob 1e-3 --policy preempt --max-attempts 2",
	} {
		if _, err := analytic.NewExact(radioLink(t, chase+flags)); !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), "never queues") {
			t.Errorf("%s: got %v", flags, err)
		}
	}
}

func claimOf(m *analytic.Model, metric link.Metric) Claim {
	claim := Claim{Tail: func(threshold int64) float64 { return m.Tail(metric, threshold) }}
	if metric != link.LateOrLost {
		claim.Mean = m.Mean(metric)
	}
	return claim
}

func TestARunOfTooFewFadesIsNotReliable(t *testing.T) {
	// A packet in 30,000 meets a fade.
	l := radioLink(t, sensor+"--period 2000 --max-attempts 2 --harq chase --snr-db 50 --doppler 100")
	for packets, want := range map[int64]bool{6e5: false, 3e6: true} {
		tally := simulate(t, sim.Config{Link: l}, packets)
		if curve := curveOf(tally, link.LateOrLost); curve.Reliable() != want || curve.chunks < minChunks {
			t.Errorf("%d packets: the run has %+v", packets, tally.Basis(link.LateOrLost))
		}
	}
}

var fadingCases = []calibrationCase{
	{"the sensor at 100 Hz", "--period 2000 --deadline 1000 --harq chase --snr-db 11 --doppler 100", 2e5, true},
	{"fades of 100 packets", "--period 2000 --deadline 1000 --harq chase --snr-db 11 --doppler 1", 2e6, false},
	{"the same, too short", "--period 2000 --deadline 1000 --harq chase --snr-db 11 --doppler 1", 1e4, false},
	{"70 fades of 25 packets", "--period 2000 --deadline 1000 --harq chase --snr-db 30 --doppler 0.5", 5e5, false},
	{"5 losses a run", "--period 2000 --deadline 1000 --harq chase --snr-db 30 --doppler 100", 5e5, false},
	{"nearly always in a fade", "--period 2000 --deadline 1000 --harq chase --snr-db -3 --doppler 10", 3e5, false},
	{"a queue at a load of 0.5, plain ARQ", "--arrival-prob 1.75e-3 --snr-db 11 --doppler 100", 1e6, false},
	{"a queue that rare fades fill", "--arrival-prob 2e-3 --snr-db 25 --doppler 5", 2e6, false},
	{"at will, plain ARQ", "--traffic at_will --snr-db 15 --doppler 20", 2e6, false},
	{"attempts 10 cycles apart", "--period 0.1s --feedback-delay 9880 --max-attempts 6 --harq chase --snr-db 3 --doppler 1000", 2e5, false},
	{"8 sources, `max_age`", "--traffic at_will --max-attempts 1 --sources 8 --scheduler max_age --snr-db 15 --doppler 20", 5e5, false},
	{"20 sources, `aloha`, `chase`", "--arrival-prob 1e-4 --slot 120 --policy preempt --sources 20 --scheduler aloha --access-prob 0.1 --harq chase --snr-db 8 --doppler 30", 3e5, false},
}

// TestFadingCalibration prints a line for each link. Where there is no exact value, the truth is a run with another seed that is as long as all the others together.
func TestFadingCalibration(t *testing.T) {
	for _, c := range fadingCases {
		if !c.quick && *study == 0 {
			continue
		}
		l, seeds := radioLink(t, sensor+c.flags), cmp.Or(*study, 30)
		model, _ := analytic.NewExact(l)
		long := simulateAll(t, l, sim.Event, c.packets*int64(seeds))
		var reliable, below5, below01 rate
		covered := map[string]*rate{}
		var mu sync.Mutex
		forSeeds(t, sim.Config{Link: l, Metrics: link.Metrics()}, c.packets, seeds, func(tally *sim.Tally) {
			mu.Lock()
			defer mu.Unlock()
			reliable.count(curveOf(tally, link.Delay).Reliable())
			for _, metric := range link.Metrics() {
				curve := curveOf(tally, metric)
				count := func(name string, got Interval, want float64) {
					name = fmt.Sprint(metric, " ", name)
					covered[name] = cmp.Or(covered[name], new(rate))
					covered[name].count(covers(got, want))
				}
				if want, ok := long.Mean(metric); ok {
					got, _ := curve.Mean()
					count("mean", got, want.Value)
				}
				for threshold, want := range tailsAtEachDecade(long, metric) {
					low, high, _ := curve.Bracket(threshold)
					count(fmt.Sprintf("at %.1e", want), Interval{Low: low, High: high}, want)
				}
				if model != nil && model.Covers(metric) == nil {
					p := curve.Test(claimOf(model, metric)).PValue
					below5.count(p < 0.05)
					below01.count(p < 0.001)
				}
			}
		})
		var pooled rate
		lowest := 1.0
		for name, r := range covered {
			if pooled.add(*r); r.fallsBelow(0.93) {
				t.Errorf("%s: %s is covered in %v runs", c.name, name, *r)
			}
			lowest = min(lowest, r.share())
		}
		if below5.exceeds(0.05) || below01.exceeds(0.001) {
			t.Errorf("%s: p < 0.05 in %v runs, p < 0.001 in %v", c.name, below5, below01)
		}
		t.Logf("| %s | %.0e | %.0f | %.1f | %.0f | %.1f | %.0f |", c.name, float64(c.packets), 100*reliable.share(), 100*below5.yes/max(1, below5.of), below01.yes, 100*pooled.share(), 100*lowest)
	}
}

// tailsAtEachDecade returns a metric's tail at the first threshold of each decade, as far as a run knows it to a fifth.
func tailsAtEachDecade(tally *sim.Tally, metric link.Metric) map[int64]float64 {
	tails, level := map[int64]float64{}, 0.5
	for _, threshold := range tally.Thresholds(metric) {
		if e, _ := tally.Tail(metric, threshold); e.Value < level && math.Sqrt(e.Variance) < e.Value/5 {
			tails[threshold], level = e.Value, e.Value/10
		}
	}
	return tails
}
