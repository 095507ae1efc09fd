package link_test

import (
	"encoding/json"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

func TestErrorCurve(t *testing.T) {
	for _, smooth := range []bool{false, true} {
		curve := testkit.Must(link.NewErrorCurve([]float64{0, 10, 20}, []float64{0.5, 5e-3, 5e-5}, smooth))
		errorProb := curve.Func()
		for snr, want := range map[float64]float64{0: 1, 0.999: 1, 1: 0.5, math.Sqrt(10): 0.05, 10: 5e-3, 100: 5e-5, 1e9: 5e-5} {
			if got := errorProb(snr); !testkit.Close(got, want, 1e-12) {
				t.Errorf("at %g: got %g, want %g", snr, got, want)
			}
		}
		var read link.ErrorCurve
		if err := json.Unmarshal(testkit.Must(json.Marshal(curve)), &read); err != nil || read != curve {
			t.Errorf("it reads back as %v, %v", read, err)
		}
	}
	cliff := testkit.Must(link.NewErrorCurve([]float64{0, 1, 1.1, 9}, []float64{1, 0.99, 1e-9, 0.9e-9}, true)).Func()
	for snr, before := 0.9, 1.0; snr < 10; snr *= 1.001 {
		if got := cliff(snr); got > before*(1+1e-12) {
			t.Fatalf("the smooth curve rises at %g", snr)
		} else {
			before = got
		}
	}
	for _, rows := range [][2][]float64{{{0}, {1}}, {{0, 0}, {1, 1}}, {{0, 1}, {1, 0}}, {{0, 1}, {2, 1}}, {{0, math.NaN()}, {1, 1}}, {{0, 1}, {1}}} {
		if _, err := link.NewErrorCurve(rows[0], rows[1], false); err == nil {
			t.Errorf("%v is taken", rows)
		}
	}
}

func TestFadingMustAgreeWithTheOtherFields(t *testing.T) {
	const flags = "--blocklength 10 --period 100 --error-prob 0.2 --doppler 0.001 --retry-error-probs 0.1"
	curve := func(probs ...float64) link.ErrorCurve {
		return testkit.Must(link.NewErrorCurve([]float64{-2, 0, 3, 12}, probs, false))
	}
	for want, change := range map[string]func(*link.Link){
		"":                       func(*link.Link) {},
		"want the mean":          func(l *link.Link) { l.ErrorProb = 0.21 },
		"above 0 and at most 1":  func(l *link.Link) { l.Doppler.Frequency = 0 },
		"-50 to 50":              func(l *link.Link) { l.Doppler.MeanSNR = math.NaN() },
		"needs an error curve":   func(l *link.Link) { l.Doppler.Curve = link.ErrorCurve{} },
		"may not rise":           func(l *link.Link) { l.Doppler.Curve = curve(1, 0.3, 1e-50, 1e-40) },
		"never decoded":          func(l *link.Link) { l.Doppler.Curve = curve(1, 0.3, 1e-3, 1e-9) },
		"probabilities of their": func(l *link.Link) { l.Doppler.Chase = false },
		"takes no bad state":     func(l *link.Link) { l.GoodTime, l.BadTime = 10, 10 },
	} {
		l := testkit.Flags(flags)
		change(&l)
		if err := l.Validate(); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// With independent fades, a retry's error probability can underflow. No attempt is sure where fades last.
func TestAnyAttemptCanFailWhereFadesLast(t *testing.T) {
	if !testkit.Flags("--blocklength 10 --period 100 --error-prob 0.2 --retry-error-probs 0 --max-attempts 2 --doppler 0.001").CanLose() {
		t.Error("the link cannot lose a packet")
	}
}

func TestStabilityWhereFadesLast(t *testing.T) {
	const stable, undecided, unstable = "stable", "undecided", "unstable"
	for flags, want := range map[string]string{
		"--period 21": stable, "--period 19": unstable, "--period 19 --buffer 9": stable,
		// With independent fades, each of the undecided links is stable.
		"--period 19 --retry-error-probs 0.1": undecided, "--period 30 --retry-error-probs 0.1": stable, "--period 9 --retry-error-probs 0.1": unstable,
		"--period 19 --max-attempts 2": undecided, "--period 20 --max-attempts 2": stable,
		"--period 35 --false-nack 0.5": undecided, "--period 41 --false-nack 0.5": stable,
		"--period 50 --sources 2": undecided, "--period 50 --sources 2 --slot 10 --scheduler tdma": stable, "--period 30 --sources 2 --error-prob 0.1": stable,
	} {
		l, got := testkit.Flags("--blocklength 10 --error-prob 0.5 --doppler 0.001 "+flags), stable
		if err := l.Validate(); errors.Is(err, errors.ErrUnsupported) {
			got = undecided
		} else if err != nil {
			got = unstable
		}
		if got != want || l.Stable() != (want != unstable) {
			t.Errorf("%s: %s, want %s", flags, got, want)
		}
	}
}

// A packet that meets the floor of a code uses up all its attempts, so combining can take more than plain ARQ would.
func TestTheFloorOfACodeCountsTowardsTheLoad(t *testing.T) {
	curve := testkit.Must(link.NewErrorCurve([]float64{0, 1}, []float64{0.02, 0.02}, false))
	l := link.Link{
		Mode: link.Async, Blocklength: 10, Period: 15, MaxAttempts: 32, ErrorProb: 0.02, RetryErrorProbs: link.ProbsOf(0.999),
		Doppler: link.Fading{Frequency: 1e-3, MeanSNR: 50, Curve: curve, Chase: true},
	}
	if err := l.Validate(); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("a packet takes 16.2 CUs and comes every 15: %v", err)
	}
	if l.Period = 17; l.Validate() != nil {
		t.Error(l.Validate())
	}
}
