package link_test

import (
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
)

func TestTheLoadAllowsForSlotsAndProcesses(t *testing.T) {
	for flags, spacing := range map[string]float64{
		"--slot 25":                          25,
		"--slot 4":                           12,
		"--feedback-delay 90 --processes 4":  25,
		"--feedback-delay 90 --processes 64": 10,
		"--slot 10 --slot-pattern 0,0,0,1,1": 25,
		"--slot 10 --slot-pattern 0,0,0,1,1 --feedback-delay 10":                50,
		"--mode slotted --slot-pattern 1,1,0 --feedback-delay 25 --processes 2": 22.5,
	} {
		if got := testkit.Flags("--period 1000 --blocklength 10 --error-prob 0.5 " + flags).Load(); !testkit.Close(got, 2*spacing/1000, 1e-12) {
			t.Errorf("%s: an attempt every %g CUs, want %g", flags, got*500, spacing)
		}
	}
}

func TestContradictionsInTimingAreRefused(t *testing.T) {
	for flags, want := range map[string]string{
		"--period 50 --mode sync --slot 5":                                  "slot needs mode async",
		"--period 50 --slot-pattern 0,0":                                    "at least one open slot",
		"--period 50 --jitter 50":                                           "jitter needs a period",
		"--arrival-prob 0.01 --jitter 5":                                    "jitter needs a period",
		"--period 50 --traffic at_will":                                     "no period",
		"--traffic at_will --buffer 1":                                      "no buffer",
		"--traffic other":                                                   "want AtWill",
		"--period 50 --age-threshold 5":                                     "needs traffic at_will",
		"--period 50 --policy preempt --processes 2":                        "processes must be 1",
		"--period 50 --processes 65":                                        "want 1 to 64",
		"--period 50 --propagation-delay 5 --deadline 14":                   "the shortest delay is 15",
		"--period 40 --slot 20 --slot-pattern 0,1 --deadline 29":            "the shortest delay is 30",
		"--period 40 --slot 20 --slot-pattern 0,1 --deadline 29 --jitter 1": "",
		"--period 20 --slot 20":                                             "unstable",
		"--period 20 --slot 20 --max-attempts 1":                            "",
	} {
		if err := testkit.Flags("--blocklength 10 --error-prob 0.1 " + flags).Validate(); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", flags, err, want)
		}
	}
}

// A quarter of the packets come late and share a frame with the next.
func TestDiscardedPacketsAreNoLoad(t *testing.T) {
	l := testkit.Flags("--mode slotted --blocklength 10 --period 10 --jitter 1 --error-prob 0.1")
	if !testkit.Close(l.Load(), 0.75/0.9, 1e-14) || !l.Stable() {
		t.Errorf("the load is %g", l.Load())
	}
}
