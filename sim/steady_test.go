package sim

import (
	"math"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/plan"
)

// These tests look for start-up bias in whole runs.

func within(e Estimate, want, sigmas float64) bool {
	return testkit.Within(e.Value, e.Variance, want, sigmas)
}

// Chunks of 256 packets at load 0.9 would show any start-up bias. The mean gap
// and the share of busy cycles follow from the inputs alone.
func TestSmallChunksAreUnbiased(t *testing.T) {
	testkit.Long(t)
	l := testkit.AtLoad(link.Async, 0.9, 2, 0.5)
	for _, engine := range []Engine{Event, Tick} {
		s := simulator(t, Config{Link: l, Engine: engine})
		s.schedule.Limit = plan.SmallestChunk
		tally, err := s.Run(t.Context(), 4e6)
		if err != nil {
			t.Fatal(err)
		}
		delay, _ := tally.Mean(link.Delay)
		peak, _ := tally.Mean(link.PeakAge)
		if !testkit.Close(peak.Value-delay.Value, 1/l.ArrivalProb, 0.002) {
			t.Errorf("%s: peak age less delay is %g, want %g", engine, peak.Value-delay.Value, 1/l.ArrivalProb)
		}
		if got, want := float64(tally.BusyCycles())/float64(tally.Samples()), (1-l.Load())/(1-l.ArrivalProb); !testkit.Close(got, want, 0.025) {
			t.Errorf("%s: %g of the packets open a busy cycle, want %g", engine, got, want)
		}
	}
}

// Chunks of a few packets would magnify any bias from how they start or end.
func TestTinyChunksAgreeWithLongOnes(t *testing.T) {
	for _, flags := range []string{
		"--arrival-prob 0.1 --policy preempt --max-attempts 2",
		"--mode sync --period 23 --deadline 60",
		"--mode slotted --period 23 --buffer 0 --feedback-delay 5",
		"--arrival-prob 0.02 --bad-error-prob 0.9 --good-time 900 --bad-time 200",
		"--arrival-prob 0.09 --buffer 6",
		"--arrival-prob 0.3 --deadline 200",
		"--arrival-prob 0.3 --deadline 60 --buffer 6",
		"--period 5 --feedback-delay 11 --policy replace --buffer 2 --error-prob 0.01",
		"--arrival-prob 0.08 --buffer 3 --error-prob 0 --bad-error-prob 1 --good-time 300 --bad-time 300",
	} {
		config := Config{Link: testkit.Flags("--blocklength 10 --error-prob 0.3 " + flags), Metrics: link.Metrics()}
		long, s := run(t, config, 4e5), simulator(t, config)
		s.schedule = plan.Schedule{First: 8, Limit: 8}
		tiny := testkit.Must(s.RunChunks(t.Context(), 0, 2500, 1))
		for _, metric := range link.Metrics() {
			got, _ := tiny.Mean(metric)
			want, hasMean := long.Mean(metric)
			if !hasMean {
				got, _ = tiny.Tail(metric, testkit.Lost)
				want, _ = long.Tail(metric, testkit.Lost)
			}
			if got.Variance += want.Variance; !within(got, want.Value, 4.5) {
				t.Errorf("%s, %s: %+v, and in long chunks %g", flags, metric, got, want.Value)
			}
		}
	}
}

// Each of these is nearly deterministic, or forgets its start only slowly. The values
// follow from the link in its steady state.
func TestWarmUpsAreLongEnough(t *testing.T) {
	testkit.Long(t)
	for _, c := range []struct {
		flags       string
		delay, loss float64 // or 0 where it is not known
		engines     []Engine
	}{
		// The buffer fills at the first error, and stays full.
		{"--period 10 --buffer 3 --error-prob 1e-4 --retry-error-probs 0.9", 30.04, 0, []Engine{Event}},
		{"--period 10 --buffer 3 --error-prob 2e-3 --retry-error-probs 0.9", 30.78, 0, []Engine{Event, Tick}},
		// Only a third attempt changes the phase, and each phase is as likely.
		{"--period 4 --policy replace --error-prob 1 --retry-error-probs 2e-4", 21.002, 0, []Engine{Event}},
		// One unit in three is served, with no randomness.
		{"--mode slotted --arrival-prob 0.9 --feedback-delay 20 --buffer 1", 30, 2.0 / 3, []Engine{Event, Tick}},
		// It takes 2,000 services to fill.
		{"--period 5 --deadline 10000", 10000, 0.5, []Engine{Event, Tick}},
		// Half of the time nothing gets through, and else half of the units.
		{"--period 5 --policy replace --max-attempts 1 --bad-error-prob 1 --good-time 1e9 --bad-time 1e9", 10, 0.75, []Engine{Event, Tick}},
		// From its second arrival on, this one drops the unit of the first phase for ever.
		{"--mode sync --period 13 --buffer 0 --feedback-delay 10", 10, 0, []Engine{Event, Tick}},
		// The places and the deadline both bind, and the pattern of admissions fades slowly.
		{"--period 2 --buffer 200 --deadline 1500 --error-prob 0.05", 1498, 0, []Engine{Event}},
	} {
		for _, engine := range c.engines {
			s := simulator(t, Config{Link: testkit.Flags("--blocklength 10 " + c.flags), Engine: engine})
			s.schedule = plan.Schedule{First: 512, Limit: 512}
			tally := testkit.Must(s.RunChunks(t.Context(), 0, 100, 1))
			delay, _ := tally.Mean(link.Delay)
			loss, _ := tally.Tail(link.LateOrLost, testkit.Lost)
			if delay.Variance += 0.02 * 0.02; !within(delay, c.delay, 4) || c.loss > 0 && !within(loss, c.loss, 4) {
				t.Errorf("%s, %s: delay %+v, loss %+v", engine, c.flags, delay, loss)
			}
		}
	}
}

func TestAPatternOfBulksIsOutlasted(t *testing.T) {
	// Two million frames hold hundreds of the pattern's cycles.
	l := testkit.Flags("--mode sync --period 4 --blocklength 6 --buffer 11")
	var arrivals []int64 // of the bulks that wait, in frames
	var delays, delivered, freeAt int64
	for frame := int64(1); frame < 2e6; frame++ {
		if len(arrivals) > 0 && frame > freeAt {
			freeAt = frame - 1 + 6*arrivals[0]/4 - 6*(arrivals[0]-1)/4
			delays, delivered, arrivals = delays+freeAt-arrivals[0], delivered+1, arrivals[1:]
		}
		if len(arrivals) < 11 {
			arrivals = append(arrivals, frame)
		}
	}
	s := simulator(t, Config{Link: l})
	s.schedule = plan.Schedule{First: 512, Limit: 512}
	got, _ := testkit.Must(s.RunChunks(t.Context(), 0, 100, 1)).Mean(link.Delay)
	if want := 6 * float64(delays) / float64(delivered); !within(got, want, 4) {
		t.Errorf("mean delay %+v, want %g", got, want)
	}
}

// These would take from hours to years to fill up or to play out.
func TestHugeSettingsCostLittle(t *testing.T) {
	for flags, want := range map[string]struct{ delay, loss float64 }{
		"--arrival-prob 0.5 --deadline 1e12":                                                              {1e12, 0.8},
		"--arrival-prob 0.5 --buffer 20000":                                                               {20001 * 10, 0.8},
		"--period 10 --error-prob 1e-9 --buffer 3":                                                        {30, 0},
		"--period 1 --policy replace --feedback-delay 1e9":                                                {10, 1},
		"--arrival-prob 0.5 --policy replace --feedback-delay 1e9":                                        {11, 1},
		"--arrival-prob 1e-9 --bad-error-prob 0 --good-time 2 --bad-time 3":                               {10, 0},
		"--arrival-prob 1e-9 --error-prob 0.99999999 --buffer 0":                                          {1e9, 0.5},
		"--period 20 --policy preempt --false-nack 0.99 --bad-error-prob 0 --good-time 1e12 --bad-time 1": {10, 0},
		"--mode sync --period 999999937 --blocklength 1000 --max-attempts 1e9":                            {1000, 0},
	} {
		tally := run(t, Config{Link: testkit.Flags("--blocklength 10 " + flags)}, 2e4)
		delay, _ := tally.Mean(link.Delay)
		loss, _ := tally.Tail(link.LateOrLost, testkit.Lost)
		if !testkit.Close(delay.Value, want.delay, 0.04) || math.Abs(loss.Value-want.loss) > 0.015 {
			t.Errorf("%s: delay %g and loss %g, want %+v", flags, delay.Value, loss.Value, want)
		}
	}
}

// With a period of 4 and attempts of 10 CUs, a link that starts empty begins every
// attempt an even number of CUs after an arrival.
func TestASaturatedLinkKeepsItsPhase(t *testing.T) {
	for _, engine := range []Engine{Event, Tick} {
		tally := run(t, Config{Link: testkit.Flags("--period 4 --blocklength 10 --policy replace"), Engine: engine}, 1e4)
		if delay, _ := tally.Mean(link.Delay); math.Abs(delay.Value-11) > 0.002 {
			t.Errorf("%s: the delays should be 10 and 12 in turn, and have a mean of %g", engine, delay.Value)
		}
	}
}

// The first failure puts the sender one period behind, for good. Every later one costs a unit, and
// holds three up for a second period.
func TestADeadlineDoesNotUndoTheWarmUpOfAFullBuffer(t *testing.T) {
	tally := run(t, Config{Link: testkit.Flags("--period 100 --blocklength 100 --error-prob 1e-3 --buffer 2 --deadline 350")}, 2e5)
	late, _ := tally.Tail(link.Delay, 101)
	later, _ := tally.Tail(link.Delay, 201)
	if loss, _ := tally.Tail(link.LateOrLost, testkit.Lost); late.Value < 0.9999 || !within(later, 3e-3, 4) || !within(loss, 1e-3, 4) {
		t.Errorf("%g of the units wait, %g for longer, and the loss is %+v", late.Value, later.Value, loss)
	}
	// Here the deadline stops the queue at two periods, short of the three places.
	if delay, _ := run(t, Config{Link: testkit.Flags("--period 2 --blocklength 2 --error-prob 3e-4 --buffer 3 --deadline 7")}, 2e5).Mean(link.Delay); delay.Value < 5.999 {
		t.Errorf("the mean delay is %g, want 6", delay.Value)
	}
}
