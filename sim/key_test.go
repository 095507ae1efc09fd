package sim

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/shortq/shortq/internal/arithmetic"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

// The text is part of the stored format.
func TestTheKeyHashesAFrozenText(t *testing.T) {
	l := testkit.Flags("--mode sync --period 1e9 --blocklength 10 --error-prob 0.25 --policy replace --buffer 3 --deadline 70 --max-attempts 4 " +
		"--feedback-delay 5 --false-ack 1e-7 --false-nack 0.125 --retry-error-probs 0.1,1e-21 --bad-error-prob 1 --good-time 1e12 --bad-time 2.5")
	const text = "shortq 1 split sync 0x0p+00 10 0x1p-02 0x1p-30 7; bad_error_prob = 1; bad_time = 2.5; buffer = 3; deadline = 70; false_ack = 1e-07; " +
		"false_nack = 0.125; feedback_delay = 5; good_time = 1e+12; max_attempts = 4; period = 1000000000; policy = replace; retry_error_probs = 0.1;1e-21"
	if streamKey(l, "split", 0x1p-30, 7) != sha256.Sum256([]byte(text)) {
		t.Error("the key has changed")
	}
}

// These tests pin a few results in full, with the rare engine's for each way of rounding floats.
// frozen_test.go has digests of many more. If one fails, stored results can no longer be extended.

func TestStreamsAreFrozen(t *testing.T) {
	var got []string
	for _, engine := range engines {
		for _, mode := range testkit.Modes {
			tally := run(t, Config{Link: testkit.Paper(mode), Engine: engine, Seed: 1}, 10_000)
			mean, _ := tally.Mean(link.PeakAge)
			got = append(got, fmt.Sprintf("%d %.4f", tally.Packets(), mean.Value))
		}
	}
	want := []string{"10310 1190.2148", "10290 1144.1187", "10290 1205.4510", "10289 1158.0041", "16202 1219.7471", "14999 1151.1702"}
	if StreamVersion != 1 || !slices.Equal(got, want) {
		t.Errorf("stream version %d gives %#v", StreamVersion, got)
	}
}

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

func TestSplittingIsFrozenAndDivisible(t *testing.T) {
	testkit.Long(t)
	var got []string
	for _, flags := range []string{
		"--mode sync --period 27 --deadline 60 --false-ack 0.1 --bad-error-prob 0.95 --good-time 3000 --bad-time 20",
		"--mode slotted --arrival-prob 0.1 --policy replace",
	} {
		config := Config{Link: testkit.Flags("--blocklength 10 --error-prob 0.1 " + flags), Engine: Rare}
		whole := testkit.Must(simulator(t, config).RunChunks(t.Context(), 0, 4, 1))

		// The parts get a pilot run of their own, and the metrics that are asked for do not steer it.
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
