package sim

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/nextevent"
	"github.com/shortq/shortq/sim/internal/tick"
)

func TestBadConfigs(t *testing.T) {
	good := testkit.Paper(link.Sync)
	for _, c := range []Config{
		{}, {Link: good, Engine: "fast"}, {Link: good, Engine: Rare, Depth: 1e-101}, {Link: good, Engine: Rare, Depth: math.NaN()},
		{Link: link.Link{Mode: link.Sync, ArrivalProb: 0.007, Blocklength: 100, ErrorProb: 0.3}},
		{Link: link.Link{Mode: link.Sync, ArrivalProb: math.NaN(), Blocklength: 100}},
	} {
		if _, err := New(c); err == nil {
			t.Errorf("%+v is accepted", c)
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

func TestWhatSplittingCannotFollowIsRefusedByName(t *testing.T) {
	for flags, want := range map[string]string{
		"--arrival-prob 0.0699 --deadline 1e6":                            "load as near to 1 as 0.998",
		"--arrival-prob 0.2 --buffer 600":                                 "overloaded buffer",
		"--arrival-prob 0.9 --policy preempt":                             "policy preempt with more than 6",
		"--period 40 --bad-error-prob 1 --good-time 1e12 --bad-time 1e7":  "sojourns in the bad state",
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

func TestOnlyTheLightestTrafficOfThePaperIsSplitAndOnlyOnRequest(t *testing.T) {
	for flags, want := range map[string]bool{"": true, "--mode sync": false, "--error-prob 0.01": false, "--arrival-prob 1e-4": false} {
		config := Config{Link: testkit.Flags("--arrival-prob 1e-8 --blocklength 100 --error-prob 1e-9 " + flags), Engine: Rare}
		unasked := simulator(t, config).layout
		config.SplitLight = true
		if asked := simulator(t, config).layout; unasked.Floor > 0 || (asked.Floor > 0) != want || (asked.Key != unasked.Key) != want {
			t.Errorf("%q: split is %v on request, and %v without", flags, asked.Floor > 0, unasked.Floor > 0)
		}
	}
}

// Package splitting has the same test for particles.
func TestEveryFieldMovesTheResults(t *testing.T) {
	testkit.Long(t)
	for engine, fields := range map[Engine][]string{Event: nextevent.Fields, Tick: tick.Fields, Rare: {"mode", "arrival_prob", "blocklength", "error_prob"}} {
		t.Run(string(engine), func(t *testing.T) {
			testkit.CheckEveryFieldMatters(t, fields, func(l link.Link) (value, variance float64) {
				e, _ := run(t, Config{Link: l, Engine: engine}, map[Engine]int64{Event: 3e4, Tick: 3e4, Rare: 2e6}[engine]).Tail(link.Delay, 7)
				return e.Value, e.Variance
			})
		})
	}
}
