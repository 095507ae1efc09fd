package sim

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

func within(e Estimate, want, sigmas float64) bool {
	return math.Abs(e.Value-want) <= sigmas*math.Sqrt(e.Variance)+1e-12*want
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
		s.schedule = schedule{8, 8}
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
		// One unit in three is served, like clockwork.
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
			s.schedule = schedule{512, 512}
			tally := testkit.Must(s.RunChunks(t.Context(), 0, 100, 1))
			delay, _ := tally.Mean(link.Delay)
			loss, _ := tally.Tail(link.LateOrLost, testkit.Lost)
			if delay.Variance += 0.02 * 0.02; !within(delay, c.delay, 4) || c.loss > 0 && !within(loss, c.loss, 4) {
				t.Errorf("%s, %s: delay %+v, loss %+v", engine, c.flags, delay, loss)
			}
		}
	}
}

func TestAPatternOfBulksIsOutlastedOrRefused(t *testing.T) {
	const bulks = "--mode sync --period 4 --blocklength 6 "
	for flags, refused := range map[string]bool{
		"--buffer 100": true, "--buffer 100 --error-prob 0.1 --max-attempts 1": true, "--buffer 100 --error-prob 1e-7": true,
		"--buffer 100 --error-prob 0.1": false, "--buffer 100 --policy replace": false, "--buffer 100 --deadline 300": false,
	} {
		if err := Event.Supports(testkit.Flags(bulks + flags)); errors.Is(err, errors.ErrUnsupported) != refused {
			t.Errorf("%s: error %v", flags, err)
		}
	}

	// Two million frames hold hundreds of the pattern's cycles.
	l := testkit.Flags(bulks + "--buffer 11")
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
	s.schedule = schedule{512, 512}
	got, _ := testkit.Must(s.RunChunks(t.Context(), 0, 100, 1)).Mean(link.Delay)
	if want := 6 * float64(delays) / float64(delivered); !within(got, want, 4) {
		t.Errorf("mean delay %+v, want %g", got, want)
	}
}

func TestABacklogThatHardlyMovesMakesLargeClumps(t *testing.T) {
	const twoAttempts = "--period 10 --blocklength 5 --error-prob 0.9999999 --retry-error-probs 1e-7 --buffer 3 "
	if moves, never := Clump(testkit.Flags(twoAttempts)), Clump(testkit.Flags(twoAttempts+"--max-attempts 2")); moves < 1e6 || never > 100 {
		t.Errorf("clumps of %g, and of %g where no unit can wait", moves, never)
	}
}

func TestAChunkCannotOverflowTime(t *testing.T) {
	l := testkit.Flags("--period 1e9 --blocklength 1 --buffer 0 --feedback-delay 1e9 --error-prob 0.5 --retry-error-probs 0.99999999999999")
	w := newJumpWorker(l, nil, newCensus(newRegime(l, true), true, nil, false))
	if _, err := w.simulate(t.Context(), 100, testStream(1), testStream(2)); !errors.Is(err, errHorizon) {
		t.Errorf("error %v", err)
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

func TestWhatCannotBeReachedIsRefused(t *testing.T) {
	for flags, engine := range map[string]Engine{
		"--arrival-prob 0.100001 --buffer 1e6": Event, "--arrival-prob 0.5 --deadline 1e12": Tick,
		"--arrival-prob 0.5 --buffer 0 --error-prob 0.999999999999999": Event,
	} {
		if _, err := New(Config{Link: testkit.Flags("--blocklength 10 " + flags), Engine: engine}); !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("%s: error %v", flags, err)
		}
	}
}

// If this fails, stored results can no longer be extended: raise StreamVersion.
func TestGeneralStreamsAreFrozenAndDivisible(t *testing.T) {
	var got []string
	for _, flags := range []string{
		"--mode sync --arrival-prob 0.05 --deadline 60 --false-ack 0.1 --false-nack 0.1 --bad-error-prob 0.95 --good-time 300 --bad-time 20",
		"--arrival-prob 0.6 --policy replace --feedback-delay 100",
		"--mode slotted --period 7 --buffer 2",
	} {
		for _, engine := range []Engine{Event, Tick} {
			s := simulator(t, Config{Link: testkit.Flags("--blocklength 10 --error-prob 0.3 " + flags), Engine: engine, Metrics: link.Metrics()})
			whole, sum := testkit.Must(s.RunChunks(t.Context(), 0, 6, 1)), testkit.Must(s.RunChunks(t.Context(), 1, 6, 2))
			if err := sum.Add(testkit.Must(s.RunChunks(t.Context(), 0, 6, 2))); err != nil || !bytes.Equal(encode(t, whole), encode(t, sum)) {
				t.Errorf("%s, %s: the parts do not add up to the whole: %v", flags, engine, err)
			}
			age, _ := whole.Mean(link.Age)
			got = append(got, fmt.Sprintf("%d %.4f", whole.Packets(), age.Value))
		}
	}
	want := []string{"1564 53.9089", "1546 53.5636", "98304 155.4719", "98304 158.0199", "1536 47.6863", "1536 47.9856"}
	if !slices.Equal(got, want) {
		t.Errorf("got %#v", got)
	}
}

func TestBinomialHasItsMoments(t *testing.T) {
	s := testStream(1)
	for _, c := range []struct{ trials, prob float64 }{{5, 0.3}, {100, 0.9}, {1e12, 1e-10}, {1e12, 0.4}, {40, 1}} {
		draws := make([]float64, 20_000)
		for i := range draws {
			draws[i] = float64(s.binomial(int64(c.trials), c.prob))
		}
		mean, variance := stat.MeanVariance(draws, nil)
		want := c.trials * c.prob * (1 - c.prob)
		if !within(Estimate{Value: mean, Variance: want / 20_000}, c.trials*c.prob, 4) || !testkit.Close(variance, want, 0.04) {
			t.Errorf("%+v: mean %g, variance %g", c, mean, variance)
		}
	}
}

// The channel is looked at some CUs apart, and must have the chain's chance of each change.
func TestTheChannelSkipsAhead(t *testing.T) {
	for _, c := range []struct {
		good, bad float64
		apart     int64
	}{{30, 10, 7}, {1.25, 1, 3}, {1.25, 1, 4}, {2, 2, 1}, {3e11, 1e11, 7e10}} {
		d := newDice(link.Link{Mode: link.Async, Blocklength: 1, GoodTime: c.good, BadTime: c.bad})
		d.spare = testStream(1)
		d.reset(false)
		var good, toBad float64
		for look, was := int64(1), false; look <= 1e5; look++ {
			bad, _ := d.channel(look * c.apart)
			if !was {
				good++
				toBad += map[bool]float64{true: 1}[bad]
			}
			was = bad
		}
		want := c.bad / (c.good + c.bad) * (1 - math.Pow(1-1/c.good-1/c.bad, float64(c.apart)))
		if !within(Estimate{Value: toBad / good, Variance: want * (1 - want) / good}, want, 4) {
			t.Errorf("%+v: it turns bad with a chance of %g, want %g", c, toBad/good, want)
		}
	}
}

func TestTheChannelTurnsBackAtItsExactCut(t *testing.T) {
	for _, good := range []float64{1.25, 30, 1e4} {
		d, words := newDice(link.Link{Mode: link.Async, Blocklength: 1, GoodTime: good, BadTime: good}), testStream(1)
		d.spare = words
		for i := range int64(100_000) {
			k := 1 + i%200
			if d.turnsBack(k) != (words.Uint64() < cut(d.forgotten(k)/2)) {
				t.Fatalf("stays of %g: draw %d is on the wrong side", good, i)
			}
		}
	}
}

func TestAJumperDoesNotAllocatePerPacket(t *testing.T) {
	w := simulator(t, Config{Link: testkit.Flags("--arrival-prob 0.5 --blocklength 100 --error-prob 0.3 --policy replace --buffer 5"), Metrics: link.Metrics()}).newWorker()
	main, spare := testStream(1), testStream(2)
	if allocations := testing.AllocsPerRun(3, func() { testkit.Must(w.simulate(t.Context(), 1e5, main, spare)) }); allocations > 0 {
		t.Errorf("%v allocations in a chunk", allocations)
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
	if r := newRegime(testkit.Flags("--arrival-prob 0.101 --blocklength 10 --buffer 300 --deadline 4000"), true); r.rest == 0 || r.rest > 3990 {
		t.Errorf("a rest of %d CUs, with a deadline of 4000", r.rest)
	}
}
