package sim

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/shortq/shortq/internal/arithmetic"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/guide"
)

// whims is an adviser with no idea. It copies and drops walkers as their cells' keys fall.
type whims struct{ *splitWorker }

func (whims) advise(_ *walker, cell uint64, _ guide.Pair) guide.Pair {
	cell *= 0x9e3779b97f4a7c15
	return guide.Pair{No: 0.6 + float64(cell>>62)/2, Yes: 0.6 + float64(cell>>60&3)/2}
}

// misguided returns a simulator that needs no pilot. Its trees have roots wherever the
// unit that starts is no staler than some steps.
func misguided(t testing.TB, l link.Link, stale int64) *Simulator {
	s, plan := simulator(t, Config{Link: l, Engine: Rare}), newSplitPlan(l, 1e-12)
	rules := newRules(l, plan.regime.pace, plan.floor)
	rules.ordinary = postures{most: [...]int64{never, never, stale, never, never}, good: true, bad: true}
	rules.mishaps = mishaps{below: 0.31, inBad: true, starts: 2} // far commoner than real ones
	plan.charted = &course{rules: *rules, survey: newSurvey(l, rules, plan.regime.pace, make([]root, 1))}
	s.schedule = plan.regime.schedule(smallestChunk)
	s.newWorker = func() worker {
		w := newSplitWorker(plan, &s.layout)
		testkit.Must(w.simulate(context.Background(), 1, testStream(1), testStream(2)))
		w.tree.adviser = whims{w}
		return w
	}
	return s
}

// The walkers' rules are a third telling of the model, and no guide may bias them. Each
// comparison has a chance of about 1e-7 to fail.
func TestWalkersAgreeWithTheEventEngineOnAnyLink(t *testing.T) {
	testkit.CheckSlow(t, 100, func(rt *rapid.T) {
		l := testkit.DrawGeneral(rt)
		if l.Validate() != nil || isPlain(l) || Rare.Supports(l) != nil {
			rt.Skip()
		}
		// Whims leave few trees to carry the long excursions, and so short a run would miss those.
		r := newRegime(l, true)
		if r.guess.clump*r.pace.service/r.pace.round > 40 {
			rt.Skip()
		}
		packets := int64(6000 * r.guess.crowd * r.meanSize)
		events := run(t, Config{Link: l, Metrics: link.Metrics()}, 4*packets)
		if events.Samples() < 4000 {
			rt.Skip()
		}
		mean, _ := events.Mean(link.PeakAge)
		usual := int64(mean.Value)/l.Step() + 1
		walkers := testkit.Must(misguided(t, l, usual).Run(t.Context(), packets))
		for _, metric := range link.Metrics() {
			for _, threshold := range []int64{0, usual * l.Step() / 2, usual * l.Step(), testkit.Lost} {
				estimate := func(tally *Tally) Estimate {
					e, _ := tally.Tail(metric, threshold)
					if threshold == 0 {
						e, _ = tally.Mean(metric)
					}
					return e
				}
				got, want := estimate(walkers), estimate(events)
				if variance := got.Variance + want.Variance + 10*(got.Grain*got.Grain+want.Grain*want.Grain); !within(Estimate{Value: got.Value, Variance: variance}, want.Value, 6) {
					rt.Fatalf("%+v: %s at %d is %+v, and %+v by events", l, metric, threshold, got, want)
				}
			}
		}
	})
}

// If this fails, stored results can no longer be extended: raise StreamVersion.
func TestWalkersAreFrozenAndDivisible(t *testing.T) {
	var got []string
	for _, flags := range []string{
		"--mode sync --period 27 --deadline 60 --false-ack 0.1 --bad-error-prob 0.95 --good-time 3000 --bad-time 20",
		"--mode slotted --arrival-prob 0.1 --policy replace",
	} {
		config := Config{Link: testkit.Flags("--blocklength 10 --error-prob 0.1 " + flags), Engine: Rare}
		whole := testkit.Must(simulator(t, config).RunChunks(t.Context(), 0, 4, 1))

		// Another pilot flies for the parts, and the metrics that are asked for do not steer it.
		config.Metrics = link.Metrics()
		s, sum := simulator(t, config), new(Tally)
		for first := range int64(2) {
			var stored Tally
			part := encode(t, testkit.Must(s.RunChunks(t.Context(), 1-first, 4, 2)))
			if err := errors.Join(stored.UnmarshalBinary(part), sum.Add(&stored)); err != nil {
				t.Fatal(err)
			}
		}
		if !bytes.Equal(encode(t, whole), encode(t, sum)) {
			t.Errorf("%s: the parts do not add up to the whole", flags)
		}
		age, _ := whole.Tail(link.Age, 200)
		got = append(got, fmt.Sprintf("%d %.4e", whole.Packets(), age.Value))
	}
	// The pilot run follows the last bits of floats, so each way of rounding has samples of its own.
	var want []string
	switch kind := arithmetic.Current(); {
	case !kind.CompilerFuses():
		want = []string{"16400 9.6702e-07", "16388 7.3906e-09"}
	case kind.GOARCH == "amd64":
		want = []string{"16400 1.0445e-06", "16388 7.3906e-09"}
	case kind.GOARCH == "arm64":
		want = []string{"16400 9.7633e-07", "16388 8.0592e-09"}
	default:
		t.Skipf("no samples are frozen for %+v", kind)
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %#v", got)
	}
}

func TestACancelledPilotLeavesNoTrace(t *testing.T) {
	config := Config{Link: testkit.Flags("--period 25 --blocklength 10 --error-prob 0.2"), Engine: Rare}
	s := simulator(t, config)
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Millisecond)
	defer cancel()
	if _, err := s.Run(ctx, 1e15); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("error %v", err)
	}
	if !bytes.Equal(encode(t, testkit.Must(s.Run(t.Context(), 1))), encode(t, run(t, config, 1))) {
		t.Error("the next run differs")
	}
}

// greed wants ever more copies of every walker.
type greed struct{ *splitWorker }

func (greed) advise(*walker, uint64, guide.Pair) guide.Pair { return guide.Pair{No: 1e30, Yes: 1e30} }

func TestAMisjudgedTreeEndsOrSaysSo(t *testing.T) {
	s := misguided(t, testkit.Flags("--period 25 --blocklength 10 --error-prob 0.2"), 25)
	w := s.newWorker().(*splitWorker)
	w.tree.adviser, w.tree.allowance, w.tree.limit = greed{w}, 10, 1e5
	if _, err := w.simulate(t.Context(), 4, testStream(1), testStream(2)); err != nil {
		t.Errorf("with thrift: %v", err)
	}
	w.tree.allowance = 1e9
	if _, err := w.simulate(t.Context(), 1, testStream(1), testStream(2)); !errors.Is(err, errEndless) {
		t.Errorf("without: %v", err)
	}
	j := w.nursery.events.jumper
	if j.work = checkEvery - 1; j.goesOn() {
		t.Error("a look at the context clears the error")
	}
}

func TestWhatWalkersCannotFollowIsRefusedByName(t *testing.T) {
	for flags, want := range map[string]string{
		"--arrival-prob 0.0699 --deadline 1e6":                            "load as near to 1 as 0.998",
		"--arrival-prob 0.2 --buffer 600":                                 "overloaded buffer",
		"--arrival-prob 0.9 --policy preempt":                             "policy preempt with more than 6",
		"--period 40 --bad-error-prob 1 --good-time 1e12 --bad-time 1e7":  "bad spells",
		"--period 20 --error-prob 1 --retry-error-probs 1e-9 --buffer 0":  "",
		"--period 4 --error-prob 1 --retry-error-probs 1e-9 --buffer 1":   "phase",
		"--period 1 --error-prob 1e-9 --policy replace":                   "",
		"--period 40 --bad-error-prob 1 --good-time 1e12 --bad-time 1000": "",
	} {
		err := Rare.Supports(testkit.Flags("--blocklength 10 --error-prob 0.3 " + flags))
		if (err == nil) != (want == "") || err != nil && (!strings.Contains(err.Error(), want) || !errors.Is(err, errors.ErrUnsupported)) {
			t.Errorf("%s: %v, want %q", flags, err, want)
		}
	}
	if _, err := New(Config{Link: testkit.Flags("--period 25 --blocklength 10"), Engine: Rare, Depth: 1e-31}); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("a depth of 1e-31: %v", err)
	}
}

// scored returns a tally of 40 chunks. Each has ten hits of every light sample, and the
// first has the heavy ones too. A sample is a delay with its weight.
func scored(light, heavy map[int64]float64) *Tally {
	tally, s := newTally(layout{step: 1, floor: 1e-14}), newScores(nil, 1e-14, false)
	for chunks := range 40 {
		for delay, weight := range light {
			for range 10 {
				s.deliver(&walker{Leg: guide.Leg{Weight: weight}}, delay, delay+5)
			}
		}
		for delay, weight := range heavy {
			if chunks == 0 {
				s.deliver(&walker{Leg: guide.Leg{Weight: weight}}, delay, delay+5)
			}
		}
		tally.record(chunk{curves: s.drain(1000)})
	}
	return tally
}

func TestGrainsSayWhereWeightsCannotBeTrusted(t *testing.T) {
	light := map[int64]float64{10: 1, 20: 1e-9, 30: 1e-12, 40: 1e-16}
	grains := func(tally *Tally, metric link.Metric, threshold int64) float64 {
		e, _ := tally.Tail(metric, threshold)
		return e.Value / e.Grain
	}
	sound, tainted := scored(light, nil), scored(light, map[int64]float64{15: 1e-3})
	for _, metric := range link.Metrics() {
		if got := grains(sound, metric, 27); got < 100 {
			t.Errorf("%s: 400 equal hits make %g grains", metric, got)
		}
		// The one heavy walker stopped short, and the next might not.
		if got := grains(tainted, metric, 27); got > 1 {
			t.Errorf("%s: a tail beyond a lone heavy hit has %g grains", metric, got)
		}
		if got := grains(sound, metric, 37); got > 1 {
			t.Errorf("%s: a tail far below the floor has %g grains", metric, got)
		}
	}

	// Many light hits from one tree are one clump.
	s := newScores(nil, 1e-14, false)
	for range 100_000 {
		s.deliver(&walker{Leg: guide.Leg{Weight: 1e-12}}, 30, 35)
	}
	s.deliver(&walker{Leg: guide.Leg{Weight: 10}}, 10, 15)
	sound.record(chunk{curves: s.drain(1000)})
	if got := grains(sound, link.Delay, 27); got > 2 {
		t.Errorf("one clump makes %g grains", got)
	}
}

func TestNothingIsResolvedBeyondThePilotsFrontier(t *testing.T) {
	short := scored(map[int64]float64{10: 1, 20: 1e-9}, nil)
	short.frontier = 1e-6
	var stored, sum Tally
	if err := errors.Join(stored.UnmarshalBinary(encode(t, short)), sum.Add(&stored)); err != nil {
		t.Fatal(err)
	}
	if e, _ := sum.Tail(link.Delay, 20); e.Value > e.Grain || sum.Basis(link.Delay).Floor != 1e-6 {
		t.Errorf("%+v, with a floor of %g", e, sum.Basis(link.Delay).Floor)
	}

	// This chart takes more than the fewest rounds.
	tally := run(t, Config{Link: testkit.Flags("--arrival-prob 0.35 --blocklength 10 --error-prob 0.3 --buffer 12"), Engine: Rare}, 1)
	if floor := tally.Basis(link.Delay).Floor; floor != floorFor(1e-12) {
		t.Errorf("the pilot ends at %g", floor)
	}
}

func TestRootsHoldNoRareState(t *testing.T) {
	plan := newSplitPlan(testkit.Flags("--period 6 --blocklength 5 --error-prob 1e-6 --buffer 1 --max-attempts 1 --mode sync"), 1e-12)
	c := testkit.Must(plan.fly(t.Context(), [32]byte{}))
	k := &walk{rules: &c.rules, admitted: []int64{0, 0}}
	isRoot := func(arrival, previous int64, memory unease) bool {
		w := walker{question: opens, step: arrival + 1, sensed: arrival, previous: previous, head: 2, tail: 2, holds: true, held: held{arrival: arrival}, unease: memory}
		k.answer(&w, false)
		return w.question == ended
	}
	// Units form in all frames but 1, 7, 13, …, so a gap of two is ordinary only before 2, 8, 14, ….
	if !isRoot(8, 6, unease{}) || !isRoot(9, 8, unease{}) || isRoot(10, 8, unease{}) {
		t.Error("the roots are not the states that recur")
	}
	var memory unease
	if memory.note(&k.mishaps, k.mishaps.isFailure(false, 1e-6)); isRoot(9, 8, memory) {
		t.Error("a start after a mishap is a root")
	}
}

func TestOnlyTheLightestTrafficOfThePaperIsSplitAndOnlyOnRequest(t *testing.T) {
	for flags, want := range map[string]bool{"": true, "--mode sync": false, "--error-prob 0.01": false, "--arrival-prob 1e-4": false} {
		config := Config{Link: testkit.Flags("--arrival-prob 1e-8 --blocklength 100 --error-prob 1e-9 " + flags), Engine: Rare}
		unasked := simulator(t, config).layout
		config.SplitLight = true
		if asked := simulator(t, config).layout; unasked.isSplit() || asked.isSplit() != want || (asked.key != unasked.key) != want {
			t.Errorf("%q: split is %v on request, and %v without", flags, asked.isSplit(), unasked.isSplit())
		}
	}
}

func TestTheAgeChangesNoTiltedPath(t *testing.T) {
	config := Config{Link: testkit.AtLoad(link.Async, 0.8, 10, 0.3), Engine: Rare}
	without := run(t, config, 1e5)
	config.Metrics = link.Metrics()
	with := run(t, config, 1e5)
	var stored Tally
	if err := errors.Join(without.Recount(link.Age, with), stored.UnmarshalBinary(encode(t, with))); err != nil || !bytes.Equal(encode(t, without), encode(t, &stored)) {
		t.Errorf("the tallies differ: %v", err)
	}
}
